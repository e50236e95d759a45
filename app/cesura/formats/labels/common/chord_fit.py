"""How well a chord label describes the notes under it."""

from __future__ import annotations

from functools import lru_cache

from cesura.music import Music, Time
from cesura.tonal import ChordLabel

# Published analyses average 0.8 on their scores, and 0.35 when they are a bar out.
GOOD_FIT = 0.6
NO_EVIDENCE = 0.5


def chord_fit(chord: ChordLabel, music: Music, start: Time, end: Time) -> float:
    """From 0 to 1: the notes belong to the chord, and the chord's notes are all there."""
    begin, stop = float(start), float(end)
    heard = [0.0] * 12
    for note in music.notes_between(begin, stop):
        onset = float(note.onset)
        length = min(onset + float(note.duration), stop) - max(onset, begin)
        heard[note.pitch.pitch_class] += length
    members, total = _members(chord), sum(heard)
    if not members or total <= 0:
        return NO_EVIDENCE
    explained = sum(heard[member] for member in members) / total
    present = sum(heard[member] > 0 for member in members) / len(members)
    return explained * (0.5 + 0.5 * present)


@lru_cache(maxsize=4096)
def _members(chord: ChordLabel) -> frozenset[int]:
    return chord.pitch_classes
