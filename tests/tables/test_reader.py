from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cesura.errors import FileError
from cesura.tables import read_table

CLEAN = "time\tmeter\tlabel\n1.5\t3/4\tThème\n4.25\t\tCoda\n"
EXPECTED = [(Fraction(3, 2), "3/4", "Thème"), (Fraction(17, 4), "", "Coda")]


def read(text, **options):
    data = text if isinstance(text, bytes) else text.encode()
    return read_table("markers.csv", ["time"], data=data, **options)


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("cp1252"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\t", ","),
        CLEAN.replace("\t", ", "),
        CLEAN.replace("\t", ";").replace(".", ","),
        "sep=;\n" + CLEAN.replace("\t", ";"),
        CLEAN.replace("time\tmeter", " Time (s) \tMETER"),
        "Markers, by time\n\n" + CLEAN.replace("\n", "\n\t\t\n"),
        CLEAN + "# checked twice\n" + CLEAN.split("\n")[0],
        'time,meter,label,,\n"1,5",3/4,Thème,,\n0:04.25,,"Coda",,\n',
        "label;seconds;meter\nThème;3/2;3/4\nCoda;4 1/4\n",
    ],
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(saved):
    table = read(saved, aliases={"seconds": "time"})
    assert [(row.number("time"), row["meter"], row["label"]) for row in table] == EXPECTED


@pytest.mark.parametrize(
    ("saved", "labels"),
    [
        ("1.5\n4.25\n", ["", ""]),
        ("1,5\n4,25\n", ["", ""]),
        ("My markers\n1.5,1\n4.25,2\n", ["1", "2"]),
        ("1,5\tA\n\\\t100\t200\n4,25\tB, again\n", ["A", "B, again"]),
        ("1.5  first theme, varied\n4.25 coda\n", ["first theme, varied", "coda"]),
    ],
)
def test_columns_without_a_header(saved, labels):
    table = read(saved, headerless=["time", "label"])
    assert not table.has_header
    assert [row.number("time") for row in table] == [Fraction(3, 2), Fraction(17, 4)]
    assert [row["label"] for row in table] == labels


def test_a_guess_about_commas_is_told():
    assert "decimal commas" in read("1,5\n4,25\n", headerless=["time"]).notices[0]


@pytest.mark.parametrize(
    ("saved", "message"),
    [
        ("", "empty"),
        ("a\tb\n1\t2\n", "names the column time"),
        ("time\n\n1\nsoon\n", "line 4: time is 'soon'"),
        ("time\n07-Feb\n", "line 2: .* into a date"),
        ("time,meter\n1,5,3/4\n", "line 2: there are 3 cells"),
        ("time\tTime\n1\t2\n", "two columns"),
        ('time,label\n1,"A\n2,B\n', "line 2: a quotation mark"),
        ("time\n1/0\n", "not a number"),
        (b"PK\x03\x04", "workbook"),
    ],
)
def test_errors_name_the_file_the_line_and_the_cause(saved, message):
    with pytest.raises(FileError, match=f"markers.csv.*{message}"):
        [row.number("time") for row in read(saved)]


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(FileError, match=r"absent\.tsv"):
        read_table(tmp_path / "absent.tsv", ["time"])


@given(st.lists(st.sampled_from(["time", *'\t;," \n\r\0#1.-/e\\é'])).map("".join))
def test_any_text_is_read_or_refused(text):
    try:
        numbers = [row.number("time") for row in read(text, headerless=["time"])]
    except FileError as error:
        assert str(error).startswith("markers.csv")
    else:
        assert all(number is None or isinstance(number, Fraction) for number in numbers)
