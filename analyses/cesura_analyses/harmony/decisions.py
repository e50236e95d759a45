"""The analyst's decisions in the terms of frames and numbered chords."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from cesura import Segment
from cesura.tonal import ChordLabel, Key
from cesura_analyses.harmony.frames import Frames
from cesura_analyses.harmony.speller import Speller
from cesura_analyses.harmony.vocabulary import key_state


class Decision(NamedTuple):
    """The frames from `first` up to `last`, and their chord, bass and key; -1 where unknown."""

    first: int
    last: int
    chord: int
    bass: int
    key: int
    set_key: Key | None
    set_end: bool
    label: ChordLabel | None = None
    tonality: Key | None = None


class Decisions:
    """Translates segments, each of them once."""

    def __init__(self, frames: Frames, speller: Speller) -> None:
        self._frames, self._speller = frames, speller
        self._known: dict[int, tuple[Segment, Decision | None]] = {}

    def of(self, segments: Sequence[Segment]) -> list[Decision]:
        decisions = []
        for segment in segments:
            known = self._known.get(segment.id)
            if known is None or known[0] is not segment:
                known = self._known[segment.id] = segment, self._translate(segment)
            if known[1]:
                decisions.append(known[1])
        return decisions

    def _translate(self, segment: Segment) -> Decision | None:
        """A segment decides the frames that begin in it."""
        first, last = self._frames.between(segment.start, segment.end)
        first += self._frames.times[first] < segment.start
        if segment.data is None or first >= last or self._frames.times[first] >= segment.end:
            return None
        chord, key, fixed = segment.data.label, segment.data.tonality, segment.data.fixed
        return Decision(
            first,
            last,
            self._speller.state(first, last, chord),
            -1 if chord.bass_tone is None else 7 * chord.bass_tone % 12,
            key_state(key) if key else -1,
            key if "key" in fixed else None,
            "end" in fixed,
            chord,
            key,
        )
