"""What the overview shows: each analysis as a few hundred blocks of colour."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from cesura.editor.view.lanes import LaneDrawer
from cesura.framework import AbstractAnalysis, PropertySegment, SupervisedAnalysis
from cesura.framework.state import AnalysisState

_COLUMNS, _BATCH = 500, 100


class Block(NamedTuple):
    """Its sides are shares of the strip's width and height."""

    start: float
    end: float
    color: str
    top: float
    bottom: float


def blocks(
    analysis: AbstractAnalysis, state: AnalysisState, length: float, drawer: LaneDrawer
) -> Iterator[list[Block]]:
    """In batches. Segments too short to be seen go into the block before; nested ones sit lower."""
    supervised = isinstance(analysis, SupervisedAnalysis)
    reach, last = 0.0, None
    scattered: list[PropertySegment] = []
    for first in range(0, len(state.segments), _BATCH):
        batch: list[Block] = []
        for segment in state.segments[first : first + _BATCH]:
            if isinstance(segment, PropertySegment):
                scattered.append(segment)
                continue
            start, end = float(segment.start) / length, float(segment.end) / length
            if last and end - last.start < 1 / _COLUMNS and start <= last.end + 1 / _COLUMNS:
                last = last._replace(end=max(end, last.end))
                batch[-1:] = [last]
                continue
            top, bottom = (0.5, 1.0) if start < reach - 1e-9 and end <= reach else (0.0, 1.0)
            if supervised and not segment.validated:
                top, bottom = 0.35, 0.65
            reach = max(reach, end)
            last = Block(start, end, drawer.color_of(analysis, state, segment), top, bottom)
            batch.append(last)
        yield batch
    for each in scattered:
        yield from _ticks(each, analysis, length, drawer.color_of(analysis, state, each))


def _ticks(
    segment: PropertySegment, analysis: AbstractAnalysis, length: float, color: str
) -> Iterator[list[Block]]:
    """Its notes are scattered over the piece: as one block it would hide all else."""
    music, ids, seen = analysis.document.music, segment.note_ids or (), set[int]()
    for first in range(0, len(ids), _BATCH):
        notes = (music.note(id) for id in ids[first : first + _BATCH] if music.has_note(id))
        columns = {int(float(note.onset) / length * _COLUMNS) for note in notes} - seen
        seen |= columns
        yield [Block(at / _COLUMNS, (at + 1) / _COLUMNS, color, 0.6, 1.0) for at in columns]
