"""A connector and its two ends, apart from any layout."""

from __future__ import annotations

from typing import NamedTuple

from cesura.engraving.sheet.lettering import Lettering
from cesura.framework import AbstractAnalysis, Segment
from cesura.framework.relations import Relation
from cesura.music import Note, Time

LABEL_SIZE = 12.0


class End(NamedTuple):
    """`analysis` has the lane that it stands in. With `notes`, it is joined at one of them."""

    analysis: AbstractAnalysis
    start: Time
    end: Time
    segment_id: int | None = None
    notes: tuple[Note, ...] = ()

    @property
    def key(self) -> object:
        """What stays the same from one call of a hook to the next."""
        if self.segment_id is not None:
            return self.analysis, self.segment_id
        return self.start, self.end, *(note.id for note in self.notes)


class Connector(NamedTuple):
    """It shows a `relation` of `analysis`, or a hook drew it for the segment `drawn_by`."""

    analysis: AbstractAnalysis
    source: End
    target: End
    label: Lettering
    style: str
    color: str
    tag: object = None
    drawn_by: int | None = None
    relation: Relation | None = None

    @property
    def key(self) -> object:
        return self.analysis, self.source.key, self.target.key


def end_at(thing: object, analysis: AbstractAnalysis) -> End:
    """A segment is looked for in `analysis`, then in the others. One of none stands by its time."""
    if isinstance(thing, Note):
        return End(analysis, thing.onset, thing.end, None, (thing,))
    if not isinstance(thing, Segment):
        raise TypeError(f"connect joins notes and segments, not {thing!r}")
    for owner in (analysis, *analysis.document.analyses):
        state = owner.state
        if (index := state.index_of.get(thing.id)) is not None:
            return _end_of(state.segments[index], owner, thing.id)
    return _end_of(thing.placed(analysis.music), analysis, None)


def _end_of(segment: Segment, analysis: AbstractAnalysis, id: int | None) -> End:
    is_span = segment.edges or type(segment).notes is Segment.notes
    notes = () if is_span else tuple(segment.notes(analysis.music))
    return End(analysis, segment.start, segment.end, id, notes)
