"""What the page looks like, read from the MusicXML."""

from dataclasses import replace
from fractions import Fraction as F

import pytest
from lxml import etree

import cesura
from cesura.music import Note, Part, Pitch, Score, ScoreBuilder, TempoMap, build_score
from cesura.notation import to_mei, to_musicxml

VALUES = {"whole": "1", "half": "2", "quarter": "4", "eighth": "8", "16th": "16", "32nd": "32"}


def written(score):
    return etree.fromstring(to_musicxml(score))


def rhythm(score):
    """`4.` is a dotted quarter, `r` a rest, `~` a tie, `[ ]` a beam and `3( )` a triplet."""
    words = []
    for note in written(score).xpath("//note[not(chord)]"):
        starts = note.xpath(".//tuplet[@type='start']/tuplet-actual/tuplet-number/text()")
        beam = note.findtext("beam")
        words.append(
            "".join(f"{number}(" for number in starts)
            + "[" * (beam == "begin")
            + "r" * len(note.findall("rest"))
            + VALUES.get(note.findtext("type"), "")
            + "." * len(note.findall("dot"))
            + "~" * len(note.findall("tie[@type='start']"))
            + "]" * (beam == "end")
            + ")" * len(note.findall(".//tuplet[@type='stop']"))
        )
    return " ".join(words)


@pytest.mark.parametrize(
    ("meter", "text", "expected"),
    [
        ("4/4", "C:1 C:2 C:1", "4 2 4"),
        ("4/4", "C:3/2 C:3/2 C:1", "4. 8~ 4 4"),
        ("4/4", "r:1 C:3 r:4 C:5", "r4 2. r 1~ 4 r4 r2"),
        ("4/4", "C:1/2 r:3 C:1/2", "8 r8 r4 r4 r8 8"),
        ("4/4", "C:1/2 " * 8, "[8 8 8 8] [8 8 8 8]"),
        ("4/4", "C:1/3 " * 6 + "C:2/3 C C", "3([8 8 8]) 3([8 8 8]) 3(4 4 4)"),
        ("3/4", "C:3/2 C:3/2", "4. 8~ 4"),
        ("3/4", "r:2 C:1", "r4 r4 4"),
        ("3/4", "C:1 C:1/3 r C:4/3", "4 3(8 r8 8~) 4"),
        ("6/8", "C:1 C C", "4 8~ 8 4"),
        ("6/8", "r:1 C:2", "r4 8~ 4."),
        ("6/8", "C:3/10 C C C C C:3/4 C", "5([8 8 8 8 8]) [8. 8.]"),
        ("9/8", "C:9/2", "2.~ 4."),
        ("3+2/8", "C:1/2 C C C C C:5/2", "[8 8 8] [8 8] 4.~ 4"),
        ("2/2", "C:1/4 " * 8 + "C:2", "[16 16 16 16] [16 16 16 16] 2"),
        ("2/4", "C:1/6 C C C C C C:2/3 C:1/3", "6([16 16 16 16 16 16]) 3(4 8)"),
        ("2/4", "C:2/3 C C:2/9 C C", "3(4 4 3([8 8 8]))"),
        ("2/4", "C:1/2 C:1/3 C C C:1/2", "8 3([8 8 8]) 8"),
        ("2/4", "C:1/3 C C:2/3 C:1/3 C", "3([8 8 8~]) 3([8 8 8])"),
    ],
)
def test_rhythms_show_the_meter(meter, text, expected):
    assert rhythm(build_score(text, meter=meter)) == expected


def test_accidentals_last_for_the_bar_and_are_recalled_in_the_next():
    score = build_score("F#4 F4 F4 F5:2 F5:1 F#4 F#4 F#4", key=1)
    shown = [note.findtext("accidental") for note in written(score).iterfind(".//note[pitch]")]
    assert shown == [None, "natural", None, "natural", None, "natural", "sharp", None, None]


def test_overlaps_become_voices_with_their_stems_apart():
    builder = ScoreBuilder()
    line = builder.part()
    line.add("C4:4")
    line.time = 2
    line.add("G4:1 A4")
    root = written(builder.build())
    assert [(n.findtext("voice"), n.findtext("stem")) for n in root.iter("note")] == [
        ("1", "down"),
        ("2", "up"),
        ("2", "up"),
    ]
    assert len(root.findall(".//forward")) == 1


def test_a_pedalled_arpeggio_needs_no_more_than_two_voices():
    notes = tuple(Note(f"n{n}", F(n, 2), 4 - F(n, 2), Pitch.from_midi(60 + n)) for n in range(8))
    assert set(written(Score(notes)).xpath("//voice/text()")) == {"1", "2"}


def test_two_hands_in_one_voice_are_parted_but_a_crossing_voice_is_not():
    def voices(*notes):
        events = (
            Note(f"n{n}", F(at), F(2), Pitch("C"), staff=s) for n, (at, s) in enumerate(notes)
        )
        root = written(Score(tuple(events), (Part(staves=2),)))
        return len(set(root.xpath("//note[pitch]/voice/text()")))

    assert (voices((0, 1), (0, 2)), voices((0, 1), (2, 2))) == (2, 1)


def test_only_clear_changes_of_tempo_are_printed():
    tempo = TempoMap(((F(0), 90.0), (F(3), 93.0), (F(6), 60.0)))
    root = written(replace(build_score("C:9", meter="6/8"), tempo=tempo))
    assert root.xpath("//per-minute/text()") == ["60", "40"]
    assert root.xpath("//sound/@tempo") == ["90", "93", "60"]


def test_a_note_outside_the_parts_is_refused():
    with pytest.raises(cesura.CesuraError, match="n1 cannot be written"):
        to_mei(Score((Note("n1", F(0), F(1), Pitch("C"), part=3),)))


@pytest.mark.parametrize(("write", "suffix"), [(to_musicxml, "musicxml"), (to_mei, "mei")])
def test_verovio_draws_every_notehead(write, suffix, tmp_path):
    from cesura.engraving.layout import Layout
    from cesura.engraving.typesetting.whole_piece import engrave

    score = build_score("D:0 C:1/2 D:0 E:0 C:1/2 [C E]:2/3 C C:2/9 C C C:17/19 C:3", meter="3/4")
    path = tmp_path / f"score.{suffix}"
    path.write_bytes(write(score))
    document = cesura.open(path)
    drawn = {id for system in engrave(document.source, Layout(900)) for id in system.noteheads}
    assert (
        drawn >= {note.id for note in document.music.written_notes} >= {n.id for n in score.notes}
    )
