"""The score as the user works in it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from PySide6.QtCore import QEvent, QPoint, QPointF, QRect, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QHelpEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QToolTip, QWidget

from cesura.editor.session import Session
from cesura.editor.view.following import Follower
from cesura.editor.view.highlights import head_ids
from cesura.editor.view.mouse import Mouse
from cesura.editor.view.navigation import Direction
from cesura.editor.view.page import GAP, Row
from cesura.editor.view.page_view import PageView
from cesura.editor.view.selecting import Selector
from cesura.editor.widgets import plain_tip
from cesura.engraving.sheet import Lane, Piece
from cesura.engraving.system import System
from cesura.framework import AbstractAnalysis, Pointer, Segment, Selection, SupervisedAnalysis
from cesura.framework.interaction import Edge
from cesura.framework.relations import Relation
from cesura.music import Note, Time


class ScoreView(PageView):
    """Points and rectangles are in the viewport, and `None` for what is not engraved."""

    context_requested = Signal(QPoint, object, object)
    """The place on the screen, the `Pointer`, and the front analysis's segment there or `None`."""
    relation_activated = Signal(object)
    """The `Relation` whose arrow was double-clicked."""
    hovered = Signal(object)
    playhead_moved = Signal()

    def __init__(self, session: Session, parent: QWidget | None = None) -> None:
        super().__init__(session, parent)
        self._selector = Selector(self)
        self._follower = Follower(self)
        self._mouse = Mouse(self, self._selector)
        self._selection = Selection()
        self.selection_order: list[int] = []
        """The ids of the selected segments, in the order in which they were selected."""
        self._mouse.hovered.connect(self.hovered)
        self._mouse.relation_activated.connect(self.relation_activated)
        session.selected.connect(self._take_selection)
        self.setAccessibleName("Score")
        self.setAccessibleDescription("The arrow keys move from note to note.")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.viewport().setMouseTracking(True)
        self._take_selection(False)
        self._follower.follow_supervision()

    # Going places

    def reveal(self, time: Time) -> None:
        self._follower.show_time(time)

    def center_on(self, time: Time) -> None:
        """Scroll smoothly with `time`, as if the systems were one long line."""
        if row := self.page.row_at(time):
            share = float((time - row.entry.start) / ((row.entry.end - row.entry.start) or 1))
            self._follower.give_up()
            self.put(time, self.page_depth / 2 - min(share, 1) * (row.height + GAP))
            self.stop_gliding()

    def scroll_page(self, pages: int) -> None:
        """Down or, if negative, up. A system that was cut off is the first to be shown."""
        top = self.top + pages * (self.page_depth - GAP)
        if row := self.page.row_near(top):
            self._follower.give_up()
            aligned = pages > 0 and row.top - GAP > self.top + self.page_depth / 3
            self.put(row.entry.start, GAP / 2 if aligned else row.top - top)

    def set_playhead(self, time: Time | None) -> None:
        """The view follows it from system to system, and lets the user look away in between."""
        old, self.highlights.playhead = self.highlights.playhead, time
        left, row = (None if t is None else self.page.row_at(t) for t in (old, time))
        if row and row is not left:
            self._follower.show_time(time, ahead=True)
        if row and row is left and isinstance(row.entry, System):
            xs = row.entry.x(old), row.entry.x(time)
            corner = self.to_viewport(row, min(xs) - 7, -8)
            self.viewport().update(
                QRect(corner, self.to_viewport(row, max(xs) + 7, row.height + 2))
            )
        else:
            self.repaint_soon()
        self.playhead_moved.emit()

    def move_selection(self, direction: Direction, extend: bool = False) -> None:
        if note := self._selector.move(direction, extend):
            self._follower.show_note(note)

    # Where things are

    def note_point(self, note: Note) -> QPoint | None:
        row = self.page.row_at(note.onset)
        # A grace note may be printed before the barline.
        for each in filter(None, (row, self.page.row_at(note.onset, ending=True))):
            system = each.sheet.system if each.sheet else each.entry  # Lanes may part its staves.
            if isinstance(system, System) and (head := system.noteheads.get(note.id)):
                return self.to_viewport(each, *head.center)
        return None

    def segment_rect(self, analysis: AbstractAnalysis, segment: Segment) -> QRect | None:
        """The segment's first piece in its lane."""
        for row, piece, top in self._piece(analysis, segment, "start"):
            return self.to_rect(
                row,
                piece.box._replace(right=max(piece.box.right, piece.box.left + 2)).moved(0, top),
            )
        return None

    def edge_point(self, analysis: AbstractAnalysis, segment: Segment, edge: Edge) -> QPoint | None:
        for row, piece, top in self._piece(analysis, segment, edge):
            x = piece.box.left + 1 if edge == "start" else piece.box.right - 1
            return self.to_viewport(row, x, top + piece.box.center[1])
        return None

    def relation_point(self, relation: Relation) -> QPoint | None:
        """On the label or the line of its arrow, in the first system in sight that shows it."""
        rows = self.rows_in_sight()
        if self.page.bring_up_to_date(rows):
            self.settle()
        for row in rows:
            for route in row.sheet.routes if row.sheet else ():
                if (shown := route.stretch.connector.relation) and shown.id == relation.id:
                    return self.to_viewport(row, *route.middle)
        return None

    def lane_point(self, analysis: AbstractAnalysis, time: Time) -> QPoint | None:
        """In the strip at the foot of the lane, where no segment is drawn."""
        row = self.page.row_at(time)
        if row and (placed := self._lane(row, analysis)) and row.sheet:
            return self.to_viewport(row, row.sheet.system.x(time), placed[1] + placed[0].height - 3)
        return None

    def lane_texts(self, analysis: AbstractAnalysis) -> list[str]:
        placed = (self._lane(row, analysis) for row in self.rows_in_sight())
        return [text for lane, _ in filter(None, placed) for text, _ in lane.labels()]

    def tooltip_at(self, position: QPoint) -> str:
        """The label and the comment of the segment there or, at a lane's title, the title."""
        spot = self._mouse.spot(QPointF(position))
        if not (spot and (analysis := spot.analysis) and analysis in self.document.snapshot):
            return ""
        if spot.relation:
            return spot.relation.label
        if not (segment := spot.segment):
            return analysis.title if spot.pointer.in_lane and spot.x < spot.system.left else ""
        if not spot.pointer.in_lane:
            return segment.comment
        label = self.session.ask(analysis, lambda: str(analysis.label_of(segment)), segment.label)
        return "\n".join(filter(None, (label, segment.comment)))

    # What the document, the engraver and Qt tell it

    def take_music(self, ids: Mapping[str, str]) -> None:
        self._mouse.cancel()
        self._mouse.leave()
        self._selector.forget_range()
        super().take_music(ids)
        self._take_selection(False)

    def take_systems(self) -> None:
        super().take_systems()
        self._follower.resume()

    def take_analyses(self) -> None:
        super().take_analyses()
        self._follower.show_new_lane()
        self._follower.follow_supervision()

    def scrolled_by_user(self) -> None:
        self._follower.give_up()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._mouse.press(event.position(), event.modifiers())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not event.buttons() and self._mouse.is_pressed:  # A dialog has taken the release.
            self._mouse.cancel()
        self._mouse.move(event.position())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._mouse.release(event.position())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._mouse.double_click(event.position(), event.modifiers())

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self._mouse.cancel()
        if event.reason() == QContextMenuEvent.Reason.Mouse:
            self._request_context(QPointF(event.pos()))
        else:
            self.request_context()

    def request_context(self) -> None:
        """Ask for the context menu of the selection, as the menu key does."""
        if relation := self._selected_relation():
            point = self.relation_point(relation) or self.viewport().rect().center()
            pointer = Pointer(relation.source.start, in_lane=True, tag=relation)
            self.context_requested.emit(self.viewport().mapToGlobal(point), pointer, None)
            return
        front, note = self.document.front, self._selector.head
        segment = next(iter(front.selected_segments), None) if front else None
        if isinstance(front, SupervisedAnalysis):
            segment = front.focus
        rect = self.segment_rect(front, segment) if front and segment else None
        place = rect.bottomLeft() if rect else self.note_point(note) if note else None
        area = self.viewport().rect()
        point = place if place is not None and area.contains(place) else area.center()
        time = segment.start if segment else note.onset if note else self.visible_span()[0]
        pointer = Pointer(time, note, bool(segment), segment.id if segment else None)
        self.context_requested.emit(self.viewport().mapToGlobal(point), pointer, segment)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        event.ignore()  # Every key is a menu item's, even those that move and scroll.

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Leave:
            self._mouse.leave()
        elif event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            tip = plain_tip(self.tooltip_at(event.pos()))
            QToolTip.showText(event.globalPos(), tip, self.viewport())
            return True
        return super().viewportEvent(event)

    def _take_selection(self, reveal: bool) -> None:
        old, new, front = self._selection, self.document.selection, self.page.front
        self._selection = new
        if new.notes is not old.notes:
            self.highlights.heads = head_ids(new.notes)
        self.highlights.segments, self.highlights.cursor = new.segment_ids, new.cursor
        self.highlights.relations = new.relation_ids
        kept = [id for id in self.selection_order if id in new.segment_ids]
        self.selection_order = [*kept, *sorted(new.segment_ids.difference(kept))]
        self.repaint_soon()
        if not reveal or self._mouse.is_acting:
            return
        if new.relation_ids != old.relation_ids and (relation := self._selected_relation()):
            if self.relation_point(relation) is None:
                self.reveal(min(relation.source.end, relation.target.end))
            return
        notes_moved = new.notes is not old.notes or new.cursor != old.cursor
        segments = front.selected_segments if front and front in self.document.snapshot else []
        if segments and (new.segment_ids != old.segment_ids or not notes_moved):
            added = (segment for segment in segments if segment.id not in old.segment_ids)
            self._follower.show_time(next(added, segments[0]).start, ahead=True)
        elif new.notes and (notes_moved or new.segment_ids == old.segment_ids):
            self._follower.show_note(new.notes[0])
        elif new.cursor is not None and (notes_moved or new.segment_ids == old.segment_ids):
            self.reveal(new.cursor)

    def _selected_relation(self) -> Relation | None:
        if not (ids := self.document.selection.relation_ids):
            return None
        relations = (connector.relation for connector in self.page.connectors)
        return next((each for each in relations if each and each.id in ids), None)

    def _request_context(self, position: QPointF) -> None:
        """What is under the mouse is selected first, so that the menu acts on it."""
        if not (spot := self._mouse.take_hold(position)):
            return
        pointer = spot.naming_segment()
        segment = self._mouse.segment_at(spot, pointer)
        if pointer.note and pointer.note.id not in self.highlights.heads:
            self._selector.choose(pointer.note)
        selection = self.document.selection
        if spot.relation and spot.relation.id not in selection.relation_ids:
            self._selector.choose_relation(spot.relation)
        elif segment and segment.id not in selection.segment_ids:
            self.document.select(
                Selection(selection.notes, frozenset({segment.id}), selection.cursor)
            )
        on_screen = self.viewport().mapToGlobal(position.toPoint())
        self.context_requested.emit(on_screen, pointer, segment)

    def _lane(self, row: Row, analysis: AbstractAnalysis) -> tuple[Lane, float] | None:
        if self.page.bring_up_to_date([row]):
            self.settle()
        return row.sheet.lane_of(analysis) if row.sheet else None

    def _piece(
        self, analysis: AbstractAnalysis, segment: Segment, edge: Edge
    ) -> Iterator[tuple[Row, Piece, float]]:
        """The piece that has this edge, with its lane's top. `segment` may be an old version."""
        state = analysis.state
        if (index := state.index_of.get(segment.id)) is None:
            return
        segment = state.segments[index]
        ending = edge == "end" and segment.start < segment.end
        row = self.page.row_at(getattr(segment, edge), ending=ending)
        if row and (placed := self._lane(row, analysis)):
            yield from ((row, p, placed[1]) for p in placed[0].pieces if p.segment.id == segment.id)
