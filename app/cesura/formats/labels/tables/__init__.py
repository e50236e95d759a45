"""Our own tables, and those that analysts keep in a spreadsheet."""

from dataclasses import replace

from cesura.formats.format import Format
from cesura.formats.labels.tables.headings import STARTS, meanings
from cesura.tables.reader import header_cells

_BESIDE_A_START = ("end", "duration", "label", "chord", "roman", "beat", "comment", "key")


def place_column(line: str) -> str:
    """The column that says where labels stand, if the line is the header of a table of them."""
    names = meanings(header_cells(line))
    labelled = any(name.partition("_")[0] in _BESIDE_A_START for name in names)
    # Without this, the numbers under such a header would pass for the seconds of a .lab file.
    labelled |= "bar" in names and len(names) > 2
    return next((name for name in STARTS if labelled and name in names), "")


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
