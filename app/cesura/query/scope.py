"""What a query works out about the music once, and shares between notes."""

from __future__ import annotations

from bisect import bisect_right
from fractions import Fraction
from functools import cache, cached_property, partial
from itertools import pairwise
from typing import cast

from cesura.music import KeySignature, Music, Note, Pitch, Score, pitch_class_durations, rank_keys
from cesura.music.part_names import parts_named
from cesura.tonal import Key


class Scope:
    """The music that a query runs over."""

    def __init__(self, music: Music, given: Key | None) -> None:
        self.music = music
        self.score = cast(Score, music)  # read only by fields that are refused on a performance
        self._given = given
        self.parts_named = cache(partial(parts_named, music.parts))

    def key_at(self, note: Note) -> Key:
        """The key that the query names, or else that which fits between the key signatures."""
        if self._given:
            return self._given
        onsets, keys = self._keys
        return keys[max(bisect_right(onsets, float(note.onset)) - 1, 0)]

    def degree(self, note: Note) -> tuple[int, int]:
        """The scale degree, and the semitones by which the note is raised above it."""
        key, pitch = self.key_at(note), note.pitch
        if not isinstance(self.music, Score):
            pitch = Pitch.from_midi(pitch.midi, key.signature)
        degree = (pitch.diatonic - Pitch.from_fifths(key.tonic).diatonic) % 7 + 1
        return degree, (pitch.fifths - key.degree(degree)) // 7

    def sounding(self, note: Note) -> list[int]:
        """The MIDI numbers heard when `note` is struck."""
        # A player strikes the notes of a chord one after another.
        chords = self.music.chords
        index = bisect_right(chords, note.onset, key=lambda chord: chord.onset) - 1
        struck = chords[index].notes if index >= 0 and note in chords[index].notes else (note,)
        last = max(other.onset for other in struck)
        # A Fraction, because the window must not be empty in either kind of time.
        notes = (*struck, *self.music.notes_between(last, last + Fraction(1, 1000)))
        return [other.pitch.midi for other in notes if other.duration]

    @cached_property
    def _keys(self) -> tuple[list[float], list[Key]]:
        music = self.music
        signs = music.signs if isinstance(music, Score) else ()
        changes = {sign.onset for sign in signs if isinstance(sign, KeySignature)}
        onsets = sorted({music.start, *(time for time in changes if time > music.start)})
        keys = [self._estimate(start, end) for start, end in pairwise([*onsets, music.end])]
        return [float(onset) for onset in onsets], keys

    def _estimate(self, start: Fraction, end: Fraction) -> Key:
        notes = self.music.notes_between(start, end)
        ranked = rank_keys(pitch_class_durations(notes, start, end))
        if not isinstance(self.music, Score):
            return Key.from_signature(ranked[0].fifths(), ranked[0].mode == "minor")
        signature = self.music.key_signature_at(start, notes[0].part if notes else 0)
        # Files call every key major, and old music is often written with one flat too few.
        written = signature.fifths
        best = max(
            (match for match in ranked if signature.mode != "minor" or match.mode == "minor"),
            key=lambda match: match.correlation - 0.15 * (match.fifths(written) != written),
        )
        return Key.from_signature(best.fifths(written), best.mode == "minor")
