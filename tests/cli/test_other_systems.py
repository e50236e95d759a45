"""What differs between systems: names that are not ASCII, pipes, open files, launchers."""

import configparser
import os
import plistlib
import shlex
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

import cesura
import cesura_resources
from cesura.cli import main
from cesura.launcher import editor_command, linux, macos
from cesura.sound.mp3_seeking import stream_from

NAME = "Jürgen Dvořák 楽譜"
CESURA = [sys.executable, "-m", "cesura"]
SONG = cesura_resources.path("examples", "song.musicxml")

on_windows = pytest.mark.skipif(sys.platform != "win32", reason="needs Windows")
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")


def test_libraries_resources_and_files_may_have_any_name(tmp_path):
    """Verovio's fonts, Qt's fonts, numpy's weights, a plugin, the score and the result."""
    folder = tmp_path / NAME
    for package in ("verovio", "cesura_resources"):
        skipped = shutil.ignore_patterns("manual", "Gootville", "Leland", "Petaluma")
        home = Path(find_spec(package).origin).parent
        for each in filter(Path.exists, (home, home.with_suffix(".libs"))):
            shutil.copytree(each, folder / each.name, ignore=skipped)
    (folder / "plugins").mkdir()
    (folder / "plugins" / f"{NAME}.py").write_text(
        "import cesura\nclass Mine(cesura.AbstractAnalysis):\n"
        "    def compute_segments(self, music): return [cesura.TimeSegment(0, 1)]"
    )
    score = shutil.copy(SONG, folder / f"{NAME}.musicxml")
    places = dict.fromkeys(("PYTHONPATH", "CESURA_HOME", "TMP", "TMPDIR"), str(folder))
    command = [*CESURA, "analyse", score, "-a", "harmony", "-a", "mine", "--bars", "1-4"]
    subprocess.run([*command, "-o", f"{NAME}.pdf"], cwd=folder, env=os.environ | places, check=True)
    pdf = (folder / f"{NAME}.pdf").read_bytes()
    assert b"LiberationSerif" in pdf and len(pdf) > 20_000


def test_a_recording_may_have_any_name(tmp_path):
    document = cesura.open(cesura_resources.path("examples", "fugue.abc"))
    document.export(sound := tmp_path / f"{NAME}.wav")
    assert document.recordings.add(sound).alignment.rows(document.music)
    assert any(next(stream_from(sound, 44_100, 44_100, 1024)))


def test_a_complaint_keeps_the_letters_of_a_name():
    result = subprocess.run([*CESURA, "notes", f"{NAME}.krn"], capture_output=True, check=False)
    assert result.stderr.decode().strip() == f"cesura: {NAME}.krn: there is no such file"


def test_a_table_with_accents_is_printed_without_a_byte_order_mark(plugin_folder, capsys):
    (plugin_folder / "mine.py").write_text(
        "import cesura\nclass Mine(cesura.AbstractAnalysis):\n"
        "    def compute_segments(self, music): return [cesura.TimeSegment(0, 1, label='é')]",
        "utf-8",
    )
    assert main(["analyse", str(SONG), "-a", "mine"]) == 0
    assert (text := capsys.readouterr().out)[0].isalpha() and "é" in text


def test_a_closed_pipe_is_no_error():
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*CESURA, "notes", SONG], **pipes) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@on_windows
def test_a_file_that_is_open_elsewhere_is_said_to_be(tmp_path, capsys):
    (table := tmp_path / "notes.csv").write_text("old")
    with table.open():
        assert main(["notes", str(SONG), "-o", str(table)]) == 1
    assert "notes.csv: cannot be written: it is open in another program" in capsys.readouterr().err
    assert [*tmp_path.iterdir()] == [table] and table.read_text() == "old"


def test_a_file_that_is_held_for_a_moment_is_written(tmp_path, monkeypatch):
    replace = Path.replace

    def refuse_once(*_):
        monkeypatch.setattr(Path, "replace", replace)
        raise PermissionError

    monkeypatch.setattr(Path, "replace", refuse_once)
    assert main(["notes", str(SONG), "-o", str(tmp_path / "notes.csv")]) == 0
    assert (tmp_path / "notes.csv").stat().st_size > 1000


@on_linux
def test_the_launcher_on_linux(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    entry = configparser.RawConfigParser()
    assert main(["launcher"]) == 0
    entry.read(tmp_path / "applications" / "cesura.desktop")
    assert shlex.split(entry["Desktop Entry"]["Exec"]) == [*editor_command(), "%F"]
    assert "*.cesura" in (tmp_path / "mime" / "packages" / "cesura.xml").read_text()
    entry.read(linux.add(["/my $5/100%/é"]), "utf-8")
    assert entry["Desktop Entry"]["Exec"] == r'"/my \\$5/100%%/é" %F'
    assert main(["launcher", "--remove"]) == 0
    assert not [*tmp_path.rglob("cesura.*")]


@on_windows
def test_the_launcher_on_windows(tmp_path, monkeypatch):
    import winreg

    from cesura.launcher import windows

    classes = r"Software\CesuraTests"
    monkeypatch.setattr(windows, "_CLASSES", classes)
    monkeypatch.setenv("APPDATA", str(tmp_path / NAME))
    assert main(["launcher"]) == 0
    [shortcut] = tmp_path.rglob("Cesura.lnk")
    assert "-m cesura.editor".encode("utf-16-le") in shortcut.read_bytes()
    opener = rf"{classes}\Cesura.Project\shell\open\command"
    assert 'pythonw.exe" -P -m' in winreg.QueryValue(winreg.HKEY_CURRENT_USER, opener)
    assert main(["launcher", "--remove"]) == 0
    winreg.DeleteKey(winreg.HKEY_CURRENT_USER, classes)  # Windows refuses unless it is empty.
    assert not shortcut.exists()


def test_the_launcher_for_a_mac_leaves_a_real_application_alone(tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    contents = macos.add(["/my python", "-m", "cesura.editor"]) / "Contents"
    info = plistlib.loads((contents / "Info.plist").read_bytes())
    script = (contents / "MacOS" / info["CFBundleExecutable"]).read_text()
    assert shlex.split(script)[1:] == ["exec", "/my python", "-m", "cesura.editor", "$@"]
    assert (contents / "Resources" / info["CFBundleIconFile"]).exists()
    macos.remove()
    contents.mkdir(parents=True)
    with pytest.raises(cesura.FileError, match="there already"):
        macos.add(["python"])
    macos.remove()
    assert contents.exists()
