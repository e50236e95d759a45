import os
import random

import pytest

import cesura_resources
from cesura.errors import FileError
from cesura.formats.scores.midi import reader as midi
from cesura.formats.scores.midi import writer as midi_writer
from cesura.music import Performance, Score
from cesura.notation import to_musicxml
from tests.formats.scores.midi.files import (
    END,
    chunk,
    control,
    file,
    line,
    meta,
    meter,
    off,
    on,
    read,
    tempo,
    times,
    track,
)

TWO_NOTES = [(0, 1, 60), (1, 1, 62)]


def test_the_channels_of_a_type_0_file_are_parts():
    score = read(track(*line(72, 74), *line(48, 50, channel=1)), type=0).music
    assert [part.name for part in score.parts] == ["Channel 1", "Channel 2"]
    assert [(n.id, n.part) for n in score.notes] == [("n1", 1), ("n2", 0), ("n3", 1), ("n4", 0)]


def test_the_sequences_of_a_type_2_file_are_movements():
    tracks = track(meta(0, 3, b"Verse"), *line(60)), track(*line(67))
    source = read(*tracks, type=2, movement=2)
    assert (source.movements, times(source.music)) == (("Verse", "Sequence 2"), [(0, 1, 67)])
    with pytest.raises(FileError, match="no movement 3"):
        read(*tracks, type=2, movement=3)


def test_a_riff_wrapper_and_unknown_chunks_are_passed_over():
    inner = file(chunk(b"junk", b"XFIH"), track(*line(60, 62)))
    data = b"RIFF\0\0\0\0RMIDdata" + len(inner).to_bytes(4, "little") + inner + b"LIST\0\0\0\0"
    assert times(midi.read(data, "test.rmi").music) == TWO_NOTES


def test_running_status_outlives_meta_and_exclusive_events_and_velocity_0_releases():
    events = [on(0, 60), meta(0, 1, b"x"), (480, b"\x3c\0"), (480, b"\xf0\x02\x7e\xf7")]
    assert times(read(track(*events, (480, b"\x3e\x50"), (960, b"\x3e\0"))).music) == TWO_NOTES


def test_tempo_changes_give_the_seconds():
    tracks = track(tempo(0, 60), tempo(480, 240)), track(*line(60, 62))
    assert times(read(*tracks, midi_as="performance").music) == [(0, 1, 60), (1, 0.25, 62)]
    assert read(*tracks).music.seconds(2) == 1.25


@pytest.mark.parametrize(("frames", "rate"), [(24, 24), (25, 25), (29, 29.97003), (30, 30)])
def test_smpte_time_ignores_the_tempo(frames, rate):
    played = read(track(tempo(0, 50), *line(60, 62)), division=(256 - frames) << 8 | 40).music
    assert isinstance(played, Performance)
    assert played.notes[1].onset == pytest.approx(480 / 40 / rate, abs=1e-5)


def test_of_two_notes_on_one_key_the_first_down_is_the_first_up():
    score = read(track(on(0, 60), on(480, 60), off(960, 60), off(1920, 60), off(1920, 61))).music
    assert times(score) == [(0, 2, 60), (1, 3, 60)]


def test_unfinished_notes_end_when_struck_again_or_with_the_track():
    source = read(track(on(0, 60), on(480, 60), meta(1440, 1, b"end")))
    assert times(source.music) == [(0, 1, 60), (1, 2, 60)]
    assert "no release for 2 notes" in source.notices[0]
    assert times(read(track(on(0, 60), control(480, 123, 0))).music) == [(0, 1, 60)]


def test_the_pedal_is_kept_and_does_not_lengthen_notes():
    pedal = control(240, 64, 127), control(300, 64, 90), control(960, 64, 0)
    played = read(track(*line(60, 62), *pedal), midi_as="performance").music
    assert (played.pedal, played.notes[0].duration) == (((0.25, 1),), 0.5)
    (mark,) = read(track(*line(60, 62), *pedal)).music.spanners
    assert (mark.kind, mark.onset, mark.end) == ("pedal", 0, 2)


def test_drums_are_left_out_with_a_notice():
    source = read(track(*line(60, 62), *line(36, 38, 42, channel=9)))
    assert times(source.music) == TWO_NOTES
    assert "3 unpitched notes" in source.notices[0]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Flûte à bec", "utf-8"),
        ("Flûte à bec", "cp1252"),
        ("Café", "cp1252"),
        ("Große Flöte", "cp1252"),
        ("Flöte", "mac_roman"),
        ("ピアノ", "shift_jis"),
        ("右手", "shift_jis"),
        ("Скрипка", "cp1251"),
    ],
)
def test_track_names_in_legacy_encodings(name, encoding):
    named = track(meta(0, 3, name.encode(encoding) + b"\0"), *line(60))
    score = read(track(meta(0, 3, b"A\x07title")), named).music
    assert (score.title, score.parts[0].name) == ("A title", name)


def test_a_track_that_is_cut_short_is_read_as_far_as_it_goes():
    source = midi.read(file(track(*line(60, 62, 64)), track())[:-21], "test.mid")
    assert times(source.music)[:2] == TWO_NOTES
    assert "Track 1 is damaged" in source.notices[0]
    assert "lacks 1 track" in source.notices[1]


@pytest.mark.parametrize("length", [0, 5, 2**32 - 1])
def test_a_wrong_track_length_is_no_obstacle(length):
    first = b"MTrk" + length.to_bytes(4) + track(*line(60))[8:]
    assert times(read(first, track(*line(62, start=480))).music) == TWO_NOTES


def test_impossible_signatures_and_tempos_are_ignored():
    odd = meta(0, 0x59, [40, 9]), meta(0, 0x58, [0, 200, 0, 0]), meta(0, 0x51, [0, 0, 0])
    assert times(read(track(*odd, *line(60, 62))).music) == TWO_NOTES


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "not a MIDI file"),
        (b"MThd\0\0", "cut short"),
        (file(), "no track"),
        (file(chunk(END), type=7), "type 7"),
        (file(chunk(END), division=0), "unit of time"),
        (file(track(*line(60, start=2**27)), division=1), "bars, the limit"),
        (file(track(tempo(0, 4), *line(60, start=10_000)), division=1), "hours, the limit"),
        (file(*[chunk(END)] * 3000), "tracks, the limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_name_the_file_and_the_cause(data, cause):
    with pytest.raises(FileError, match=f"^bad.mid: .*{cause}"):
        midi.read(data, "bad.mid")


def test_a_file_without_notes_opens_empty_and_says_so():
    source = read(track())
    assert (source.music.notes, source.notices) == ((), ("The file has no pitched notes.",))


def test_a_damaged_file_is_read_or_refused():
    events = tempo(0, 90), meter(0, 3, 4), meta(0, 0x59, [2, 0]), control(9, 64, 127)
    seed_file = file(track(*events), track(*line(40, 72, 76, 79, step=160), *line(50, 52, 54)))
    opened = set()
    for seed in range(int(os.environ.get("CESURA_FUZZ", 150))):
        chance, data = random.Random(seed), bytearray(seed_file)
        for _ in range(chance.randint(1, 4)):
            at = chance.randrange(len(data))
            data[at : at + chance.choice([0, 1, 1, 1, 5])] = chance.randbytes(chance.randrange(3))
        try:
            music = midi.read(bytes(data), "x", midi_as=chance.choice(["auto", "score"])).music
        except FileError:
            opened.add(None)
            continue
        opened.add(type(music))
        assert all(0 <= note.onset <= note.end <= music.end for note in music.notes)
        if isinstance(music, Score) and len(music.measures) < 20:
            assert to_musicxml(music) and midi_writer.write(music)
    assert opened == {None, Score, Performance}


def test_the_example_is_a_performance_that_says_it_is_generated():
    data = cesura_resources.path("examples", "performance.mid").read_bytes()
    played = midi.read(data, "performance.mid").music
    assert isinstance(played, Performance) and played.pedal and "generated" in played.title
    assert {"C#", "G#", "B#"} <= {note.pitch.name for note in played.notes}
    forced = midi.read(data, "performance.mid", midi_as="score")
    assert isinstance(forced.music, Score) and "Quantizing" in forced.notices[-1]
    assert {note.id for note in forced.music.notes} == {note.id for note in played.notes}


def test_public_files_open(corpus):
    for path in corpus.glob("formats/midi-*/*.mid"):
        source = midi.read(path.read_bytes(), path.name)
        if "scale" in path.name or "running-status" in path.name:
            assert [n.pitch.name for n in source.music.notes] == list("CDEFGABC")
    for path in sorted(corpus.glob("performances/*/performance.mid"))[::8]:
        assert isinstance(midi.read(path.read_bytes(), path.name).music, Performance)
