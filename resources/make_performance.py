"""Generate the example `performance.mid`: python resources/make_performance.py

Nobody played it. The notes are our own encoding of Chopin's Prelude in A, Op. 28 No. 7, with
simplified inner parts. The rubato, spread chords, dynamics and pedal come from a seeded model.
"""

import math
import random
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate

import cesura_resources
from cesura.formats.scores.midi import writer as midi
from cesura.music import Note, Part, Performance, Pitch

TITLE = "Chopin, Prelude Op. 28 No. 7 (generated performance)"
TEMPO = 100
# The eight phrases share one rhythm, given as (onset, value) in quarters from their upbeat.
RIGHT_RHYTHM = [(0, 1), (1, 0.75), (1.75, 0.25), (2, 1), (3, 1), (4, 2)]
LEFT_RHYTHM = [(1, 1), (2, 1), (3, 1), (4, 2)]
# Chords are separated by commas, and the last of a phrase is repeated to fill its rhythm.
RIGHT_HAND = [
    "E4, C#5, D5, D4 G#4 B4",
    "D5 F#5, B#4 D#5, C#5 E5, C#5 A5",
    "E4 C#5, C#4 A#4, D4 B4, F#4 D5",
    "D4 G#4, D4 G#4, C#4 A4, C#4 C#5",
    "E4, C#5, D5, D4 G#4 B4",
    "D5 F#5, B#4 D#5, C#5 E5, C#5 E5 C#6, C#5 E5 C#6, A#4 C#5 E5 A#5 C#6",
    "A#4 C#5, A#4 C#5, B4 D5, A4 F#5, A4 F#5, G#4 F#5",
    "D4 G#4, D4 B4, C#4 A4, A4 C#5 A5",
]
LEFT_HAND = [
    "E2, E3 B3",
    "A2, A3 E4",
    "E2, E3 B3",
    "A1, E3 A3",
    "E2, E3 B3",
    "A2, A3 E4, A3 E4, F#3 C#4 E4 F#4",
    "B1, F#3 B3 D4, F#3 B3 D4, E3 B3 D4",
    "A1, E3 A3 E4",
]
LOUDNESS = [50, 56, 52, 48, 54, 70, 58, 44]
PHRASE, ROLLED_CHORD = 6, 34


def written_notes():
    """The piece as printed, in quarters from the upbeat."""
    notes = []
    for staff, hand, rhythm in ((1, RIGHT_HAND, RIGHT_RHYTHM), (2, LEFT_HAND, LEFT_RHYTHM)):
        for phrase, text in enumerate(hand):
            chords = text.split(",")
            for step, (onset, value) in enumerate(rhythm):
                start = PHRASE * phrase + Fraction(onset)
                for name in chords[min(step, len(chords) - 1)].split():
                    notes.append(Note("", start, Fraction(value), Pitch.parse(name), staff=staff))
    return sorted(notes, key=lambda note: (note.onset, note.pitch.midi))


def sixteenth_times(chance):
    """Each phrase presses on in its middle, the tempo drifts, and the end slows down."""
    count, drift, lengths = 4 * PHRASE * len(RIGHT_HAND), 0.0, []
    for step in range(count):
        drift = 0.9 * drift + chance.gauss(0, 0.012)
        arch = 0.08 * math.cos(2 * math.pi * (step / 4 + 0.5) / PHRASE)
        closing = 0.25 * max(1 - (count - step) / 28, 0)
        lengths.append(15 / TEMPO * (1 + drift + arch + closing))
    return list(accumulate(lengths, initial=0.5))


def perform(seed=7):
    chance = random.Random(seed)
    times, written, played = sixteenth_times(chance), written_notes(), []
    for note in written:
        chord = [other for other in written if other.onset == note.onset]
        melody = note is chord[-1]
        start, end = times[int(4 * note.onset)], times[int(4 * note.end)]
        onset = start + chance.gauss(0, 0.006) - 0.012 * melody
        if note.onset == ROLLED_CHORD:
            onset += 0.016 * chord.index(note)
        length = (end - onset) * chance.uniform(*((0.84, 0.96) if melody else (0.72, 0.9)))
        level = LOUDNESS[int(note.onset // PHRASE)] + 16 * melody - 2 * (note.onset % PHRASE)
        velocity = round(chance.gauss(level, 2.5))
        played.append(replace(note, onset=onset, duration=length, velocity=velocity))
    changes = [(start + 1, start + PHRASE) for start in range(0, PHRASE * len(LOUDNESS), PHRASE)]
    changes[5:7] = [(31, 34), (34, 36), (37, 40), (40, 42)]
    pedal = tuple((times[4 * down] + 0.12, times[4 * up] + 0.02) for down, up in changes)
    return Performance(tuple(played), (Part("Piano", 2),), pedal, TITLE)


if __name__ == "__main__":
    cesura_resources.path("examples", "performance.mid").write_bytes(midi.write(perform()))
