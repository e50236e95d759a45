import io

import mido
import pytest

import cesura
import cesura_resources
from cesura.formats.scores.midi import reader as midi
from cesura.formats.scores.midi import writer as midi_writer
from cesura.music import build_score
from tests.formats.scores.midi.files import times


def example(name):
    return cesura.open(cesura_resources.path("examples", name))


def messages(data, kind):
    tick, found = 0, []
    file = mido.MidiFile(file=io.BytesIO(data), charset="utf-8")
    for message in file.merged_track:
        tick += message.time
        if message.type == kind:
            found.append((tick / file.ticks_per_beat, message))
    return found


def test_a_score_comes_back_with_its_parts_bars_key_and_tempo():
    song = example("song.musicxml").music
    again = midi.read(midi_writer.write(song), "song.mid").music
    assert sorted(times(again)) == sorted(times(song))
    assert [(p.name, p.staves) for p in again.parts] == [(p.name, p.staves) for p in song.parts]
    assert [(m.number, m.onset) for m in again.measures] == [
        (m.number, m.onset) for m in song.measures
    ]
    assert (again.title, again.key_signature_at(0).fifths) == (song.title, -1)
    assert again.seconds(again.end) == pytest.approx(song.seconds(song.end), rel=1e-4)


def test_tuplets_repeated_notes_and_graces_come_back():
    score = build_score("C4 C4 " + "D4:1/7 " * 7 + "G4:0 F4:0 E4:1/3 E4 E4 " + "C4:1/9 " * 9)
    assert times(midi.read(midi_writer.write(score), "test.mid").music) == times(score)


def test_a_performance_comes_back_with_its_touch_and_pedal():
    played = example("performance.mid").music
    again = midi.read(midi_writer.write(played), "again.mid").music
    assert (again.notes, again.pedal) == (played.notes, played.pedal)


def test_dynamics_become_velocities_and_names_programs():
    data = midi_writer.write(example("song.musicxml").music)
    assert len({message.velocity for _, message in messages(data, "note_on")}) > 1
    assert {(m.channel, m.program) for _, m in messages(data, "program_change")} == {
        (0, 52),
        (1, 0),
    }


def test_segments_are_markers(tmp_path):
    document = example("song.musicxml")
    segmentation = document.attach("segmentation")
    segmentation.add(cesura.TimeSegment(start=0, end=4, label="Thème ♭"))
    segmentation.add(cesura.TimeSegment(start=4, end=8))
    document.export(tmp_path / "song.mid")
    markers = messages((tmp_path / "song.mid").read_bytes(), "marker")
    assert [(time, marker.text) for time, marker in markers] == [(0, "Thème ♭"), (4, "2")]
