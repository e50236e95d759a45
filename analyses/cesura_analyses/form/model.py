"""How likely a phrase is to begin at each moment: by fitted trees, or by rule."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from cesura_analyses.cadences.kinds import KINDS
from cesura_analyses.structure.chords import Chords
from cesura_analyses.structure.evidence import distances, evidence
from cesura_analyses.structure.forest import Forest, calibrated, logistic, pooled, shipped
from cesura_analyses.structure.surface import EPSILON, Array, Surface

CLOSING_KINDS = 3
"""So many of the first kinds of cadence end a phrase. The others put its end off."""


class Closes:
    """The rows of an analysis of cadences as arrays. An unknown kind counts as imperfect."""

    def __init__(self, rows: Iterable[Mapping[str, Any]], surface: Surface) -> None:
        names = list(KINDS)
        table = [
            (
                float(row["start"]),
                names.index(kind) if (kind := str(row["label"]).split(".")[0]) in KINDS else 1,
                float(row.get("confidence", 1)),
            )
            for row in rows
        ]
        time, kinds, self.confidence = np.array(sorted(table)).reshape(-1, 3).T
        self.moment, self.kind = surface.at(time), kinds.astype(int)


def candidates(surface: Surface) -> Array:
    """Whether a phrase could begin at each moment: anywhere but in the midst of a quick run."""
    after_a_breath = np.roll((surface.silence > 0) | (surface.step >= surface.beat / 2), 1)
    leaps = np.abs(surface.top - np.roll(surface.top, 1)) > 7
    return np.asarray((surface.strength >= 1) | after_a_breath | leaps)


def phrase_evidence(surface: Surface, general: Array, closes: Closes) -> Array:
    """The `general` evidence, and how each moment lies between the cadences."""
    places = surface.position[closes.moment]
    last = np.searchsorted(closes.moment, np.arange(surface.count), "right") - 1
    kind, confidence = np.append(closes.kind, -1), np.append(closes.confidence, 0)
    arrival = np.append(closes.moment, 0)[last]
    since, until = distances(places, surface.position)
    past = surface.time[arrival], surface.time
    columns = [
        *(since, until, since * surface.bar, np.arange(surface.count) - arrival),
        *(kind[last], confidence[last], kind[last + 1], confidence[last + 1]),
        *(
            surface.total(each, *past)
            for each in (surface.top_moves, surface.bass_moves, surface.silence > 0)
        ),
        *(
            surface.most(each, *past) - np.roll(each, 1)
            for each in (surface.step, surface.top_length)
        ),
        surface.top_length[arrival] - since * surface.bar,
        surface.top - surface.top[arrival],
        distances(places, surface.position[arrival] - 2 * EPSILON)[0],
    ]
    return np.hstack([general, np.stack(columns, 1)], dtype=np.float32)


class Fitted:
    """`least` is the chance from which a phrase is proposed; `apart` is in bars."""

    def __init__(self) -> None:
        self._starts = Forest(shipped(), "phrase")
        self.least, self.apart = map(float, shipped()["phrase.picking"])

    def chances(self, surface: Surface, chords: Chords, closes: Closes) -> Array:
        possible, chances = candidates(surface), np.zeros(surface.count)
        rows = phrase_evidence(surface, evidence(surface, chords), closes)[possible]
        chances[possible] = logistic(self._starts.scores_again(rows)[:, 0])
        return calibrated(pooled(surface, chances), shipped()["phrase.calibration"])


class Textbook:
    """A phrase begins after the longest breath that follows a cadence, or else with the cadence."""

    least, apart = 0.5, 2.0

    def chances(self, surface: Surface, chords: Chords, closes: Closes) -> Array:
        chances = np.zeros(surface.count)
        breath = (
            surface.step + 2 * surface.silence + np.roll(surface.top_moves, -1) * surface.top_length
        )
        for arrival, kind, confidence in zip(
            closes.moment, closes.kind, closes.confidence, strict=True
        ):
            end = max(int(surface.at(surface.time[arrival] + surface.bar[arrival])), arrival + 1)
            last = arrival + int(breath[arrival:end].argmax())
            is_elided = breath[last] <= np.median(breath) and kind == 0
            if kind < CLOSING_KINDS and last + 1 < surface.count:
                chances[arrival if is_elided else last + 1] = max(min(confidence, 0.9), self.least)
        chances[surface.at(surface.signs)] = 0.95
        return chances
