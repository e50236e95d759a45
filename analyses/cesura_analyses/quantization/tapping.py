"""From beats that were tapped along with the playing to markers, meters and pins."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise
from math import log
from statistics import median

import numpy as np

from cesura import Music, Note, Segment
from cesura.music import TimeSignature
from cesura_analyses.quantization.markers import Marker
from cesura_analyses.quantization.settings import Settings

_BOUNCE = 0.1  # seconds within which two taps are one
_ERROR, _REACH = 0.05, 0.15  # seconds by which a tap usually misses its chord, and at most
_DELAYS = np.arange(-0.06, 0.16, 0.01)  # of the hand, and of the sound
_CLEARLY = 1.0  # by how much a chord must beat its rivals to be pinned
_MISSED = 1.6  # times its neighbours' length, from which a bar may be two
_BEATS = (Fraction(1, 2), Fraction(1), Fraction(3, 2), Fraction(2))
_MOST_BEATS = 12


@dataclass(frozen=True)
class Tap:
    """`note` is in the chord that it was meant for, if that is beyond doubt."""

    time: float
    is_downbeat: bool
    note: Note | None = None


@dataclass(frozen=True)
class EarlierCount:
    """How the tapped music was counted before. The `meter` may be `stated` by the user."""

    meter: str
    stated: bool
    tempo: float
    downbeats: Sequence[float]


def snapped(music: Music, downbeats: Sequence[float], beats: Sequence[float]) -> list[Tap]:
    """The taps in order, without their common delay, each on its chord if it has one."""
    taps: list[Tap] = []
    for time, is_downbeat in sorted(
        {*((t, True) for t in downbeats), *((t, False) for t in beats)}
    ):
        if taps and time - taps[-1].time < _BOUNCE:
            taps[-1] = replace(taps[-1], is_downbeat=is_downbeat or taps[-1].is_downbeat)
        elif 0 <= time < music.end:
            taps.append(Tap(time, is_downbeat))
    if not (taps and music.chords):
        return []
    onsets = np.array([chord.onset for chord in music.chords])
    # Beats fall on full, long and loud chords.
    weights = np.log(
        [sum(min(n.duration, 1) * (n.velocity or 64) for n in c.notes) for c in music.chords]
    )
    times = np.array([tap.time for tap in taps])
    near = np.searchsorted(onsets, times)[:, None] + np.arange(-4, 4)
    exists, near = (near >= 0) & (near < len(onsets)), np.clip(near, 0, len(onsets) - 1)
    salience = weights[near] - weights[near].mean(axis=1, keepdims=True)

    def fits(delay: float) -> np.ndarray:
        misses = onsets[near] - times[:, None] + delay
        within = exists & (abs(misses) < _REACH)
        return np.where(within, salience - (misses / _ERROR) ** 2 / 2, -np.inf)

    def merit(delay: float) -> float:
        return float(np.maximum(fits(delay).max(axis=1), -2).sum() - ((delay - 0.02) / _ERROR) ** 2)

    delay = float(max(_DELAYS, key=merit))
    found: list[Tap] = []
    for tap, chords, fit in zip(taps, near, fits(delay), strict=True):
        second, best = np.argsort(fit)[-2:]
        tap = replace(tap, time=max(tap.time - delay, 0))
        if np.isfinite(fit[best]):
            chord, is_clear = music.chords[chords[best]], fit[best] > fit[second] + _CLEARLY
            tap = replace(tap, time=chord.onset, note=chord.notes[0] if is_clear else None)
        if not found or tap.time > found[-1].time + _BOUNCE / 2:
            found.append(tap)
    return found if not beats else _with_missed_beats(music, found)


def _with_missed_beats(music: Music, taps: Sequence[Tap]) -> list[Tap]:
    """A gap of two beats with a chord in its middle has lost a tap. Without one, it is a pause."""
    gaps = [later.time - earlier.time for earlier, later in pairwise(taps)]
    filled = list(taps[:1])
    for index, (gap, tap) in enumerate(zip(gaps, taps[1:], strict=True)):
        usual = median(gaps[max(index - 3, 0) : index + 4])
        middle = music.snap(tap.time - gap / 2)
        if 1.7 < gap / usual < 2.3 and abs(middle - tap.time + gap / 2) < 0.1 * gap:
            filled.append(Tap(middle, False))
        filled.append(tap)
    return filled


def markers_of(taps: Sequence[Tap], count: EarlierCount) -> list[Marker]:
    """A marker on each downbeat. Beats tell the meter, and pin their chords."""
    if all(tap.is_downbeat for tap in taps):
        return _from_downbeats([tap.time for tap in taps])
    signature = TimeSignature(count.meter)
    gaps = [later.time - earlier.time for earlier, later in pairwise(taps)]
    quarters = median(gaps or [60 / count.tempo]) * count.tempo / 60
    beat = min(_BEATS, key=lambda beat: abs(log(beat / quarters)))
    in_a_bar = len(signature.beat) if count.stated else round(signature.bar_duration / beat)
    starts = _bar_starts(taps, count, max(in_a_bar, 1))
    sizes = [stop - start for start, stop in pairwise(starts)]
    markers, meter = [], None
    for index, (start, size) in enumerate(zip(starts, sizes, strict=False)):
        others = sizes[max(index - 1, 0) : index] + sizes[index + 1 : index + 2]
        # A bar that is unlike both its neighbours has more likely lost or gained a tap.
        is_odd = (len(others) == 2 and others[0] == others[1] != size) or size > _MOST_BEATS
        if not (count.stated or is_odd or size == 1):
            signature = _meter(size, beat)
        step = signature.bar_duration / size
        inside = enumerate(taps[start + 1 : start + size], 1)
        pins = tuple((tap.note.id, step * number) for number, tap in inside if tap.note)
        is_even = not is_odd and (step * 4).denominator == 1
        stated = None if str(signature) == meter else str(signature)
        bars = Fraction(1) if size < _MISSED * median(sizes) or not is_odd else None
        settings = Settings(meter=stated, bars=bars, pins=pins if is_even else ())
        markers.append(Marker(taps[start].time, settings, whole=bool(bars)))
        meter = str(signature)
    return [*markers, Marker(taps[starts[-1]].time)]


def outside(markers: Sequence[Marker], validated: Sequence[Segment]) -> list[Marker]:
    """Those that leave these segments alone.

    A bar that runs into one is left open, and the bar after one begins exactly where it ends.
    """

    def is_taken(time: float) -> bool:
        return any(each.start - _BOUNCE < time < each.end - _BOUNCE for each in validated)

    kept, meter, resumes = [], None, False
    for marker, end in zip(markers, [*(each.time for each in markers[1:]), None], strict=False):
        meter = marker.settings.meter or meter
        if is_taken(marker.time):
            resumes = True
            continue
        if resumes:  # The marker that stated the meter may have been left out.
            marker, resumes = marker.in_meter(meter), False
        if ended := [each.end for each in validated if abs(each.end - marker.time) <= _BOUNCE]:
            marker = replace(marker, time=ended[-1])
        is_cut = end is not None and is_taken(end)
        kept.append(Marker(marker.time).in_meter(marker.settings.meter) if is_cut else marker)
    return kept


def _from_downbeats(times: Sequence[float]) -> list[Marker]:
    lengths = [later - earlier for earlier, later in pairwise(times)]
    markers = []
    for index, (time, length) in enumerate(zip(times, lengths, strict=False)):
        is_one = length < _MISSED * median(lengths[max(index - 3, 0) : index + 4])
        markers.append(Marker(time, Settings(bars=Fraction(1) if is_one else None), whole=is_one))
    return [*markers, Marker(times[-1])]


def _bar_starts(taps: Sequence[Tap], count: EarlierCount, in_a_bar: int) -> list[int]:
    """The indices of the downbeats: those that were tapped, and others counted on from them."""
    tapped = [index for index, tap in enumerate(taps) if tap.is_downbeat]
    sizes = Counter(stop - start for start, stop in pairwise(tapped))
    if sizes and (usual := sizes.most_common(1)[0][0]) <= _MOST_BEATS:
        in_a_bar = usual

    def agreement(first: int) -> int:
        opening = taps[first::in_a_bar][:4]
        return sum(abs(tap.time - at) < _REACH for tap in opening for at in count.downbeats)

    tapped = tapped or [max(range(min(in_a_bar, len(taps))), key=agreement)]
    starts = {*tapped, *range(tapped[0], -1, -in_a_bar), *range(tapped[-1], len(taps), in_a_bar)}
    for start, stop in pairwise(tapped):
        if (stop - start) % in_a_bar == 0 and sizes[stop - start] == 1:
            starts.update(range(start, stop, in_a_bar))
    return sorted(starts)


def _meter(beats: int, beat: Fraction) -> TimeSignature:
    if beat == Fraction(3, 2):
        return TimeSignature(f"{3 * beats}/8")
    # Two or four quick taps are quarters at a quicker tempo, for 2/8 and 4/8 are rare.
    return TimeSignature(f"{beats}/{4 if beat < 1 and beats % 3 and beats < 5 else 4 / beat}")
