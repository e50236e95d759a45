"""Copying what one analysis says at some place into the other."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from cesura import AbstractAnalysis, Segment, SupervisedAnalysis, Time


def copy_reading(
    source: AbstractAnalysis, target: AbstractAnalysis, start: Time, end: Time
) -> None:
    """Copy the segments that lie between two times. They go whole, with their boundaries."""
    offered, present = _segments_in(source, start, end), _segments_in(target, start, end)
    if isinstance(target, SupervisedAnalysis):
        if offered:
            start, end = min(s.start for s in offered), max(s.end for s in offered)
        kept = [piece for each in target.segments for piece in _outside(each, start, end)]
        validated = bool(present) and all(each.validated for each in present)
        copies = [
            replace(_copy(each, source, target), corrected=True, validated=validated)
            for each in offered
        ]
    else:
        theirs = {_span_and_label(each, source) for each in source.segments}
        ours = {_span_and_label(each, target) for each in present}
        # A span of the same name that only ends elsewhere gives way too.
        namesakes = [
            each
            for new in offered
            for each in _segments_in(target, new.start, new.end)
            if target.label_of(each) == source.label_of(new)
            and _span_and_label(new, source) not in ours
        ]
        gone = {
            each.id
            for each in (*present, *namesakes)
            if _span_and_label(each, target) not in theirs
        }
        kept = [each for each in target.segments if each.id not in gone]
        copies = [
            _copy(s, source, target) for s in offered if _span_and_label(s, source) not in ours
        ]
    target.set_segments([*kept, *copies])


def _segments_in(analysis: AbstractAnalysis, start: Time, end: Time) -> list[Segment]:
    if start == end:
        return [each for each in analysis.segments if each.start == each.end == start]
    return [s for s in analysis.segments if max(s.start, start) < min(s.end, end)]


def _span_and_label(segment: Segment, analysis: AbstractAnalysis) -> tuple[Time, Time, str]:
    return segment.start, segment.end, analysis.label_of(segment)


def _copy(segment: Segment, source: AbstractAnalysis, target: AbstractAnalysis) -> Segment:
    return target.segment_from_row({"kind": segment.kind} | source.row(segment), target.music)


def _outside(segment: Segment, start: Time, end: Time) -> Iterator[Segment]:
    """What is left of a segment before `start` and after `end`."""
    if segment.end <= start or segment.start >= end:
        yield segment
        return
    if segment.start < start:
        yield replace(segment, end=start)
    if segment.end > end:
        yield replace(segment, start=end)
