import pytest

from cesura.errors import FileError
from cesura.formats.scores.humdrum import reader as humdrum
from cesura.formats.scores.mei.read import score as mei
from tests.formats.samples import contents, example, pitches, played


def read(text, movement=1):
    """Commas stand for tabs, and bars for line ends."""
    return humdrum.read(text.replace(",", "\t").replace("|", "\n").encode(), "test.krn", movement)


def test_the_example_chorale():
    source = humdrum.read(example("chorale.krn"), "chorale.krn")
    score = source.music
    assert [part.name for part in score.parts] == ["Soprano", "Alto", "Tenor", "Bass"]
    assert [str(pitch) for pitch in score.chords[0].pitches] == ["G2", "B3", "D4", "G4"]
    assert [(m.number, m.padding) for m in score.measures if m.padding] == [(0, 2), (7, 2)]
    assert sum(note.fermata for note in score.notes if note.part == 0) == 6
    assert contents(mei.read(source.encoding.data, "again").music) == contents(score)
    assert humdrum.read(example("chorale.krn"), "chorale.krn").encoding == source.encoding
    assert b"isodate" not in source.encoding.data


def test_kern_is_at_sounding_pitch_whatever_is_printed():
    source = read("**kern|*ITrd1c2|*k[f#]|*M3/4|4f#|4f|*8va|4ccc|*X8va|=|*-")
    assert pitches(source) == "F#4 F4 C6"


def test_split_spines_tuplets_graces_and_ties():
    source = read("**kern|*M2/4|=1|*^|8qg,.|12c,[2C|12d,.|12e,.|4f,.|*v,*v|=2|2C]|==|*-")
    assert played(source) == "G4@0+0 C3@0+4 C4@0+1/3 D4@1/3+1/3 E4@2/3+1/3 F4@1+1"


@pytest.mark.parametrize(
    "text",
    [
        "||!! a comment||**kern,**kern|4C,4c|*-,*-",
        "**kern   **kern|4C   4c",
        "**kern,**kern,|4C,,4c,",
    ],
)
def test_untidy_files(text):
    assert played(read(text)) == "C3@0+1 C4@0+1"


def test_harmony_labels_are_kept_in_the_encoding():
    source = read("**kern,**harm|*,*C:|4c,I|4d,?|4G,V|*-,*-")
    assert pitches(source) == "C4 D4 G3"
    assert b">V</rend>" in source.encoding.data
    assert source.notices == ()


def test_several_pieces_in_a_file():
    source = read("!!!OTL: One|**kern|4c|*-|!!!OTL: Two|**kern|4d|*-", 2)
    assert (pitches(source), source.movements) == ("D4", ("One", "Two"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("**kern,**kern|4C,4c|4D|*-,*-", "line 3: there are 2 spines here, but the line has 1"),
        ("**kern,**kern|4C,*M3/4|*-,*-", "line 2: the line mixes notes with interpretations"),
        ("**kern|4c|*-|4d", "line 4: this line comes after the end"),
        ("**harm|I|*-", r"no \*\*kern spine"),
    ],
)
def test_errors_give_the_line(text, message):
    with pytest.raises(FileError, match=message):
        read(text)
