"""Krumhansl and Schmuckler's key finding: correlate what sounds with a profile of each key."""

from collections.abc import Iterable, Sequence
from functools import cache
from math import hypot
from operator import mul
from typing import NamedTuple

from cesura.music.events import Note, Time
from cesura.music.key_profiles import KEY_PROFILES


class KeyMatch(NamedTuple):
    """How well a key fits some notes, as a `correlation` from -1 to 1.

    `tonic` is a pitch class, and `mode` is `major` or `minor`.
    """

    tonic: int
    mode: str
    correlation: float

    def fifths(self, near: float = 0) -> int:
        """The key's signature in sharps. Of enharmonic spellings, that nearest to `near`."""
        fifths = 7 * self.tonic - 3 * (self.mode == "minor")
        return fifths - 12 * round((fifths - near) / 12)


def pitch_class_durations(notes: Iterable[Note], start: Time, end: Time) -> list[float]:
    """How long each of the twelve pitch classes sounds from `start` to `end`."""
    durations, first, last = [0.0] * 12, float(start), float(end)
    for note in notes:
        onset = float(note.onset)
        length = min(onset + float(note.duration), last) - max(onset, first)
        durations[note.pitch.midi % 12] += max(length, 0)
    return durations


def rank_keys(durations: Sequence[float], profile: str = "bellman-budge") -> list[KeyMatch]:
    """The 24 keys, best first, for twelve pitch-class durations and one of `KEY_PROFILES`.

    >>> rank_keys([2, 0, 1, 0, 1, 1, 0, 2, 0, 1, 0, 1])[0][:2]
    (0, 'major')
    """
    heard = _standardised(durations)
    matches = [
        KeyMatch(tonic, mode, sum(map(mul, heard, expected)))
        for tonic, mode, expected in _rotations(profile)
    ]
    return sorted(matches, key=lambda match: -match.correlation)


@cache
def _rotations(profile: str) -> list[tuple[int, str, list[float]]]:
    """The tonic, the mode and the standardised profile of each of the 24 keys."""
    if profile not in KEY_PROFILES:
        raise ValueError(f"there is no profile {profile!r}; choose from {', '.join(KEY_PROFILES)}")
    return [
        (tonic, mode, _standardised(weights[-tonic:] + weights[:-tonic]))
        for mode, weights in zip(("major", "minor"), KEY_PROFILES[profile], strict=True)
        for tonic in range(12)
    ]


def _standardised(values: Sequence[float]) -> list[float]:
    mean = sum(values) / len(values)
    norm = hypot(*(value - mean for value in values))
    return [(value - mean) / norm if norm > 1e-9 else 0.0 for value in values]
