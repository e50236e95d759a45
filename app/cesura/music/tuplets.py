"""Writing any rhythm within a bar: where the tuplets go, and which values lie between them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from math import ceil, gcd, lcm, log2
from typing import NamedTuple

from cesura.music.meter import MeterSequence, MeterTerminal
from cesura.music.time_signature import TimeSignature
from cesura.music.written_values import (
    COMPOUND_BEAT,
    SHORTEST,
    Meter,
    divided,
    dots_of,
    odd_part,
    on_grid,
    split_span,
)

_DEEPEST = 3
_LARGEST = 63
_SHORTEST_UNIT = Fraction(1, 32)
# Each written value costs 1. A ratio that no musician would count is the last resort.
_TUPLET_COST, _OFF_BEAT_COST, _LAST_RESORT_COST = 1.0, 1.5, 100.0


class Span(NamedTuple):
    """A note or a rest, in quarters from the barline."""

    start: Fraction
    end: Fraction
    rest: bool


class Tuplet(NamedTuple):
    """`actual` notes of the value `unit` in the time of `normal`, from the offset `start`."""

    start: Fraction
    actual: int
    normal: int
    unit: Fraction
    shown: bool = True


class Value(NamedTuple):
    """One written note or rest. `written` is its look, `duration` its real length."""

    offset: Fraction
    duration: Fraction
    written: Fraction
    tuplets: tuple[Tuplet, ...] = ()


class _Group(NamedTuple):
    """A stretch that plain values cannot fill, with the values that do."""

    start: Fraction
    end: Fraction
    values: tuple[Value, ...]
    cost: float

    def moved(self, by: Fraction) -> _Group:
        values = tuple(_placed(value, by, Fraction(1)) for value in self.values)
        return _Group(self.start + by, self.end + by, values, self.cost)


Spans = tuple[Span, ...]


@lru_cache(maxsize=4096)
def write_bar(signature: TimeSignature, spans: Spans) -> tuple[Value, ...]:
    """The values for spans that follow each other without a gap. None crosses a span's edge."""
    start, end = spans[0].start, spans[-1].end
    meter = signature.hierarchy
    if not all(on_grid(offset) for offset in meter.flat.offsets):
        meter = MeterSequence((MeterTerminal(1, 4),))
    if end > meter.duration:
        meter = MeterSequence((meter,) * ceil(end / meter.duration))
    whole = (Span(Fraction(0), start, True), *spans, Span(end, meter.duration, True))
    filled = tuple(span for span in whole if span.start < span.end)
    values = _values(meter, filled, _groups(meter, filled, 0))
    return tuple(value for value in values if start <= value.offset < end)


def _values(meter: Meter, spans: Spans, groups: Sequence[_Group]) -> Iterator[Value]:
    position = Fraction(0)
    for group in (*groups, _Group(meter.duration, meter.duration, (), 0)):
        for start, end, rest in spans:
            start, end = max(start, position), min(end, group.start)
            for length in split_span(meter, start, end, rest) if start < end else ():
                yield Value(start, length, length)
                start += length
        yield from group.values
        position = group.end


@lru_cache(maxsize=4096)
def _groups(meter: Meter, spans: Spans, depth: int) -> tuple[_Group, ...]:
    """The cheapest tuplets that reach every edge of `spans`."""
    cuts = [span.start for span in spans[1:]]
    if all(map(on_grid, cuts)):
        return ()
    if meter.duration <= 1 and _is_sextuplet(meter.duration, cuts):
        return (_tuplet(meter.duration, spans, 6, depth),)
    options: list[tuple[_Group, ...]] = []
    if meter.duration > 2 * SHORTEST and depth < _DEEPEST:
        parts = divided(meter)
        lower = tuple(
            group.moved(start)
            for part, (start, end) in zip(parts, parts.spans, strict=True)
            for group in _groups(part, _clipped(spans, start, end), depth)
        )
        untied = set(parts.offsets[1:-1]) <= set(cuts)
        if untied and all(group.cost < _LAST_RESORT_COST for group in lower):
            return lower
        options.append(lower)
        options += [(group,) for group in _tuplets(meter.duration, spans, depth)]
        options += _between_pulses(meter.duration, spans, depth)
    options.append((_last_resort(meter.duration, spans),))
    return min(
        options,
        key=lambda groups: sum(g.cost for g in groups) + len([*_values(meter, spans, groups)]),
    )


def _is_sextuplet(length: Fraction, cuts: list[Fraction]) -> bool:
    plain = dots_of(length) == 0 and length / 4 >= _SHORTEST_UNIT
    return plain and len(cuts) >= 4 and not any(cut % (length / 6) for cut in cuts)


def _tuplets(length: Fraction, spans: Spans, depth: int) -> Iterator[_Group]:
    """Each tuplet over the whole of `length` that reaches one of the cuts."""
    counts = {odd_part((s.start / length).denominator) for s in spans if not on_grid(s.start)}
    for actual in sorted({*counts, lcm(*counts)} - {1}):
        # 9 in the time of 6 is only triplets, which belong on a lower level.
        simplest = gcd(actual, length.numerator) == 1 and actual <= _LARGEST
        if simplest and length / _normal(length, actual) >= _SHORTEST_UNIT:
            yield _tuplet(length, spans, actual, depth)


def _normal(length: Fraction, actual: int) -> int:
    """In the time of how many plain notes a tuplet of `actual` notes fills `length`."""
    normal = odd_part(length.numerator)
    while 2 * normal < actual:
        normal *= 2
    return normal


def _tuplet(length: Fraction, spans: Spans, actual: int, depth: int) -> _Group:
    normal = _normal(length, actual)
    unit, scale = length / normal, Fraction(normal, actual)
    meter = MeterSequence((_terminal(unit),) * actual)
    inner = tuple(Span(start / scale, end / scale, rest) for start, end, rest in spans)
    nested = _groups(meter, inner, depth + 1)
    tuplet = Tuplet(Fraction(0), actual, normal, unit)
    placed = (_placed(value, Fraction(0), scale) for value in _values(meter, inner, nested))
    values = tuple(value._replace(tuplets=(tuplet, *value.tuplets)) for value in placed)
    # A tuplet whose own notes are divided again is hard to count, the more so over several beats.
    divided_units = sum(on_grid(span.start) and span.start % unit != 0 for span in inner)
    cost = _TUPLET_COST + max(actual - 7, 0) / 4 + sum(group.cost for group in nested)
    cost += divided_units * (1.2 if length > COMPOUND_BEAT else 0.6)
    cost += 0.4 * sum(bool(dots_of(value.written)) for value in values)
    cost += 0.5 * sum(on_grid(span.start) for span in spans[1:])  # these needed no tuplet
    return _Group(Fraction(0), length, values, cost)


def _between_pulses(length: Fraction, spans: Spans, depth: int) -> list[tuple[_Group, ...]]:
    """Tuplets that begin and end with their notes, wherever that is in the meter."""
    groups = []
    for start, end in pairwise([*(s.start for s in spans if on_grid(s.start)), length]):
        inner = _clipped(spans, start, end)
        if len(inner) == 1:
            continue
        if len(inner) < 3 or end - start == length or dots_of(end - start) not in (0, 1):
            return []
        found = _groups(_terminal(end - start), inner, depth)
        groups += [g.moved(start)._replace(cost=g.cost + _OFF_BEAT_COST) for g in found]
    return [tuple(groups)]


def _last_resort(length: Fraction, spans: Spans) -> _Group:
    """Each span as the nearest plain value, under a hidden ratio that keeps its time exact."""
    values = []
    for start, end, _ in spans:
        written = min(max(Fraction(2) ** round(log2(end - start)), _SHORTEST_UNIT), Fraction(8))
        ratio = written / (end - start)
        tuplet = Tuplet(start, ratio.numerator, ratio.denominator, written, shown=False)
        values.append(Value(start, end - start, written, (tuplet,) if ratio != 1 else ()))
    # Charged by the beat, so that it does not spread to beats that need none.
    return _Group(
        Fraction(0), length, tuple(values), 1.5 * _LAST_RESORT_COST * max(float(length), 1)
    )


def _placed(value: Value, origin: Fraction, scale: Fraction) -> Value:
    tuplets = tuple(t._replace(start=origin + t.start * scale) for t in value.tuplets)
    return Value(origin + value.offset * scale, value.duration * scale, value.written, tuplets)


def _clipped(spans: Spans, start: Fraction, end: Fraction) -> Spans:
    return tuple(
        Span(max(span.start, start) - start, min(span.end, end) - start, span.rest)
        for span in spans
        if span.start < end and span.end > start
    )


def _terminal(length: Fraction) -> MeterTerminal:
    return MeterTerminal(*(length / 4).as_integer_ratio())
