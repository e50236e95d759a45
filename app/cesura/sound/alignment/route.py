"""The way of a recording through a score, to within a few frames.

A Viterbi search has a state for each attack and one for sound that is not this music: silence,
applause, another movement. It may enter and leave the score anywhere, at a price. Once it has
found the music it follows only the likeliest places, so its cost does not grow with the score.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cesura.framework.tasks import report_progress
from cesura.sound.alignment.attacks import Attacks
from cesura.sound.alignment.hearing import Hearing
from cesura.sound.decoding import Array

STEP = 3
"""The frames that make one step of the search."""

# Any sound resembles an attack this much, so only what is beyond it counts as a gain.
_MERE_LIKENESS = 0.3
# The weight of notes that begin as the score has them, against that of notes that sound.
_BEGINNING = 2.0
# The prices of going on to the next attack, of skipping one, and of a repeat or a jump.
_ADVANCE, _SKIP, _LEAP = 0.6, 0.35, 1.0
# The prices of entering and of leaving the score in its middle.
_ENTER, _LEAVE = 14.0, 14.0
# Two runs that are at most this many attacks apart are joined.
_BRIDGED = 48
# Every `_CHUNK` steps, the search narrows to the best few blocks of `_BLOCK` attacks.
_CHUNK, _BLOCK, _BLOCKS_KEPT = 48, 64, 8


class Run(NamedTuple):
    """Attacks in the order in which they are played without a break, and the frame of each."""

    attacks: Array
    frames: Array
    gain: float


def find_runs(hearing: Hearing, attacks: Attacks) -> list[Run]:
    """The stretches of the recording that follow the score, each with its attacks."""
    sounding, beginning = _steps(hearing)
    origins, costs = _origins(attacks)
    count = len(attacks)
    entry, leave = np.full(count, _ENTER, np.float32), np.full(count, _LEAVE, np.float32)
    entry[0], leave[list(attacks.endings)] = 2, 0
    totals, outside = np.full(count, -np.inf, np.float32), 0.0
    history, exits = [], []
    for first in range(0, len(sounding), _CHUNK):
        report_progress(first, len(sounding))
        active = _active(totals, outside, attacks)
        place = np.full(count + 1, len(active))
        place[active] = np.arange(len(active))
        sources, prices = place[origins[:, active]], costs[:, active]
        stay, arrive = _gains(
            sounding[first : first + _CHUNK], beginning[first : first + _CHUNK], attacks, active
        )
        now = np.append(totals[active], np.float32(-np.inf))
        into, out_of = entry[active], leave[active]
        seen = np.empty((len(stay) + 1, len(now)), np.float32)
        seen[0], outsides = now, np.empty(len(stay), np.float32)
        for step in range(len(stay)):
            before, outsides[step] = seen[step], outside
            moved = (
                np.maximum((before.take(sources) - prices).max(0), outside - into) + arrive[step]
            )
            leaving = before[:-1] - out_of
            best = int(leaving.argmax())
            exits.append(int(active[best]) if leaving[best] > outside else -1)
            outside = max(outside, float(leaving[best]))
            np.maximum(before[:-1], moved, out=seen[step + 1, :-1])
            seen[step + 1, :-1] += stay[step]
            seen[step + 1, -1] = -np.inf
        history.append((active, _moves(seen, sources, prices, arrive, outsides[:, None] - into)))
        totals[:] = -np.inf
        totals[active] = seen[-1, :-1]
    # A recording may be cut off in the middle of the music.
    last = int(totals.argmax()) if totals.max() - 2 > outside else -1
    paths = _traced(history, exits, origins, last)
    return [_run(path, sounding, beginning, attacks) for path in paths]


def joined(runs: list[Run], hearing: Hearing, attacks: Attacks) -> list[tuple[Array, Array]]:
    """Join runs with only a few attacks between them, which a trill or a slip has hidden."""
    groups: list[tuple[Array, Array]] = []
    for order, frames, _ in runs:
        if (
            groups
            and abs(order[0] - groups[-1][0][-1]) <= _BRIDGED
            and order[-1] > groups[-1][0][-1]
        ):
            old_order, old_frames = groups.pop()
            new = int(np.argmax(order > old_order[-1]))
            bridge = np.arange(old_order[-1], order[new] + 1)
            over = closed_route(hearing, attacks, bridge, int(old_frames[-1]), int(frames[new]))
            order = np.concatenate([old_order, bridge[1:-1], order[new:]])
            frames = np.concatenate([old_frames, over[1:-1], frames[new:]])
        groups.append((order, frames))
    return groups


def closed_route(hearing: Hearing, attacks: Attacks, order: Array, first: int, last: int) -> Array:
    """The frames of attacks in a given order, if those of the first and the last are known."""
    sounding, beginning = _steps(hearing.between(first, last + 1))
    if min(len(sounding), len(order)) < 2 or len(order) > 2 * len(sounding) - 1:
        return np.linspace(first, last, len(order))
    stay, arrive = _gains(sounding, beginning, attacks, order)
    totals = np.full(len(order), -np.inf)
    totals[0], moves = 0, np.zeros(stay.shape, np.int8)
    for step in range(1, len(stay)):
        ways = np.full((3, len(order)), -np.inf)
        ways[0], ways[1, 1:], ways[2, 2:] = totals, totals[:-1], totals[:-2] - _SKIP
        ways[1:] += arrive[step]
        totals = ways.max(0) + stay[step]
        moves[step] = ways.argmax(0)
        if step < len(stay) - 1:
            totals[-1] = -np.inf
    places, steps = [len(order) - 1], []
    for step in range(len(stay) - 1, 0, -1):
        if move := int(moves[step, places[-1]]):
            steps.append(step)
            places.append(places[-1] - move)
    known = first + STEP * np.array([0, *steps[::-1]])
    known[-1] = last
    frames: Array = np.interp(np.arange(len(order)), places[::-1], known)
    return frames


def _steps(hearing: Hearing) -> tuple[Array, Array]:
    """The hearing in steps of `STEP` frames: what sounds at the end of each, and what begins."""
    sounding, beginning = hearing.sounding, hearing.beginning
    count = len(sounding) // STEP
    shape = count, STEP, sounding.shape[1]
    sounding, beginning = (each[: count * STEP].reshape(shape) for each in (sounding, beginning))
    return sounding[:, -1], beginning.mean(1)


def _gains(sounding: Array, beginning: Array, attacks: Attacks, some: Array) -> tuple[Array, Array]:
    """At each step, the gain for being at each attack, and that for arriving at it."""
    stay = sounding @ attacks.sounding[some].T
    stay -= _MERE_LIKENESS * np.linalg.norm(sounding, axis=1, keepdims=True)
    return stay, _BEGINNING * (beginning @ attacks.beginning[some].T) - _ADVANCE


def _origins(attacks: Attacks) -> tuple[Array, Array]:
    """For each attack, those that it can come from and the price. Fast notes may be skipped."""
    count = len(attacks)
    origins = np.arange(count) - np.arange(1, 4)[:, None]
    costs = np.repeat(_SKIP * np.arange(3, dtype=np.float32)[:, None], count, 1)
    origins[origins < 0] = count
    used: dict[int, int] = {}
    for source, target in attacks.leaps:
        # A leap takes the place of the longest skip, and a second one gets a row of its own.
        row = used[target] = used.get(target, 1) + 1
        if row == len(origins):
            origins = np.vstack([origins, np.full(count, count)])
            costs = np.vstack([costs, costs[-1]])
        origins[row, target], costs[row, target] = source, _LEAP
    return origins, costs


def _active(totals: Array, outside: float, attacks: Attacks) -> Array:
    """The likeliest blocks of attacks with those that they lead to, or all while it is lost."""
    count = len(totals)
    if totals.max() < outside + 0.6 * _LEAVE or count <= 2 * _BLOCK * _BLOCKS_KEPT:
        return np.arange(count)
    best = np.maximum.reduceat(totals, np.arange(0, count, _BLOCK))
    kept = {0, *np.argsort(best)[-_BLOCKS_KEPT:].tolist()}
    for _ in range(2):
        kept |= {block + 1 for block in kept}
        kept |= {target // _BLOCK for source, target in attacks.leaps if source // _BLOCK in kept}
    active = (np.array(sorted(kept))[:, None] * _BLOCK + np.arange(_BLOCK)).ravel()
    result: Array = active[active < count]
    return result


def _moves(seen: Array, sources: Array, prices: Array, arrive: Array, entering: Array) -> Array:
    """How each state was reached at each step: by staying (0), entering (1), or from an origin."""
    before = seen[:-1]
    best, moves = entering, np.ones(arrive.shape, np.int8)
    for row, (source, price) in enumerate(zip(sources, prices, strict=True), 2):
        way = before.take(source, 1) - price
        np.putmask(moves, way > best, row)
        best = np.maximum(best, way)
    moves[before[:, :-1] >= best + arrive] = 0
    return moves


def _traced(
    history: list[tuple[Array, Array]], exits: list[int], origins: Array, state: int
) -> list[list[tuple[int, int]]]:
    """For each run, the step at which each attack is reached; -1 for those that are skipped."""
    paths: list[list[tuple[int, int]]] = [[]]
    for step in reversed(range(len(exits))):
        if state < 0:
            state = exits[step]
            continue
        active, moves = history[step // _CHUNK]
        if move := int(moves[step % _CHUNK, active.searchsorted(state)]):
            paths[-1].append((state, step))
            if move == 1:
                paths.append([])
                state = -1
                continue
            source = int(origins[move - 2, state])
            if source == state - (move - 1) and move <= 4:
                paths[-1] += [(skipped, -1) for skipped in range(state - 1, source, -1)]
            state = source
    return [path[::-1] for path in reversed(paths) if path]


def _run(path: list[tuple[int, int]], sounding: Array, beginning: Array, attacks: Attacks) -> Run:
    order, steps = np.array(path).T
    known = np.flatnonzero(steps >= 0)
    frames = STEP * np.interp(np.arange(len(order)), known, steps[known]) + STEP // 2
    steps, reached = steps[known], order[known]
    heard = sounding[steps[0] : steps[-1] + 1]
    at = np.repeat(reached, np.diff(steps, append=steps[-1] + 1))
    by_chance = _MERE_LIKENESS * np.linalg.norm(heard, axis=1).sum()
    gain = (heard * attacks.sounding[at]).sum() - by_chance
    begun = (beginning[steps] * attacks.beginning[reached]).sum()
    gain += _BEGINNING * begun - _ADVANCE * len(steps)
    return Run(order, frames, float(gain - _SKIP * (len(order) - len(steps))))
