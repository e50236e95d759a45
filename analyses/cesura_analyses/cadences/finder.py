"""The cadences of one score, given its harmony and what the analyst has decided."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from cesura import Score, Time
from cesura_analyses.cadences.kinds import KINDS, Cadence
from cesura_analyses.cadences.model import Fitted, Textbook
from cesura_analyses.structure.chords import Chords, Entry
from cesura_analyses.structure.forest import peaks
from cesura_analyses.structure.returns import CARRIED, returns_of
from cesura_analyses.structure.surface import surface_of

Decision = tuple[Time, str]
"""A place and its kind of cadence, which is empty where there is to be none."""

_BARS_BEFORE = 1.5  # With the arrival, this much music must return for a decision to carry.


class Finder:
    """Given the `earlier` one, it takes little time where the harmony is the same."""

    def __init__(
        self,
        score: Score,
        harmony: Iterable[Entry | None],
        noncommercial: bool,
        earlier: Finder | None,
    ) -> None:
        self._score, self._surface = score, surface_of(score)
        self._chords = Chords(harmony, self._surface)
        self._model: Fitted | Textbook = Textbook()
        if noncommercial:
            self._model = Fitted(earlier._model if earlier else None)
        self._chances = self._model.chances(self._surface, self._chords)

    def readings(self, time: Time) -> list[Cadence]:
        """Every kind and "no cadence", likeliest first."""
        moment = int(self._surface.at(time))
        chance = float(self._chances[moment])
        shares = self._model.kinds(self._surface, self._chords, [moment])[0]
        kinds = sorted(zip(shares.tolist(), KINDS, strict=True), reverse=True)
        best, *others = (Cadence(kind, round(chance * share, 2)) for share, kind in kinds)
        others.append(Cadence("", round(1 - chance, 2)))
        return [best, *sorted(others, key=lambda each: -each.confidence)]

    def proposed(
        self, decided: Sequence[Decision], teaching: Sequence[Decision]
    ) -> Iterator[tuple[Time, Cadence]]:
        """Nothing is proposed near what is `decided`; what is `teaching` carries to its returns."""
        surface, model = self._surface, self._model
        given = [int(surface.at(time)) for time, _ in decided]
        carried: dict[int, Cadence] = {}
        # The nearest decision before a return has the last word.
        returns = [(m, time, kind) for time, kind in teaching for m in self._returns(time)]
        returns.sort(key=lambda r: (r[1] < surface.time[r[0]], -abs(surface.time[r[0]] - r[1])))
        for moment, time, kind in returns:
            if (abs(surface.position[given] - surface.position[moment]) >= 0.5).all():
                carried[moment] = Cadence(kind, CARRIED, time)
        moments = peaks(surface, self._chances, model.least, model.apart, [*given, *carried])
        found = {moment: cadence for moment, cadence in carried.items() if cadence.kind}
        for moment, shares in zip(
            moments, model.kinds(surface, self._chords, moments), strict=True
        ):
            confidence = round(float(self._chances[moment] * shares.max()), 2)
            found[moment] = Cadence(list(KINDS)[shares.argmax()], confidence)
        for moment, cadence in found.items():
            yield self._score.chords[moment].onset, cadence

    def _returns(self, time: Time) -> Iterator[int]:
        surface = self._surface
        own = int(surface.at(time))
        start, end = (
            surface.time[own] - _BARS_BEFORE * surface.bar[own],
            surface.time[own] + surface.beat[own],
        )
        for shift in returns_of(surface).shifts(start, end):
            other = int(surface.at(surface.time[own] + shift))
            if self._arrival(other) == self._arrival(own):
                yield other

    def _arrival(self, moment: int) -> tuple[int, ...]:
        """The same approach may close in another way, and that is another cadence."""
        surface = self._surface
        before = surface.at(surface.time[moment] - surface.beat[moment])
        steps = surface.top_step[moment], surface.bass_step[before]
        return surface.strength[moment], *((step - surface.bass_step[moment]) % 7 for step in steps)
