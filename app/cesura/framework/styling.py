"""Reading and changing how an analysis looks: its lane's style, and what the user has nudged."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from cesura.errors import CesuraError
from cesura.framework.appearance import LaneStyle
from cesura.framework.editing import change
from cesura.framework.host import Attached
from cesura.framework.parameters import with_changes

Handle = tuple[int, str]
"""What can be nudged: the id of a segment or relation, and a name for a part of its drawing."""

_USUAL = LaneStyle()


def style_of(analysis: Attached) -> LaneStyle:
    """The user's choice or, failing that, the one that the class suggests."""
    style = analysis.state.style or getattr(analysis, "lane_style", None)
    return style if isinstance(style, LaneStyle) else _USUAL


def restyle(analysis: Attached, **changes: Any) -> None:
    style = with_changes(style_of(analysis), changes)
    staves = sum(part.staves for part in analysis.document.music.parts)
    if "staff" in changes and style.staff > max(staves, 2):
        raise CesuraError(f"There is no staff {style.staff}; the music has {staves}.")
    if style != style_of(analysis):
        change(analysis, "Change the style", style=style)


def nudge(analysis: Attached, handle: Handle, dx: float, dy: float) -> None:
    """Move a drawing further from where it would stand."""
    x, y = analysis.state.nudges.get(handle, (0.0, 0.0))
    moved = {handle: (round(x + dx, 1), round(y + dy, 1))}
    change(analysis, "Nudge", nudges={**analysis.state.nudges, **moved})


def put_back(analysis: Attached, ids: Collection[int] | None = None) -> None:
    """Forget the nudges of these segments and relations, or of all."""
    nudges = analysis.state.nudges
    kept = {key: by for key, by in nudges.items() if ids is not None and key[0] not in ids}
    if kept != nudges:
        change(analysis, "Put back", nudges=kept)
