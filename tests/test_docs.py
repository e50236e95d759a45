"""The manual is true: its code and commands run, and its links lead somewhere."""

import contextlib
import glob
import os
import re
import shlex
import shutil
import sys
import types
from pathlib import Path

import pytest

import cesura_resources
from cesura.cli import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^(<!-- not run -->\n+)?```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)

each_page = pytest.mark.parametrize(
    "page", PAGES, ids=lambda page: f"{page.parent.name}/{page.name}"
)


def run_command(line):
    words = shlex.split(line, comments=True)
    if words[:2] == ["python3", "run.py"] and words[2:] not in ([], ["test"]):
        words = ["cesura", *words[2:]]
    if words[:1] != ["cesura"]:
        return
    output = words[words.index(">") + 1] if ">" in words else os.devnull
    words = words[: min(words.index(sign) if sign in words else len(words) for sign in "|>")]
    words = [path for word in words for path in sorted(glob.glob(word)) or [word]]  # noqa: PTH207
    with Path(output).open("w", encoding="utf-8") as stream, contextlib.redirect_stdout(stream):
        assert main(words[1:]) == 0, line


@each_page
def test_the_samples_run(page, tmp_path, monkeypatch):
    shutil.copytree(cesura_resources.path("examples"), tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    script = types.ModuleType(f"manual_{page.stem}")
    monkeypatch.setitem(sys.modules, script.__name__, script)
    for skipped, language, text in BLOCK.findall(page.read_text("utf-8")):
        if language == "python":
            code = compile(text, page.name, "exec")
            if not skipped:
                exec(code, vars(script))
        elif language == "sh" and not skipped:
            for line in text.replace("\\\n", " ").splitlines():
                run_command(line)


@each_page
def test_the_links_lead_somewhere(page):
    prose = re.sub(r"`[^`]*`", "", BLOCK.sub("", page.read_text("utf-8")))
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w-]", "", h.lower().replace(" ", "-")) for h in headings]


def test_a_link_leads_to_every_page():
    linked = {
        (page.parent / target).resolve()
        for page in PAGES
        for target in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
    }
    assert [page.name for page in PAGES[1:] if page.resolve() not in linked] == []


def test_every_picture_is_shown():
    text = "".join(page.read_text("utf-8") for page in PAGES)
    pictures = (ROOT / "docs" / "images").iterdir()
    assert [each.name for each in pictures if f"images/{each.name}" not in text] == []
