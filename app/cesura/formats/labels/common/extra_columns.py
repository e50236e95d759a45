"""What a row holds that Dezrann and JAMS have no place for. It travels in a field of our own."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from cesura.formats.labels.common.whole_labels import COLUMNS
from cesura.formats.labels.layer import LayerRow

_KEPT = ("color", "kind", "notes", "query", "level", *COLUMNS)


def extras(row: Mapping[str, Any], *also: str) -> LayerRow:
    return {name: str(row[name]) for name in (*also, *_KEPT) if row.get(name)}
