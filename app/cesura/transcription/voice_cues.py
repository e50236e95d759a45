"""Whether a hand is playing two lines, and which of them each note belongs to.

Two small networks judge a note by the chords of its hand before and after it: where they lie, and
how long and how loud their keys are played.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cesura.music import Note, TempoMap
from cesura.transcription.arrays import Floats, Ints
from cesura.transcription.bars import Bars
from cesura.transcription.roll import stack, ticks
from cesura.transcription.weights import apply_network, weights

_STEPS = (-4, -3, -2, -1, 1, 2, 3, 4)  # chords from a note's own
_NEIGHBOURS = np.array([step for step in range(-12, 13) if step])  # notes


class Odds(NamedTuple):
    """Log-odds that another voice sounds with a note, and that the note's is then the lower."""

    shared: float
    lower: float


def voice_odds(hand: Sequence[Note], bars: Bars, tempo: TempoMap) -> list[Odds]:
    features = cues(hand, bars, tempo)
    networks = (weights(f"noncommercial_voices_{name}") for name in Odds._fields)
    shared, lower = (apply_network(network, features) for network in networks)
    return list(map(Odds, shared.tolist(), lower.tolist()))


def cues(hand: Sequence[Note], bars: Bars, tempo: TempoMap) -> Floats:
    """The notes are in reading order, and last for as many quarters as their keys are down."""
    onset, held, key, loudness = np.array(
        [(float(n.onset), float(n.duration), n.pitch.midi, n.velocity or 64) for n in hand]
    ).T
    attacks, first, chord, sizes = np.unique(
        onset, return_index=True, return_inverse=True, return_counts=True
    )
    seconds = np.array([60 / tempo.tempo_at(at) for at in attacks.tolist()])[chord]
    gaps = np.diff(attacks, append=attacks[-1] + 1)
    length, bottom, top = np.log(held), key[first], key[first + sizes - 1]
    longest, loudest = np.maximum.reduceat(length, first), np.maximum.reduceat(loudness, first)
    shortest = np.minimum.reduceat(length, first)
    columns = [
        np.full(len(hand), hand[0].staff - 1),
        (key - 60) / 12,
        np.log(held * seconds) + 1.5,
        np.log(seconds),
        np.clip(length - np.log(gaps[chord]), -3, 3),
        np.log(gaps[chord]) + 1,
        length - shortest[chord],
        length - longest[chord],
        (loudness - loudest[chord]) / 15,
        (loudness - _smoothed(loudness, 10)) / 15,
        np.minimum(top[chord] - key, 14) / 6,
        np.minimum(key - bottom[chord], 14) / 6,
        key == top[chord],
        key == bottom[chord],
        sizes[chord] / 2,
        bars.level(np.array([ticks(at) for at in onset])) / 2 - 1,
    ]
    for step in _STEPS:
        other = np.clip(chord + step, 0, len(attacks) - 1)
        columns += [np.tanh((edge[other] - key) / 8) for edge in (top, bottom)]
        columns += [np.minimum(abs(top[other] - key), abs(bottom[other] - key)) <= 2]
        columns += [np.minimum(sizes[other], 3) / 2, np.log(gaps[other] / gaps[chord]) / 2]
        columns += [np.tanh(longest[other] - np.log(gaps[other]))]
    columns += _overlaps(onset, held, key, loudness, chord)
    # The texture around: how ragged its chords are, how it leaps, and how much is held over.
    textures = (
        np.minimum(sizes, 3) - 1.0,
        np.diff(sizes, prepend=sizes[0]) != 0,
        np.minimum(abs(np.diff(top, prepend=top[0])), 12) / 6,
        np.minimum(abs(np.diff(bottom, prepend=bottom[0])), 12) / 6,
        longest - np.log(gaps) > 0.5,
        np.minimum(longest - shortest, 2),
        (top - bottom == 12) * 1.0,
    )
    columns += [
        2 * _smoothed(each.astype(float), reach)[chord] for each in textures for reach in (4, 16)
    ]
    return stack(columns)


def _overlaps(
    onset: Floats, held: Floats, key: Floats, loudness: Floats, chord: Ints
) -> list[Floats]:
    """What sounds above and below each note, and how soon its own line seems to go on."""
    places = np.arange(len(key))[:, None] + _NEIGHBOURS
    others = np.clip(places, 0, len(key) - 1)
    real, higher = places == others, key[others] - key[:, None]
    later, chords = onset[others] - onset[:, None], chord[others] - chord[:, None]
    sounding = real & (later < 0) & (held[others] > -1.4 * later)
    covered = real & (later > 0) & (held[:, None] > 1.4 * later)
    columns = []
    for side in (higher > 0, higher < 0):
        columns += [np.minimum((group & side).sum(axis=1), 3) for group in (sounding, covered)]
        near = real & side & (abs(higher) > 2) & (abs(chords) <= 4)
        count = near.sum(axis=1)
        columns.append(count / 4)
        for values, scale in (loudness, 15), (np.log(held), 1):
            columns.append(
                ((values[others] - values[:, None]) * near).sum(axis=1) / (count + 0.1) / scale
            )
    for direction in (chords > 0, chords < 0):
        for reach in (2, 5):
            close = real & direction & (abs(higher) <= reach)
            columns.append(np.log(np.where(close, abs(chords), 12).min(axis=1)))
    return columns


def _smoothed(values: Floats, reach: int) -> Floats:
    window = np.full(2 * reach + 1, 1 / (2 * reach + 1))
    return np.convolve(np.pad(values, reach, mode="symmetric"), window, mode="valid")
