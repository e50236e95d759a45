"""What the channels of the networks' outputs mean. The fitting reads its tensors with this too."""

from __future__ import annotations

from typing import Any, NamedTuple

from cesura_analyses.harmony.vocabulary import KINDS

KEY_CHANNELS = 3 * 2 + 3
CHORD_CHANNELS = 3 * len(KINDS) + 8


class Chain(NamedTuple):
    """`alone` judges each frame by itself; the others score staying in a state and entering it."""

    alone: Any
    staying: Any
    entering: Any


class KeyOutputs(NamedTuple):
    """`tonicized` scores the key that the chord is applied to."""

    keys: Chain
    tonicized: Any


class ChordOutputs(NamedTuple):
    """`cuts` are the odds that a new chord or inversion begins, `tones` those of each pitch class
    being in the chord. The keys are a first guess, from the nearest bars."""

    chords: Chain
    basses: Any
    cuts: Any
    tones: Any
    keys: Any
    tonicized: Any


def key_outputs(y: Any) -> KeyOutputs:
    return KeyOutputs(_chain(y, 2), _states(y[..., -2:]))


def chord_outputs(y: Any) -> ChordOutputs:
    return ChordOutputs(
        _chain(y, len(KINDS)),
        y[..., -7],
        3 * y[..., -6].mean(-1),
        y[..., -5],
        _states(y[..., -4:-2]),
        _states(y[..., -2:]),
    )


def _chain(y: Any, kinds: int) -> Chain:
    alone, staying, entering = (_states(y[..., n * kinds : (n + 1) * kinds]) for n in range(3))
    change = 3 * y[..., 3 * kinds].mean(-1)[..., None] - 3
    return Chain(alone, 0.5 * staying + 0.3 * alone, entering + change)


def _states(y: Any) -> Any:
    return y.reshape(*y.shape[:-2], -1)
