import re

import pytest

import cesura
from cesura import notation
from tests.formats.labels.pieces import block_chords, column, imported

SCORE = block_chords(["I", "V"])
HUMDRUM = """**kern\t**kern\t**harm
*M3/4\t*M3/4\t*M3/4
*a:\t*a:\t*
4A\t4c\ti
=1\t=1\t=1
*\t*^\t*
2.E\t4.B\t8qa\t.
.\t.\t2.g#\tV7
.\t4.d\t.\tviioD7b/iv
*\t*v\t*v\t*
=2\t=2\t=2
4F\t4d#\tLt
2E\t2e\t?
*-\t*-\t*-
""".replace("2.E\t4.B\t8qa\t.\n.\t.\t2.g#", ".\t.\t8qa\t.\n2.E\t4.B\t2.g#")


def labelled(folder, data, name):
    (folder / name).write_bytes(data.encode())
    document = cesura.open(folder / name)
    document.import_annotations()
    return document


def with_harmony(folder, *contents):
    """The first before the first note, and so on bar by bar."""
    texts = iter(contents)
    score = re.sub(
        r"(?s)(<measure .*?)(<note)(.*?</measure>)",
        lambda bar: f"{bar[1]}<harmony>{next(texts, contents[0])}</harmony>{bar[2]}{bar[3]}",
        notation.to_musicxml(SCORE).decode(),
    )
    return labelled(folder, score, "score.musicxml")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (
            "<root><root-step>B</root-step><root-alter>-1</root-alter></root><kind>dominant</kind>"
            "<bass><bass-step>D</bass-step></bass><degree><degree-value>5</degree-value>"
            "<degree-alter>-1</degree-alter><degree-type>alter</degree-type></degree>",
            "Bb:7(*5,b5)/3",
        ),
        (
            "<numeral><numeral-root>5</numeral-root><numeral-key><numeral-fifths>1</numeral-fifths>"
            "<numeral-mode>major</numeral-mode></numeral-key></numeral><kind>dominant</kind>"
            "<inversion>1</inversion><numeral><numeral-root>2</numeral-root></numeral>"
            "<kind>minor</kind>",
            "E:7/3",
        ),
        ("<function>Eb.V(64)</function><kind text=''>none</kind>", "Eb:maj/5"),
        (
            "<root><root-step text=''>C</root-step></root><kind text='f: iiø7'>none</kind>",
            "G:hdim7",
        ),
        ("<root><root-step>C</root-step></root><kind>none</kind>", "N"),
    ],
)
def test_musicxml_harmony(tmp_path, content, expected):
    assert column(with_harmony(tmp_path, content).front, "chord") == [expected] * 2


def test_numerals_without_a_key_take_the_one_that_fits(tmp_path):
    document = with_harmony(tmp_path, "<function>III</function>", "<function>VII</function>")
    assert column(document.front, "key", "chord") == ["a C:maj", "a G:maj"]
    assert "A minor was assumed" in document.notices[0]


def test_labels_piled_before_one_note_are_spread_over_it(tmp_path):
    piled = "<function>C: I</function></harmony><harmony><function>I6</function>"
    document = with_harmony(tmp_path, piled, "<function>V</function>")
    assert column(document.front, "start", "roman") == ["0 I", "2 I6", "4 V"]
    assert "I6 in bar 1, beat 3" in document.notices[0]


def test_mei_harm(tmp_path):
    note = SCORE.notes[3].id
    harms = iter(
        [
            '<harm tstamp="2.333">C<rend rend="sup">7</rend></harm>'
            '<harm tstamp="4"><fb><f>6</f></fb></harm>',
            f'<harm startid="#{note}">B♭m</harm>',
        ]
    )
    mei = re.sub("</measure>", lambda end: next(harms) + end[0], notation.to_mei(SCORE).decode())
    document = labelled(tmp_path, mei, "score.mei")
    assert column(document.analyses[0], "start", "chord") == ["4/3 C:7", "4 Bb:min"]
    assert column(document.analyses[1], "start", "label") == ["3 6"]


def test_humdrum_harm(tmp_path):
    document = labelled(tmp_path, HUMDRUM, "score.krn")
    assert column(document.analyses[0], "start", "key", "roman") == [
        "0 a i",
        "1 a V7",
        "5/2 a viio65/iv",
        "4 a It6",
    ]
    assert "? (line 13)" in document.notices[-1]


def test_a_harm_spine_alone_goes_by_bars(tmp_path):
    text = "**recip\t**harm\n*\t*C:\n=2\t=2\n2\tV\n4\tVb\n*-\t*-\n"
    assert column(imported(tmp_path, SCORE, text).front, "start", "roman") == ["4 V", "6 V6"]


def test_labels_come_from_another_edition(tmp_path):
    figures = ["I", "IV", "V", "vi", "ii", "V"]
    text = "\n".join(f"m{number} C: {figure}" for number, figure in enumerate(figures, 1))
    imported(tmp_path, block_chords(figures), text).export(tmp_path / "short.musicxml")
    longer = cesura.Document(block_chords(["iii", "iii", *figures]))
    (harmony,) = longer.import_annotations(tmp_path / "short.musicxml")
    assert column(harmony, "start", "end", "roman")[:2] == ["8 12 I", "12 16 IV"]


def test_a_score_without_labels_says_so():
    with pytest.raises(cesura.FileError, match="no labels"):
        cesura.Document(SCORE).import_annotations()


def test_published_dcml_labels_in_a_score(corpus):
    document = cesura.open(corpus / "annotations/K282-1.mxl")
    document.import_annotations()
    document.import_annotations(corpus / "annotations/K282-1.harmonies.tsv")
    assert document.run(["comparison"])[0].figures()["numeral"] > 0.98
