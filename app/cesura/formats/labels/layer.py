"""An analysis as it travels: plain rows, which need no plugin to be read or written."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from cesura.errors import ParseError
from cesura.formats.labels.common.report import Report
from cesura.tonal import ChordLabel, Key, Roman

LayerRow = Mapping[str, Any]

SEGMENT_ID = "segment_id"
TITLED_ROLES = ("cadences", "phrases", "pedals", "form")


@dataclass(frozen=True)
class Link:
    """A relation as it travels. Its ends are the `SEGMENT_ID` of two rows, in any layers."""

    source: str
    target: str
    label: str = ""
    style: str = ""
    color: str = ""


@dataclass(frozen=True)
class Layer:
    """The `rows` of one analysis, whose registered name is `analysis`.

    Every row has `start`, `end` and `label`, and may have `comment`, `color` and `notes` (ids
    with spaces between). Rows of a harmony have `chord`, `key` and `roman` as text. `notices` are
    sentences that the user should see about how the layer was imported. `colors` are those in which
    the rows are shown, whether the user chose them or not. Formats go by `role`, which is
    `analysis` unless it is given. `relations` start at rows of this layer. `headings` are those
    of a table's columns, by name, that only the analysis can have a use for.
    """

    analysis: str
    title: str
    rows: Sequence[LayerRow]
    notices: tuple[str, ...] = ()
    colors: Sequence[str] = ()
    role: str = ""
    relations: Sequence[Link] = ()
    headings: Mapping[str, str] = field(default_factory=dict, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "role", self.role or self.analysis)

    @cached_property
    def is_harmony(self) -> bool:
        """One that has the role but no chords is written as plain segments."""
        return self.role == "harmony" and (self.analysis == "harmony" or holds_chords(self.rows))

    def colored_rows(self) -> list[tuple[LayerRow, str]]:
        shown = self.colors if len(self.colors) == len(self.rows) else [""] * len(self.rows)
        return [(row, row.get("color") or own) for row, own in zip(self.rows, shown, strict=True)]


def first_harmony(layers: Iterable[Layer]) -> Layer | None:
    """The one that a format with room for one harmony takes."""
    return next((layer for layer in layers if layer.is_harmony and layer.rows), None)


def is_set(row: LayerRow, flag: str) -> bool:
    return str(row.get(flag)).casefold() in ("true", "yes", "1")


def holds_chords(rows: Sequence[LayerRow]) -> bool:
    try:
        for column, kind in (("chord", ChordLabel), ("key", Key), ("roman", Roman)):
            for text in {str(row[column]) for row in rows if row.get(column)}:
                kind.parse(text)
    except ParseError:
        return False
    return any(row.get("chord") or row.get("roman") for row in rows)


def implied_role(analysis: str, title: str) -> str:
    """The role of a layer in a file that states none, as older files and spreadsheets do not."""
    titled = analysis != "harmony" and title.casefold() in TITLED_ROLES
    return title.casefold() if titled else analysis


def report_left_out(layers: Iterable[Layer], report: Report) -> None:
    for layer in layers:
        if layer.rows:
            report.left_out("as the format has no place for them", layer.title)
