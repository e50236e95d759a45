"""Which phrases begin sections. These are rules of thumb; nothing here is fitted."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

import numpy as np

from cesura import Score
from cesura.music import KeySignature
from cesura_analyses.form.model import Closes
from cesura_analyses.structure.chords import Chords
from cesura_analyses.structure.returns import SAME, SIMILAR, returns_of
from cesura_analyses.structure.surface import Surface

_SHORTEST = 4  # In bars.
_MOST_SECTIONS = 10  # Beside those that are written, none is shorter than this share of the piece.
_WRITTEN, _REPRISE, _RHYME, _CONTRAST = 0.9, 0.8, 0.6, 0.4


def written_divisions(score: Score) -> list[float]:
    """Repeat signs, with their endings; signs to jump from or to; new metres and key signatures."""
    found = []
    for before, bar in pairwise(score.measures):
        closes = (before.repeat_end or before.ending) and not bar.ending
        jumps = {sign.kind for sign in before.navigation} & {"fine", "da capo", "dal segno"}
        lands = {sign.kind for sign in bar.navigation} & {"segno", "coda"}
        if closes or bar.repeat_start or jumps or lands:
            found.append(float(bar.onset))
    return found


def changes_of_signature(score: Score) -> list[float]:
    found = [
        bar.onset
        for before, bar in pairwise(score.measures)
        if bar.time_signature.bar_duration != before.time_signature.bar_duration
    ]
    found += {sign.onset for sign in score.signs if isinstance(sign, KeySignature)}
    return sorted(map(float, found))


class Sections:
    """`starts` are the moments at which phrases begin, in order."""

    def __init__(
        self, score: Score, surface: Surface, chords: Chords, closes: Closes, starts: Sequence[int]
    ) -> None:
        self._score, self._surface, self._chords, self._closes = score, surface, chords, closes
        self._starts, self._returns = np.array(starts), returns_of(surface)
        self._bars = float(surface.position[-1]) + 1

    def proposed(self, given: Sequence[int]) -> dict[int, float]:
        """The moments that begin sections beside the `given` ones, each with a confidence."""
        found = dict.fromkeys([0, *given], 1.0)
        position = self._surface.position
        usual = max(2 * _SHORTEST - 1, self._bars / _MOST_SECTIONS)

        def take(moments: Iterable[int], confidence: float, shortest: float) -> None:
            for moment in moments:
                is_clear = all(abs(position[moment] - position[m]) >= shortest for m in found)
                if is_clear and self._bars - position[moment] >= _SHORTEST:
                    found[moment] = confidence

        take(self._phrases_near(written_divisions(self._score), 2), _WRITTEN, _SHORTEST - 1)
        is_divided = len(found) > 1
        reprises = [*self._reprises()]
        take(reprises, _REPRISE, min(usual, 2 * _SHORTEST) if is_divided else usual)
        if len(reprises) > 1:
            take(self._ends_of_refrains(reprises), _RHYME, 2 * _SHORTEST - 1)
        take(self._phrases_near(changes_of_signature(self._score), 1), _RHYME, 2 * usual)
        take(self._rhymes(sorted(found)[1:]), _RHYME, usual)
        if not is_divided:
            take(self._foreshadowed_end(max(found)), _RHYME, _SHORTEST)
            take(self._contrasts(), _CONTRAST, 1.5 * usual)
        return found

    def _phrases_near(self, times: Sequence[float], bars: float) -> Iterator[int]:
        position = self._surface.position
        for moment in self._surface.at(times):
            gaps = np.abs(position[self._starts] - position[moment])
            if gaps.min() <= bars:
                yield int(self._starts[gaps.argmin()])

    def _reprises(self) -> Iterator[int]:
        """The opening comes back at its own pitch, after other music or another key."""
        surface, chords, returns = self._surface, self._chords, self._returns
        likeness = returns.likeness(surface.time[0], surface.time[0] + 3 * surface.bar[0])
        last = 0
        for beat in np.flatnonzero(likeness >= SIMILAR):
            shift = surface.beats[beat] - surface.beats[returns.beat_at(surface.time[0])]
            opening = surface.time[: max(surface.at(surface.time[0] + 2 * surface.bar[0]), 1)]
            there = surface.at(opening + shift)
            if np.mean((surface.top_step[there] - surface.top_step[: len(there)]) % 7 == 0) < 0.5:
                continue
            moment = int(there[0])
            away = surface.total(
                chords.tonic[chords.of_moment] != chords.tonic[0],
                surface.time[last],
                surface.time[moment],
            )
            bars = surface.position[moment] - surface.position[last]
            if bars >= 2 * _SHORTEST and (away or surface.position[moment] >= 3 * _SHORTEST):
                yield from self._phrases_near([surface.time[moment]], 2)
            last = moment

    def _ends_of_refrains(self, reprises: Sequence[int]) -> Iterator[int]:
        """In a rondo, the last perfect cadence up to which a reprise is like the opening."""
        surface, returns, ends = self._surface, self._returns, []
        for start, limit in pairwise([*reprises, surface.count]):
            shift = surface.time[start] - surface.time[0]
            for end in reversed([m for m in self._after_perfect() if start < m < limit]):
                last = surface.time[end] - 2 * surface.bar[end]
                closing = returns.likeness(last, surface.time[end])
                if returns.near(closing, last - shift, 1) >= SIMILAR:
                    ends.append((surface.time[end] - shift, end))
                    break
        yield from self._phrases_near([max(ends)[0]] if ends else [], 1)
        yield from (end for _, end in ends)

    def _after_perfect(self) -> list[int]:
        """The phrases that begin within two bars of a perfect cadence."""
        position = self._surface.position
        closed = position[self._closes.moment[self._closes.kind == 0]]
        since = position[self._starts, None] - closed
        return [*map(int, self._starts[((since >= 0) & (since <= 2)).any(1)])]

    def _rhymes(self, ends: Sequence[int]) -> Iterator[int]:
        """The music that closed a section closes another, as before a coda."""
        surface, returns = self._surface, self._returns
        for end in ends:
            length = _SHORTEST * surface.bar[end]
            start = max(surface.time[end] - length, 0)
            likeness = returns.likeness(start, surface.time[end])
            later = [
                b for b in np.flatnonzero(likeness >= SAME) if surface.beats[b] > surface.time[end]
            ]
            yield from self._phrases_near([surface.beats[beat] + length for beat in later[::-1]], 1)

    def _foreshadowed_end(self, last_start: int) -> Iterator[int]:
        """The music that closes the piece has closed an earlier section."""
        surface, length = self._surface, _SHORTEST * self._surface.bar[-1]
        shifts = self._returns.shifts(surface.end - length, surface.end)
        ends = [
            surface.end + shift
            for shift in shifts
            if surface.end + shift < surface.time[last_start]
        ]
        return self._phrases_near(sorted(ends, reverse=True)[:1], 1)

    def _contrasts(self) -> Iterator[int]:
        """After a perfect cadence, new music in another texture or key; the most striking first."""
        surface, chords, returns = self._surface, self._chords, self._returns
        ranked = []
        for moment in self._after_perfect():
            time, width = surface.time[moment], _SHORTEST * surface.bar[moment]
            earlier = returns.likeness(time, time + width)[: returns.beat_at(time - width) + 1]
            if earlier.max() < SIMILAR:
                before, after = (
                    surface.total(surface.attacks, *side) + 1
                    for side in ((time - width, time), (time, time + width))
                )
                keys = chords.tonic[chords.of_moment[surface.at([time - width / 2, time + width])]]
                contrast = abs(np.log2(after / before)) + (keys[0] != keys[1]) / 2
                ranked.append((contrast, int(moment)))
        return (moment for contrast, moment in sorted(ranked, reverse=True) if contrast >= 0.5)
