"""A first hearing of keys whose meter, tempo or number of bars is not known."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

import numpy as np

from cesura.music import TimeSignature
from cesura_analyses.quantization.engine import meters, steady
from cesura_analyses.quantization.engine.events import Events, gather
from cesura_analyses.quantization.engine.grid import USUAL_DIVISIONS, Floats, Meter
from cesura_analyses.quantization.engine.key_presses import KeyPresses
from cesura_analyses.quantization.engine.parallels import resemblance
from cesura_analyses.quantization.engine.prior import prior_for
from cesura_analyses.quantization.engine.search import FREE, STEP, Problem, search

OPENING = 144  # events from which the meter is judged
# The meters in which a rhythm is first followed, with the seconds that their pulses may take.
_TRIALS = {"2/4": np.geomspace(0.25, 1.1, 7), "3/4": np.geomspace(0.1, 0.9, 10)}


@dataclass(frozen=True)
class MeterGuess:
    """The meter, the opening tempo, and how many quarters into a bar the first key is."""

    signature: TimeSignature
    tempo: float
    offset: Fraction


def guess_meter(
    keys: KeyPresses,
    signature: TimeSignature | None = None,
    tempo: float | None = None,
    downbeats: Sequence[float] = (),
) -> MeterGuess:
    """What is given is kept. `downbeats` are the times of markers."""
    keys = keys[: int(np.searchsorted(keys.strokes(), OPENING))]
    events = gather(keys) if len(keys) else None
    if events is None or len(events) < 3:
        return MeterGuess(signature or TimeSignature(), tempo or 100.0, Fraction(0))
    chords, positions, seconds = _read_off(keys, events) or _followed(events)
    times, numbers = events.time[chords], np.array(positions, float)
    inside = [time for time in downbeats if times[0] - 2 < time < times[-1] + 2]
    marked = np.diff(warp(np.array(inside or downbeats[:2]), times, numbers, 1 / seconds)).tolist()
    rhythm = _rhythm(keys, events, chords, positions, seconds)
    choice = meters.choose(rhythm, signature, tempo, marked)
    pulse = Meter.of(choice.signature).pulse
    heard = 60 * float(pulse / choice.pulse) / seconds
    return MeterGuess(choice.signature, heard, choice.phase * pulse)


def warp(times: Floats, known: Floats, positions: Floats, rate: float) -> Floats:
    """The positions of `times`, between those of `known` times and at `rate` beyond them."""
    beyond = times - np.clip(times, known[0], known[-1])
    result: Floats = np.interp(times, known, positions) + beyond * rate
    return result


def _rhythm(
    keys: KeyPresses, events: Events, chords: list[int], positions: list[Fraction], seconds: float
) -> meters.Rhythm:
    of_key = np.searchsorted(chords, events.of_key, "right") - 1
    alike = resemblance(keys, of_key)
    return meters.Rhythm(positions, seconds, events.accents[np.array(chords)], alike)


def _read_off(keys: KeyPresses, events: Events) -> tuple[list[int], list[Fraction], float] | None:
    if (found := steady.find_unit(keys.onset)) is None:
        return None
    positions, seconds = found
    first = dict(reversed(list(zip(events.of_key.tolist(), positions, strict=True))))
    return sorted(first), sorted(first.values()), seconds


def _followed(events: Events) -> tuple[list[int], list[Fraction], float]:
    """The chords, their positions in some pulse, and its length, by the better of two meters."""
    paths, pins = [], np.full(len(events), FREE)
    for meter, seconds in _TRIALS.items():
        prior = prior_for(Meter.of(TimeSignature(meter)), USUAL_DIVISIONS)
        pulse = prior.grid.pulse
        paths += search(Problem(events, prior, pins, tempos=np.log(seconds / pulse)))
    path = min(paths, key=lambda path: path.costs[-1])
    chords = np.flatnonzero(path.moves == STEP).tolist()
    positions = [Fraction(int(path.ticks[chord] - path.ticks[0]), pulse) for chord in chords]
    if len(chords) < 2:
        return chords, positions, 0.6
    steps = [float(b - a) for a, b in pairwise(positions)]
    return chords, positions, float(np.median(np.diff(events.time[chords]) / steps))
