"""What survives when segments are computed again: the user's edits, and ids."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from cesura.framework.segment import Segment
from cesura.framework.state import UserEdits, place_of
from cesura.music import Music


def merged(
    old: Sequence[Segment], computed: Sequence[Segment], edits: UserEdits, music: Music
) -> list[Segment]:
    """The user's own segments, and the computed ones that the user has not replaced or deleted."""
    fresh = {place_of(segment, music): segment for segment in computed}
    own, taken, replaced = [], set(edits.dismissed), set()
    for segment in (each for each in old if each.id in edits.kept):
        place = place_of(segment, music)
        if place in fresh and not (segment.validated or segment.corrected):
            segment = replace(segment, data=fresh[place].data)
        taken.add(place)
        own.append(segment)
        # One that was computed and then labelled stands for its successor, wherever that ends.
        if place in edits.dismissed and place not in fresh and not segment.columns(music):
            replaced.add((segment.kind, segment.start))
    return own + [
        segment
        for segment in computed
        if place_of(segment, music) not in taken and (segment.kind, segment.start) not in replaced
    ]


def with_old_ids(new: Sequence[Segment], old: Sequence[Segment], music: Music) -> list[Segment]:
    """A segment that is cut again at the same place is the same, and keeps its relations."""
    used = {segment.id for segment in new}
    free = {place_of(each, music): each.id for each in old if each.id not in used}
    if not free:
        return list(new)
    known = {segment.id for segment in old}
    ids = (None if each.id in known else free.pop(place_of(each, music), None) for each in new)
    return [replace(each, id=id) if id else each for each, id in zip(new, ids, strict=True)]
