"""Our own tables, and those that analysts keep in a spreadsheet."""

from dataclasses import replace

from cesura.formats.format import Format
from cesura.tables.reader import column_names

ALIASES = {
    **dict.fromkeys(("onset", "start_time", "begin", "from", "time"), "start"),
    **dict.fromkeys(("end_time", "stop", "to"), "end"),
    **dict.fromkeys(("tag", "name", "text"), "label"),
    **dict.fromkeys(("numeral", "roman_numeral"), "roman"),
    **dict.fromkeys(("measure", "mn"), "bar"),
    "colour": "color",
}


def place_column(line: str) -> str:
    """The column that says where labels stand, if the line is the header of a table of them."""
    names = {ALIASES.get(name, name) for name in column_names(line)}
    labelled = names & {"end", "label", "chord", "roman", "beat"}
    return next((name for name in ("start", "bar") if labelled and name in names), "")


TSV = Format(
    "tsv",
    "Tab-separated table",
    (".tsv",),
    "annotations",
    __name__,
    recognises_line=lambda line: bool(place_column(line)),
    label_reader="reader:read",
    writer="writer:write_tsv",
    holds_relations=True,
)
CSV = replace(TSV, name="csv", title="CSV table", extensions=(".csv",), writer="writer:write_csv")
JSON = Format(
    "json",
    "JSON table",
    (".json",),
    "annotations",
    __name__,
    recognises_labels=lambda file: isinstance(file.json, list),
    label_reader="reader:read_json",
    writer="writer:write_json",
    holds_relations=True,
)
