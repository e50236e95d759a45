"""Taking some parts, some bars or a stretch of time out of a score."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TypeVar

from cesura.errors import CesuraError
from cesura.music.contents import AnyScore, ScoreContents, derive
from cesura.music.events import Note, Rest
from cesura.music.signs import Sign, Spanner

InPart = TypeVar("InPart", bound=Note | Rest | Sign | Spanner)


def take_parts(score: AnyScore, indices: Sequence[int]) -> AnyScore:
    places = {old: new for new, old in enumerate(dict.fromkeys(indices))}
    if not places:
        raise CesuraError("A score needs at least one part.")

    def taken(things: tuple[InPart, ...]) -> tuple[InPart, ...]:
        kept = (thing for thing in things if thing.part in places)
        return tuple(in_part(thing, places[thing.part]) for thing in kept)

    return derive(
        score,
        parts=tuple(score.parts[index] for index in places),
        events=taken(score.events),
        signs=taken(score.signs),
        spanners=taken(score.spanners),
    )


def in_part(thing: InPart, part: int) -> InPart:
    return thing if thing.part == part else replace(thing, part=part)


def take_measures(score: AnyScore, first: int, last: int) -> AnyScore:
    bars = [measure for measure in score.measures if first <= measure.number <= last]
    if not bars:
        raise CesuraError(f"The score has no bars numbered from {first} to {last}.")
    return take_time(score, bars[0].onset, bars[-1].end)


def take_time(score: AnyScore, start: Fraction, end: Fraction) -> AnyScore:
    if not max(start, score.start) < min(end, score.end):
        raise CesuraError(f"The score has nothing from {start} to {end}.")
    bars = [measure for measure in score.measures if measure.onset < end and measure.end > start]
    events = tuple(
        _clipped(event, start, end)
        for event in score.events
        if event.onset < end and (event.onset >= start or event.end > start)
    )
    ids = {event.id for event in events}
    spanners = tuple(
        replace(
            spanner,
            onset=max(spanner.onset, start),
            end=min(spanner.end, end),
            note_ids=tuple(id for id in spanner.note_ids if id in ids),
        )
        for spanner in score.spanners
        if spanner.onset < end and spanner.end > start
    )
    return derive(
        score,
        events=events,
        measures=tuple(replace(measure, index=index) for index, measure in enumerate(bars)),
        signs=_signs_from(score, bars[0].onset if bars else start, end),
        spanners=spanners,
    )


def _clipped(event: Note | Rest, start: Fraction, end: Fraction) -> Note | Rest:
    if start <= event.onset and event.end <= end:
        return event
    onset = max(event.onset, start)
    return replace(event, onset=onset, duration=min(event.end, end) - onset)


def _signs_from(score: ScoreContents, start: Fraction, end: Fraction) -> tuple[Sign, ...]:
    """The signs in force at `start`, moved there, and those that follow."""
    in_force: dict[object, Sign] = {}
    for sign in sorted(score.signs, key=lambda sign: sign.onset):
        if sign.onset <= start:
            slot = type(sign), sign.part, sign.staff
            in_force.pop(slot, None)  # so that the latest comes last, and prevails
            in_force[slot] = sign if sign.onset == start else replace(sign, onset=start)
    return (*in_force.values(), *(sign for sign in score.signs if start < sign.onset < end))
