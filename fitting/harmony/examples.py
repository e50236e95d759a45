"""Pieces as arrays of features and targets, and random batches of them."""

from __future__ import annotations

import pickle
import re
import zlib
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import numpy as np
from pieces import Piece, read_table

from cesura.music import Performance, Score
from cesura.tonal import ChordLabel, Key, Roman
from cesura_analyses.harmony.frames import EPSILON, Array, Frames
from cesura_analyses.harmony.learned.features import Features, features
from cesura_analyses.harmony.learned.outputs import ChordOutputs
from cesura_analyses.harmony.learned.stretches import stretches
from cesura_analyses.harmony.vocabulary import chord_state, key_state

CHORD, BASS, KEY, LABEL_CHANGE, TONES, LOCAL_TONIC = range(6)
_DEGREES = ["I", "II", "III", "IV", "V", "VI", "VII"]
_SCALES = [(0, 2, 4, 5, 7, 9, 11), (0, 2, 3, 5, 7, 8, 10)]
# A piece is shown as written this often, if it has other versions.
_AS_WRITTEN = 0.75
_MOST_NOTES_PLAYED = 900


class Example(NamedTuple):
    """`targets` has a row for each frame, with the columns named above; -1 where unlabelled."""

    features: Features
    targets: Array
    weights: Array
    frames: Frames | None = None


def cached_versions(piece: Piece, cache: Path) -> list[Example]:
    path = cache / f"{piece.group}-{piece.folder.name}.pickle"
    if not path.exists():
        cache.mkdir(parents=True, exist_ok=True)
        path.write_bytes(pickle.dumps(versions(piece)))
    return list(pickle.loads(path.read_bytes()))


def versions(piece: Piece) -> list[Example]:
    """One piece as written and, if it is short, without its voice and as it might be played."""
    random = np.random.default_rng(zlib.crc32(piece.folder.name.encode()))
    score, labels, seconds = piece.score(), piece.labels(), random.uniform(0.4, 0.9)
    if not _is_in_step(score, piece):
        print(f"{piece.folder} is left out: its tables do not keep time with its score")
        return []
    examples = [_example(labels, Frames(score))]
    if len(score.notes) <= _MOST_NOTES_PLAYED:
        sung = {note.part for note in score.notes if note.lyrics}
        others = {note.part for note in score.notes} - sung
        if sung and others:
            examples.append(_example(labels, Frames(score.only_parts(others))))
        if random.random() < 0.5:
            examples.append(_example(labels, Frames(_played(score, seconds, random)), seconds))
    return examples


def _is_in_step(score: Score, piece: Piece) -> bool:
    rows = read_table(piece.folder / "notes.tsv")
    attacks = {(str(note.onset), note.pitch.pitch_class) for note in score.notes}
    return sum((row["onset"], int(row["midi"]) % 12) in attacks for row in rows) > 0.9 * len(rows)


def _played(score: Score, seconds: float, random: np.random.Generator) -> Performance:
    notes = (
        replace(
            note,
            onset=float(note.onset) * seconds,
            duration=float(note.duration) * seconds * random.uniform(0.6, 1.1),
            part=0,
            staff=1,
            lyrics=(),
        )
        for note in score.notes
        if note.duration
    )
    return Performance(tuple(notes))


def _targets(label: dict[str, str]) -> tuple[int, ...]:
    key = Key.parse(label["key"])
    if "roman" in label:
        roman = Roman.parse(label["roman"])
        chord = roman.chord(key)
        local = key_state(roman.target.tonicized(key) if roman.target else key)
    else:
        chord, local = ChordLabel.parse(label["chord"]), _applied_to(label["dcml"], key_state(key))
    tones = sum(1 << pitch_class for pitch_class in chord.pitch_classes)
    return chord_state(chord), int(label["bass_pc"]), key_state(key), 0, tones, local


def _applied_to(dcml: str, key: int) -> int:
    for signs, numeral in reversed(re.findall(r"/([#b]*)([IV]+|[iv]+)", dcml.split("-")[0])):
        step = _SCALES[key % 2][_DEGREES.index(numeral.upper())]
        key = (key // 2 + step + signs.count("#") - signs.count("b")) % 12 * 2 + numeral.islower()
    return key


def _example(labels: list[dict[str, str]], frames: Frames, seconds: float = 1.0) -> Example:
    starts, ends = (
        np.array([float(Fraction(label[edge])) for label in labels]) for edge in ("start", "end")
    )
    times = np.array(frames.times, dtype=float) / seconds + EPSILON
    index = np.searchsorted(starts, times) - 1
    targets = np.array([_targets(label) for label in labels])[index]
    named = targets[:, [CHORD, BASS]]
    targets[:, LABEL_CHANGE] = np.append(True, (named[1:] != named[:-1]).any(axis=1))
    targets[(index < 0) | (times >= ends[index])] = -1
    halved = (a.astype(np.float16) if a.dtype == np.float32 else a for a in features(frames))
    del frames.music, frames.times
    # Accuracy is a share of time, but a long frame tells no more than a few short ones.
    return Example(Features(*halved), targets, np.sqrt(np.clip(2 * frames.length, 0.25, 4)), frames)


def widened(evidence: Features) -> Features:
    """The features in full precision; they are cached in half."""
    return Features(*(a.astype(np.float32) if a.dtype == np.float16 else a for a in evidence))


def by_stretch(example: Example, heard: ChordOutputs) -> Example:
    """The example as the key network sees it."""
    assert example.frames
    summary, firsts = stretches(widened(example.features), example.frames, heard)
    middles = (firsts + np.append(firsts[1:], example.frames.count)) // 2
    lengths = np.add.reduceat(example.frames.length, firsts)
    return Example(summary, example.targets[middles], np.sqrt(np.clip(lengths, 0.25, 4)))


def _joined(excerpts: list[tuple[Example, int, int]]) -> Example:
    """Those ranges of frames, one after another."""
    columns, position = [], 0
    for (evidence, targets, weights, _), first, last in excerpts:
        heard = slice(*np.searchsorted(evidence.sounding_cells, [12 * first, 12 * last]))
        cells = evidence.sounding_cells[heard] + 12 * (position - first)
        by_frame = (evidence.cells, evidence.frames, targets, weights)
        columns.append((evidence.soundings[heard], cells, *(a[first:last] for a in by_frame)))
        position += last - first
    *evidence_arrays, targets, weights = map(np.concatenate, zip(*columns, strict=True))
    return Example(Features(*evidence_arrays), targets, weights)


def batches(
    pieces: list[list[Example]], rows: int, length: int, power: float, random: np.random.Generator
) -> Iterator[Example]:
    """Endless batches of `rows` × `length` frames. Short pieces share a row.

    A piece's chance of being drawn goes by its number of labels, raised to `power`.
    Excerpts are centred on labels, so that little time goes on long runs over one chord.
    """
    chances = np.array([len(_label_starts(piece[0])) for piece in pieces]) ** power
    while True:
        excerpts = []
        for _ in range(rows):
            room = length
            while room:
                piece = pieces[random.choice(len(pieces), p=chances / chances.sum())]
                example = piece[
                    0 if random.random() < _AS_WRITTEN else -random.integers(1, 3) % len(piece)
                ]
                spare = max(len(example.targets) - room, 0)
                middle = random.choice(_label_starts(example))
                first = int(np.clip(middle - random.integers(room), 0, spare))
                last = min(first + room, len(example.targets))
                excerpts.append((example, first, last))
                room -= last - first
        yield _joined(excerpts)


def _label_starts(example: Example) -> Array:
    return np.flatnonzero(np.diff(example.targets[:, CHORD], prepend=-2))
