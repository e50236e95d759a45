import os
import random
import re
from fractions import Fraction as F

import pytest

import cesura
from cesura.corpus import find_scores
from cesura.errors import FileError
from cesura.files import limits
from cesura.formats.exporting import write
from cesura.formats.importing import layers_in_score
from cesura.formats.labels.layer import Layer
from cesura.formats.opening import read_music
from cesura.formats.registry import BY_NAME
from tests.formats.samples import zipped
from tests.formats.scores.musescore import files
from tests.formats.scores.musescore.files import bar, chord, meter, move, rest, score, start, stop


def read(data):
    """The music, which a project must find again in the encoding."""
    source = read_music(data, "piece.mscx")
    again = read_music(source.encoding.data, "piece.mscx").music
    for field in ("events", "measures", "signs", "spanners", "parts"):
        assert getattr(again, field) == getattr(source.music, field)
    return source.music


def notes(data):
    return sorted((note.onset, note.duration, str(note.pitch)) for note in read(data).notes)


def test_voices_gaps_and_nested_tuplets():
    inner = files.tuplet(5, 4, *[chord("E5", "16th")] * 5)
    first = meter(2) + files.tuplet(3, 2, chord("C#5"), chord("Db5"), inner)
    assert notes(score(bar(first, move("1/4") + chord("B#3")))) == sorted(
        [(0, F(2, 3), "C#5"), (F(2, 3), F(2, 3), "Db5"), (1, 1, "B#3")]
        + [(F(4, 3) + F(2, 15) * n, F(2, 15), "E5") for n in range(5)]
    )


def test_version_2():
    assert notes(files.version2()) == [
        (0, F(1, 3), "C5"),
        (0, 2, "C4"),
        (F(1, 3), F(1, 3), "D5"),
        (F(2, 3), F(1, 3), "E5"),
        (1, 2, "G5"),
        (2, 2, "G3"),
        (3, 1, "B5"),
    ]
    assert [spanner.kind for spanner in read(files.version2()).spanners] == ["slur"]


def test_graces_that_follow_are_stored_before_their_note_and_backwards():
    after = [chord(name, "16th", "<grace16after/>") for name in ("E5", "D5")]
    music = read(score(bar(meter(2) + "".join(after) + chord("C5") + chord("F5"))))
    found = [(note.onset, str(note.pitch)) for note in sorted(music.notes, key=lambda n: n.id)]
    assert found == [(0, "C5"), (1, "D5"), (1, "E5"), (1, "F5")]


@pytest.mark.parametrize("tag", ["Tremolo", "TremoloTwoChord"])
def test_two_notes_share_the_time_of_a_tremolo(tag):
    pair = chord("C4", "half", f"<{tag}><subtype>c16</subtype></{tag}>") + chord("G4", "half")
    assert notes(score(bar(meter(3) + pair + chord("E4")))) == [
        (0, 1, "C4"),
        (1, 1, "G4"),
        (2, 1, "E4"),
    ]


def test_a_clarinet_is_written_transposed_and_read_as_it_sounds():
    clarinet = (
        "<transposeDiatonic>-1</transposeDiatonic><transposeChromatic>-2</transposeChromatic>"
    )
    key = "<KeySig><concertKey>-2</concertKey></KeySig>"
    music = bar(key + meter(1) + chord("Bb4", on_notes="<tpc2>14</tpc2>"))
    data = score(music, parts=files.SOLO.format(clarinet), version="4.50")
    assert notes(data) == [(0, 1, "Bb4")]
    written = read_music(data, "a.mscx").encoding.data
    assert b"<step>C</step><octave>5" in written and b"<fifths>0<" in written


def test_an_ottava_moves_all_voices_until_it_ends():
    ottava = start("Ottava", "1/4", "<subtype>15mb</subtype>")
    data = score(bar(meter(2) + ottava + chord("C4") + chord("C4"), chord("A3", "half")))
    assert notes(data) == [(0, 1, "C2"), (0, 2, "A1"), (1, 1, "C4")]


def test_a_note_may_cross_to_the_other_staff():
    lower = bar(meter(1) + chord("C4", inside="<staffMove>-1</staffMove>"))
    (note,) = read(score(bar(meter(1) + rest()), lower)).notes
    assert (note.staff, note.voice) == (1, 5)


def test_a_staff_with_a_meter_of_its_own():
    own = meter(2, 4, "<stretchN>2</stretchN><stretchD>3</stretchD>")
    data = score(bar(meter(3) + rest("measure")), bar(own + chord("C3") + chord("D3")))
    assert notes(data) == [(0, F(3, 2), "C3"), (F(3, 2), F(3, 2), "D3")]


def test_pickups_irregular_bars_and_their_numbers():
    uncounted = "<irregular>1</irregular>"
    data = score(
        bar(meter(2) + chord("G4"), head=uncounted, length="1/4")
        + bar(chord("C5"), length="1/4")
        + bar(chord("D5"), head=uncounted, length="1/4")
        + bar(chord("E5", "whole"), head="<noOffset>3</noOffset>", length="4/4")
        + bar(rest("measure") + meter(6, 8))
    )
    found = [(measure.number, measure.duration) for measure in read(data).measures]
    assert found == [(0, 1), (1, 1), (1, 1), (5, 4), (6, 2)]
    assert read_music(data, "a.mscx").notices[0].endswith("meter are read as written: 5.")


def test_a_stated_length_counts_before_the_note_value():
    odd = "<Rest><durationType>half</durationType><duration>3/8</duration></Rest>"
    music = read(score(bar(meter(2) + odd + chord("C4", "eighth")) + bar(chord("D4", "half"))))
    assert [str(note.onset) for note in music.notes] == ["3/2", "2"]


def test_tablature_that_is_only_a_copy_counts_once():
    parts = '<Part><Staff/><Staff><StaffType group="tablature"/></Staff><Instrument/></Part>'
    staff = bar(meter(2) + chord("E3", "half"))
    assert len(read(score(staff, staff, parts=parts)).notes) == 1


def test_a_bar_that_overflows_is_named():
    data = score(bar(meter(1) + chord("C4") + chord("D4")) + bar(chord("E4")))
    assert notes(data) == [(0, 1, "C4"), (1, 1, "D4"), (2, 1, "E4")]
    assert "more than their meter" in read_music(data, "a.mscx").notices[0]


def test_a_note_that_runs_over_the_barline_does_not_delay_the_rest():
    data = score(bar(meter(1) + move("1/8") + chord("C4")) + bar(chord("E4")))
    assert notes(data) == [(F(1, 2), F(1, 2), "C4"), (1, 1, "E4")]
    assert "cut there, in bars: 1." in read_music(data, "a.mscx").notices[0]


def test_repeats_endings_and_jumps_give_the_order_of_playing():
    def ending(number):
        return start("Volta", "0/1", f"<endings>{number}</endings>", bars=1)

    def marker(name):
        return f"<Marker><label>{name}</label></Marker>"

    jump = (
        "<Jump><text>D.S. al Coda</text><jumpTo>segno</jumpTo>"
        "<playUntil>coda</playUntil><continueAt>codab</continueAt></Jump>"
    )
    one = chord("C4")
    data = score(
        bar(meter(1) + one)
        + bar(ending(1) + one, head="<endRepeat>2</endRepeat>")
        + bar(ending(2) + one)
        + bar(one, head=marker("segno") + marker("coda"))
        + bar(one, head=jump)
        + bar(one, head=marker("codab"))
    )
    assert [measure.index for measure in read(data).playing_order().bars] == [
        0,
        1,
        0,
        2,
        3,
        4,
        3,
        5,
    ]


def test_repeated_bars_are_written_out_and_long_rests_count_once():
    sign = "<RepeatMeasure><durationType>measure</durationType></RepeatMeasure>"
    silent = bar(rest("measure"))
    long = bar(rest("measure"), head="<multiMeasureRest>2</multiMeasureRest>", length="2/4")
    data = score(
        bar(meter(1) + chord("C4")) + bar(sign) + silent + long + silent + bar(chord("D4"))
    )
    assert notes(data) == [(0, 1, "C4"), (1, 1, "C4"), (4, 1, "D4")]


def test_linked_staves_and_parts_are_read_once():
    music = bar(meter(1) + chord("E3"))
    linked = "<Staff><linkedTo>2</linkedTo></Staff><Staff><linkedTo>1</linkedTo></Staff>"
    excerpt = f"<Score>{files.SOLO.format('')}<Staff>{music}</Staff></Score>"
    data = score(music, music, parts=f"<Part>{linked}</Part>", after=excerpt)
    assert notes(zipped({"Excerpts/a/a.mscx": data, "a.mscx": data})) == [(0, 1, "E3")]


def test_what_the_analyst_needs_to_see():
    music = read(files.medley())
    first, second = (note for note in music.notes if note.onset < 1 and note.staff == 1)
    assert first.lyrics[0].text == "A & b"
    assert set(second.articulations) == {"accent", "staccato"}
    assert {spanner.kind for spanner in music.spanners} == {"slur", "crescendo"}
    assert music.measures[1].repeat_times == 3
    written = read_music(files.medley(), "a.mscx").encoding.data.decode()
    for sign in ("<mf/>", ">dolce<", ">Lento", "<per-minute>90<", "<trill-mark/>", "<fermata"):
        assert sign in written
    assert "<prefix>sharp</prefix><figure-number>6<" in written
    assert 'text="F.V{"' in written and ">dominant</kind>" in written


@pytest.mark.parametrize(
    ("signature", "modes", "beams"),
    [
        (meter(4), "        ", "bccebcce"),
        (meter(6, 8), "      ", "bcebce"),
        (meter(4), "  b m  n", "bebccce"),
    ],
    ids=["4/4", "6/8", "edited"],
)
def test_beams_follow_the_meter_unless_they_were_edited(signature, modes, beams):
    names = {" ": "auto", "b": "begin", "m": "mid", "n": "no"}
    eighths = (chord("C5", "eighth", f"<BeamMode>{names[mode]}</BeamMode>") for mode in modes)
    written = read_music(score(bar(signature + "".join(eighths))), "a.mscx").encoding.data.decode()
    assert "".join(re.findall(r'<beam number="1">(.)', written)) == beams


def test_each_staff_has_its_own_habit_of_beaming():
    apart = meter(1, 4, '<Groups><Node pos="4" action="273"/></Groups>')
    pair = chord("C4", "eighth") * 2
    data = score(bar(apart + pair), bar(meter(1) + pair))
    written = read_music(data, "a.mscx").encoding.data.decode()
    assert re.findall(r"<staff>(.)</staff><beam", written) == ["2", "2"]


def test_a_tie_across_the_barline():
    first = bar(meter(1) + chord("C4", on_notes=start("Tie", "0/1", bars=1)))
    assert notes(score(first + bar(chord("C4", on_notes=stop("Tie", "0/1", -1))))) == [(0, 2, "C4")]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (files.cadence(version="1.14"), "MuseScore 1 .* save it again"),
        (files.cadence(version="5.00"), "MuseScore 5 .* export it as MusicXML"),
        (files.cadence()[:-40], "not well-formed"),
        (b'<museScore version="3.02"><Style/></museScore>', "holds no score"),
        (score(bar(rest()), bar(rest()) * 2), "one staff has 1 bars and another 2"),
        (score(bar(chord("C4", "crotchet"))), "in bar 1, there is no note value 'crotchet'"),
        (score(bar(files.tuplet(0, 2, rest()))), "no tuplet of 0 notes"),
        (zipped({"a.mscx": "", "b.mscx": ""}), "holds 2 MuseScore files"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_named_with_the_cause(data, cause):
    with pytest.raises(FileError, match=f"bad.mscz.*{cause}"):
        read_music(data, "bad.mscz")


@pytest.mark.parametrize("limit", ["MAX_NOTES", "MAX_BARS", "MAX_STAVES"])
def test_the_limits_apply(monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(FileError, match="the limit"):
        read_music(files.cadence(), "big.mscx")


def test_a_folder_yields_scores_but_not_their_parts(tmp_path):
    (tmp_path / "song/Excerpts").mkdir(parents=True)
    for name in ("a.mscx", "song/song.mscx", "song/score_style.mss", "song/Excerpts/1.mscx"):
        (tmp_path / name).write_bytes(files.cadence())
    found = find_scores(tmp_path)
    assert [path.name for path in found] == ["a.mscx", "song.mscx"]
    assert len(cesura.open(found[0]).music.notes) == 19


_ODD = [b"", b"0", b"-1", b"7", b"1/7", b"-3/4", b"1/0", b"99999999999", b"x", b"&lt;", b"measure"]
_VALUES = re.compile(rb'(?<=")[^"<>=]*(?=")|(?<=>)[^<>\s]+(?=<)')
_ELEMENTS = re.compile(rb"(?s)(?=(<(\w+)[^<>]*/>|<(\w+)[^<>]*>.{0,300}?</\3>))")


def mutated(data, dice):
    for _ in range(dice.randint(1, 3)):
        if dice.random() < 0.5:
            first, last = dice.choice(list(_VALUES.finditer(data))).span()
            data = data[:first] + dice.choice(_ODD) + data[last:]
        else:
            found = list(_ELEMENTS.finditer(data))
            (first, last), other = dice.choice(found).span(1), dice.choice(found)[1]
            data = data[:first] + dice.choice([b"", other, other + data[first:last]]) + data[last:]
    return data


@pytest.mark.parametrize("seed", [files.medley, files.version2])
def test_a_damaged_file_gives_music_or_a_message(seed):
    dice, opened = random.Random(0), 0
    row = {"start": F(1, 5), "end": F(1), "label": "", "chord": "C:maj", "key": "C", "roman": "I"}
    for _ in range(int(os.environ.get("CESURA_FUZZ", "60"))):
        data = mutated(seed(), dice)
        try:
            source = read_music(data, "damaged.mscx")
            layers_in_score(source)
            written, _ = write(BY_NAME["mscx"], source, [Layer("harmony", "Harmony", [row])])
        except FileError:
            continue
        assert read(written).events == source.music.events
        opened += 1
    assert opened
