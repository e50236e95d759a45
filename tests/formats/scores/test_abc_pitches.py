"""ABC's ties, accidentals and instruments, where the sound is not what the print would say."""

import pytest

import cesura
from cesura.formats.opening import read_music


def abc(body):
    return read_music(f"X:1\nM:2/4\nL:1/4\nK:C\n{body}\n".encode(), "a.abc")


def heard(source):
    return " ".join(f"{n.pitch}@{n.onset}-{n.end}" for n in source.music.notes)


@pytest.mark.parametrize(
    ("body", "notes", "slurs"),
    [
        ("^F/-A/-c-|[FAc]2|", "F#4@0-4 A4@1/2-4 C5@1-4", 0),
        ("C-E|[CE]2|", "C4@0-4 E4@1-2 E4@2-4", 0),
        ("C-D|C2|", "C4@0-1 D4@1-2 C4@2-4", 1),
        ("C-D|[CE]2|", "C4@0-1 D4@1-2 C4@2-4 E4@2-4", 1),
        ("c2 & E2-|d2 & E2|", "E4@0-4 C5@0-2 D5@2-4", 0),
        ("c2- & E2|c2 & F2|", "E4@0-2 C5@0-4 F4@2-4", 0),
    ],
)
def test_a_tie_reaches_its_chord_or_its_layer(body, notes, slurs):
    source = abc(body)
    assert (heard(source), len(source.music.spanners)) == (notes, slurs)


@pytest.mark.parametrize(
    ("body", "notes"),
    [
        ("V:1 transpose=-2\nd[V:1 transpose=-3]c|c2|", "C5@0-1 A4@1-2 A4@2-4"),
        ("[K:D]f[K:transpose=-14]f-|f^g|", "F#5@0-1 E4@1-3 F#4@3-4"),
        ("^c[K:transpose=1]c|", "C#5@0-1 D5@1-2"),
    ],
)
def test_an_instrument_changes_within_a_bar(body, notes):
    source = abc(body)
    assert heard(source) == notes
    assert "within a bar" in source.notices[0]


def test_an_instrument_that_changes_after_a_rest_needs_no_notice():
    source = abc("C2|z[K:transpose=-2]d|")
    assert (heard(source), source.notices) == ("C4@0-2 C5@3-4", ())


def test_chord_symbols_follow_a_change_within_a_bar():
    document = cesura.Document(abc('V:1 t=-2\n"D"d[V:1 t=-3]"Cm"c|"G7"G2|'))
    assert [r["chord"] for r in document.import_annotations()[0].rows()] == [
        "C:maj",
        "A:min",
        "E:7",
    ]


@pytest.mark.parametrize(
    ("reach", "names"), [("not", "C# C C C"), ("octave", "C# C# C C"), ("pitch", "C# C# C# C")]
)
def test_the_file_says_how_far_an_accidental_holds(reach, names):
    notes = abc(f"%%propagate-accidentals {reach}\n^C/C/c|c2|").music.notes
    assert " ".join(note.pitch.name for note in notes) == names


@pytest.mark.parametrize("line", ["%%MIDI transpose -2", "V:1 sound=c_B", "m:~C2 = C/D/C"])
def test_what_would_change_the_notes_elsewhere_is_named(line):
    assert abc(f"{line}\nC2|").notices == (f"Line 5 ({line}) is not applied to the notes.",)


def test_a_clef_two_octaves_down():
    assert heard(abc("V:1 clef=treble-15\nd2|")) == "D3@0-2"
