"""The meter and the tempo all through a performance, before any barline is known.

The music's periods give a chance to every kind of meter with every length of bar. The plan is the
cheapest way through these, second by second, where a change has a price. For each section, the
listener then tries the likeliest ways to count it, and favours the one that it doubts least.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from cesura.music import TimeSignature, cheapest_path
from cesura.transcription import Count, Hearing
from cesura_analyses.quantization.engine.constants import FITTED as c
from cesura_analyses.quantization.engine.ear import Ear
from cesura_analyses.quantization.engine.grid import Floats, Ints, Meter
from cesura_analyses.quantization.engine.periods import BAR_SECONDS, periods

_FRAME = 2.0  # seconds
_LENGTHS = np.log(BAR_SECONDS)
_SPACING = _LENGTHS[1] - _LENGTHS[0]
_PULSES = np.array([Meter.of(TimeSignature(kind[0])).pulses for kind in Hearing.kinds])
_UNLIKELY = 3e-4  # the least chance of any answer
_RIVALS, _PLACES, _AUDITION = (
    4,
    4,
    192,
)  # ways to count a section, each tried on places of so many keys
_LONG_BAR, _FEW_CHORDS, _APART = 3.0, 7, 0.05  # seconds; chords that are so many seconds apart
_PRESTO, _RUNNING = 188, 5  # quarters a minute; chords in a bar of three
_ALLA_BREVE = 0.9  # seconds of a bar
# Bars so many times as long may be another count of the same music. Others are far less likely to.
_RECOUNTS, _UNRELATED = np.log([1, 2, 3, 4]), 3
_SMOOTHED = 2  # frames on either side


@dataclass(frozen=True)
class Section:
    """From `times[0]` on, the music is in `signature`, with a tempo at each of `times`."""

    signature: TimeSignature
    times: Floats
    tempos: Floats

    def tempo_at(self, time: float) -> float:
        return float(np.interp(time, self.times, self.tempos))

    def goes_on_as(self, other: Section) -> bool:
        jump = abs(np.log(other.tempos[0] / self.tempos[-1]))
        return self.signature == other.signature and bool(jump < 2 * _SPACING)


class Planner:
    def __init__(self, ear: Ear) -> None:
        self._ear = ear
        onsets, found = ear.keys.onset, periods(ear.keys, ear.pedal)
        self._times = onsets[np.unique(onsets // _FRAME, return_index=True)[1]]
        block = np.interp(self._times + _FRAME / 2, found.times, np.arange(len(found.times)))
        self._chances = found.chances(ear.noncommercial)[block.round().astype(int)]

    def plan(self, stated: TimeSignature | None, markers: Sequence[float] = ()) -> list[Section]:
        """`markers` are the times of some barlines, which are whole bars apart."""
        chances = self._chances if stated is None else self._chances_in(stated)
        chances = chances / chances.sum((1, 2), keepdims=True)
        costs = -_FRAME * np.log(chances + _UNLIKELY)
        costs += self._misfits(markers)[:, None]
        kind, length = np.divmod(np.arange(costs[0].size), len(_LENGTHS))
        drifts = c.tempo_drift * (length[:, None] - length) ** 2
        changes = np.where(
            kind[:, None] == kind, np.minimum(drifts, c.tempo_change), c.meter_change
        )
        path = np.array(cheapest_path(costs.reshape(len(costs), -1), changes.astype(np.float32)))
        sections: list[Section] = []
        for frames, classes in _runs(costs, kind[path], length[path]):
            rivals = []
            for cost, own, shifted in _rivals(costs[frames], classes):
                signature = stated or TimeSignature(Hearing.kinds[own][0])
                seconds = _refined(chances[frames, own], shifted)
                tempos = 60 * float(signature.bar_duration) / seconds
                rivals.append((cost, Section(signature, self._times[frames], tempos)))
            if stated:  # mostly as a correction, which has to be answered quickly
                best = self._best(rivals[: 1 if sections else 2], 1)
            else:
                best = self._best(rivals, _PLACES)
            if sections and sections[-1].goes_on_as(best):
                last = sections.pop()
                times, tempos = (
                    np.append(last.times, best.times),
                    np.append(last.tempos, best.tempos),
                )
                best = Section(best.signature, times, tempos)
            sections.append(best)
        return sections if stated else [self._readable(each, sections) for each in sections]

    def _best(self, rivals: Sequence[tuple[float, Section]], places: int) -> Section:
        def cost(periodic: float, section: Section) -> float:
            seconds = float(section.signature.bar_duration) / np.median(section.tempos)
            doubt = c.doubt_weight * self._doubt(section, places)
            return float(periodic + doubt - c.long_bar * np.log(seconds))

        return (min(rivals, key=lambda rival: cost(*rival)) if rivals[1:] else rivals[0])[1]

    def _readable(self, section: Section, plan: Sequence[Section]) -> Section:
        """It is written as the longest section is that has its meter and about its tempo."""
        alike = (
            each
            for each in plan
            if each.signature == section.signature
            and abs(np.log(np.median(each.tempos) / np.median(section.tempos))) < 3 * _SPACING
        )
        signature, factor = self._spelling(max(alike, key=lambda each: len(each.times)))
        return Section(signature, section.times, factor * section.tempos)

    def _spelling(self, section: Section) -> tuple[TimeSignature, float]:
        """A meter, and a factor on the tempo.

        Very quick bars are written in 2/4, 2/2 or 3/8. Long ones with few chords are halved.
        """
        signature, tempo = section.signature, float(np.median(section.tempos))
        gaps = np.diff(self._ear.keys.onset[slice(*self._keys_of(section))])
        seconds, gaps = 60 * float(signature.bar_duration) / tempo, gaps[gaps > _APART]
        if not len(gaps):
            return signature, 1
        chords = seconds / gaps.mean()
        if tempo > _PRESTO and str(signature) == "4/4":
            return (
                (TimeSignature("2/4"), 0.5) if seconds > _ALLA_BREVE else (TimeSignature("2/2"), 1)
            )
        if tempo > _PRESTO and str(signature) == "3/4" and chords > _RUNNING:
            return TimeSignature("3/8"), 0.5
        if seconds < _LONG_BAR or chords > _FEW_CHORDS:
            return signature, 1
        halves = (
            (meter, float(2 * meter.bar_duration / signature.bar_duration))
            for meter in map(TimeSignature, ("2/4", "3/4"))
        )
        return min(
            halves,
            key=lambda h: self._doubt(Section(h[0], section.times, h[1] * section.tempos), _PLACES),
        )

    def _keys_of(self, section: Section) -> list[int]:
        ends = section.times[[0, -1]] + (0, _FRAME)
        return list(np.searchsorted(self._ear.keys.onset, ends).tolist())

    def _doubt(self, section: Section, places: int) -> float:
        """The mean cost of the listener's best answers, at some places counted in this way."""
        first, stop = self._keys_of(section)
        times, tempos = section.times.tolist(), section.tempos.tolist()
        counts = [
            Count(at, section.signature, tempo) for at, tempo in zip(times, tempos, strict=True)
        ]
        shares = np.array_split(range(first, stop), np.clip((stop - first) // _AUDITION, 1, places))
        tried = [share[max(len(share) - _AUDITION, 0) // 2 :][:_AUDITION] for share in shares]
        hearing = self._ear.listen(tuple(np.concatenate(tried).tolist()), counts)
        answers = ((hearing.step, 1), (hearing.part, 1), (hearing.pulse, c.pulse_doubt))
        return sum(weight * float(costs.min(1).mean()) for costs, weight in answers)

    def _chances_in(self, signature: TimeSignature) -> Floats:
        """Of each length of its bar. Another meter that is heard lends a little: its pulse."""
        ratios = np.log(Meter.of(signature).pulses / _PULSES)
        sources = np.arange(len(_LENGTHS)) - np.round(ratios / _SPACING).astype(int)[:, None]
        inside = (sources >= 0) & (sources < len(_LENGTHS))
        lent = self._chances[:, np.arange(len(_PULSES))[:, None], sources * inside] * inside
        shares = np.where(np.arange(len(_PULSES)) == Hearing.kind_of(signature), 1, 0.02)
        chances: Floats = (lent * shares[:, None]).sum(1, keepdims=True) + 1e-9
        return chances

    def _misfits(self, markers: Sequence[float]) -> Floats:
        """For each frame between markers, the cost of each length of bar."""
        costs = np.zeros((len(self._times), len(_LENGTHS)), np.float32)
        if len(markers) > 1:
            which = np.searchsorted(markers, self._times + _FRAME / 2) - 1
            inside = (self._times + _FRAME > markers[0]) & (self._times < markers[-1])
            seconds = np.diff(markers).take(which[inside], mode="clip")
            bars = seconds[:, None] / BAR_SECONDS
            whole = np.maximum(np.round(bars), 1)
            uneven = np.minimum((np.log(bars / whole) / _SPACING) ** 2, 8)
            costs[inside] = _FRAME * (uneven + np.log(whole) + ~np.isin(whole, (1, 2, 4, 8)))
        return costs


def _runs(costs: Floats, kinds: Ints, classes: Ints) -> list[tuple[slice, Ints]]:
    """The frames of each section of a path, with their classes of length.

    However long some music sounds a little more like another count, it goes on in that of its
    neighbour as long as that fits.
    """
    breaks = np.flatnonzero((np.diff(kinds) != 0) | (abs(np.diff(classes)) > 2)) + 1
    edges, kinds, classes = [0, *breaks.tolist(), len(kinds)], kinds.copy(), classes.copy()
    frames = np.arange(len(kinds))

    def recount(
        edge: int, own: slice, last: int, next_to: int
    ) -> tuple[float, int, slice, int, Ints]:
        """What it costs a second to count `own` as the frame `next_to` its `last` one is."""
        shifts = classes[next_to] - classes[last] + np.array([[0], [-1], [1]])
        tried = np.clip(classes[own] + shifts, 0, len(_LENGTHS) - 1)
        means = costs[frames[own], kinds[next_to], tried].mean(1)
        loss = (means.min() - costs[frames[own], kinds[own], classes[own]].mean()) / _FRAME
        ratio = abs(classes[next_to] - classes[last]) * _SPACING
        loss *= 1 if abs(ratio - _RECOUNTS).min() < _SPACING else _UNRELATED
        return float(loss), edge, own, kinds[next_to], tried[means.argmin()]

    while len(edges) > 2:
        ways = [
            way
            for before, edge, after in zip(edges, edges[1:], edges[2:], strict=False)
            for way in (
                recount(edge, slice(before, edge), edge - 1, edge),
                recount(edge, slice(edge, after), edge, edge - 1),
            )
        ]
        loss, edge, own, kind, recounted = min(ways, key=lambda way: way[0])
        if loss > c.going_on:
            break
        kinds[own], classes[own] = kind, recounted
        edges.remove(edge)
    return [(slice(*ends), classes[slice(*ends)]) for ends in pairwise(edges)]


def _rivals(costs: Floats, classes: Ints) -> Iterator[tuple[float, int, Ints]]:
    """The best ways to count some frames: the cost of a second, the kind, and each frame's class.

    All of them bend as the tempo of `classes` does.
    """
    shifts = np.arange(-classes.min(), len(_LENGTHS) - classes.max())
    means = costs[np.arange(len(costs))[:, None], :, classes[:, None] + shifts].mean(0) / _FRAME
    limit = means.min() + c.doubt_weight / 2
    for _ in range(_RIVALS):
        shift, kind = np.unravel_index(means.argmin(), means.shape)
        if means[shift, kind] > limit:
            return
        yield float(means[shift, kind]), int(kind), classes + shifts[shift]
        means[max(shift - 2, 0) : shift + 3, kind] = np.inf


def _refined(chances: Floats, classes: Ints) -> Floats:
    """The seconds of a bar in each frame, more finely than the classes tell them."""
    near = abs(np.arange(len(_LENGTHS)) - classes[:, None])
    weights = chances * (near <= 1) + _UNLIKELY * (near == 0)
    lengths = np.pad(weights @ _LENGTHS / weights.sum(1), _SMOOTHED, "edge")
    window = np.hanning(2 * _SMOOTHED + 3)[1:-1]
    seconds: Floats = np.exp(np.convolve(lengths, window / window.sum(), "valid"))
    return seconds
