"""A guess at how wide each bar will be, before it is engraved."""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import pairwise

from cesura.engraving.graphics.drawing import SPACE
from cesura.music import Clef, KeySignature, Note, Rest, Score

# In staff spaces, as measured in Verovio's output. It spaces notes by a power of their length.
_QUARTER, _POWER = 3.95, 0.61
_NOTEHEAD, _ACCIDENTAL, _GRACE, _LETTER = 1.8, 1.1, 1.25, 0.5
_BARLINE, _REPEAT, _CLEF, _SIGNATURE, _EMPTY_BAR = 1.15, 1.3, 3.0, 5.5, 3.6


def bar_widths(score: Score) -> list[float]:
    """The sum for a system is mostly within 4% of Verovio's."""
    barlines = [float(measure.onset) for measure in score.measures]
    events: list[list[tuple[float, Note | Rest]]] = [[] for _ in barlines]
    for event in score.events:
        time = event.onset.numerator / event.onset.denominator
        events[max(bisect_right(barlines, time) - 1, 0)].append((time, event))
    signs: dict[int, set[type]] = defaultdict(set)
    for sign in score.signs:
        if sign.onset:
            signs[bisect_right(barlines, float(sign.onset)) - 1].add(type(sign))
    widths, before = [], None
    for bar, own in zip(score.measures, events, strict=True):
        is_new_meter = before is not None and bar.time_signature != before.time_signature
        fifths = score.key_signature_at(bar.onset).fifths
        width = _of_notes(own, float(bar.onset), float(bar.end), fifths)
        width += _BARLINE + _REPEAT * (bar.repeat_start + bar.repeat_end)
        width += _CLEF * (Clef in signs[bar.index])
        width += _SIGNATURE * (is_new_meter or KeySignature in signs[bar.index])
        widths.append(SPACE * max(width, _EMPTY_BAR))
        before = bar
    return widths


def _of_notes(
    events: Iterable[tuple[float, Note | Rest]], start: float, end: float, key: int
) -> float:
    letters, leads = {start: 0, end: 0}, {start: 0.0}
    names: dict[tuple[int, int, int], int] = {}
    graces = Counter[tuple[float, int, int]]()
    for time, event in events:
        letters.setdefault(time, 0)
        if not isinstance(event, Note):
            continue
        if event.lyrics:
            letters[time] = max(letters[time], *(len(word.text) for word in event.lyrics))
        line, name = (event.part, event.staff, event.pitch.diatonic), event.pitch.fifths
        is_usual = names[line] == name if line in names else -1 <= name - key <= 5
        names[line], lead = name, 0.0 if is_usual or event.tie_stop else _ACCIDENTAL
        if not event.duration:
            graces[time, event.part, event.staff] += 1
            lead += _GRACE * graces[time, event.part, event.staff]
        if lead:
            leads[time] = max(leads.get(time, 0), lead)
    return leads[start] + sum(
        max(_QUARTER * (b - a) ** _POWER, _NOTEHEAD + leads.get(b, 0), _LETTER * letters[a])
        for a, b in pairwise(sorted(letters))
    )
