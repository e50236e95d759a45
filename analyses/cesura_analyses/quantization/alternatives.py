"""A segment's readings as small engraved rhythms, in which what differs is marked."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial

from cesura import Canvas, Note, Pitch, Proposal, Score
from cesura.music import Clef, Measure
from cesura_analyses.quantization.notated_rhythm import Reading

_LINE = Pitch("A", 0, 4)
_MOST_ATTACKS, _MOST_GRACES = 8, 3
_SCALE, _SIGNS, _ROOM = 0.75, 50, 16  # the width of the clef and meter, and that of a note


def pictured(proposals: Sequence[Proposal]) -> list[Proposal]:
    """Each shows where it first parts from the best, and the best shows where the next does."""
    readings = [proposal.data for proposal in proposals]
    shown = []
    for rank, proposal in enumerate(proposals):
        reading = proposal.data
        rivals = readings[:1] if rank else readings[1:]
        moved = next(filter(None, (_moved(reading, rival) for rival in rivals)), [])
        if not (reading.ids and reading.length):
            shown.append(proposal)
            continue
        places = [reading.onsets[index] for index in moved]
        rival = next((each for each in rivals if _moved(reading, each)), reading)
        first = min([*places, *(rival.onsets[index] for index in moved)], default=reading.pickup)
        start, end = _window(reading, first)
        label = proposal.label
        if places and rank:
            where = _bars(reading, start, places)
            label = where if proposal.probability is not None else f"{label}: {where}"
        draw = partial(_draw, reading, start, end, frozenset(places))
        shown.append(replace(proposal, label=label, draw=draw))
    return shown


def _moved(reading: Reading, other: Reading) -> list[int]:
    """The indices of the notes that are written otherwise. In other bars, all would be."""
    frames = {(each.ids, each.meter, each.offset, each.length) for each in (reading, other)}
    if len(frames) > 1:
        return []
    regraced = reading.graces ^ other.graces
    notes = zip(reading.ids, reading.onsets, other.onsets, strict=True)
    return [index for index, (id, at, was) in enumerate(notes) if at != was or id in regraced]


def _window(reading: Reading, place: Fraction) -> tuple[Fraction, Fraction]:
    """The bar with this place or, if that is crowded, some of its beats."""
    beats = reading.beats()
    edges = sorted({Fraction(0), *(at for at, _, _ in beats), reading.length})
    barlines = {Fraction(0), reading.length, *(at for at, _, number in beats if number == 1)}
    attacks = set(reading.onsets)
    first = max((index for index, at in enumerate(edges[:-1]) if at <= place), default=0)
    last = first + 1

    def has_room(start: Fraction, end: Fraction) -> bool:
        return sum(start <= at < end for at in attacks) <= _MOST_ATTACKS

    while edges[last] not in barlines and has_room(edges[first], edges[last + 1]):
        last += 1
    while edges[first] not in barlines and has_room(edges[first - 1], edges[last]):
        first -= 1
    return edges[first], edges[last]


def _bars(reading: Reading, start: Fraction, places: Sequence[Fraction]) -> str:
    """`bar 2, beat 3, and 1 more`"""
    bar, beat = reading.bar_and_beat(start)
    others = len({reading.bar_and_beat(at)[0] for at in places if at < reading.length} - {bar})
    where = (f"bar {bar}" + f", beat {beat}" * (beat != 1)) if bar else "pickup"
    return where + f", and {others} more" * bool(others)


def _draw(
    reading: Reading, start: Fraction, end: Fraction, marked: frozenset[Fraction], canvas: Canvas
) -> None:
    inside = [
        (at, id in reading.graces) for id, at in zip(reading.ids, reading.onsets, strict=True)
    ]
    attacks = sorted({at for at, is_grace in inside if start <= at < end and not is_grace})
    notes: list[Note] = []
    for at, until in zip(attacks, [*attacks[1:], end], strict=False):
        graces = min(inside.count((at, True)), _MOST_GRACES)
        notes += [Note(f"g{len(notes)}-{i}", at - start, Fraction(0), _LINE) for i in range(graces)]
        notes.append(Note(f"a{len(notes)}", at - start, until - at, _LINE))
    signature = reading.signature
    padding = (reading.offset + start) % signature.bar_duration
    bar = Measure(0, 1, Fraction(0), end - start, signature, padding)
    score = Score(tuple(notes), measures=(bar,), signs=(Clef("percussion"),))
    ids = [note.id for note in notes if note.onset + start in marked]
    canvas.snippet(score, scale=_SCALE, width=_SIGNS + _ROOM * len(notes), marked=ids)
