"""What is at a place on the page: a note, a lane, a segment's drawing or one of its edges."""

from __future__ import annotations

from bisect import bisect_left
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import QRectF

from cesura.editor.view.page import Page, Row
from cesura.engraving.graphics.drawing import SPACE
from cesura.engraving.graphics.geometry import holds
from cesura.engraving.sheet import Connector, Lane, Piece
from cesura.engraving.sheet.grips import floating_at
from cesura.engraving.system import System
from cesura.framework import AbstractAnalysis, Pointer, Segment, SupervisedAnalysis
from cesura.framework.interaction import Edge
from cesura.framework.relations import Relation
from cesura.music import Music, Note, Time

_NOTE_REACH, _EDGE_REACH = 3.0, 4.0


class Spot(NamedTuple):
    """`x` and `y` are within the row. `analysis` is the lane's, or on the staves the front one.

    `segment` is the one drawn here or, on the staves, the shortest that lies under this place.
    """

    row: Row
    system: System
    x: float
    y: float
    pointer: Pointer
    analysis: AbstractAnalysis | None
    segment: Segment | None
    on_staves: bool = False
    relation: Relation | None = None
    is_floating: bool = False

    def naming_segment(self) -> Pointer:
        """The pointer as it would be on the segment's own drawing."""
        return replace(self.pointer, drawn_by=self.segment.id) if self.segment else self.pointer


def spot_at(page: Page, music: Music, x: float, y: float, selected: frozenset[int]) -> Spot | None:
    row = page.row_near(y)
    if not (row and row.sheet):
        return None
    sheet, system, y = row.sheet, row.sheet.system, y - row.top
    time = system.time_at(x)
    note = _note_at(system, music, x, y)
    if not note and (held := floating_at(sheet, x, y)):
        state = page.shown.get(held.analysis)
        if state and (index := state.index_of.get(held.handle[0])) is not None:
            pointer = Pointer(time, None, True, held.handle[0], held.tag)
            owner = state.segments[index]
            return Spot(row, system, x, y, pointer, held.analysis, owner, is_floating=True)
    if not note and (connector := sheet.connector_at(x, y)) and _takes_clicks(connector):
        analysis, relation = connector.analysis, connector.relation
        pointer = Pointer(time, None, True, connector.drawn_by, relation or connector.tag)
        state = page.shown.get(analysis)
        index = state.index_of.get(connector.drawn_by or 0) if state else None
        segment = state.segments[index] if state and index is not None else None
        return Spot(row, system, x, y, pointer, analysis, segment, relation=relation)

    for lane, top in zip(sheet.lanes, sheet.tops, strict=True):
        if top <= y < top + lane.height:
            pointer, segment = _in_lane(
                lane, music, Pointer(time, in_lane=True), x, y - top, selected
            )
            return Spot(row, system, x, y, pointer, lane.analysis, segment)

    pointer, segment = Pointer(time, note), None
    on_staves = note is not None or holds(sheet.staves, x, y, SPACE)
    if on_staves and (placed := sheet.lane_of(sheet.front)):
        lane = placed[0]
        if not note and (
            grip := _edge_at(lane, _held_on_staves(page, lane, selected), x, selected)
        ):
            segment = grip[0]
            pointer = replace(pointer, drawn_by=segment.id, edge=grip[1])
        else:
            segment = _under(lane, x, note)
    return Spot(row, system, x, y, pointer, sheet.front, segment, on_staves)


def snapped(system: System, music: Music, x: float) -> Time:
    """The boundary that looks nearest, whether the mouse is on its notes or just before them."""
    boundaries = music.boundaries
    index = bisect_left(boundaries, system.time_at(x))
    near = boundaries[max(index - 2, 0) : index + 2]

    def distance(time: Time) -> float:
        outside = not system.start <= time <= system.end
        return max(system.edge(time) - x, x - system.x(time) - SPACE, 0) + 1000 * outside

    return min(near, key=distance)


def notes_in(page: Page, music: Music, band: QRectF) -> list[Note]:
    """The notes that have a notehead's centre in a rectangle of the page."""
    left, right, found = band.left(), band.right(), {}
    for row in page.rows_between(band.top(), band.bottom()):
        top, bottom = band.top() - row.top, band.bottom() - row.top
        system = row.sheet.system if row.sheet else row.entry
        for id, head in system.noteheads.items() if isinstance(system, System) else ():
            x, y = head.center
            if left <= x <= right and top <= y <= bottom and music.has_note(id):
                note = music.note(id)
                found[note.id] = note
    return list(found.values())


def _takes_clicks(connector: Connector) -> bool:
    return bool(connector.relation or connector.drawn_by) or connector.tag is not None


def _in_lane(
    lane: Lane, music: Music, pointer: Pointer, x: float, y: float, selected: frozenset[int]
) -> tuple[Pointer, Segment | None]:
    owner, tag, note_id = lane.hit(x, y)
    note = music.note(note_id) if note_id and music.has_note(note_id) else None
    level = [piece for piece in lane.pieces if piece.box.top <= y <= piece.box.bottom]
    if tag is None and not note and (grip := _edge_at(lane, level, x, selected)):
        return replace(pointer, drawn_by=grip[0].id, edge=grip[1]), grip[0]
    segment = next((piece.segment for piece in lane.pieces if piece.segment.id == owner), None)
    return replace(pointer, note=note, drawn_by=owner, tag=tag), segment


def _note_at(system: System, music: Music, x: float, y: float) -> Note | None:
    near = [
        (abs(head.center[0] - x) + 2 * abs(head.center[1] - y), id)
        for id, head in system.noteheads.items()
        if head.left - _NOTE_REACH <= x <= head.right + _NOTE_REACH
        and holds(head, x, y, _NOTE_REACH)
        and music.has_note(id)
    ]
    return music.note(min(near)[1]) if near else None


def _held_on_staves(page: Page, lane: Lane, selected: frozenset[int]) -> list[Piece]:
    """Selected and current segments, and markers. Other edges would catch a rubber band."""
    ids, lines = set(selected), {cut.x for cut in lane.cuts}
    if isinstance(lane.analysis, SupervisedAnalysis) and (state := page.shown.get(lane.analysis)):
        ids.update(each.id for each in state.segments[state.first_open : state.first_open + 1])
    return [piece for piece in lane.pieces if piece.segment.id in ids or piece.box.left in lines]


def _edge_at(
    lane: Lane, pieces: list[Piece], x: float, selected: frozenset[int]
) -> tuple[Segment, Edge] | None:
    """Of edges at one place: the selected segment's, then that of the one the mouse is in."""
    grips = [
        (piece, edge, abs(at - x))
        for piece in pieces
        if piece.box.left - _EDGE_REACH <= x <= piece.box.right + _EDGE_REACH
        for edge, at in lane.edges_of(piece)
        if abs(at - x) <= _EDGE_REACH
    ]
    if not grips:
        return None

    def rank(grip: tuple[Piece, Edge, float]) -> tuple[float, bool, bool, float]:
        piece, box = grip[0], grip[0].box
        outside = not box.left <= x <= box.right
        return round(grip[2], 1), piece.segment.id not in selected, outside, box.width

    piece, edge, _ = min(grips, key=rank)
    return piece.segment, edge


def _under(lane: Lane, x: float, note: Note | None) -> Segment | None:
    """A segment that shows as the colour of its notes lies under those notes only."""
    pieces = [
        piece
        for piece in lane.pieces
        if (note and note.id in piece.noteheads)
        or ((piece.on_staves or not piece.noteheads) and piece.box.left <= x < piece.box.right)
    ]
    return min(pieces, key=lambda piece: piece.box.width).segment if pieces else None
