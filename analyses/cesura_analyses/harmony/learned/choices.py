"""The labels and keys that may come next, and all that speaks for each of them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cesura_analyses.harmony.frames import Array
from cesura_analyses.harmony.learned.beliefs import BASS, CHORD, KEY, Beliefs
from cesura_analyses.harmony.learned.precedents import Neighbours, Precedents, inversion, numeral
from cesura_analyses.harmony.learned.ranker import Choices
from cesura_analyses.harmony.vocabulary import CHORD_STATES, CHORD_TONES, KEY_STATES, KINDS

_LIKELY_CHORDS, _LIKELY_LABELS, _LIKELY_KEYS = 5, 5, 3
# A neighbour counts by exp(_SHARPNESS * (cosine - 1)), against a doubt of _PRIOR.
_SHARPNESS, _PRIOR = 10.0, 0.1
_TONES = CHORD_TONES.astype(np.float32)


class Situation(NamedTuple):
    """Some frames, each with the label before it and the frames at which that label and its key
    began. `cut` is true where the analyst has said that a label ends."""

    frames: Array
    before: Array
    label_since: Array
    key_since: Array
    cut: Array

    def only(self, rows: Array) -> Situation:
        return Situation(*(column[rows] for column in self))


def label_choices(beliefs: Beliefs, past: Precedents, now: Situation) -> tuple[Array, Choices]:
    """The candidates, by frame and rank, and their description. The first is to go on as before."""
    frames, before, rows = now.frames, now.before, np.arange(len(now.frames))[:, None]
    near = Neighbours(*(each[frames - past.first] for each in past.neighbours))
    chords, basses = beliefs.chords.after(frames, before[:, CHORD]), beliefs.basses[frames]
    labels = _candidate_labels(chords, basses, before, near)
    chord, bass, at = labels[..., CHORD], labels[..., BASS], frames[:, None]
    root, kind = np.divmod(chord, len(KINDS))
    bass_chance = basses[rows, bass] / (basses @ _TONES.T)[rows, chord]
    same = labels == before[:, None]
    stays = same[..., CHORD] & same[..., BASS]
    degree, cells = numeral(labels), beliefs.evidence.cells
    sounding = cells[frames, :, 0]
    alone = beliefs.heard.frames.chords.alone[frames]
    said = near.labels[:, None] == labels[:, :, None, None]
    sources, shifts = near.frames[:, None], near.shifts[:, None]
    thought = beliefs.chords.chances[
        sources, (chord[..., None, None] - shifts * len(KINDS)) % CHORD_STATES
    ]
    thought_bass = beliefs.basses[sources, (bass[..., None, None] - shifts) % 12]
    both = said[..., CHORD] & said[..., BASS]
    each = [
        _log(chords[rows, chord]),
        _log(bass_chance),
        chords[rows, chord] * bass_chance,
        _log(beliefs.chords.chances[at, chord]),
        (alone[rows, chord] - alone.max(axis=1, keepdims=True)).clip(-12) / 4,
        _log(basses[rows, bass]),
        stays,
        stays * beliefs.cuts[at].clip(-10, 10) / 4,
        same[..., :KEY],
        (sounding @ _TONES.T)[rows, chord] / 3,
        (sounding @ (1 - _TONES.T))[rows, chord],
        cells[at[..., None], bass[..., None], [1, 15, 16, 17]],
        np.log1p(past.numerals[:, degree]).transpose(1, 2, 0) / 2,
        past.kinds[kind],
        past.inversions[inversion(labels)],
        np.log1p(past.times_taken(before[:, None], labels)),
        *_votes(near, [said[..., CHORD], both, thought, thought * thought_bass]),
        both[..., 0] * _closeness(near)[:, None, :, 0],
        stays[..., None] * _change_votes(near, 0, beliefs.cut_chances)[:, None],
        _one_of(kind, len(KINDS)),
        _one_of(degree % CHORD_STATES // len(KINDS), 12),
        _one_of(inversion(labels), 4),
        _one_of((root - before[:, None, CHORD] // len(KINDS)) % 12, 12),
    ]
    shared = [
        *_circumstances(beliefs, past, now, near),
        past.rhythm[frames - past.first],
        np.full(len(frames), past.bass_above),
        beliefs.cuts[frames].clip(-10, 10) / 4,
        _log(beliefs.chords.chances[frames - 1, before[:, CHORD]]),
        _log(beliefs.basses[frames - 1, before[:, BASS]]),
        _log(beliefs.chords.chances[now.label_since, before[:, CHORD]]),
        _change_votes(near, 0, beliefs.cut_chances),
        _one_of(inversion(before), 4),
        before[:, KEY] % 2,
    ]
    prior = np.log(chords[rows, chord] * bass_chance + 1e-4)
    return labels, _choices(each, shared, prior, 12 * chord + bass)


def key_choices(
    beliefs: Beliefs, past: Precedents, now: Situation, labels: Array
) -> tuple[Array, Choices]:
    """The same for the keys of the `labels` that begin at those frames."""
    frames, old, rows = now.frames, now.before[:, KEY, None], np.arange(len(labels))[:, None]
    near = Neighbours(*(each[frames - past.first] for each in past.neighbours))
    steps, chances = beliefs.stretch[frames], beliefs.keys.chances
    after = beliefs.keys.after(steps, old[:, 0])
    others = np.where(np.arange(KEY_STATES) == old, 0, after + chances[steps])
    likely = np.argsort(-others, axis=1)[:, :_LIKELY_KEYS]
    keys = np.column_stack([old, likely, near.labels[:, 0, 0, KEY]])
    root, kind = np.divmod(labels[:, CHORD, None], len(KINDS))
    said = near.labels[:, None, ..., KEY] == keys[..., None, None]
    moved_back = (keys[..., None, None] - 2 * near.shifts[:, None]) % KEY_STATES
    thought = chances[beliefs.stretch[near.frames[:, None]], moved_back]
    around: Array = np.clip(steps[:, None, None] + [-3, -1, 0, 1, 3, 8, 20], 0, len(chances) - 1)
    nearby, stays = chances[around, keys[..., None]], keys == old
    each = [
        _log(after[rows, keys]),
        after[rows, keys],
        nearby,
        _log(nearby[..., 1:4]),
        stays,
        keys % 2,
        keys == past.left_key,
        past.keys[keys],
        *_votes(near, [said, thought, said & near.changes[:, None, ..., 1]]),
        said[..., 0] * _closeness(near)[:, None, :, 0],
        stays[..., None] * _change_votes(near, 1, beliefs.key_changes)[:, None],
        _one_of((root - keys // 2) % 12, 12),
        _one_of((keys // 2 - old // 2) % 12, 12),
    ]
    time = beliefs.frames
    shared = [
        *_circumstances(beliefs, past, now, near),
        np.tile(past.modulating, (len(frames), 1)),
        np.log1p((time.start[frames] - time.start[now.key_since]) / time.bar[frames]) / 2,
        _log(chances[beliefs.stretch[now.key_since], old[:, 0]]),
        _log(chances[beliefs.stretch[past.first - 1], old[:, 0]]),
        _change_votes(near, 1, beliefs.key_changes),
        _one_of(kind[:, 0], len(KINDS)),
        old % 2,
        numeral(now.before) % CHORD_STATES < len(KINDS),
        np.full(len(frames), np.log(len(chances)) / 2 - 2),
    ]
    return keys, _choices(each, shared, np.log(after[rows, keys] + 1e-4), keys)


def _candidate_labels(chords: Array, basses: Array, before: Array, near: Neighbours) -> Array:
    """The label before, the likeliest others, and those of the most similar decided frames."""
    rows = np.arange(len(before))[:, None]
    likely = np.argpartition(-chords, _LIKELY_CHORDS, axis=1)[:, :_LIKELY_CHORDS]
    joint = np.sqrt(basses[:, None]) * _TONES[likely]
    joint *= chords[rows, likely, None] / joint.sum(axis=2, keepdims=True)
    joint[rows[:, 0], :, before[:, BASS]] *= likely != before[:, CHORD, None]
    rank, bass = np.divmod(np.argsort(-joint.reshape(len(rows), -1))[:, :_LIKELY_LABELS], 12)
    others = np.stack([likely[rows, rank], bass, bass], axis=2)
    labels = np.concatenate([before[:, None], others, near.labels[:, ::2, 0]], axis=1)
    unknown = near.cosines[:, ::2, 0] <= -1
    labels[:, -2:] = np.where(unknown[..., None], before[:, None], labels[:, -2:])
    labels[..., KEY] = before[:, None, KEY]
    return labels


def _circumstances(
    beliefs: Beliefs, past: Precedents, now: Situation, near: Neighbours
) -> list[Array]:
    time, frames = beliefs.frames, now.frames
    held = time.start[frames] - time.start[now.label_since]
    return [
        now.cut,
        beliefs.evidence.frames[frames[:, None], [0, 1, 2, 3, 8, 16, 17, 20]],
        np.log2(held / time.bar[frames] + 0.03).clip(max=3) / 2,
        np.log2(held / time.beat[frames] + 0.1).clip(max=3) / 2,
        np.tile([np.log1p(past.count) / 4, past.agreement], (len(frames), 1)),
        near.cosines[..., 0].clip(0),
        _closeness(near)[..., 0],
    ]


def _closeness(near: Neighbours) -> Array:
    return np.asarray(np.exp(_SHARPNESS * (near.cosines - 1)))


def _votes(near: Neighbours, questions: list[Array]) -> list[Array]:
    weights = _closeness(near)
    weights /= weights.sum(axis=2, keepdims=True) + _PRIOR
    return [np.einsum("fcvn,fvn->fcv", each.astype(np.float32), weights) for each in questions]


def _change_votes(near: Neighbours, which: int, expected: Array) -> Array:
    answers = [near.changes[:, None, ..., which], expected[near.frames[:, None]]]
    return np.concatenate(_votes(near, answers), axis=2)[:, 0]


def _log(chances: Array) -> Array:
    return np.asarray(np.log(chances + 1e-5) / 4)


def _one_of(index: Array, count: int) -> Array:
    return np.asarray(index[..., None] == np.arange(count))


def _choices(each: Sequence[Array], shared: Sequence[Array], prior: Array, names: Array) -> Choices:
    """A candidate that is there twice is ruled out the second time."""
    twice = np.tril(names[:, :, None] == names[:, None], -1).any(axis=2)
    return Choices(
        np.concatenate([np.atleast_3d(column) for column in each], axis=2, dtype=np.float32),
        np.concatenate([c.reshape(len(c), -1) for c in shared], axis=1, dtype=np.float32),
        np.where(twice, -np.inf, prior).astype(np.float32),
    )
