from fractions import Fraction

import pytest
from lxml import etree

from cesura.errors import FileError
from cesura.formats.scores.mei.read import score as mei
from cesura.music import Dynamic, KeySignature, Lyric
from tests.formats.samples import contents, mei_file, mei_score, pitches, played, spanned
from tests.formats.samples import mei_bar as bar
from tests.formats.samples import mei_note as n


def checked(data, movement=1):
    """Read a file, and make sure that its encoding holds every note and reads back the same."""
    source = mei.read(data, "test.mei", movement)
    again = mei.read(source.encoding.data, "test.mei")
    assert (contents(again.music), again.encoding) == (contents(source.music), source.encoding)
    ids = etree.fromstring(source.encoding.data).xpath("//@xml:id")
    assert len(ids) == len(set(ids))
    assert {event.id for event in source.music.events} <= set(ids)
    assert {f"m{measure.index}" for measure in source.music.measures} <= set(ids)
    return source


def read(*bars, **options):
    return checked(mei_file(mei_score(*bars, **options)))


@pytest.mark.parametrize("key", ['keysig="1s"', 'key.sig="1s"'])
def test_pitches_rest_on_the_key_and_on_earlier_accidentals_in_any_layer(key):
    upper = n("f4") + n("c5") + n("c5") + n("c4")
    lower = n("f4", 4, 'accid.ges="s"') + n("c5", 4, inner='<accid accid="s"/>')
    source = read(bar(upper, lower), bar(n("c5") + n("f4", 4, 'accid="n"') + n("f4", 2)), staff=key)
    assert pitches(source) == "F#4 F#4 C5 C#5 C#5 C4 C5 F4 F4"


def test_a_key_changes_between_bars_or_within_one():
    source = read(
        bar(n("b4", 1)),
        '<scoreDef keysig="1f"/>',
        bar(n("b4", 2) + '<keySig sig="0"/>' + n("b4", 2)),
    )
    assert pitches(source) == "B4 Bb4 B4"


@pytest.mark.parametrize(
    ("first", "second", "control"),
    [
        ('tie="i"', 'tie="t"', ""),
        ('tie="i"', "", ""),
        ('xml:id="a"', 'xml:id="b"', '<tie startid="#a" endid="#b"/>'),
        ('xml:id="a"', "", '<tie startid="#a"/>'),
        ("", "", '<tie staff="1" tstamp="1" tstamp2="1m+1"/>'),
    ],
)
def test_a_tie_in_any_notation_carries_its_accidental_over_the_barline(first, second, control):
    source = read(
        bar(n("c4", 1, f'accid="s" {first}'), controls=control),
        bar(n("c4", 2, second) + n("c4", 2)),
    )
    assert played(source) == "C#4@0+6 C4@6+2"


def test_a_tie_on_a_chord():
    def chord(tie):
        return (
            f'<chord dur="2" tie="{tie}"><note pname="c" oct="4"/><note pname="e" oct="4"/></chord>'
        )

    assert played(read(bar(chord("i") + chord("t")))) == "C4@0+4 E4@0+4"


SPAN = '<tupletSpan startid="#a" endid="#b" num="3" numbase="2"/>'
THREE = n("c4", 8, 'xml:id="a"') + n("d4", 8) + n("e4", 8, 'xml:id="b"')


@pytest.mark.parametrize(
    ("layer", "control"),
    [
        (f'<tuplet num="3" numbase="2">{THREE}</tuplet>', ""),
        (THREE, SPAN),
        (f'<tuplet num="3" numbase="2">{THREE}</tuplet>', SPAN),
        (THREE.replace("dur=", 'tuplet="m1" dur='), ""),
        (f"<beam>{THREE}</beam>", ""),
    ],
)
def test_triplets_in_any_notation(layer, control):
    source = read(bar(layer + n("f4"), controls=control), meter=2)
    assert played(source) == "C4@0+1/3 D4@1/3+1/3 E4@2/3+1/3 F4@1+1"


def test_nested_tuplets_graces_tremolos_and_gaps():
    nested = f'<tuplet num="3" numbase="2">{n("g4", 2)}<tuplet num="3">{THREE}</tuplet></tuplet>'
    graces = n("a4", 8, 'grace="acc"') + f"<graceGrp>{n('b4', 8)}</graceGrp>"
    source = read(
        bar(nested + graces + f"<fTrem>{n('c5', 2)}{n('e5', 2)}</fTrem>", "<space/>" + n("c3"))
    )
    assert played(source) == (
        "G4@0+4/3 C4@4/3+2/9 D4@14/9+2/9 E4@16/9+2/9 A4@2+0 B4@2+0 C5@2+1 C3@3+1 E5@3+1"
    )


def test_long_rests_repeat_signs_and_copies_are_written_out():
    source = read(
        bar('<multiRest num="2"/>', more='n="1"'),
        bar(THREE + "<beatRpt/>", controls=SPAN, more='n="3"'),
        bar("<mRpt/>"),
        bar(n("g4", 4, 'xml:id="g"') + '<note copyof="#g" oct="5"/>'),
        meter=2,
    )
    assert [(m.number, m.duration) for m in source.music.measures] == [(i, 2) for i in range(1, 6)]
    assert pitches(source) == "C4 D4 E4 " * 4 + "G4 G5"
    assert source.music.notes[9].onset == 7


def test_a_lone_whole_rest_fills_a_shorter_bar():
    source = read(bar('<rest dur="1"/>'), bar(n("c4", 2), '<space dur="1"/>'), meter=2)
    assert [(event.onset, event.duration) for event in source.music.events] == [(0, 2), (2, 2)]
    assert source.music.end == 4


def test_a_two_bar_repeat():
    source = read(
        bar(n("c4", 1)), bar(n("d4", 1)), bar("<mRpt2/>"), bar("<mSpace/>"), bar("<mRest/>")
    )
    assert played(source) == "C4@0+4 D4@4+4 C4@8+4 D4@12+4"


def test_transposition_and_octave_lines():
    line = '<octave staff="1" tstamp="2" tstamp2="0m+3" dis="8" dis.place="above"/>'
    layer = n("f4") + n("d5") + n("d5", 4, 'oct.ges="6"') + n("d5")
    source = read(bar(layer, controls=line), staff='keysig="2s" trans.diat="-1" trans.semi="-2"')
    assert pitches(source) == "E4 C6 C6 C5"
    assert source.music.key_signature_at(0).fifths == 0


def test_the_editors_reading_is_taken_and_the_others_are_kept():
    variants = f"<app><rdg>{n('c4', 2)}</rdg><lem>{n('d4', 2)}</lem></app>"
    mended = f"<choice><sic>{n('e4', 2)}</sic><corr>{n('f4', 2)}</corr></choice>"
    source = read(bar(variants + mended))
    assert played(source) == "D4@0+2 F4@2+2"
    assert source.encoding.data.count(b"<note") == 4


def test_a_piano_is_one_part_and_notes_cross_its_staves():
    definitions = '<staffDef n="1"/><staffDef n="2" keysig="1f"/>'
    staves = f'<staffGrp symbol="brace"><label>Piano</label>{definitions}</staffGrp>'
    upper = n("b4", 2) + n("b3", 2, 'staff="2"')
    measure = bar(upper, controls=f'<staff n="2"><layer n="1">{n("c2", 1)}</layer></staff>')
    score = checked(
        mei_file(f"<score><scoreDef>{staves}</scoreDef><section>{measure}</section></score>")
    ).music
    assert [(part.name, part.staves) for part in score.parts] == [("Piano", 2)]
    notes = [(str(note.pitch), note.staff, note.voice) for note in score.notes]
    assert notes == [("C2", 2, 5), ("B4", 1, 1), ("Bb3", 2, 1)]
    assert score.signs == (KeySignature(-1, staff=2),)


def test_marks_and_lyrics():
    verse = '<verse n="2"><syl wordpos="i">Ky</syl></verse><artic artic="stacc"/>'
    controls = (
        '<slur startid="#a" endid="#b"/><fermata startid="#b"/><dynam tstamp="2.5">mf</dynam>'
        '<hairpin form="dim" tstamp="2" tstamp2="0m+4"/><tempo tstamp="1">Lento ♩. = 40</tempo>'
        '<harm tstamp="1">C7</harm>'
    )
    layer = n("c4", 4, 'xml:id="a"', verse) + n("d4") + n("e4", 4, 'xml:id="b"') + n("f4")
    source = read(bar(layer, controls=controls))
    first, _, third, _ = source.music.notes
    assert (first.lyrics, first.articulations) == ((Lyric("Ky", 2, "begin"),), ("staccato",))
    assert third.fermata
    assert spanned(source) == [("slur", "C4 D4 E4"), ("diminuendo", "D4 E4")]
    assert Dynamic("mf", Fraction(3, 2)) in source.music.signs
    assert source.music.tempo.tempo_at(0) == 60
    assert b">C7</harm>" in source.encoding.data


def test_a_later_movement_inherits_its_staves_and_says_which_it_is():
    first = mei_score(bar(n("c4", 1)), staff='keysig="1s"')
    data = mei_file(first, f"<score><section>{bar(n('f4', 1))}</section></score>")
    source = checked(data, 2)
    assert (pitches(source), source.movements) == ("F#4", ("No. 1", "No. 2"))
    assert source.notices == ("The file holds 2 movements; this is number 2, “No. 2”.",)
    with pytest.raises(FileError, match="there is no movement 3; the file holds 2"):
        mei.read(data, "a.mei", 3)


def test_no_score_definition_and_no_namespace():
    score = f"<score><section>{bar(n('c4', 1))}</section></score>"
    data = f"<mei><music><body><mdiv>{score}</mdiv></body></music></mei>"
    source = checked(data.encode())
    assert pitches(source) == "C4"
    assert b"<score><scoreDef><staffGrp><staffDef" in source.encoding.data


def test_references_follow_the_ids_that_change():
    layer = n("c4", 2, 'xml:id="m0"') + n("d4", 2, 'xml:id="b"')
    controls = '<slur startid="#m0" endid="#b"/><annot plist="#own #b"/>'
    source = read(bar(layer, controls=controls, more='xml:id="own"'))
    assert spanned(source) == [("slur", "C4 D4")]
    assert b'plist="#m0 #b"' in source.encoding.data


def test_an_overfull_bar_is_reported():
    source = read(bar(n("c4", 1) + n("d4"), more='n="7"'))
    assert source.notices == ("Bars that hold more than their meter are read as written: 7.",)


@pytest.mark.parametrize(
    ("layer", "message"),
    [
        (n("c4", 5), "'5' is not a note value"),
        (n("h4"), "there is no pitch 'H'"),
        ('<beam xml:id="a"><beam copyof="#a"/></beam>', "circle"),
        ('<chord copyof="#gone"/>', "#gone, which is not in the file"),
        ('<multiRest num="99999999"/>', "the limit"),
    ],
)
def test_errors_name_the_cause(layer, message):
    with pytest.raises(FileError, match=message):
        read(bar(layer))
