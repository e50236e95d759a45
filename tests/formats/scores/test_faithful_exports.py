"""What a score says comes back from its exports, or a notice says that it will not."""

import pytest

import cesura
from cesura.music import TimeSignature

TIME = "<time><beats>2</beats><beat-type>4</beat-type></time>"
BACK = "<backup><duration>2</duration></backup>"
REST = "<note><rest/><duration>2</duration></note>"


@pytest.fixture
def opened(tmp_path):
    def open_text(text):
        (tmp_path / "score").write_text(text)
        return cesura.open(tmp_path / "score")

    return open_text


@pytest.fixture
def copies(tmp_path):
    def export(document):
        for name in ("copy.mei", "copy.musicxml"):
            document.export(tmp_path / name)
        return [document, *(cesura.open(tmp_path / n) for n in ("copy.mei", "copy.musicxml"))]

    return export


def musicxml(*parts, attributes=""):
    opening = f"<attributes><divisions>1</divisions>{TIME}{attributes}</attributes>"
    entries = "".join(f'<score-part id="P{n}"/>' for n in range(len(parts)))
    body = "".join(
        f'<part id="P{n}"><measure number="1">{opening}{first}</measure>'
        f'<measure number="2">{second}</measure></part>'
        for n, (first, second) in enumerate(parts)
    )
    return f"<score-partwise><part-list>{entries}</part-list>{body}</score-partwise>"


def half(step, alter=0, more=""):
    pitch = f"<pitch><step>{step}</step><alter>{alter}</alter><octave>4</octave></pitch>"
    return f"<note>{pitch}<duration>2</duration>{more}<type>half</type></note>"


def mei(staff, measure):
    return f"""<mei xmlns="http://www.music-encoding.org/ns/mei"><music><body><mdiv><score>
    <scoreDef meter.count="2" meter.unit="4"><staffGrp><staffDef n="1" {staff}/></staffGrp>
    </scoreDef><section><measure n="1" {measure}><staff n="1"><layer>
    <note pname="c" oct="5" dur="1"/></layer></staff></measure></section></score></mdiv></body>
    </music></mei>"""


def heard(document):
    return " ".join(f"{n.pitch}@{n.onset}-{n.end}" for n in document.music.notes)


def chords(document):
    return [row["chord"] for row in document.import_annotations()[0].rows()]


START, STOP = '<tie type="start"/>', '<tie type="stop"/>'


@pytest.mark.parametrize(
    ("bars", "notes"),
    [
        ((half("C", 1, START), half("D", -1, STOP)), "C#4@0-4"),
        (
            (half("C", 0, START), half("E") + BACK + half("C", 0, f"{STOP}<voice>2</voice>")),
            "C4@0-4 E4@2-4",
        ),
    ],
)
def test_a_tie_may_change_its_spelling_or_its_voice(opened, copies, bars, notes):
    assert {heard(each) for each in copies(opened(musicxml(bars)))} == {notes}


def test_a_chord_symbol_over_an_instrument_with_no_steps(opened, copies):
    symbol = "<harmony><root><root-step>D</root-step></root><kind>major</kind></harmony>"
    by = "<transpose><chromatic>-2</chromatic></transpose>"
    for each in copies(opened(musicxml((symbol + half("D"), half("D")), attributes=by))):
        assert chords(each) == ["C:maj"]


def test_the_chord_symbols_of_humdrum_sound_as_they_are_written(opened, copies):
    lines = "**kern|**mxhm *ITrd1c2|* *M2/4|* =1|=1 4c|C~major 4d|G~dominant ==|== *-|*-"
    for each in copies(opened(lines.translate(str.maketrans("| ~", "\t\n ")))):
        assert chords(each) == ["C:maj", "G:7"]


def test_mei_may_give_an_octave_in_steps_alone(opened):
    assert heard(opened(mei('trans.diat="-7"', ""))) == "C4@0-4"


def test_an_overfull_bar_is_named_even_if_the_file_knows_of_it(opened):
    assert "more than their meter" in opened(mei("", 'metcon="false"')).notices[0]


def test_doubled_rests_do_not_hold_up_the_other_parts(opened, copies):
    document = opened(musicxml((half("C"), half("D")), (REST * 2, half("F"))))
    assert document.notices[0].endswith("keep their meter: 1.")
    assert {heard(each) for each in copies(document)} == {"C4@0-2 D4@2-4 F4@2-4"}


@pytest.mark.parametrize(("order", "is_lost"), [("ABA", True), ("AB", False)])
def test_musicxml_says_that_it_loses_the_order_of_parts(opened, copies, order, is_lost):
    document = copies(opened(f"X:1\nP:{order}\nM:2/4\nL:1/4\nK:C\nP:A\nC2|\nP:B\nD2|\n"))[0]
    assert any("list of the sections" in each for each in document.notices) == is_lost


@pytest.mark.parametrize(
    ("body", "notices"),
    [
        ("C!segno!D|G2!D.S.!|]", ["The segno within bar 1 counts for the whole bar."]),
        ("C/!fine!D/E|G2!D.C.!|]", ["The fine within bar 1 counts for the whole bar."]),
        ("!segno!CD!fine!|G2!D.S.!|]", []),
    ],
)
def test_a_sign_within_a_bar_is_named(opened, body, notices):
    assert list(opened(f"X:1\nM:2/4\nL:1/4\nK:C\n{body}\n").notices) == notices


@pytest.mark.parametrize(
    ("meter", "sign"), [("4/4", "c"), ("2/2", "c|"), ("4/2", "c|"), ("3/1", "O"), ("2/4", "c")]
)
def test_a_humdrum_sign_does_not_replace_its_meter(opened, copies, meter, sign):
    document = opened(f"**kern\n*M{meter}\n*met({sign})\n=1\n2c\n==\n*-\n")
    for each in copies(document):
        assert each.music.measures[0].time_signature == TimeSignature(meter)
    assert b'visible="false"' not in document.source.encoding.data


def quarter(step, alter=0):
    return half(step, alter).replace(">2<", ">1<").replace("half", "quarter")


def key(fifths):
    return f"<key><fifths>{fifths}</fifths></key>"


def transpose(steps, semitones, more=""):
    interval = f"<diatonic>{steps}</diatonic><chromatic>{semitones}</chromatic>"
    return f"<transpose>{interval}{more}</transpose>"


@pytest.mark.parametrize(
    "text",
    [
        "X:1\nM:2/4\nL:1/4\nK:C\nF [K:D] F|C2|\n",
        musicxml(
            (f"{quarter('F')}<attributes>{key(2)}</attributes>{quarter('F', 1)}", half("C", 1)),
            attributes=key(0),
        ),
    ],
)
def test_a_key_may_change_within_a_bar(opened, copies, text):
    for each in copies(opened(text)):
        assert heard(each) == "F4@0-1 F#4@1-2 C#4@2-4"
        assert [each.music.key_signature_at(time).fifths for time in (0, 1, 2)] == [0, 2, 2]


def test_mei_keeps_a_change_of_instrument(opened, tmp_path):
    change = f"<attributes>{key(3)}{transpose(-12, -21)}</attributes>"
    bars = half("D"), change + half("A")
    document = opened(musicxml(bars, attributes=key(2) + transpose(-1, -2)))
    document.export(tmp_path / "a.mei")
    assert heard(cesura.open(tmp_path / "a.mei")) == "C4@0-2 C3@2-4"
    assert 'trans.semi="-21"' in (tmp_path / "a.mei").read_text()
    assert not document.notices


REPEAT = '<measure-style><measure-repeat type="start">1</measure-repeat></measure-style>'
ABC = "X:1\nM:2/4\nL:1/4\nK:C\n"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (musicxml((half("C"), REST), attributes=transpose(0, 0, "<double/>")), "doubled"),
        (musicxml((half("C"), f"<attributes>{REPEAT}</attributes>{REST}")), "repeat sign"),
        (musicxml((REST, REST), (REST, REST)).replace('<score-part id="P1"/>', ""), "list of"),
        (mei('trans.diat="-1"', ""), "no semitones"),
        (mei("", "").replace("</layer>", "<del/></layer>"), "deleted"),
        (f"{ABC}!8va(!cd!8va)!|\n", "not applied"),
        (f"{ABC}%%transpose 2\ncd|\n", "not applied"),
        (f"{ABC}V:1\ncd|\nV:2\n%%MIDI channel 10\nCD|\n", "percussion"),
        ("**kern\n*Trd1c2\n1d\n*-\n", "*Tr"),
    ],
)
def test_what_is_not_read_as_it_sounds_is_named(opened, text, words):
    assert words in opened(text).notices[0]


@pytest.mark.parametrize(
    ("body", "words"), [("V:1 transpose=-2\ncd|", "as they sound"), ("Tcd|", "notes: ornaments.")]
)
def test_what_musicxml_loses_of_another_format_is_named(opened, tmp_path, body, words):
    document = opened(f"{ABC}{body}\n")
    document.export(tmp_path / "a.musicxml")
    assert words in document.notices[0]


def test_the_regular_staff_of_an_ossia_is_read(opened):
    other = '<oStaff><layer><note pname="e" oct="5" dur="1"/></layer></oStaff>'
    text = mei("", "").replace('<staff n="1">', f'<ossia>{other}<staff n="1">')
    assert heard(opened(text.replace("</staff>", "</staff></ossia>"))) == "C5@0-4"


def test_old_abc_has_chords_between_plus_signs(opened):
    assert heard(opened(f"{ABC}+ff+ +CE+2|\n")) == "C4@0-2 E4@0-2"
