"""The harmony labels and tables of the Digital and Cognitive Musicology Lab (DCML) at EPFL."""

from cesura.formats.format import Format
from cesura.tables.reader import column_names

_PLACES = ("mc_onset", "mn_onset", "quarterbeats_all_endings", "quarterbeats")


def place_column(line: str) -> str:
    """The column that says where labels stand, if the line is the header of a DCML table."""
    return next(filter(column_names(line).__contains__, _PLACES), "")


FORMAT = Format(
    "dcml",
    "DCML table",
    (".harmonies.tsv",),
    "annotations",
    __name__,
    recognises_line=lambda line: bool(place_column(line)),
    label_reader="reader:read",
    writer="writer:write",
)
