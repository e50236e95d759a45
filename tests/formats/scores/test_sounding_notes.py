"""Notes are neither lost nor invented, in any format."""

import io

import mido
import pytest

import cesura
from cesura import CesuraError
from cesura.formats.opening import read_music
from cesura.formats.scores.midi.writer import write as to_midi
from cesura.notation import to_mei, to_musicxml


def kern(tokens):
    lines = ["**kern", *(token.replace("~", " ") for token in tokens.split()), "==", "*-"]
    return read_music("\n".join(lines).encode(), "a.krn")


def abc(body):
    return read_music(f"X:1\nM:2/4\nL:1/4\nK:C\n{body}\n".encode(), "a.abc")


def musicxml(*bars, attributes=""):
    time = "<time><beats>2</beats><beat-type>4</beat-type></time>"
    first = f"<attributes><divisions>1</divisions>{time}{attributes}</attributes>{bars[0]}"
    measures = "".join(f"<measure>{bar}</measure>" for bar in (first, *bars[1:]))
    text = f'<score-partwise><part id="P">{measures}</part></score-partwise>'
    return read_music(text.encode(), "a.xml")


def note(name, more="", length=1):
    pitch = f"<pitch><step>{name[0]}</step><octave>{name[1]}</octave></pitch>"
    return f"<note>{pitch}<duration>{length}</duration>{more}</note>"


def mei(layer, staff=""):
    text = f"""<mei xmlns="http://www.music-encoding.org/ns/mei"><music><body><mdiv><score>
    <scoreDef><staffGrp><staffDef n="1">{staff}</staffDef></staffGrp></scoreDef><section><measure>
    <staff n="1"><layer>{layer}</layer></staff></measure></section></score></mdiv></body></music>
    </mei>"""
    return read_music(text.encode(), "a.mei")


def heard(source):
    return " ".join(f"{n.pitch}@{n.onset}-{n.end}" for n in source.music.notes)


def names(source):
    return " ".join(str(each.pitch) for each in source.music.notes)


def with_exports(source):
    return [source, *(read_music(write(source.music), "copy") for write in (to_musicxml, to_mei))]


START, STOP, BACK = (
    '<tie type="start"/>',
    '<tie type="stop"/>',
    "<backup><duration>2</duration></backup>",
)


@pytest.mark.parametrize("opening", ["[4f#", "[[4f#"])
def test_a_tie_passes_over_other_notes(opening):
    closing = "]" * opening.count("[")
    for each in with_exports(kern(f"*M2/4 =1 {opening} [4a =2 2f#{closing}~2a]")):
        assert heard(each) == "F#4@0-4 A4@1-4"


def test_a_tie_does_not_pass_over_its_own_pitch_or_a_whole_bar():
    again = musicxml(note("C4", START) + note("C4"), note("C4", STOP, 2))
    far = musicxml(note("C4", START, 2), note("D4", "", 2), note("C4", STOP, 2))
    assert (names(again), names(far)) == ("C4 C4 C4", "C4 D4 C4")


def harmonic(role):
    return f"<notations><technical><harmonic><{role}-pitch/></harmonic></technical></notations>"


@pytest.mark.parametrize(
    ("chord", "sound"),
    [
        ([("G3", harmonic("base")), ("D4", harmonic("touching"))], "D5"),
        ([("G3", ""), ("C4", "<notehead>diamond</notehead>")], "G5"),
        ([("G3", ""), ("C4", "<notehead>diamond</notehead>"), ("G5", "")], "G5"),
        (
            [("G3", harmonic("base")), ("B3", harmonic("touching")), ("B5", harmonic("sounding"))],
            "B5",
        ),
        ([("G3", "<notehead>diamond</notehead>"), ("C4", "<notehead>diamond</notehead>")], "G3 C4"),
    ],
)
def test_a_harmonic_is_the_note_that_sounds(chord, sound):
    heads = (note(name, more + "<chord/>" * bool(n)) for n, (name, more) in enumerate(chord))
    assert names(musicxml("".join(heads))) == sound


def test_a_harmonic_in_mei():
    heads = '<note pname="d" oct="4"/><note pname="g" oct="4" head.shape="diamond"/>'
    assert names(mei(f'<chord dur="4">{heads}</chord>')) == "D6"


@pytest.mark.parametrize(("fretted", "all_notes"), [("E3", "E3"), ("A2", "A2 E3")])
def test_tablature_counts_only_where_it_has_music_of_its_own(fretted, all_notes):
    clef = '<staves>2</staves><clef number="2"><sign>TAB</sign></clef>'
    bar = note("E3", "", 2) + BACK + note(fretted, "<staff>2</staff>", 2)
    assert names(musicxml(bar, attributes=clef)) == all_notes


def test_mei_tablature_sounds_by_its_tuning():
    group = '<tabGrp dur="4"><note tab.course="6" tab.fret="2"/></tabGrp>'
    assert names(mei(group, '<tuning tuning.standard="lute.renaissance.6"/>')) == "A2"
    assert "Tablature" in mei(group).notices[0]


def test_a_written_out_tremolo_keeps_its_notes():
    assert names(kern("*M1/4 *tremolo 16eLL 16g 16e 16gJJ")) == "E4 G4 E4 G4"


def test_grace_chords_stay_together():
    for each in with_exports(abc("C{[EG]A}F|")):
        assert [n.joins_grace for n in each.music.notes if n.is_grace] == [False, True, False]
        now, struck = 0, {}
        for message in mido.MidiFile(file=io.BytesIO(to_midi(each.music))):
            now += message.time
            if message.type == "note_on":
                struck[message.note] = now
        assert struck[64] == struck[67] < struck[69] < struck[65]


def test_an_overfull_bar_is_named():
    for each in (abc("CDE|F2|"), kern("*M2/4 =1 2.c =2 2d"), musicxml(note("C4", "", 3))):
        assert each.notices == ("Bars that hold more than their meter are read as written: 1.",)


def test_only_a_stated_tempo_is_read():
    assert kern("!!!OMD:~Presto *M4/4 =1 1c =2 1d").music.tempo.changes == ()
    assert kern("*M4/4 *MM400 =1 1c =2 1d").music.tempo.changes == ((0, 400),)


@pytest.mark.parametrize("interval", ["d1c2", "d8c14", "d12c21", "d-7c-12", "d-9c-15", "d4c7"])
def test_a_humdrum_instrument_changes_only_the_print(interval):
    source = kern(f"*k[b-] *ITr{interval} *M2/4 =1 4B- *ITrd2c3 4f# =2 2B- =3 *ITrd0c0 2e")
    assert names(source) == "Bb3 F#4 Bb3 E4"
    assert {source.music.context(n).key_signature.fifths for n in source.music.notes} == {-1}
    steps = int(interval[1:].partition("c")[0])
    assert f'trans.diat="{-steps}"'.encode() in source.encoding.data


def test_an_abc_voice_changes_its_instrument():
    assert (
        names(abc("V:1 transpose=-14\nd2|\nV:1 transpose=-3\nc2|[V:1 transpose=0]c2|"))
        == "C4 A4 C5"
    )


def test_a_second_voice_keeps_the_instrument_that_it_began_with():
    change = "<attributes><transpose><chromatic>-2</chromatic></transpose></attributes>"
    bar = note("D5") + change + note("D5") + BACK + note("G4", "<voice>2</voice>", 2)
    assert names(musicxml(bar)) == "G4 D5 C5"


def test_too_many_bars_of_humdrum_are_refused_by_name():
    with pytest.raises(CesuraError, match="50,000 bars"):
        kern("1c = " * 50_001)


def test_mei_export_is_of_a_released_version_and_keeps_each_key(tmp_path):
    def part(id, first, second, transpose=""):
        bars = (
            f"<measure><attributes><divisions>1</divisions><key><fifths>{fifths}</fifths></key>"
            f"{by}</attributes>{note('A4', '<type>whole</type>', 4)}</measure>"
            for fifths, by in ((first, transpose), (second, ""))
        )
        return f'<part id="{id}">{"".join(bars)}</part>'

    horn = "<transpose><diatonic>-4</diatonic><chromatic>-7</chromatic></transpose>"
    entries = '<part-list><score-part id="A"/><score-part id="B"/></part-list>'
    text = f"<score-partwise>{entries}{part('A', 0, -2)}{part('B', 1, -1, horn)}</score-partwise>"
    (tmp_path / "a.musicxml").write_text(text)
    cesura.open(tmp_path / "a.musicxml").export(tmp_path / "a.mei")
    back = cesura.open(tmp_path / "a.mei").music
    assert [back.key_signature_at(4, number).fifths for number in (0, 1)] == [-2, -2]
    written = (tmp_path / "a.mei").read_text()
    assert 'trans.semi="-7"' in written
    assert 'meiversion="5.1"' in written
    assert "/dev/" not in written


def test_no_triplet_is_invented_in_an_overfull_bar():
    for source in (abc("C/D/E/ F|"), kern("*M2/4 =1 8cL 8d 8eJ 4f")):
        for each in (source, read_music(source.encoding.data, "again")):
            assert heard(each) == "C4@0-1/2 D4@1/2-1 E4@1-3/2 F4@3/2-5/2"


def test_the_case_of_an_abc_mode_does_not_matter():
    assert names(abc("[K:EM]GF|")) == "G4 F#4"


def test_an_abc_chord_may_be_wrapped():
    assert heard(abc("[C\nE][\nDF]|")) == "C4@0-1 E4@0-1 D4@1-2 F4@1-2"


def test_an_abc_rest_of_whole_bars_needs_no_barline():
    assert heard(abc("Z2 C2|")) == "C4@4-6"
