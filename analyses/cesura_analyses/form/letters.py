"""Like letters for like material. An analyst's name goes to wherever that music returns."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from cesura import Segment, report_progress
from cesura_analyses.form.units import (
    ANSWERS,
    SECTION,
    THEME,
    family,
    free_letter,
    free_variant,
    label_of,
)
from cesura_analyses.structure.returns import SAME, SIMILAR, returns_of
from cesura_analyses.structure.surface import Array, Surface

_OPENING = 2  # In bars. Phrases that begin alike are of one family.

_Model = tuple[int | None, bool]
"""The earlier unit that is most like one, and whether that is the same at the same pitch."""


def lettered(units: Sequence[Segment], surface: Surface, learning: bool) -> Iterator[Segment]:
    """The units of one level, in order. Those that are validated keep their letters."""
    used = {label_of(u) for u in units if u.validated or u.label or u.data.name}
    done: list[Segment] = []
    spans = tuple((float(unit.start), float(unit.end)) for unit in units)
    are_long = any(unit.data.level in (SECTION, THEME) for unit in units)
    for unit, (index, is_same) in zip(units, _models(spans, are_long, surface), strict=True):
        model = None if index is None else done[index]
        if model is None:
            letter = free_letter(unit.data.level, {*map(family, used)})
        else:
            name = label_of(model) if learning else model.data.letter or label_of(model)
            if name in ANSWERS and (unit.data.level == SECTION or model is done[-1]):
                letter = ANSWERS[name]
            else:
                letter = name if is_same else free_variant(name, used)
        data = replace(
            unit.data, letter=letter, like=model.start if model else None, is_repeat=is_same
        )
        done.append(unit if unit.validated or data == unit.data else replace(unit, data=data))
        used |= {label_of(done[-1]), done[-1].data.letter}  # Naming one shifts no other letter.
        yield done[-1]


@lru_cache(maxsize=8)
def _models(
    spans: tuple[tuple[float, float], ...], are_long: bool, surface: Surface
) -> list[_Model]:
    """Most corrections move no edge, so the answer is kept."""
    table, found = np.array(spans), []
    for index, span in enumerate(spans):
        report_progress(index, len(spans))
        found.append(_model(*span, table[:index], are_long, surface) if index else (None, False))
    return found


def _model(start: float, end: float, spans: Array, is_long: bool, surface: Surface) -> _Model:
    returns = returns_of(surface)
    bar, reach = surface.bar[surface.at(start)], returns.beats_in_bar // 2
    starts, ends = spans.T
    whole = returns.likeness(start, end)
    wholes = returns.near(whole, starts, reach)
    if is_long:
        likeness = _shared(surface, start, end, starts, ends)
    else:
        opening = returns.likeness(start, min(start + _OPENING * bar, end))
        likeness = np.maximum(returns.near(opening, starts, reach), wholes)
    fits = (wholes >= SAME) & (np.abs(ends - starts - (end - start)) < bar)
    for index in np.flatnonzero(fits)[::-1]:
        if _is_unchanged(surface, start, end, starts[index]):
            return int(index), True
    best = len(spans) - 1 - int(np.round(likeness + wholes / 2, 2)[::-1].argmax())
    return (best if likeness[best] >= SIMILAR else None), False


def _shared(surface: Surface, start: float, end: float, starts: Array, ends: Array) -> Array:
    """How much of a long unit each of the others holds too, scaled so that half is similar."""
    returns, width = returns_of(surface), _OPENING * surface.bar[surface.at(start)]
    firsts, lasts = returns.beat_at(starts), returns.beat_at(ends)
    lasts = np.maximum(lasts, firsts + 1)
    found = [
        alike.searchsorted(lasts) > alike.searchsorted(firsts)
        for time in np.arange(start, max(end - width / 2, start + 1e-3), width)
        for alike in [returns.similar(time, time + width)]
    ]
    return np.asarray(np.mean(found, 0) + SIMILAR - 0.5)


def _is_unchanged(surface: Surface, start: float, end: float, other: float) -> bool:
    """The top line has the same notes, in any octave, and the same ending."""
    own = np.arange(surface.at(start), max(surface.at(end, clip=False), surface.at(start) + 1))
    agrees = (surface.top[own] - surface.top[surface.at(surface.time[own] + other - start)]) % 12
    return bool(np.mean(agrees == 0) >= 0.9 and np.mean(agrees[-len(own) // 4 :] == 0) >= 0.75)
