"""An analysis as it travels: plain rows, which need no plugin to be read or written."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

LayerRow = Mapping[str, Any]


@dataclass(frozen=True)
class Layer:
    """The `rows` of one analysis, whose registered name is `analysis`.

    Every row has `start`, `end` and `label`, and may have `comment`, `color` and `notes` (ids
    with spaces between). Rows of `harmony` have `chord`, `key` and `roman` as text. `notices` are
    sentences that the user should see about how the layer was imported. `colors` are those in which
    the rows are shown, whether the user chose them or not.
    """

    analysis: str
    title: str
    rows: Sequence[LayerRow]
    notices: tuple[str, ...] = ()
    colors: Sequence[str] = ()

    @property
    def is_harmony(self) -> bool:
        return self.analysis == "harmony"

    def colored_rows(self) -> list[tuple[LayerRow, str]]:
        shown = self.colors if len(self.colors) == len(self.rows) else [""] * len(self.rows)
        return [(row, row.get("color") or own) for row, own in zip(self.rows, shown, strict=True)]
