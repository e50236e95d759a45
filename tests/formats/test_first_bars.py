import pytest

import cesura
import cesura_resources
from cesura.formats import opening
from cesura.notation import to_mei
from tests.formats.scores.musescore.files import bar, chord, score


@pytest.fixture
def any_size(monkeypatch):
    monkeypatch.setattr(opening, "_FIRST_BARS", 4)
    for format in ("musicxml", "mei", "humdrum", "musescore"):
        monkeypatch.setattr(f"cesura.formats.scores.{format}.first_bars._WORTH_IT", 0)


def heard(music, end):
    return [(note.onset, note.pitch, note.part) for note in music.notes if note.onset < end]


@pytest.mark.parametrize("name", ["song.musicxml", "chorale.krn", "song.mei"])
def test_the_opening_is_the_beginning_of_the_whole(any_size, tmp_path, name):
    path = cesura_resources.path("examples", name)
    if name == "song.mei":
        song = cesura.open(path.with_suffix(".musicxml")).music
        (path := tmp_path / name).write_bytes(to_mei(song))
    first, whole = opening.read_opening(path).music, cesura.open(path).music
    assert 4 <= len(first.measures) <= 5
    assert heard(first, first.end) == heard(whole, first.end)


def test_the_opening_of_a_musescore_file(any_size, tmp_path):
    staves = [
        "".join(bar(chord(f"{step}{octave}", "whole")) for step in "CDEFGAB" * 2) for octave in "53"
    ]
    (path := tmp_path / "a.mscx").write_bytes(score(*staves))
    first, whole = opening.read_opening(path).music, cesura.open(path).music
    assert heard(first, whole.end) == heard(whole, 16)


def test_a_short_file_has_none():
    assert opening.read_opening(cesura_resources.path("examples", "song.musicxml")) is None


@pytest.mark.parametrize("length", [0, 900, 30_001])
def test_a_broken_file_is_left_to_the_full_reading(any_size, tmp_path, length):
    data = cesura_resources.path("examples", "song.musicxml").read_bytes()
    (path := tmp_path / "cut.musicxml").write_bytes(data[:length])
    assert opening.read_opening(path) is None
