"""Small scores as pictures, for lanes, charts and panels."""

from __future__ import annotations

import threading
from collections import OrderedDict
from collections.abc import Hashable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from cesura.engraving.relay import post
from cesura.engraving.system import System
from cesura.engraving.typesetting.score_typesetter import ScoreTypesetter
from cesura.music import Part, Score
from cesura.worker.process import EngravingError, Worker

_CACHED, _QUEUED = 256, 64

# A worker of their own, so that they do not wait behind a long score.
_worker = Worker()
_cache: OrderedDict[Hashable, System | str] = OrderedDict()
_cache_lock = threading.Lock()


def snippet(score: Score, width: float | None = None) -> System:
    """The score on one line, cropped, with no title or part names. Raises `EngravingError`.

    With a `width` it is stretched or tightened to that, but never so far that notes collide.
    """
    key = _key(score, width)
    result = _cached(key) or _engraved(score, width)
    with _cache_lock:
        _cache[key] = result
        if len(_cache) > _CACHED:
            _cache.popitem(last=False)
    if isinstance(result, str):
        raise EngravingError(result)
    return result


class Snippets(QObject):
    """`snippet` for the interface thread, which must not wait."""

    ready = Signal()
    failed = Signal(str)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._queue: OrderedDict[Hashable, tuple[Score, float | None]] = OrderedDict()
        self._lock = threading.Lock()
        self._working = False

    @property
    def busy(self) -> bool:
        return self._working

    def get(self, score: Score, width: float | None = None) -> System | None:
        """The picture if it is there. If not, `ready` says when to ask again."""
        key = _key(score, width)
        if known := _cached(key):
            return known if isinstance(known, System) else None
        with self._lock:
            self._queue[key] = score, width
            if len(self._queue) > _QUEUED:
                self._queue.popitem(last=False)
            if not self._working:
                self._working = True
                threading.Thread(target=self._work, name="snippets", daemon=True).start()
        return None

    def _work(self) -> None:
        while request := self._next():
            try:
                snippet(*request)
            except EngravingError as error:
                post(self, partial(self._fail, f"A snippet cannot be drawn: {error}."))
            else:
                post(self, self._announce)

    def _fail(self, cause: str) -> None:
        self.failed.emit(cause)

    def _announce(self) -> None:
        self.ready.emit()

    def _next(self) -> tuple[Score, float | None] | None:
        """The latest first: the older ones may have scrolled out of sight."""
        with self._lock:
            self._working = bool(self._queue)
            return self._queue.popitem()[1] if self._queue else None


def _key(score: Score, width: float | None) -> Hashable:
    staves = tuple(part.staves for part in score.parts)
    drawn = score.events, staves, score.measures, score.signs, score.spanners, score.tempo
    return drawn, round(width or 0)


def _cached(key: Hashable) -> System | str | None:
    with _cache_lock:
        if (known := _cache.pop(key, None)) is not None:
            _cache[key] = known
        return known


def _engraved(score: Score, width: float | None) -> System | str:
    """The picture, or why there is none."""
    if not score.measures:
        return "it has no bars"
    nameless = replace(score, parts=tuple(Part(staves=part.staves) for part in score.parts))
    try:
        return ScoreTypesetter(nameless).line(_worker, width and round(width))
    except Exception as error:  # The score comes from a plugin, and may be anything.
        return str(error) or type(error).__name__
