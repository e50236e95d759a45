import subprocess
import sys

import pytest

import cesura

IN_NO_FONT = "\U00013441"  # A blank among the Egyptian hieroglyphs.


@pytest.fixture
def titled(tmp_path):
    def write(title):
        path = tmp_path / "tune.abc"
        path.write_text(f"X:1\nT:{title}\nK:C\nCDEF|\n", "utf-8")
        return path

    return write


@pytest.mark.parametrize("format", ["pdf", "svg", "png"])
def test_a_character_that_no_font_has_gives_a_notice(titled, tmp_path, format):
    document = cesura.open(titled(f"Dvořák ♭ Глинка {IN_NO_FONT}"))
    document.export(tmp_path / f"tune.{format}")
    assert document.notices == [
        f"No font on this computer has {IN_NO_FONT} (U+13441). Install one, and export again."
    ]


def test_the_command_line_prints_japanese_or_says_that_it_cannot(titled, tmp_path):
    pdf = tmp_path / "tune.pdf"
    command = [sys.executable, "-m", "cesura", "export", titled("荒城の月"), "-o", pdf]
    errors = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stderr
    if "荒 (U+8352)" not in errors:
        # The fonts that a PDF holds each list their characters.
        assert b"<8352>" in pdf.read_bytes()
