"""The keyboard parts of the scores in `harmony/fit`, played by a simple model of a pianist.

The scores say how music is written. The few constants of touch.py say how long keys stay down;
they were set by looking at the lengths of notes in `performances/`.
"""

import os
import sys
import zlib
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from cesura.formats.scores.musicxml.read import score as musicxml
from cesura.transcription.bars import Bars
from cesura.transcription.roll import QUARTER, Roll, ticks

sys.path.append(str(Path(__file__).parents[1]))
from touch import key_times, passages

FOLDS = 2


@dataclass
class Piece:
    """`notes` has rows of onset, key, end, staff (0 for a singer's) and whether it is staccato."""

    notes: np.ndarray
    bars: Bars
    fold: int


@dataclass
class Rendition:
    roll: Roll
    staves: np.ndarray
    ends: np.ndarray
    bars: Bars


def pieces():
    found = []
    for path in sorted(Path(os.environ["CESURA_CORPUS"]).glob("harmony/fit/*/*/score.mxl")):
        score = musicxml.read(path.read_bytes(), path.name).music
        keyboards = [index for index, part in enumerate(score.parts) if part.staves == 2]
        if len(keyboards) != 1:
            continue
        home = home_staves([note for note in score.notes if note.part == keyboards[0]])
        rows = [
            (
                ticks(note.onset),
                note.pitch.midi,
                ticks(note.end),
                home[note.voice] if note.part == keyboards[0] else 0,
                any(mark.startswith("stacc") for mark in note.articulations),
            )
            for note in score.notes
            if note.duration and note.part in (0, keyboards[0]) and note.end <= score.end
        ]
        if {1, 2} - {row[3] for row in rows}:
            continue
        fold = zlib.crc32(path.parent.name.split("-")[0].encode()) % FOLDS
        found.append(Piece(np.array(rows), Bars(score.measures), fold))
    return found


def home_staves(notes):
    """A voice that crosses to the other staff is still played by its own hand."""
    printed = Counter((note.voice, note.staff) for note in notes)
    return {voice: 1 if printed[voice, 1] >= printed[voice, 2] else 2 for voice, _ in printed}


def texture(piece, chance):
    """Accompaniments are mostly chords. Solo music also has a tune on top, and bare lines."""
    kind = chance.choice(["as written", "tune", "figures", "lines"], p=[0.33, 0.12, 0.22, 0.33])
    played = piece.notes[piece.notes[:, 3] > 0]
    tune = piece.notes[piece.notes[:, 3] == 0] + [0, 0, 0, 1, 0]
    if kind == "figures" and len(tune):
        played = tune_over_figures(tune, played, chance)
    elif kind == "tune":
        covered = np.zeros(len(played), dtype=bool)
        for onset, key, end, *_ in tune:
            covered |= (played[:, 0] < end) & (played[:, 2] > onset) & (played[:, 1] >= key)
        played = np.vstack([played[~covered], tune])
    elif kind == "lines":
        outer_first = played[np.argsort(played[:, 1] * np.where(played[:, 3] == 1, -1, 1))]
        played = outer_first[np.unique(outer_first[:, [0, 2, 3]], axis=0, return_index=True)[1]]
        # In counterpoint the hands come much closer than under a song.
        left = played[:, 3] == 2
        apart = played[~left, 1].mean() - played[left, 1].mean()
        played[:, 1] += np.where(left, 1, -1) * round(max(apart - chance.uniform(8, 20), 0) / 2)
    # Of two voices on one key, the longer is played.
    played = played[np.argsort(-played[:, 2], kind="stable")]
    return played[np.unique(played[:, :2], axis=0, return_index=True)[1]]


def tune_over_figures(tune, played, chance):
    """The right hand takes the singer's line or the piano's top one, the left the other staff's."""
    figures = played[played[:, 3] == chance.integers(1, 3)]
    if figures[0, 3] == 2 and chance.random() < 0.5:
        tune = played[played[:, 3] == 1][::-1]
        tune = tune[np.unique(tune[:, 0], return_index=True)[1]]
    # Where the tune rests for long, a pianist would share the figures between the hands.
    sung = np.searchsorted(tune[:, 0], figures[:, :1] + [-3 * QUARTER, 2 * QUARTER])
    figures = figures[sung[:, 0] < sung[:, 1]]
    figures[:, 3] = 2
    figures[:, 1] += round(chance.uniform(50, 61) - figures[:, 1].mean())
    tune[:, 1] += round(figures[:, 1].mean() + chance.uniform(13, 21) - tune[:, 1].mean())
    return np.vstack([figures, tune])


def perform(piece, chance, notes=None, exactly=False):
    onset, midi, end, staff, dotted = (texture(piece, chance) if notes is None else notes).T
    gaps = np.diff(np.unique(np.append(onset, piece.bars.end)))
    usual_gap = np.exp(chance.uniform(np.log(0.09), np.log(0.55)))
    tick = np.clip(usual_gap / np.median(gaps), 0.17 / QUARTER, 2.4 / QUARTER)
    pedal = pedalling(piece.bars, onset, tick, chance)
    clock = np.array([[0, 1e6 * QUARTER], [0, 1e6 * QUARTER * tick]])
    release = end
    if not exactly:
        lift = Roll(midi, onset, end, pedal, clock).pedal_lift(onset + int(0.15 / tick))
        pedalled = lift > onset + 0.15 / tick
        stem = np.unique(np.column_stack([staff, onset, end]), axis=0, return_inverse=True)[1]
        seconds = key_times(end * tick - onset * tick, stem.ravel(), pedalled, dotted, chance)
        seconds = np.minimum(seconds, until_struck_again(onset * tick, midi, chance))
        release = onset + (seconds / tick).astype(int)
    return Rendition(Roll(midi, onset, release, pedal, clock), staff, end, piece.bars)


def pedalling(bars, onsets, tick, chance):
    """The pedal is changed at bars or beats, in passages that make up more or less of the piece."""
    share = chance.choice([0, 0.3, 0.7, 1])
    attacks = np.unique(onsets)
    levels = bars.level(attacks) + chance.normal(0, 0.5, len(attacks))
    changes = attacks[levels < chance.uniform(0.7, 2.2)]
    stretches = np.column_stack([changes[:-1] + 0.12 / tick, changes[1:] + 0.02 / tick]).astype(int)
    used = passages(len(stretches), 4, chance) < share
    return stretches[used & (stretches[:, 1] > stretches[:, 0])]


def until_struck_again(onset, midi, chance):
    """A key must come up some time before it can go down again."""
    order, limit = np.lexsort((onset, midi)), np.full(len(onset), np.inf)
    gaps = np.diff(onset[order])
    room = np.maximum(gaps - 0.11 * np.exp(chance.normal(0, 0.4, len(gaps))), 0.35 * gaps)
    limit[order[:-1]] = np.where(np.diff(midi[order]) == 0, room, np.inf)
    return limit
