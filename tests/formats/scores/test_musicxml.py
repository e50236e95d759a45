from fractions import Fraction

import pytest
from lxml import etree

from cesura.errors import FileError
from cesura.formats.scores.musicxml.read import score as musicxml
from cesura.music import Clef, Dynamic, KeySignature, Lyric, Rest
from tests.formats.samples import (
    contents,
    example,
    note,
    partwise,
    pitches,
    played,
    spanned,
    zipped,
)

START, STOP = '<tie type="start"/>', '<tie type="stop"/>'


def read(*bars, **options):
    return musicxml.read(partwise(*bars, **options), "test.xml")


def back(duration):
    return f"<backup><duration>{duration}</duration></backup>"


def direction(content, more=""):
    return f"<direction><direction-type>{content}</direction-type>{more}</direction>"


def tuplet(value, actual, normal):
    ratio = f"<actual-notes>{actual}</actual-notes><normal-notes>{normal}</normal-notes>"
    return f"<type>{value}</type><time-modification>{ratio}</time-modification>"


def slur(kind, voice=1):
    return f'<voice>{voice}</voice><notations><slur type="{kind}"/></notations>'


def test_a_pickup_has_its_real_length_and_its_place_in_the_bar():
    score = read(note("G4"), note("C5", 3), meter="3/4", first=0).music
    assert [(m.number, m.onset, m.padding) for m in score.measures] == [(0, 0, 2), (1, 1, 0)]
    assert score.beat_at(0) == 3


def test_repeats_are_not_expanded_and_a_split_bar_keeps_its_beats():
    def ending(number, kind):
        return f'<barline><ending number="{number}" type="{kind}"/></barline>'

    repeat = '<barline><repeat direction="backward"/></barline>'
    score = read(
        note("C4", 1),
        ending(1, "start") + note("D4", 3) + ending(1, "stop") + repeat,
        ending(2, "start") + note("E4", 3) + ending(2, "discontinue"),
        note("F4", 1),
        note("G4", 4),
    ).music
    bars = [(m.ending, m.repeat_end, m.padding) for m in score.measures]
    assert bars == [("", False, 3), ("1", True, 0), ("2", False, 0), ("", False, 3), ("", False, 0)]
    assert score.end == 12


def test_ties_merge_across_bars_and_a_loose_one_is_ignored():
    source = read(note("C4", 4, START), note("C4", 2, STOP) + note("D4", 1, START) + note("E4"))
    assert played(source) == "C4@0+6 D4@6+1 E4@7+1"
    assert source.music.note("n2").id == "n1"


def test_chords_graces_voices_and_staves():
    upper = note("B4", 0, first="<grace/>") + note("C5", 2) + note("E5", 2, first="<chord/>")
    lower = note("r", 1, "<voice>5</voice>") + note("C3", 1, "<voice>5</voice><staff>2</staff>")
    source = read(upper + back(2) + lower, meter="2/4")
    assert played(source) == "B4@0+0 C5@0+2 E5@0+2 C3@1+1"
    assert (source.music.notes[-1].staff, source.music.notes[-1].voice) == (2, 5)
    assert source.music.parts[0].staves == 2
    assert [e.onset for e in source.music.events if isinstance(e, Rest)] == [0]


@pytest.mark.parametrize("backup", [480, 483])
def test_tuplets_that_the_file_rounds_are_exact(backup):
    septuplet = note("C5", 69, tuplet("16th", 7, 4)) * 7
    bar = note("r", 480) + septuplet + back(backup) + note("C4", 480, "<voice>2</voice>")
    score = read(bar, note("D4", 960), divisions=480, meter="2/4").music
    assert [n.onset for n in score.notes] == [1, *(1 + Fraction(i, 7) for i in range(7)), 2]


def test_a_transposing_part_sounds_at_concert_pitch_with_its_key():
    clarinet = "<transpose><diatonic>-1</diatonic><chromatic>-2</chromatic></transpose>"
    bass = clarinet.replace("</transpose>", "<octave-change>-1</octave-change></transpose>")
    source = read(
        note("F#5", 4),
        f"<attributes>{bass}</attributes>" + note("C5", 4),
        attributes=f"<key><fifths>2</fifths><mode>major</mode></key>{clarinet}",
    )
    assert pitches(source) == "E5 Bb3"
    assert source.music.signs[0] == KeySignature(0, "major")


def test_an_octave_line_does_not_move_what_is_already_at_sounding_pitch():
    assert pitches(read(direction('<octave-shift type="down"/>') + note("C7", 4))) == "C7"


def test_additive_meters_clefs_tempo_and_dynamics():
    metronome = "<beat-unit>quarter</beat-unit><beat-unit-dot/><per-minute>c. 60</per-minute>"
    clef = "<clef><sign>G</sign><line>2</line><clef-octave-change>-1</clef-octave-change></clef>"
    terms = "<beats>2</beats><beat-type>16</beat-type><beats>3</beats><beat-type>8</beat-type>"
    score = read(
        direction(f"<metronome>{metronome}</metronome>") + note("C4", 5),
        f"<attributes><time>{terms}</time>{clef}</attributes>"
        + direction("<dynamics><sfz/></dynamics>", "<offset>1</offset>")
        + note("D4", 4),
        divisions=2,
        meter="3+2/8",
    ).music
    assert [str(m.time_signature) for m in score.measures] == ["3+2/8", "2/16+3/8"]
    assert score.signs == (Clef("G", 2, -1, Fraction(5, 2)), Dynamic("sfz", Fraction(3)))
    assert score.tempo.tempo_at(0) == 90


def test_slurs_stay_in_their_voice_and_lines_cover_their_notes():
    upper = note("C5", 1, slur("start")) + note("D5") + note("E5", 2, slur("stop"))
    lower = note("C4", 1, "<voice>2</voice>") + note("D4", 2, slur("start", 2))
    hairpin, stop = direction('<wedge type="crescendo"/>'), direction('<wedge type="stop"/>')
    source = read(
        upper + back(4) + lower + note("E4", 1, slur("stop", 2)),
        hairpin + note("F4") + note("G4") + stop + note("A4", 2),
        direction('<pedal type="start"/>') + note("B4", 4) + direction('<pedal type="stop"/>'),
    )
    assert spanned(source) == [
        ("slur", "C5 D5 E5"),
        ("slur", "D4 E4"),
        ("crescendo", "F4 G4"),
        ("pedal", "B4"),
    ]


def test_lyrics_articulations_and_fermatas():
    words = (
        '<lyric number="2"><text>di</text><elision/><text>a</text></lyric>'
        '<lyric number="1"><syllabic>begin</syllabic><text>Ky</text></lyric>'
    )
    signs = "<notations><articulations><staccato/></articulations><fermata/></notations>"
    low, high = read(note("C4", 4, signs + words) + note("E4", 4, first="<chord/>")).music.notes
    assert low.lyrics == (Lyric("Ky", 1, "begin"), Lyric("di‿a", 2))
    assert (high.articulations, high.fermata, high.lyrics) == (("staccato",), True, ())


def test_what_cannot_be_analysed_is_said():
    drum = "<note><unpitched/><duration>2</duration></note>"
    source = read(drum + note("C#4", 2).replace(">1</alter", ">1.5</alter"))
    assert played(source) == "C#4@2+2"
    assert [notice.split()[0] for notice in source.notices] == ["Unpitched", "Microtones"]


def test_cue_notes_take_their_time_and_are_silent():
    assert played(read(note("C4", 3, first="<cue/>") + note("D4"))) == "D4@3+1"


def test_sound_ids_are_kept_and_the_others_replaced():
    ids = ["mine", "mine", "2 bad", "m0", "n1", "P1"]
    source = read("".join(note("C4").replace("<note>", f'<note id="{id}">') for id in ids))
    assert [n.id for n in source.music.notes] == ["mine", "n2", "n3", "n4", "n1", "n5"]
    assert etree.fromstring(source.encoding.data).xpath("//measure/@id") == ["m0"]


def test_timewise_reads_as_partwise():
    data = partwise(note("C4", 4), note("D4", 4))
    timewise = (
        data.replace(b"partwise", b"timewise")
        .replace(b'<part id="P1">', b"")
        .replace(b"</part>", b"")
        .replace(b'">', b'"><part id="P1">')
        .replace(b'<part id="P1"><part-name>', b"<part-name>")
        .replace(b"</measure>", b"</part></measure>")
    )
    assert musicxml.read(timewise, "a").encoding == musicxml.read(data, "a").encoding


def test_compressed_files_with_a_container_an_opus_or_neither():
    def container(member):
        return f'<container><rootfiles><rootfile full-path="{member}"/></rootfiles></container>'

    scores = {"i.xml": partwise(note("C4", 4)), "ii.xml": partwise(note("D4", 4))}
    named = zipped({"META-INF/container.xml": container("ii.xml"), **scores})
    assert pitches(musicxml.read(named, "a.mxl")) == "D4"
    assert musicxml.read(zipped(scores), "a.mxl").movements == ("i", "ii")
    links = "".join(f'<score xlink:href="{link}"/>' for link in ("ii.xml", "../out.xml", "i.xml"))
    opus = f'<opus xmlns:xlink="http://www.w3.org/1999/xlink">{links}</opus>'
    work = zipped({"META-INF/container.xml": container("o.xml"), "o.xml": opus, **scores})
    source = musicxml.read(work, "a.mxl", 2)
    assert (pitches(source), source.movements) == ("C4", ("ii", "i"))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (partwise("", note("H4")), "line 2: in bar 2, there is no pitch 'H'"),
        (partwise(note("C4", "long")), "a duration must be a number, not 'long'"),
        (partwise(note("C4", -1)), "negative duration"),
        (partwise(note("C4"), divisions=0), "<divisions> must be a positive number"),
        (partwise(), "no bars"),
        (b"<html/>", "not MusicXML"),
    ],
)
def test_errors_name_the_file_and_the_cause(data, message):
    with pytest.raises(FileError, match=f"^bad.xml.*{message}"):
        musicxml.read(data, "bad.xml")


@pytest.mark.parametrize("name", ["song.musicxml", "prelude.musicxml"])
def test_the_encoding_reads_back_the_same(name):
    source = musicxml.read(example(name), name)
    again = musicxml.read(source.encoding.data, name)
    assert contents(again.music) == contents(source.music)
    assert again.encoding == source.encoding


def test_the_example_song_is_whole():
    score = musicxml.read(example("song.musicxml"), "song").music
    assert (score.title, score.composer) == (
        "Sehnsucht nach dem Frühling",
        "Wolfgang Amadeus Mozart",
    )
    assert [(part.name, part.staves) for part in score.parts] == [("Voice", 1), ("Piano", 2)]
    assert [n.lyric for n in score.notes if n.lyric][:4] == ["Komm,", "lie", "ber", "Mai,"]
    assert {spanner.kind for spanner in score.spanners} == {"slur", "crescendo", "diminuendo"}
