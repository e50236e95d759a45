"""Splitting, merging and nesting brackets. Units of one level do not overlap."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from cesura import CesuraError, Score, Segment, Time, TimeSegment
from cesura_analyses.form.units import IDEA, LEVELS, PHRASE, SECTION, THEME, Unit
from cesura_analyses.structure.loop import StructureAnalysis

_ABOVE = {IDEA: "subphrase", PHRASE: THEME, THEME: "theme group", SECTION: "part"}
_BELOW = {SECTION: THEME, THEME: "subtheme", PHRASE: IDEA, IDEA: "motive"}
_LONGEST_GAP = 2  # In bars.


def rank(unit: Segment) -> int:
    return LEVELS.index(unit.data.level) if unit.data.level in LEVELS else len(LEVELS)


def level_for(new: Segment, units: Sequence[Segment]) -> str:
    """Inside a phrase it is an idea; over several, a theme; over several sections, a part."""

    def covered(level: str) -> int:
        return sum(u.data.level == level and new.start <= u.start < u.end <= new.end for u in units)

    def is_inside(unit: Segment) -> bool:
        is_shorter = 4 * (new.end - new.start) <= 3 * (unit.end - unit.start)
        return bool(is_shorter and unit.start <= new.start and new.end <= unit.end)

    if any(unit.data.level == PHRASE and is_inside(unit) for unit in units):
        return IDEA
    return next((_ABOVE[level] for level in (SECTION, PHRASE) if covered(level) > 1), PHRASE)


def making_room(form: StructureAnalysis, new: Segment, old: Segment | None) -> list[Segment]:
    """A neighbour on the same level follows the edge that it shared, and gives way to the rest."""
    others = []
    for unit in (each for each in form.segments if each.id != new.id):
        start, end = unit.start, unit.end
        if unit.data.level == new.data.level:
            is_moved = old is not None and old.data.level == new.data.level
            if start < new.start:
                follows = is_moved and old is not None and end == old.start
                end = new.start if follows else min(end, new.start)
            else:
                follows = is_moved and old is not None and start == old.end
                start = new.end if follows else max(start, new.end)
            if old and (old.start, old.end, old.data.level) == (new.start, new.end, new.data.level):
                start, end = unit.start, unit.end  # Imported phrases may overlap.
        if (start, end) == (unit.start, unit.end):
            others.append(unit)
        elif start < end:
            others.append(replace(unit, start=start, end=end))
    return others


def unit_around(form: StructureAnalysis, time: Time) -> Segment | None:
    """Of those that hold the time inside them: the selected one, the phrase, or the shortest."""
    around = [unit for unit in form.segments if unit.start < time < unit.end]
    chosen = form.selected_segments
    return min(
        around,
        key=lambda u: (u not in chosen, u.data.level != PHRASE, u.end - u.start),
        default=None,
    )


def split(form: StructureAnalysis, time: Time) -> None:
    unit = unit_around(form, time)
    if unit is None:
        raise CesuraError("Choose a note inside a segment to split it there.")
    if unit.data.level == SECTION:
        time = _phrase_start_near(form, unit, time)
    first = replace(unit, end=time, corrected=True, validated=False)
    second = TimeSegment(time, unit.end, data=Unit(unit.data.level), corrected=True)
    form.settle([*(each for each in form.segments if each is not unit), first, second])


def merge(form: StructureAnalysis, unit: Segment) -> None:
    form.correct(unit, end=_next(form, unit).end)


def group(form: StructureAnalysis, units: list[Segment]) -> Segment:
    if len(units) == 1:
        units = [units[0], _next(form, units[0])]
    level = min(units, key=rank).data.level
    data = Unit(_ABOVE.get(level, f"{level} group"))
    return form.add(TimeSegment(min(u.start for u in units), max(u.end for u in units), data=data))


def divide(form: StructureAnalysis, unit: Segment, time: Time | None) -> Segment:
    if time is None:
        middle = (unit.start + unit.end) / 2
        onsets = {n.onset for n in form.music.attacks_between(unit.start, unit.end)} - {unit.start}
        time = min(sorted(onsets), key=lambda onset: abs(onset - middle), default=unit.start)
        if unit.data.level in (SECTION, THEME):
            time = _phrase_start_near(form, unit, time, anywhere=True)
    if not unit.start < (time := form.music.time(time)) < unit.end:
        raise CesuraError("Choose a note inside a segment to divide it there.")
    data = Unit(_BELOW.get(unit.data.level, f"sub{unit.data.level}"))
    first = form.add(TimeSegment(unit.start, time, data=data))
    form.add(TimeSegment(time, unit.end, data=data))
    return form.target(first)


def with_levels(rows: Sequence[Mapping[str, Any]], are_phrases: bool) -> list[dict[str, Any]]:
    """Rows that state no level get one by how many others enclose them."""
    spans = [(row["start"], row["end"]) for row in rows]
    depths = [sum(a <= s and e <= b and (a, b) != (s, e) for a, b in spans) for s, e in spans]
    deepest = max(depths, default=0)
    names = (PHRASE, IDEA) if are_phrases else LEVELS if deepest > 1 else (SECTION, PHRASE)
    return [
        {**row, "level": row.get("level") or (names[n] if n < len(names) else f"level {n + 1}")}
        for row, n in zip(rows, depths, strict=True)
    ]


def with_gaps_closed(rows: Sequence[Mapping[str, Any]], score: Score) -> list[dict[str, Any]]:
    """A DCML phrase ends as its last chord arrives. A bracket goes on until the next one begins."""
    starts, closed = sorted({row["start"] for row in rows} | {score.end}), []
    for row in rows:
        following = next((start for start in starts if start >= row["end"]), row["end"])
        reach = _LONGEST_GAP * score.measure_at(row["start"]).time_signature.bar_duration
        is_near = row["level"] == PHRASE and following - row["end"] <= reach
        closed.append({**row, "end": following if is_near else row["end"]})
    return closed


def _next(form: StructureAnalysis, unit: Segment) -> Segment:
    for other in form.segments:
        if other.data.level == unit.data.level and other.start > unit.start:
            return other
    raise CesuraError(f"There is no {unit.data.level} after this one.")


def _phrase_start_near(
    form: StructureAnalysis, unit: Segment, time: Time, *, anywhere: bool = False
) -> Time:
    """So that a section does not begin a note or two away from a phrase."""
    bar = form.score.measure_at(time).time_signature.bar_duration
    starts = [u.start for u in form.segments if u.data.level == PHRASE]
    near = [t for t in starts if unit.start < t < unit.end and (anywhere or abs(t - time) < bar)]
    return min(near, key=lambda start: abs(start - time), default=time)
