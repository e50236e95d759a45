"""Placing chords that a file piles up before one note.

MuseScore 2 and 3 write every label that falls during a note in front of that note, with no offset.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, groupby, islice

from cesura.formats.labels.common.chord_fit import chord_fit
from cesura.formats.labels.common.marks import Mark
from cesura.formats.labels.common.report import Report
from cesura.music import Score, Time

_MOST_TRIED = 200
_ACCENT = 0.5


def spread(chords: Sequence[Mark], score: Score, report: Report) -> Iterator[Mark]:
    """Each mark may have a column `until`, the latest time that it can be meant for."""
    starts = [*(mark.start for mark in chords), score.end]
    for (start, until), group in groupby(chords, lambda m: (m.start, m.columns.get("until", 0))):
        marks = [
            replace(m, columns={n: c for n, c in m.columns.items() if n != "until"}) for m in group
        ]
        until = min([until, *starts[bisect_right(starts, start) :][:1]])
        # A symbol and a numeral, or one label in two parts, do belong together.
        distinct = len({(mark.chord, mark.columns.get("changes")) for mark in marks}) == len(marks)
        if (
            len(marks) > 1
            and distinct
            and len({bool(m.roman) for m in marks}) == 1
            and until > start
        ):
            times = _best_times(marks, start, until, score)
            marks = [replace(mark, start=time) for mark, time in zip(marks, times, strict=True)]
            for mark in marks[1:]:
                heading = "Given no time of their own, and so placed where they fit"
                report.about(heading, f"{mark.label} in {score.describe(mark.start)}")
        yield from marks


def _best_times(marks: list[Mark], start: Time, until: Time, score: Score) -> tuple[Time, ...]:
    def merit(times: tuple[Time, ...]) -> float:
        return sum(
            chord_fit(mark.chord, score, begin, end) + _ACCENT * float(score.accent_at(begin))
            for mark, begin, end in zip(marks, times, [*times[1:], until], strict=True)
            if mark.chord
        )

    attacks = sorted({note.onset for note in score.attacks_between(start, until)} - {start})
    options = [
        (start, *rest) for rest in islice(combinations(attacks, len(marks) - 1), _MOST_TRIED)
    ]
    if not options:
        return tuple(start + (until - start) * index / len(marks) for index in range(len(marks)))
    return max(options, key=merit)
