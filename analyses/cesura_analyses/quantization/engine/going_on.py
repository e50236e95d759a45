"""The first bars after a marker, counted on from it in the tempo and the rhythm that came before.

A marker is mostly set where the listener has heard the barlines wrongly. The bar pointer would
soon return to that opinion, but the search for the notes keeps time.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from cesura_analyses.quantization.engine import placing, steady
from cesura_analyses.quantization.engine.ear import Ear
from cesura_analyses.quantization.engine.following import Bars
from cesura_analyses.quantization.engine.spans import Span

_MOST_BARS, _FEWEST_BARS, _MOST_KEYS = 12, 3, 200


def first_bars(ear: Ear, span: Span, past: Sequence[Fraction]) -> list[Bars]:
    """Those that end on a chord, well before the end of an open span."""
    bar, keys = span.signature.bar_duration, ear.keys
    seconds = 60 * float(bar) / span.tempo
    reach = np.searchsorted(keys.onset, span.start + seconds * np.array([_FEWEST_BARS, _MOST_BARS]))
    stop = min(int(np.clip(span.keys.start + _MOST_KEYS, *reach)), span.keys.stop)
    if span.end - span.start < _FEWEST_BARS * seconds or stop - span.keys.start < 2:
        return []
    onsets = keys.onset[span.keys.start : stop]
    if steady.find_unit(onsets):
        return []
    span = replace(span, end=float(onsets[-1]), keys=range(span.keys.start, stop))
    (found,) = placing.place(replace(ear, knows_places=False), [span], past)
    strokes, bars = keys[span.keys.start : stop].strokes(), []
    start, done = span.start, Fraction(0)
    for key, at in enumerate(found.onsets):
        time = float(onsets[np.searchsorted(strokes, strokes[key])])
        is_barline = at > done and not (span.offset + at) % bar and key not in found.early
        # The last bar has been counted without what follows it.
        if is_barline and at + bar <= found.onsets[-1] and time > start:
            tempo, offset = 60 * float(at - done) / (time - start), (span.offset + done) % bar
            bars.append(Bars(start, time, span.signature, tempo, offset, at - done))
            start, done = time, at
    return bars
