"""Fit the networks that tell a hand's voices apart: python fitting/transcription/fit_voices.py

Quantizes each performance of `concerts` under CESURA_CORPUS with a marker on every downbeat, and
learns the composers' voices of the notes as they were shared between the hands. A quarter of the
pieces is left out, for tests/benchmarks/transcription_notation.py.
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from network import Network

sys.path.insert(0, str(Path(__file__).parents[2] / "tests" / "benchmarks"))
from concerts import concerts, printed_notes, quantized

from cesura.transcription.bars import Bars
from cesura.transcription.voice_cues import cues

ROUNDS, NOTES_PER_STEP, SIZES = 10, 256, (64, 32)
NEAR = 16  # notes on either side, among which another voice is looked for


def examples(folder):
    """The cues of each note, whether another voice sounds with it, and whether that is above."""
    chain = quantized(folder)._writer.chain()
    score, printed = chain.score, printed_notes(folder, chain.playing.music)
    held = {note.id: note.duration for note in chain.notation.notes(0)}
    for staff in (1, 2):
        hand = [
            replace(n, duration=held[n.id]) for n in score.notes if n.staff == staff and n.duration
        ]
        features = cues(hand, Bars(score.measures), score.tempo)
        answers = np.array([answer(hand, index, printed) for index in range(len(hand))])
        known = ~np.isnan(answers[:, 0])
        yield features[known], answers[known]


def answer(hand, index, printed):
    own = printed.get(hand[index].id)
    if not (own and own.duration):
        return np.nan, np.nan
    near = filter(None, (printed.get(n.id) for n in hand[max(index - NEAR, 0) : index + NEAR]))
    others = [
        note.pitch.midi - own.pitch.midi
        for note in near
        if (note.part, note.voice) != (own.part, own.voice)
        if note.onset < own.end and own.onset < note.end
    ]
    return bool(others), np.mean(np.sign(others)) > 0 if others else np.nan


def fit(features, wanted):
    chance = np.random.default_rng(0)
    network = Network([features.shape[1], *SIZES], chance)
    for turn in range(ROUNDS):
        order = chance.permutation(len(wanted))
        for rows in np.array_split(order, len(order) // NOTES_PER_STEP):

            def slope(scores, wanted=wanted[rows]):
                return (0.5 + 0.5 * np.tanh(scores / 2) - wanted) / len(wanted)

            network.learn(features[rows], slope, 0.004 * (1 - turn / ROUNDS))
    return network


def fit_both(found):
    features, answers = (np.vstack(each) for each in zip(*found, strict=True))
    shared = answers[:, 0] > 0
    fit(features, answers[:, 0]).save("noncommercial_voices_shared")
    fit(features[shared], answers[shared, 1]).save("noncommercial_voices_lower")


if __name__ == "__main__":
    fit_both([each for folder in concerts(held_out=False) for each in examples(folder)])
