"""Naming pitches, and choosing key signatures.

A hidden Markov model follows the local key. Each note then takes the name that scores give most
often to its degree in that key, considering whether it goes on by a semitone up or down.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from cesura.music import KeySignature, Measure, Note, Pitch, cheapest_path
from cesura.transcription.arrays import Floats, Ints
from cesura.transcription.weights import weights

# Degrees are places on the line of fifths, counted from the major key of the signature.
DEGREES = np.arange(-9, 15)
_SIGNATURES = np.arange(-7, 8)
_FIFTHS, _MINOR = np.tile(_SIGNATURES, 2), np.repeat([0, 1], len(_SIGNATURES))
_NOTES_PER_STEP = 6
_DISTANCES = abs(_FIFTHS[:, None] - _FIFTHS)
_MODULATION = (3.5 + 0.8 * _DISTANCES) * (1 - np.eye(len(_FIFTHS)))
# The cost for a bar of being that many fifths from its signature, and that of a new signature.
_FOREIGN_BAR = np.array([0, 0.15, 0.6, 1.0])
_NEW_SIGNATURE = 9.0


def spell(notes: Iterable[Note], key: int | None = None) -> tuple[Note, ...]:
    """The notes in order of onset, renamed to suit their context. `key` counts sharps.

    >>> scale = [Note(f"n{m}", m, 1, Pitch.from_midi(m)) for m in (64, 66, 68, 69, 71, 73, 75, 76)]
    >>> " ".join(note.pitch.name for note in spell(scale))
    'E F# G# A B C# D# E'
    """
    ordered = sorted(notes, key=lambda note: float(note.onset))
    midi = np.array([note.pitch.midi for note in ordered], dtype=int)
    onsets = np.array([float(note.onset) for note in ordered])
    keys = local_keys(midi, None if key is None else np.full(len(midi), key))
    pitches = names(midi, onsets, keys)
    return tuple(replace(note, pitch=pitch) for note, pitch in zip(ordered, pitches, strict=True))


def local_keys(midi: Ints, signatures: Ints | None = None) -> Ints:
    """For each note, in order of onset, the index of its key: near its signature if it has one."""
    if not len(midi):
        return midi
    counts = weights("spelling")["counts"].sum(axis=1)
    profiles = np.array([np.bincount(7 * DEGREES % 12, mode) / mode.sum() for mode in counts])
    surprise = -np.log(profiles[_MINOR, (np.arange(12)[:, None] - 7 * _FIFTHS) % 12])
    costs = surprise[midi % 12]
    if signatures is None:
        # Of two keys that sound the same, the one with fewer accidentals, and else the flat one.
        costs += 0.002 * abs(_FIFTHS + 0.2)
    else:
        costs += 0.02 * abs(signatures[:, None] - _FIFTHS)
    steps = np.add.reduceat(costs, np.arange(0, len(midi), _NOTES_PER_STEP))
    return np.repeat(cheapest_path(steps, _MODULATION), _NOTES_PER_STEP)[: len(midi)]


def names(midi: Ints, onsets: Floats, keys: Ints) -> list[Pitch]:
    places = _FIFTHS[keys, None] + DEGREES
    counts = weights("spelling")["counts"][_MINOR[keys], motions(midi, onsets)]
    # Double sharps and flats are avoided where the choice is close, and triple ones always.
    counts = counts * np.where(abs(places - 2) > 10, 0.3, 1)
    possible = ((7 * places - midi[:, None]) % 12 == 0) & (abs(places - 2) <= 17)
    chosen = places[np.arange(len(midi)), np.where(possible, counts, -1).argmax(axis=1)]
    return list(map(_pitch, midi.tolist(), chosen.tolist()))


def motions(midi: Ints, onsets: Floats) -> Ints:
    """Where each key is next followed within a semitone: 0 nowhere, 1 above, 2 below, 3 both."""
    found = np.zeros(len(midi), dtype=int)
    when = np.full(len(midi), np.inf)
    for ahead in range(1, min(len(midi), 13)):
        step, later = midi[ahead:] - midi[:-ahead], onsets[ahead:]
        hit = (abs(step) == 1) & (later > onsets[:-ahead] + 0.04) & (later <= when[:-ahead] + 0.04)
        found[:-ahead] |= np.where(hit, np.where(step > 0, 1, 2), 0)
        when[:-ahead] = np.where(hit, later, when[:-ahead])
    return found


def key_signatures(keys: Ints, onsets: Floats, measures: Sequence[Measure]) -> list[KeySignature]:
    """Signatures that change only for a long stay in a distant key."""
    if not len(keys):
        return [KeySignature()]
    bars = np.searchsorted([float(bar.onset) for bar in measures], onsets, side="right") - 1
    distances = abs(_FIFTHS[keys, None] - _SIGNATURES)
    costs = np.zeros((len(measures), len(_SIGNATURES)))
    np.add.at(costs, bars, _FOREIGN_BAR[np.minimum(distances, 3)] + 0.01 * distances)
    costs /= np.maximum(np.bincount(bars, minlength=len(measures)), 1)[:, None]
    # Pieces begin and end at home.
    costs[bars[0] : bars[0] + 4] *= 4
    costs[-2:] *= 2
    path = cheapest_path(costs, _NEW_SIGNATURE * (1 - np.eye(len(_SIGNATURES))))
    return [
        KeySignature(int(_SIGNATURES[state]), onset=measures[index].onset)
        for index, state in enumerate(path)
        if not index or state != path[index - 1]
    ]


@lru_cache(maxsize=1024)
def _pitch(midi: int, fifths: int) -> Pitch:
    name = Pitch.from_fifths(fifths)
    return Pitch(name.step, name.alter, 4 + (midi - name.midi) // 12)
