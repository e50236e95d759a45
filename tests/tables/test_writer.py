import json
from fractions import Fraction

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from cesura.tables import format_table, read_table


def test_values_are_written_exactly():
    row = {"start": Fraction(-7, 2), "seconds": 10.0, "validated": True, "set": (0, 4), "x": None}
    assert format_table([row]) == "start\tseconds\tvalidated\tset\tx\n-7/2\t10\ttrue\t0 4\t\n"
    assert json.loads(format_table([row], "json")) == [row | {"start": "-7/2", "set": [0, 4]}]


def test_an_empty_table_has_its_header():
    assert format_table([], columns=["start", "end"]) == "start\tend\n"
    assert json.loads(format_table([], "json")) == []


@pytest.mark.parametrize("label", ["=1+1", "+A1", "-M2", "@SUM(A1)", " =A1"])
def test_a_spreadsheet_sees_no_formula(label):
    assert format_table([{"label": label}], "csv") == f"label\n'{label}\n"


@given(st.text("'\"=+-@ \t\n,;#1aø").map(str.strip), st.fractions(0, 99, max_denominator=99))
@example("'=A", Fraction(1))
def test_what_is_written_reads_back(label, start):
    for format in ("tsv", "csv"):
        text = format_table([{"start": start, "label": label}], format)
        (row,) = read_table("table", ["start"], data=text.encode())
        assert (row.number("start"), row["label"]) == (start, label)
