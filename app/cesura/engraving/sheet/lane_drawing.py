"""Making a lane: the hooks draw each segment, and the drawings are stacked in levels."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping

from PySide6.QtGui import QColor

from cesura.engraving.graphics.drawing import Box
from cesura.engraving.graphics.geometry import overlap
from cesura.engraving.sheet.arranging import Sketch, arranged, levels, stepped
from cesura.engraving.sheet.connectors.gathering import note_use_of_connect
from cesura.engraving.sheet.hooks import draw_hooks
from cesura.engraving.sheet.lane import Lane, Piece
from cesura.engraving.sheet.lane_canvas import LaneCanvas, style_in
from cesura.engraving.sheet.marks import Group, Label, Mark
from cesura.engraving.sheet.recorder import SnippetSource
from cesura.engraving.sheet.titles import lane_title
from cesura.engraving.system import System
from cesura.framework import AbstractAnalysis, Segment
from cesura.framework.appearance import PrintStyle
from cesura.framework.colors import MUTED, is_valid
from cesura.framework.inputs import MissingInputError

_PADDING, _LEVEL_GAP = 3.0, 2.0
# On screen a lane is never too thin to click in, and has a strip free for dragging a new span.
_LOWEST, _FREE_STRIP = 26.0, 7.0
_HIGHEST = 3000.0


def draw_lane(
    system: System,
    analysis: AbstractAnalysis,
    snippets: SnippetSource,
    failed: Callable[[BaseException], object],
    *,
    printing: bool = False,
    print_style: PrintStyle = "screen",
    opens: bool = False,
    plain: bool = False,
    kept: Mapping[int | None, LaneCanvas] | None = None,
) -> Lane:
    """Where the plugin raises, `failed` is told and the segment is drawn as a bare bracket.

    With `plain` they all are, and no code of the plugin is run. Drawings that are `kept`, from
    an earlier lane's `canvases`, are not made again. `opens` says that no system comes before.
    """
    state = analysis.state
    lane = Lane(analysis, state.color, style=style_in(analysis, print_style), nudges=state.nudges)
    colors: set[str] = set()

    def recorded(segment: Segment | None, plain: bool) -> LaneCanvas:
        canvas = LaneCanvas(system, analysis, segment, snippets, printing, print_style)
        try:
            if not plain:
                draw_hooks(analysis, segment, canvas, system.start if opens else None)
            elif segment:
                canvas.bracket(color=MUTED)
                canvas.text(segment.label, color=MUTED)
        except (Exception, SystemExit) as error:
            if plain:
                raise
            if not isinstance(error, MissingInputError):
                failed(error)
            return recorded(segment, True)
        colors.update(canvas.colors())
        return canvas

    def taken(segment: Segment | None) -> LaneCanvas:
        key = segment.id if segment else None
        canvas = lane.canvases[key] = (kept and kept.get(key)) or recorded(segment, plain)
        lane.tints += canvas.tints
        lane.cuts += canvas.cuts
        lane.note_colors |= canvas.note_colors
        lane.above += canvas.above
        lane.note_marks += canvas.note_marks
        lane.connectors += canvas.connectors
        return canvas

    background = [_on_the_page(mark, system) for mark in taken(None).marks]
    # An instant at the very end of the music has no later system to go to.
    end = system.end + (1 if system.end >= analysis.music.end else 0)
    drawn = [(each, taken(each)) for each in state.between(system.start, end)]
    _arrange(lane, system, background, drawn, printing)
    _follow_nudges(lane)
    _warn_of_bad_colors(analysis, colors)
    if lane.connectors:
        note_use_of_connect(analysis)
    return lane


def _follow_nudges(lane: Lane) -> None:
    groups, lane.groups = lane.groups, []
    for group in groups:
        if group.owner and not lane.canvases[group.owner].is_first:
            group = group._replace(part=f"{group.part} continued")
        if by := lane.nudges.get((group.owner or 0, group.part)):
            lane.nudged.append(group.moved(*by))
        else:
            lane.groups.append(group)


def _warn_of_bad_colors(analysis: AbstractAnalysis, colors: set[str]) -> None:
    # Qt also knows the colours of the web by name.
    for name in sorted(c for c in colors if not (is_valid(c) or QColor.isValidColorName(c))):
        analysis.document.notify(
            f"{analysis.title} draws in {name!r}, which is not a colour, so ink is used. "
            "Write one as #rrggbb, or take it from cesura.colors."
        )


def _on_the_page(mark: Mark, system: System) -> Mark:
    if not isinstance(mark, Label):
        return mark
    shift = max(min(system.width - mark.box.right, 0), -mark.box.left)
    return mark._replace(box=mark.box.moved(shift, 0))


def _arrange(
    lane: Lane,
    system: System,
    background: list[Mark],
    drawn: list[tuple[Segment, LaneCanvas]],
    printing: bool,
) -> None:
    """Give the lane its title, its groups, its pieces and its height."""
    sketches = [
        Sketch(
            s.id,
            float(s.start),
            float(s.end),
            c.left,
            c.right,
            c.marks,
            c.shape == "brackets",
            c.is_first,
        )
        for s, c in drawn
        if c.marks
    ]
    if printing and not (sketches or background):
        return
    rows = levels(sketches)
    if all(sketch.is_bracket for sketch in sketches):
        outward = -1 if lane.style.is_above else 1
        rows = [stepped(level, outward) for level in rows[::outward]]
    stack = [(level, arranged(level, system.width)) for level in rows]
    behind = [Group.of(None, background, "lane")] if background else []
    boxes = [mark.box for mark in background]
    first = [group.box for group in stack[0][1]] if stack else []

    lane.title = lane_title(lane.analysis.title, system, lane.style)
    title_bottom = max((label.box.bottom for label in lane.title), default=0)
    runs_on = any(label.box.right > system.left for label in lane.title)
    in_the_way = any(overlap(label.box, box) for label in lane.title for box in boxes + first)
    top = math.ceil(title_bottom + 1) if runs_on or in_the_way else _PADDING
    if behind:
        top -= min(behind[0].box.top + _PADDING, 0)
        lane.groups.append(behind[0].moved(0, top))
    bottom = lane.groups[0].box.bottom if behind else 0.0
    if any(overlap(one, other) for other in first for one in boxes):
        top = math.ceil(bottom + _LEVEL_GAP)

    bands: dict[int, tuple[float, float]] = {}
    for level, groups in stack:
        if top > _HIGHEST:
            title = lane.analysis.title
            lane.analysis.document.notify(f"{title} has more segments at once than its lane shows.")
            break
        drop = top - min(min(group.box.top for group in groups) + _PADDING, 0)
        floor = math.ceil(drop + max(group.box.bottom for group in groups))
        lane.groups += [group.moved(0, drop) for group in groups]
        bands |= dict.fromkeys((sketch.owner for sketch in level), (top - 1, floor + 1))
        top, bottom = floor + _LEVEL_GAP, max(bottom, floor)

    bottom = min(max(bottom, title_bottom), _HIGHEST)
    lane.height = math.ceil(bottom + _PADDING if printing else max(bottom + _FREE_STRIP, _LOWEST))
    for segment, canvas in drawn:
        upper, lower = bands.get(segment.id, (_PADDING - 1, lane.height - _FREE_STRIP))
        box = Box(canvas.left, upper, canvas.right, lower)
        on_staves = bool(canvas.tints or canvas.cuts)
        lane.pieces.append(
            Piece(segment, box, canvas.is_first, canvas.is_last, on_staves, canvas.note_colors)
        )
