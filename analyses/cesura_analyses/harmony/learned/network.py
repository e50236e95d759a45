"""The files of fitted weights, and how several of them are heard together."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

import cesura_resources
from cesura_analyses.harmony.frames import Array, Frames
from cesura_analyses.harmony.learned.features import Features
from cesura_analyses.harmony.learned.layers import INTERVALS, Weights, run
from cesura_analyses.harmony.learned.outputs import (
    Chain,
    ChordOutputs,
    chord_outputs,
    key_outputs,
)
from cesura_analyses.harmony.learned.stretches import stretches

_LONGEST_EXAMPLE = 48  # In frames.


class Tuning(NamedTuple):
    """The constants of decoding. `fitting/harmony` chooses them all."""

    chain: float = 1.0
    alone: float = 0.0
    change: float = 0.0
    """The weights of the chord chain's scores, and what is added to that of a change."""
    key_chain: float = 1.0
    key_alone: float = 0.0
    key_change: float = 0.0
    cut: float = 0.0
    """The log odds above which a new inversion of the same chord may begin."""
    chord_sharpness: float = 1.0
    bass_sharpness: float = 1.0
    """Exponents that make a span's probabilities agree with how often they come true."""
    structural: float = 0.0
    fine: float = 0.0
    """What those levels of detail add to the score of a change."""
    echo: float = 0.95
    echo_chance: float = 0.9
    """How alike two frames must be for one to repeat the other, and how often its label does."""
    next_change: float = 0.0
    next_key_change: float = 0.0
    next_sharpness: float = 1.0
    """What the follower adds to the score of a change, and the exponent of its probabilities."""


class Network(NamedTuple):
    """What is fitted on one corpus. Two networks listen to the notes; two follow the analyst."""

    chords: Weights
    keys: Weights
    next_label: Weights
    next_key: Weights
    tuning: Tuning

    @classmethod
    def load(cls, path: Path) -> Network:
        parts = read_weights(path)
        tuning = Tuning(**{name: float(value) for name, value in parts.pop("tuning").items()})
        followers = parts.get("next_label", {}), parts.get("next_key", {})
        return cls(parts["chords"], parts["keys"], *followers, tuning)

    def save(self, path: Path) -> None:
        tuning = {name: np.array(value) for name, value in self.tuning._asdict().items()}
        write_weights(path, self._asdict() | {"tuning": tuning})


class Heard(NamedTuple):
    """Scores for each frame and, of the keys, for each stretch, which begins at one of `firsts`."""

    frames: ChordOutputs
    moves: Array
    firsts: Array
    keys: Chain
    key_moves: Array


class Ensemble(NamedTuple):
    """Networks whose scores are averaged, each with its share."""

    networks: Sequence[Network]
    shares: Sequence[float] = (1.0,)

    @property
    def tuning(self) -> Tuning:
        return Tuning(*self.mean([np.array(each.tuning) for each in self.networks]).tolist())

    def mean(self, arrays: Sequence[Array]) -> Array:
        return np.asarray(sum(share * a for share, a in zip(self.shares, arrays, strict=True)))

    def hear(self, evidence: Features, frames: Frames) -> Heard:
        chords, keys = [n.chords for n in self.networks], [n.keys for n in self.networks]
        heard = chord_outputs(self.mean([run(weights, evidence) for weights in chords]))
        summary, firsts = stretches(evidence, frames, heard)
        in_keys = key_outputs(self.mean([run(weights, summary) for weights in keys])).keys
        return Heard(heard, self._moves(chords), firsts, in_keys, self._moves(keys))

    def _moves(self, members: list[Weights]) -> Array:
        moves = self.mean([weights["moves"] for weights in members])
        return moves[INTERVALS.T].transpose(0, 2, 1, 3).reshape(12 * moves.shape[1], -1)


def genre(frames: Frames) -> str:
    """`song` for a voice over two staves, `example` for a few chords, and else `other`."""
    if frames.count < _LONGEST_EXAMPLE:
        return "example"
    is_song = frames.sung.any() and len(np.unique(frames.staff[~frames.sung])) == 2
    return "song" if is_song else "other"


def shipped_ensemble(frames: Frames, noncommercial: bool = True) -> Ensemble:
    """The open weights were fitted on songs and textbook examples, and have more say in those."""
    if not noncommercial:
        return Ensemble([shipped_network("open")])
    shares = json.loads(cesura_resources.path("harmony", "shares.json").read_bytes())
    share = shares[genre(frames)]
    return Ensemble([shipped_network("open"), shipped_network("noncommercial")], (share, 1 - share))


@cache
def shipped_network(name: str) -> Network:
    return Network.load(cesura_resources.path("harmony", f"{name}.npz"))


def read_weights(path: Path) -> dict[str, Weights]:
    parts: dict[str, dict[str, Array]] = {}
    with np.load(path) as arrays:
        shapes, values = json.loads(arrays["shapes"].tobytes()), arrays["values"]
    limits = np.cumsum([math.prod(shape) for shape in shapes.values()])
    pieces = np.split(values.astype(np.float32), limits[:-1])
    for (name, shape), piece in zip(shapes.items(), pieces, strict=True):
        part, _, within = name.partition("/")
        parts.setdefault(part, {})[within] = piece.reshape(shape)
    return dict(parts)


def write_weights(path: Path, parts: Mapping[str, Weights]) -> None:
    arrays = {f"{part}/{name}": a for part in parts for name, a in parts[part].items()}
    # One long array loads ten times faster than a hundred short ones.
    shapes = json.dumps({name: array.shape for name, array in arrays.items()})
    values = np.concatenate([array.ravel() for array in arrays.values()], dtype=np.float16)
    np.savez(path, shapes=np.frombuffer(shapes.encode(), np.uint8), values=values)
