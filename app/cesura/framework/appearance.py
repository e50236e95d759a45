"""What the user decides about the look of a lane and of the page. It is saved and undone."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from cesura.framework.parameters import parameter

Shape = Literal["own", "brackets", "bands", "boxes", "none"]
PrintStyle = Literal["screen", "journal", "worksheet"]


@dataclass(frozen=True)
class LaneStyle:
    """Where an analysis stands, and how its segments look."""

    place: Literal["below", "above", "above staff", "below staff"] = "below"
    staff: int = parameter(1, minimum=1, help="Counted from the top of the system.")
    shape: Shape = "own"
    tint: bool = parameter(True, label="Tint the staves")
    name: bool = parameter(True, label="Show the name")
    worksheet: Literal["blanks", "given", "hidden"] = parameter("blanks", label="On a worksheet")

    @property
    def is_above(self) -> bool:
        return self.place.startswith("above")


@dataclass(frozen=True)
class ScoreLayout:
    """How the music is set. A break is the index of the bar that would start a system."""

    forced_breaks: tuple[int, ...] = ()
    forbidden_breaks: tuple[int, ...] = ()
    hide_empty_staves: bool = False
    reduced: bool = False
    hide_own_labels: bool = False


@dataclass(frozen=True)
class PageTexts:
    """Left empty, the title and the composer are those of the score."""

    title: str = ""
    composer: str = ""
    caption: str = parameter("", widget="lines")
    instructions: str = parameter("", widget="lines")
