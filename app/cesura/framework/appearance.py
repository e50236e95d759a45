"""What the user decides about the look of a lane and of the page. It is saved and undone."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from cesura.framework.parameters import parameter

Shape = Literal["own", "brackets", "bands", "boxes", "none"]
PrintStyle = Literal["screen", "journal", "worksheet"]


@dataclass(frozen=True)
class LaneStyle:
    """Where an analysis stands, and how its segments look.

    `staff` counts from 1 at the top, for a `place` at one staff. If `draw_segment` does not call
    `Canvas.span`, any `shape` but `own` replaces what it draws in the lane. `tint` says whether
    `tint_staves` and `mark_staves` show, and `name` whether the analysis's title does.

    On a `worksheet` with `blanks`, one blank replaces the drawing of each segment but the first,
    unless the hooks call `Canvas.blank` themselves.
    """

    place: Literal["below", "above", "above staff", "below staff"] = "below"
    staff: int = parameter(1, minimum=1, help="Counted from the top of the system.")
    shape: Shape = "own"
    tint: bool = parameter(True, label="Tint the staves")
    name: bool = parameter(True, label="Show the name")
    worksheet: Literal["blanks", "given", "hidden"] = parameter("blanks", label="On a worksheet")

    @property
    def is_above(self) -> bool:
        """Whether the lane stands above its system or staff."""
        return self.place.startswith("above")


@dataclass(frozen=True)
class ScoreLayout:
    """How the music is set: see `Document.setting` and `Document.change_setting`.

    A break is the index of the bar that would start a system, counted from 0 with any upbeat.
    `reduced` sets all parts on two staves, and `hide_own_labels` hides the chord symbols and
    numerals that came with the score.
    """

    forced_breaks: tuple[int, ...] = ()
    forbidden_breaks: tuple[int, ...] = ()
    hide_empty_staves: bool = False
    reduced: bool = False
    hide_own_labels: bool = False


@dataclass(frozen=True)
class PageTexts:
    """The words on a printed page: see `Document.setting` and `Document.change_setting`.

    Left empty, `title` and `composer` are those of the score. `instructions` stand over the music,
    and the `caption` under it.
    """

    title: str = ""
    composer: str = ""
    caption: str = parameter("", widget="lines")
    instructions: str = parameter("", widget="lines")
