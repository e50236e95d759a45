"""Beams for a layer: the meter's, adjusted for tuplets and for the habits of engravers."""

from __future__ import annotations

from fractions import Fraction
from itertools import groupby

from cesura.formats.scores.common.write.written import Item, Layer, tuplet_spans
from cesura.music import Measure
from cesura.music.beams import beams_from_joins, shared_beams

_EIGHTH = Fraction(1, 2)
# Where plain eighths fill one of these spans, they share a beam across the beat.
_EIGHTH_RUNS = {"4/4": ((0, 2), (2, 4)), "3/4": ((0, 3),)}


def beam_layer(layer: Layer, measure: Measure) -> None:
    for is_grace, run in groupby(layer.items, lambda item: not item.duration):
        if is_grace:
            graces = list(run)
            _apply(graces, [item.flags for item in graces[1:]])
    items = [item for item in layer.items if item.duration]
    signature, barline = measure.time_signature, measure.onset - measure.padding
    notes = [(item.onset - barline, item.flags) for item in items]
    if sum(flags > 0 for _, flags in notes) < 2:
        return
    joins = shared_beams(signature.beam, notes)
    if not signature.custom_beam:
        _follow_habits(items, notes, joins, signature.text)
    _follow_tuplets(items, joins, keep_breaks=bool(signature.custom_beam))
    _apply(items, joins)


def _follow_habits(
    items: list[Item], notes: list[tuple[Fraction, int]], joins: list[int], meter: str
) -> None:
    for start, end in _EIGHTH_RUNS.get(meter, ()):
        run = [index for index, (offset, _) in enumerate(notes) if start <= offset < end]
        plain = all(items[i].duration == items[i].written == _EIGHTH and notes[i][1] for i in run)
        if plain and len(run) == 2 * (end - start):
            joins[run[0] : run[-1]] = [1] * (len(run) - 1)
    for index, (offset, flags) in enumerate(notes[1:]):
        shortest = max(flags, notes[index][1])
        if meter.endswith(("/2", "/1")) and shortest > 1 and offset % 1 == 0:
            joins[index] = 0
        elif min(flags, notes[index][1]) > 2 and offset % _EIGHTH == 0:
            joins[index] = min(joins[index], 1)


def _follow_tuplets(items: list[Item], joins: list[int], keep_breaks: bool) -> None:
    """A beam lies within a tuplet or holds all of it, which MEI needs and readers expect."""
    spans = tuplet_spans(items)
    for span in spans:
        if span.tuplet.shown and not span.depth and not keep_breaks:
            for index in range(span.first, span.last):
                joins[index] = min(items[index].flags, items[index + 1].flags)
    for span in sorted(spans, key=lambda span: -span.depth):
        whole = all(joins[span.first : span.last])
        joinable = whole and (span.tuplet.unit < _EIGHTH or not span.tuplet.shown or span.depth)
        for edge in (span.first - 1, span.last):
            if 0 <= edge < len(joins):
                joins[edge] = min(joins[edge], 1) if joinable else 0


def _apply(items: list[Item], joins: list[int]) -> None:
    all_beams = beams_from_joins([item.flags for item in items], joins)
    for item, beams in zip(items, all_beams, strict=True):
        item.beams = beams
