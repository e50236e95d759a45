"""From the numbered labels of frames to spans with spelled chords, keys and numerals."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from cesura.tonal import ChordLabel, Key
from cesura_analyses.harmony.frames import Array, Frames
from cesura_analyses.harmony.learned.beliefs import CHORD, KEY
from cesura_analyses.harmony.learned.decoder import Decoded, Decoder
from cesura_analyses.harmony.method import Span
from cesura_analyses.harmony.reading import Reading
from cesura_analyses.harmony.speller import Speller
from cesura_analyses.harmony.vocabulary import KINDS, chord_state

# A row holds a span's first and last frame, chord, bass, tonic and mode, and the number of a
# chord of the analyst's whose added tones it takes over, or 0.
_ROW_WIDTH = 7
_STRETCHES_KEPT = 8
_PLAIN = {kind.degrees for kind in KINDS}


class _Named(NamedTuple):
    """The spans of one stretch, their first frames, and what they were made from."""

    spans: list[Span]
    firsts: Array
    decoded: Decoded
    tonics: Array

    def last_difference(self, decoded: Decoded, tonics: Array) -> int:
        """The last frame whose span may be another now. Repeats may have other added tones."""
        old = self.decoded
        differs = (old.chances != decoded.chances) | (self.tonics != tonics)
        differs |= (old.sources >= 0) | (decoded.sources >= 0)
        differs[np.flatnonzero(old.labels != decoded.labels) // old.labels.shape[1]] = True
        return int(np.flatnonzero(differs).max(initial=0))


class Namer:
    """Only the spans that are not as they were last time are made anew."""

    def __init__(self, frames: Frames, speller: Speller, decoder: Decoder) -> None:
        self._speller, self._decoder = speller, decoder
        self._times = [*frames.times, frames.music.end]
        self._shapes: list[ChordLabel | None] = [None]
        self._named: dict[tuple[int, ...], tuple[ChordLabel, Key]] = {}
        self._known_rows = np.full((frames.count, 2 * _ROW_WIDTH + 1), -1)
        self._known_spans: dict[int, Span] = {}
        self._by_end: dict[int, _Named] = {}

    def spans(self, decoded: Decoded, first: int, last: int) -> list[Span]:
        """Beyond the reach of a correction, those of last time are taken over unseen."""
        tonics, old, kept = self._tonics(decoded, first), self._by_end.get(last), 0
        if old:
            changed = max(old.last_difference(decoded, tonics) + 1, first, old.firsts[0])
            kept = int(old.firsts.searchsorted(changed, "right"))
        if old and kept + 1 < len(old.spans):
            # One more is named than is needed, since a numeral depends on the chord after it.
            spans, firsts = self._between(decoded, tonics, first, old.firsts[kept + 1])
            spans[-1:], firsts = old.spans[kept:], np.append(firsts[:-1], old.firsts[kept:])
        else:
            spans, firsts = self._between(decoded, tonics, first, last)
        if len(self._by_end) > _STRETCHES_KEPT:
            self._by_end.clear()
        self._by_end[last] = _Named(spans, firsts, decoded, tonics)
        return spans.copy()

    def _between(
        self, decoded: Decoded, tonics: Array, first: int, last: int
    ) -> tuple[list[Span], Array]:
        firsts = first + np.flatnonzero(
            np.diff(decoded.labels[first:last], axis=0, prepend=-1).any(axis=1)
        )
        own = self._rows(decoded, tonics, firsts, last)
        following = np.vstack([own[1:], np.full(_ROW_WIDTH, -1)])
        rows = np.column_stack(
            [own, following, np.round(100 * decoded.chances[firsts]).astype(int)]
        )
        for row in rows[(rows != self._known_rows[firsts]).any(axis=1)].tolist():
            label, after = tuple(row[:_ROW_WIDTH]), tuple(row[_ROW_WIDTH:-1])
            next_chord = self._name(after)[0] if after[0] >= 0 else None
            reading = Reading.of(*self._name(label), next_chord, row[-1] / 100)
            self._known_spans[row[0]] = Span(self._times[row[0]], self._times[row[1]], reading)
        self._known_rows[firsts] = rows
        return [self._known_spans[first] for first in firsts.tolist()], firsts

    def name(self, decoded: Decoded, first: int, last: int) -> tuple[ChordLabel, Key]:
        """The label of the frame `first`, if it lasted up to `last`."""
        (row,) = self._rows(decoded, self._tonics(decoded, first), np.array([first]), last).tolist()
        return self._name(tuple(row))

    def _rows(self, decoded: Decoded, tonics: Array, firsts: Array, last: int) -> Array:
        labels, tonics = decoded.labels[firsts], tonics[firsts]
        shapes, lasts = self._added_tones(decoded, firsts), np.append(firsts[1:], last)
        return np.column_stack([firsts, lasts, labels[:, :KEY], tonics, labels[:, KEY] % 2, shapes])

    def _tonics(self, decoded: Decoded, first: int) -> Array:
        """A key goes on as the analyst has spelled it."""
        keys = decoded.labels[:, KEY]
        tonics, before = self._speller.tonics(keys), self._decoder.decision_before(first)
        if before and before.tonality:
            lasting = np.append(keys[before.last :] != before.key, True).argmax()
            tonics[before.last : before.last + lasting] = before.tonality.tonic
        return tonics

    def _added_tones(self, decoded: Decoded, firsts: Array) -> Array:
        """The model knows no ninths or added sixths, but a repeat gets those of its source."""
        shapes, sources = np.zeros(len(firsts), int), decoded.sources[firsts]
        repeated = map(self._decoder.decision_before, np.unique(sources[sources >= 0]).tolist())
        for decision in {each.first: each for each in repeated if each}.values():
            if not (decision.label and _is_rich(decision.label)):
                continue
            assert decision.label.root is not None
            spans = (sources >= decision.first) & (sources < decision.last)
            shifts = self._decoder.echoes.shifts(firsts[spans], sources[spans])
            moved = (decision.chord + shifts * len(KINDS)) % (12 * len(KINDS))
            spans[spans] = decoded.labels[firsts[spans], CHORD] == moved
            shape = decision.label.transposed(-decision.label.root)
            if shape not in self._shapes:
                self._shapes.append(shape)
            shapes[spans] = self._shapes.index(shape)
        return shapes

    def _name(self, row: tuple[int, ...]) -> tuple[ChordLabel, Key]:
        if row not in self._named:
            first, last, state, bass, tonic, minor, number = row
            key = Key(tonic, bool(minor))
            chord = self._speller.chord(first, last, state, bass, key)
            if (shape := self._shapes[number]) and chord.root is not None:
                chord = shape.transposed(chord.root)
            self._named[row] = chord, key
        return self._named[row]


@lru_cache(maxsize=4096)
def _is_rich(chord: ChordLabel) -> bool:
    return chord_state(chord) >= 0 and not chord.augmented_sixth and chord.degrees not in _PLAIN
