"""The beats that the user taps during playback. They reach the analysis when it stops."""

from __future__ import annotations

from functools import partial
from typing import Any

from cesura import Time
from cesura.editor.document_page import DocumentPage


class Taps:
    """Setting markers at each tap would keep the processor from timing the next."""

    def __init__(self) -> None:
        self._downbeats: list[Time] = []
        self._beats: list[Time] = []
        self._analysis: Any = None

    def add(self, page: DocumentPage, time: Time, is_downbeat: bool) -> str:
        """Returns what to tell the user."""
        self._analysis = page.document.front
        (self._downbeats if is_downbeat else self._beats).append(time)
        since = max(self._downbeats, default=None)
        if since is None:
            count = f"Beat {len(self._beats)}"
        else:
            count = f"Bar {len(self._downbeats)}, beat {1 + sum(t > since for t in self._beats)}"
        return f"{count}. The markers are set when you stop the playing."

    def hand_in(self, page: DocumentPage) -> None:
        downbeats, beats, analysis = self._downbeats, self._beats, self._analysis
        self._downbeats, self._beats, self._analysis = [], [], None
        if analysis in page.document.snapshot:
            page.session.perform("Tap", partial(analysis.tap, downbeats, beats), analysis)
