"""How likely a cadence of each kind is at each moment: by fitted trees, or by the textbook."""

from __future__ import annotations

import numpy as np

from cesura_analyses.cadences.kinds import KINDS
from cesura_analyses.structure.chords import (
    CORRECTED,
    DIMINISHED,
    DOMINANT,
    MAJOR,
    MINOR,
    OTHER,
    PROPOSED,
    Chords,
)
from cesura_analyses.structure.evidence import distances, evidence
from cesura_analyses.structure.forest import Forest, calibrated, logistic, pooled, shipped
from cesura_analyses.structure.surface import Array, Surface


def candidates(surface: Surface, chords: Chords) -> Array:
    """Whether a cadence could arrive at each moment: with a new chord, or on a strong beat."""
    possible = np.asarray(surface.strength >= 3)
    possible[chords.first] = True
    possible[: chords.first[min(1, chords.count - 1)] + (chords.count < 2) * surface.count] = False
    return possible


def allowed(chords: Chords) -> Array:
    """For each chord, the kinds that it may close with.

    The trees look past a proposed chord, which may be wrong, but not past the analyst's. Where the
    analyst has only accepted V/V–V, it may still be a cadence in the key of the dominant.
    """
    standing = np.maximum(chords.standing, np.append(PROPOSED, chords.standing[:-1]))
    any_key = standing != CORRECTED
    fall, quality = (np.roll(chords.root, 1) - chords.root) % 12, np.roll(chords.quality, 1)
    is_dominant, bass = np.isin(quality, (MAJOR, DOMINANT)), np.roll(chords.inversion, 1)
    is_six_four = (fall == 0) & (bass == 7)
    is_tonic = ((chords.degree == 0) | any_key) & (chords.quality <= DOMINANT)
    leaves_dominant = (np.roll(chords.root, 1) - chords.tonic) % 12 == 7
    resolves = is_tonic & (fall == 7) & (is_dominant | (quality == OTHER))
    kinds = (
        (chords.inversion == 0) & ((resolves & (bass == 0)) | (is_tonic & is_six_four)),
        resolves | (is_tonic & (is_six_four | ((fall == 11) & (quality == DIMINISHED)))),
        ((chords.degree == 7) | any_key) & np.isin(chords.quality, (MAJOR, DOMINANT)),
        leaves_dominant & ~np.isin(chords.degree, (0, 7)),
        leaves_dominant & is_tonic & (chords.inversion != 0),
        is_tonic & np.isin(fall, (2, 5)),
    )
    return np.asarray(np.stack(kinds, 1) | (standing == PROPOSED)[:, None])


class Fitted:
    """`least` is the chance from which a cadence is proposed; `apart` is in bars."""

    def __init__(self, earlier: Fitted | Textbook | None = None) -> None:
        weights = shipped()
        self._arrivals: Forest = (
            earlier._arrivals if isinstance(earlier, Fitted) else Forest(weights, "cadence")
        )
        self._kinds = Forest(weights, "kind")
        self.least, self.apart = map(float, weights["cadence.picking"])
        self._rows = np.zeros((0, 0))

    def chances(self, surface: Surface, chords: Chords) -> Array:
        self._rows = evidence(surface, chords)
        chances = logistic(self._arrivals.scores_again(self._rows)[:, 0])
        chances *= candidates(surface, chords) & allowed(chords)[chords.of_moment].any(1)
        return calibrated(pooled(surface, chances), shipped()["cadence.calibration"])

    def kinds(self, surface: Surface, chords: Chords, moments: list[int]) -> Array:
        """For each of these moments, the share of each of `KINDS`. Call `chances` first."""
        odds = np.exp(self._kinds.scores(self._rows[moments]))
        odds *= allowed(chords)[chords.of_moment[moments]] + 1e-9
        return np.asarray(odds / odds.sum(1, keepdims=True))


class Textbook:
    """A progression that could close, weighed by how many signs of closing go with it."""

    least, apart = 0.5, 1.5

    def chances(self, surface: Surface, chords: Chords) -> Array:
        at = chords.first
        kind = _progressions(surface, chords)
        bar, time = surface.bar[at], surface.time[at]
        to_sign = distances(np.append(surface.signs, surface.end), time)[1]
        longest = surface.most(surface.top_length, time, time + surface.beat[at])
        # A half cadence takes its weight from the six-four that leads to it.
        after_six_four = (np.roll(chords.inversion, 1) == 7) & (np.roll(chords.degree, 1) == 0)
        strength = np.maximum(
            surface.strength[at], np.roll(surface.strength[at], 1) * after_six_four
        )
        signs = (
            strength == 4,
            strength >= 3,
            longest >= 2 * np.median(surface.top_length),
            surface.most(surface.silence, time, time + bar) > 0,
            chords.length > np.roll(chords.length, 1),
            np.isin((np.roll(chords.root, 2) - chords.tonic) % 12, (2, 5))
            | (np.roll(chords.inversion, 2) == 7)
            | (np.roll(chords.inversion, 1) == 7),
        )
        needed = np.array([3, 5, 5, 6, 7, 7, 99])[kind]
        since_sign = distances(surface.position[surface.at(surface.signs)], surface.position[at])[0]
        ends_four_bars = np.floor(since_sign) % 4 == 3
        # A dominant that resolves within the bar is no goal.
        resolves = (np.roll(chords.degree, -1) == 0) & (surface.offset[at] + chords.length < bar)
        count = np.sum(signs, 0) + 3 * (to_sign <= bar) + ends_four_bars
        count += (after_six_four.astype(int) - 2 * resolves) * (chords.degree == 7)
        chances = np.zeros(surface.count)
        chances[at] = logistic(count - needed + 0.5) * (kind < len(KINDS))
        return np.asarray(chances * candidates(surface, chords))

    def kinds(self, surface: Surface, chords: Chords, moments: list[int]) -> Array:
        kind = _progressions(surface, chords)[chords.of_moment[moments]]
        shares = 0.02 + (kind[:, None] == np.arange(len(KINDS)))
        return np.asarray(shares / shares.sum(1, keepdims=True))


def _progressions(surface: Surface, chords: Chords) -> Array:
    """For each chord, the index of the kind that its arrival would be; past the last if none."""
    before = (np.roll(chords.root, 1) - chords.tonic) % 12
    quality, in_root = np.roll(chords.quality, 1), chords.inversion == 0
    dominant = (before == 7) & np.isin(quality, (MAJOR, DOMINANT))
    strong = dominant & (np.roll(chords.inversion, 1) == 0)
    tonic = (chords.degree == 0) & np.isin(chords.quality, (MAJOR, MINOR))
    on_top = [
        (surface.top[at] - chords.root) % 12 == 0
        for at in (chords.first, surface.at(chords.start + chords.length / 2))
    ]
    kinds = (
        strong & tonic & in_root & (on_top[0] | on_top[1]),
        (dominant | ((before == 11) & (quality == DIMINISHED))) & tonic & in_root,
        (chords.degree == 7) & (chords.quality == MAJOR) & in_root & (before != 7),
        strong & np.isin(chords.degree, (8, 9)),
        dominant & tonic & np.isin(chords.inversion, (3, 4)),
        (before == 5) & tonic & in_root,
    )
    return np.select(kinds, range(len(KINDS)), len(KINDS))
