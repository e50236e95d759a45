"""The analytical spines of Humdrum files, as corpora have them."""

import pytest

import cesura
from tests.formats.labels.pieces import block_chords, column, imported


def kern(lines):
    return lines.translate(str.maketrans("| ~", "\t\n ")) + "\n"


@pytest.fixture
def opened(tmp_path):
    def open_kern(lines):
        (tmp_path / "a.krn").write_text(kern(lines))
        return cesura.open(tmp_path / "a.krn")

    return open_kern


@pytest.mark.parametrize(
    ("name", "options"), [("a.mei", {}), ("a.xml", {}), ("a.xml", {"numerals": "elements"})]
)
def test_the_numerals_of_a_score_come_back_from_its_exports(opened, tmp_path, name, options):
    document = opened(
        "**kern|**harm *M2/4|* *G:|*G: =1|=1 4G~4B~4d|I 4F#~4c~4d|V7b =2|=2 *D:|*D: "
        "4G~4B-~4e-|Nb 4B-~4d~4g#|Lt ==|== *-|*-"
    )
    document.export(tmp_path / name, **options)
    cesura.open(tmp_path / name).export(tmp_path / "again.mei")
    for each in (document, cesura.open(tmp_path / name), cesura.open(tmp_path / "again.mei")):
        (harmony,) = each.import_annotations()
        assert column(harmony, "start", "key", "chord") == [
            "0 G G:maj",
            "1 G D:7/3",
            "2 D Eb:maj/3",
            "3 D Bb:maj(*5,#6)",
        ]


def test_a_label_may_begin_during_a_note(opened):
    document = opened(
        "**harm|**kern *M2/4|*M2/4 *C:|*C: =1|=1 I|2C~2G Ib|. =2|=2 4.V|2G~2d 8V7|. ==|== *-|*-"
    )
    (harmony,) = document.import_annotations()
    assert column(harmony, "start", "roman") == ["0 I", "1 I6", "2 V", "7/2 V7"]


def test_chords_with_functions_and_comments_and_no_bar_numbers(tmp_path):
    text = kern(
        "**chords|**function|**comments|**root *C:|*|*|* =-|=-|=-|=- 1I|T|.|c =|=|=|= "
        "2IV|P|plagal?|f 2ii6|.|.|d =|=|=|= 2C64|2D|.|g 2V|.|.|g =|=|=|= *-|*-|*-|*-"
    )
    document = imported(tmp_path, block_chords(), text)
    assert column(document.analyses[0], "start", "roman", "function", "comment") == [
        "0 I T ",
        "4 IV PD plagal?",
        "6 ii6  ",
        "8 Cad64 D ",
        "10 V  ",
    ]
    assert list(document.notices) == ["The spine **root was not imported."]
