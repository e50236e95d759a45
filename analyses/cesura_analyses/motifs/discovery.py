"""Proposing motifs: the melodic patterns that would shorten a description of the piece the most."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from cesura import Note, Score
from cesura_analyses.motifs.texture import Texture, texture_of

_SHORTEST, _LONGEST = 4, 12
_CANDIDATES = 400


def salient_patterns(score: Score, count: int) -> list[list[Note]]:
    """The first occurrence of each of `count` patterns that share few notes, the best first."""
    notes, steps, openings = _melodies(texture_of(score), score)
    places = _repeats(steps)

    def salience(pattern: tuple[object, ...], starts: list[int]) -> float:
        """Notes saved by naming it, less for monotony, more if it begins and ends at breaks."""
        if len(starts) < 2:
            return 0
        size = len(pattern) + 1
        variety = len(set(pattern)) / len(pattern)
        begins = sum(openings[start] for start in starts) / len(starts)
        ends = sum(openings[start + size] for start in starts) / len(starts)
        return (len(starts) - 1) * (size - 2) * variety * (0.2 + begins) * (0.5 + ends)

    ranked = heapq.nlargest(_CANDIDATES, places, key=lambda each: salience(each, places[each]))
    found: list[list[Note]] = []
    covered: set[int] = set()
    while ranked and len(found) < count:
        free = {
            pattern: [
                s
                for s in places[pattern]
                if len(covered.intersection(range(s, s + len(pattern) + 1))) < 2
            ]
            for pattern in ranked
        }
        best = max(ranked, key=lambda pattern: salience(pattern, free[pattern]))
        if not salience(best, free[best]):
            break
        first = min(free[best], key=lambda start: (notes[start].onset, notes[start].part))
        found.append(notes[first : first + len(best) + 1])
        covered.update(i for start in places[best] for i in range(start, start + len(best) + 1))
    return found


def _melodies(texture: Texture, score: Score) -> tuple[list[Note], list[object], list[float]]:
    """The top notes of all voices end to end, the step after each, and how well each opens."""
    notes: list[Note] = []
    steps: list[object] = []
    openings: list[float] = []
    barlines = {texture.ticks(bar.onset) for bar in score.measures if not bar.padding}
    for chords in texture.attacks.values():
        line, gap_before = [chord[-1] for chord in chords.values()], 0
        gaps = [later - tick for tick, later in pairwise(chords)]
        is_after_rest = True
        for note, following, gap in zip(line, [*line[1:], None], [*gaps, 0], strict=True):
            on_barline = texture.tick[note.id] in barlines
            notes.append(note)
            openings.append(1 if is_after_rest else 0.4 * on_barline + 0.4 * (gap_before > gap))
            rest = gap - texture.ticks(note.duration)
            if following and rest <= max(texture.ticks(note.duration), texture.ticks(1) // 2):
                steps.append((following.pitch.diatonic - note.pitch.diatonic, gap))
            else:
                steps.append(None)  # no pattern reaches over a long rest
            is_after_rest, gap_before = rest > 0, gap
    return notes, steps, [*openings, 1]


def _repeats(steps: list[object]) -> dict[tuple[object, ...], list[int]]:
    """Each series of steps that comes more than once, with starts that do not overlap."""
    repeats: dict[tuple[object, ...], list[int]] = {}
    starts = list(range(len(steps)))
    for length in range(_SHORTEST - 1, _LONGEST):
        groups = defaultdict(list)
        for start in starts:
            if None not in (pattern := tuple(steps[start : start + length])):
                groups[pattern].append(start)
        repeated = {pattern: group for pattern, group in groups.items() if len(group) > 1}
        repeats |= {pattern: list(_apart(group, length + 1)) for pattern, group in repeated.items()}
        starts = sorted(start for group in repeated.values() for start in group)
    return repeats


def _apart(starts: list[int], size: int) -> Iterator[int]:
    free = 0
    for start in starts:
        if start >= free:
            yield start
            free = start + size
