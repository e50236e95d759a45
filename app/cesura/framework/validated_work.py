"""Which validated segments an edit would delete, overwrite or reopen."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from cesura.framework.analysis import AbstractAnalysis
from cesura.framework.segment import Segment
from cesura.framework.state import AnalysisState
from cesura.framework.supervised import SupervisedAnalysis
from cesura.framework.tiling import changed_segments

_States = Mapping[AbstractAnalysis, AnalysisState]


class Loss(NamedTuple):
    """`relabelled` holds if the segments all stay where they are, and only say something else."""

    analysis: AbstractAnalysis
    segments: list[Segment]
    relabelled: bool


def losses(before: _States, after: _States) -> Iterator[Loss]:
    """An analysis that gave way to another, as on reloading a plugin, is looked for in that."""
    newcomers = [analysis for analysis in after if analysis not in before]
    for analysis, old in before.items():
        if analysis in after and after[analysis].segments is old.segments:
            continue
        heirs = [analysis] if analysis in after else newcomers
        changed = old.segments
        for heir in heirs:
            gone, come = changed_segments(changed, after[heir].segments)
            untouched = {*map(id, come)}
            changed = tuple(each for each in gone if id(each) not in untouched)
        lost, relabelled = [], True
        for segment in (each for each in changed if each.validated):
            found = [(heir, new) for heir in heirs for new in _in_place_of(segment, after[heir])]
            if not any(_stands(segment, new, heir) for heir, new in found):
                lost.append(segment)
                relabelled &= bool(found)
        if lost:
            yield Loss(analysis, lost, relabelled)


def _in_place_of(old: Segment, state: AnalysisState) -> list[Segment]:
    near = state.between(old.start, old.end + 1)
    return [new for new in near if (new.start, new.end) == (old.start, old.end)]


def _stands(old: Segment, new: Segment, analysis: AbstractAnalysis) -> bool:
    """The user's own name, colour and comment may change; what was validated may not."""
    is_named = new.label and not isinstance(analysis, SupervisedAnalysis)
    if not new.validated or new.data is old.data or is_named:
        return new.validated
    was, now = (analysis.label_of(replace(new, label="", data=each.data)) for each in (old, new))
    return was == now
