from cesura.cli import main


def test_a_pattern_finds_its_files_or_says_why_not(tmp_path, capsys):
    for name in ("[a] one.abc", "two.abc"):
        (tmp_path / name).write_text("X:1\nK:C\nCDEF|\n")
    assert main(["notes", str(tmp_path / "[a]*.abc")]) == 0
    assert main(["notes", str(tmp_path / "*.abc")]) == 1
    assert main(["notes", str(tmp_path / "*.krn")]) == 1
    errors = capsys.readouterr().err
    assert "2 files match" in errors
    assert "no file matches" in errors
