"""What stands in for an analysis whose plugin is not installed."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from cesura.framework import AbstractAnalysis, Segment


class MissingAnalysis(AbstractAnalysis):
    """Shows the saved segments with their labels. `record` is written back as it was read."""

    name = "missing"
    segment_kinds = ()

    record: Mapping[str, Any]

    def summary(self) -> str:
        return f"{super().summary()}; plugin missing"

    def label_of(self, segment: Segment) -> str:
        return segment.label or str(segment.data or "")
