"""Where in its bar each chord lies: the cheapest way round and round one meter.

From one chord to the next, the pointer takes one of the steps that the network finds likely. The
seconds between them count for little else, so a fermata or a ritardando does not derail it.
For a price, a bar may have too few or too many pulses, which is how the pointer gets
back in step after a cadenza or a miscount.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cesura import report_progress
from cesura.transcription import Hearing
from cesura_analyses.quantization.engine.constants import FITTED as c
from cesura_analyses.quantization.engine.ear import Heard
from cesura_analyses.quantization.engine.grid import Floats, Ints, Meter

TICKS = 48  # in a pulse
_STEPS = np.array(sorted({round(length * TICKS) for length in Hearing.lengths} | {5, 7, 15, 20}))
_CLASSES = Hearing.length_class(_STEPS / TICKS)
_RUBATO = 0.35  # the logarithm of how much longer or shorter a step may well take
_TRIED = 10  # steps to each chord


@dataclass(frozen=True)
class Course:
    """For each chord, in ticks: its place in the bar, and how far it is from the first chord.

    The two drift apart at an uneven bar. An `ornament` has the place of the chord before it.
    """

    places: Ints
    distances: Ints
    ornament: Ints


def follow(
    heard: Heard,
    meter: Meter,
    expected: Floats,
    pins: dict[int, Floats],
    firmness: Floats,
    strictness: Floats,
) -> Course:
    """`expected` has the pulses that the tempo suggests up to each chord from the one before.

    `pins` add a cost to each place of some chords. `firmness` scales the price of a slip at each,
    and `strictness` that of a step which takes other than its time.
    """
    size, count = meter.pulses * TICKS, len(expected)
    ring = np.arange(size)
    costs = heard.places(ring / TICKS, meter, (c.pulse_weight, c.part_weight))
    costs -= costs.min(1, keepdims=True)
    ornament = heard.step[:, -1] + c.part_weight
    for chord, pin in pins.items():
        costs[chord] += pin
        ornament[chord] = np.inf
    late = np.log(np.maximum(expected * TICKS, 1)[:, None] / np.maximum(_STEPS, 1)) / _RUBATO
    judged = heard.step[:, _CLASSES] + (c.timing_weight * strictness)[:, None] * np.log1p(
        late**2
    ) * (_STEPS > 0)
    tried = np.argsort(judged, axis=1)[:, :_TRIED]
    step_costs, steps = np.take_along_axis(judged, tried, 1).astype(np.float32), _STEPS[tried]
    # A silence longer than any step lasts about as long as it seems to.
    silent = expected * TICKS > 1.5 * _STEPS[-1]
    steps[silent] += ((expected[silent] * TICKS - steps[silent, 0]) // size).astype(int)[
        :, None
    ] * size
    sources = sliding_window_view(np.tile(ring, 2), size)[::-1]  # of each place, by step

    totals = np.empty((count, size), np.float32)
    totals[0] = total = costs[0]
    surcharges = firmness.tolist()
    for chord in range(1, count):
        if chord % 512 == 0:
            report_progress(chord, count)
        arrived = (total.take(sources[steps[chord] % size]) + step_costs[chord, :, None]).min(0)
        by_pulse = arrived.reshape(-1, TICKS)
        np.minimum(by_pulse, by_pulse.min(0) + c.uneven_bar * surcharges[chord], out=by_pulse)
        np.minimum(arrived, c.lost_count * max(surcharges[chord], 1), out=arrived)
        total = np.minimum(arrived + costs[chord], total + ornament[chord])
        total -= total.min()
        totals[chord] = total

    places, moves, skipped = np.zeros((3, count), int)
    place = places[-1] = total.argmin()
    for chord in range(count - 1, 0, -1):
        before, own, surcharge = totals[chord - 1], steps[chord], surcharges[chord]
        origins = (place - own - ring[::TICKS, None]) % size
        ways = before[origins] + step_costs[chord]
        ways[1:] += c.uneven_bar * surcharge
        shift, step = divmod(int(ways.argmin()), _TRIED)
        stepped, lost = ways[shift, step], c.lost_count * max(surcharge, 1)
        if before[place] + ornament[chord] < min(stepped, lost) + costs[chord, place]:
            skipped[chord] = 1
        elif stepped <= lost:
            moves[chord], place = own[step], origins[shift, step]
        else:
            origin = before.argmin()
            part = (place - origin) % TICKS
            moves[chord], place = part + max(round((own[0] - part) / TICKS), 0) * TICKS, origin
        places[chord - 1] = place
    return Course(places, np.cumsum(moves), skipped)
