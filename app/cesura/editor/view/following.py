"""Scrolling to what matters: the selection, the current segment, the playhead."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QEasingCurve, QObject, QVariantAnimation

from cesura.editor.view.page import Row
from cesura.editor.view.page_view import PageView
from cesura.engraving.graphics.drawing import SPACE
from cesura.engraving.system import System
from cesura.framework import AbstractAnalysis, SupervisedAnalysis
from cesura.music import Note, Time

_FLASH_MS = 1800
# Past this share of a system, the next one is shown too.
_NEAR_THE_END = 0.6


class Follower(QObject):
    """A place that is not engraved yet is gone to roughly at once, and exactly when it is."""

    def __init__(self, view: PageView) -> None:
        super().__init__(view)
        self._view, self._page = view, view.page
        self._unfinished: Callable[[], None] | None = None
        self._known = set(self._page.shown)
        self._currents: dict[AbstractAnalysis, tuple[Time | None, frozenset[int]]] = {}
        self._flash = QVariantAnimation(self, startValue=1.0, endValue=0.0, duration=_FLASH_MS)
        self._flash.setEasingCurve(QEasingCurve.Type.InCubic)
        self._flash.valueChanged.connect(self._fade)

    def show_time(self, time: Time, *, ahead: bool = False) -> None:
        """With `ahead`, what comes next is shown too, if there is room."""
        if not (row := self._row_at(time, lambda: self.show_time(time, ahead=ahead))):
            return
        view, bottom = self._view, row.height
        if bottom > view.page_depth:
            placed = row.sheet and row.sheet.lane_of(row.sheet.front)
            bottom = (
                placed[1] + placed[0].height if placed and ahead else view.page_depth - SPACE * 2
            )
            view.show_stretch(
                time, max(bottom - view.page_depth + 2 * SPACE, 0), bottom, ahead=True
            )
            return
        share = float((time - row.entry.start) / ((row.entry.end - row.entry.start) or 1))
        following = self._page.row_at(row.entry.end)
        if ahead and share > _NEAR_THE_END and following:
            bottom = min(following.bottom - row.top, max(view.page_depth - 2 * SPACE, bottom))
        view.show_stretch(time, 0, bottom, ahead=ahead)

    def show_note(self, note: Note) -> None:
        row = self._row_at(note.onset, lambda: self.show_note(note))
        head = row.sheet.system.noteheads.get(note.id) if row and row.sheet else None
        if row and head and row.height > self._view.page_depth:
            self._view.show_stretch(note.onset, head.top - 4 * SPACE, head.bottom + 4 * SPACE)
        elif row and row.sheet:
            self.show_time(note.onset)

    def show_new_lane(self) -> None:
        """Under a tall system, the lane of an analysis just added could be out of sight."""
        view, front, known = self._view, self._page.front, self._known
        self._known = set(self._page.shown)
        rows = [row for row in view.rows_in_sight() if row.sheet]
        if front is None or front in known or not rows:
            return
        for row in rows:
            lane, top = (row.sheet and row.sheet.lane_of(front)) or (None, 0.0)
            if lane and 0 <= row.top + top - view.top <= view.page_depth - 3 * SPACE:
                return
        self.show_time(rows[0].entry.start, ahead=True)

    def follow_supervision(self) -> None:
        """Go where the front analysis's current segment has moved, and flash what has changed."""
        known, self._currents = self._currents, {}
        for analysis, state in self._page.shown.items():
            if not isinstance(analysis, SupervisedAnalysis):
                continue
            is_over = state.first_open == len(state.segments)
            start = None if is_over else state.segments[state.first_open].start
            self._currents[analysis] = start, state.changed
            old_start, old_changed = known.get(analysis, (None, state.changed))
            if analysis is not self._page.front:
                continue
            if start is not None and start != old_start:
                self.show_time(start, ahead=True)
            if state.changed and state.changed is not old_changed:
                self._view.highlights.flashing = state.changed
                self._view.highlights.flash = 1.0
                self._flash.stop()
                self._flash.start()

    def resume(self) -> None:
        if self._unfinished:
            self._unfinished()
            self._view.stop_gliding()  # There was only a blank to move away from.

    def give_up(self) -> None:
        self._unfinished = None

    def _row_at(self, time: Time, again: Callable[[], None]) -> Row | None:
        row = self._page.row_at(time)
        self._unfinished = None if row and isinstance(row.entry, System) else again
        if row and self._page.bring_up_to_date([row], hurried=True):
            self._view.keep_place()
        if not (row and row.sheet):
            self._view.show_stretch(time, 0, row.height if row else 0, ahead=True)
        return row

    def _fade(self, strength: float) -> None:
        highlights = self._view.highlights
        if not strength or abs(highlights.flash - strength) > 0.06:
            highlights.flash = strength
            self._view.repaint_soon()
