"""What the networks are trained to lower. Tensors are by time, then row."""

from __future__ import annotations

import numpy as np
import torch
from examples import BASS, CHORD, KEY, LABEL_CHANGE, LOCAL_TONIC, TONES
from torch import Tensor
from torch.nn import functional

from cesura_analyses.harmony.learned.outputs import Chain, chord_outputs, key_outputs


def key_loss(outputs: Tensor, moves: Tensor, targets: Tensor, weights: Tensor) -> Tensor:
    heard, keys = key_outputs(outputs), targets[..., KEY]
    return (
        _choice(heard.keys.alone, keys, weights)
        + 0.3 * _choice(heard.tonicized, targets[..., LOCAL_TONIC], weights)
        + 3 * _chain(heard.keys, moves, keys, weights)
    )


def chord_loss(outputs: Tensor, moves: Tensor, targets: Tensor, weights: Tensor) -> Tensor:
    heard, chords = chord_outputs(outputs), targets[..., CHORD]
    return (
        _choice(heard.chords.alone, chords, weights)
        + 1.5 * _chain(heard.chords, moves, chords, weights)
        + 0.6 * _choice(heard.basses, targets[..., BASS], weights)
        + _yes_or_no(heard.cuts, targets[..., LABEL_CHANGE])
        + 2 * _yes_or_no(heard.tones, targets[..., TONES, None] >> torch.arange(12) & 1)
        + 0.25 * _choice(heard.keys, targets[..., KEY], weights)
        + 0.15 * _choice(heard.tonicized, targets[..., LOCAL_TONIC], weights)
    )


def _choice(scores: Tensor, targets: Tensor, weights: Tensor) -> Tensor:
    losses = functional.cross_entropy(scores.flatten(0, 1), targets.flatten(), reduction="none")
    return (losses * weights.flatten()).mean()


def _yes_or_no(scores: Tensor, targets: Tensor) -> Tensor:
    return functional.binary_cross_entropy_with_logits(scores, targets.float())


def _chain(chain: Chain, moves: Tensor, states: Tensor, weights: Tensor) -> Tensor:
    """Has the gradient of a conditional random field's loss: expected less observed counts."""
    staying, entering = chain.staying * (weights > 0)[..., None], chain.entering
    with torch.no_grad():
        counts = _expected_counts(staying, entering, moves)
    scores = (staying, entering, moves)
    expected = sum((s * torch.from_numpy(c)).sum() for s, c in zip(scores, counts, strict=True))
    changes = entering[1:].gather(-1, states[1:, :, None])[..., 0] + moves[states[:-1], states[1:]]
    observed = staying.gather(-1, states[..., None]).sum()
    observed = observed + (changes * (states[1:] != states[:-1])).sum()
    return (expected - observed) / states.numel()


def _expected_counts(staying: Tensor, entering: Tensor, moves: Tensor) -> list[np.ndarray]:
    """Forward-backward, in numpy because autograd is slow over so many small steps."""
    stay = staying.softmax(-1).numpy() + 1e-12
    enter = entering.clamp(max=15).exp().numpy()
    move = moves.exp().fill_diagonal_(0).numpy()
    forward, arrived, backward = np.empty_like(stay), np.zeros_like(stay), np.ones_like(stay)
    before = np.ones_like(stay[0])
    for step in range(len(stay)):
        if step:
            arrived[step] = before @ move * enter[step]
        before = before + arrived[step]
        stay[step] /= (before * stay[step]).sum(-1, keepdims=True)
        before = forward[step] = before * stay[step]
    for step in range(len(stay) - 1, 0, -1):
        onward = backward[step] * stay[step]
        backward[step - 1] = onward + (onward * enter[step]) @ move.T
    onward = backward * stay
    pairs = np.tensordot(forward[:-1], (onward * enter)[1:], axes=([0, 1], [0, 1]))
    return [forward * backward, arrived * onward, pairs * move]
