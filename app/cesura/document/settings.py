"""What belongs to a document as a whole. Each kind of setting is a frozen dataclass."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from cesura.framework import AbstractAnalysis
from cesura.framework.appearance import PageTexts, ScoreLayout
from cesura.framework.state import AnalysisState
from cesura.sound.recording import Recording


@dataclass(frozen=True)
class MadeBy:
    """In a score that an analysis of another document has made, which one that was."""

    maker: str = ""


KINDS: dict[str, type] = {"layout": ScoreLayout, "texts": PageTexts, "made_by": MadeBy}
"""By the names under which projects store them."""


@dataclass(frozen=True)
class Recorded:
    """The setting behind `document.recordings`. Projects store it apart from the others."""

    recordings: tuple[Recording, ...] = ()


class Snapshot(dict[AbstractAnalysis, AnalysisState]):
    """Each analysis with its state, and the document's settings. It is never changed."""

    def __init__(
        self, states: Mapping[AbstractAnalysis, AnalysisState], settings: Mapping[type, Any]
    ) -> None:
        super().__init__(states)
        self.settings = settings

    def __eq__(self, other: object) -> bool:
        return bool(
            super().__eq__(other) is True and self.settings == getattr(other, "settings", {})
        )

    def __ne__(self, other: object) -> bool:
        return not self == other
