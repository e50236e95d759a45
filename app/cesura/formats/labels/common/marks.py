"""From labels at points in time to the rows of a layer."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from cesura.formats.labels.common.chord_fit import NO_EVIDENCE, chord_fit
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.layer import Layer, LayerRow
from cesura.music import Music, Score, Time
from cesura.tonal import ChordLabel, Key

# An analysis that stops this near the end of the piece means its last chord to hold.
_CLOSING_BARS = 1


@dataclass(frozen=True)
class Mark:
    """A label as a file gives it. Without an `end`, it holds until the next one.

    `spelling` is the chord in the file's own words, and `own_label` what an export of ours has
    added to it. A mark that `is_gap` only ends the one before.
    """

    label: str = ""
    start: Time = 0
    end: Time | None = None
    chord: ChordLabel | None = None
    key: Key | None = None
    roman: str = ""
    comment: str = ""
    line: int | None = None
    columns: LayerRow = field(default_factory=dict)
    spelling: str = ""
    own_label: str = ""
    is_gap: bool = False


def span_layer(
    title: str,
    marks: Iterable[Mark],
    music: Music,
    report: Report,
    analysis: str = "segmentation",
    role: str = "",
) -> Layer:
    """Spans may overlap, and one that ends where it starts is an instant."""
    kept = _within(marks, music, report)
    rows = []
    for index, mark in enumerate(kept):
        end = mark.end
        if end is None:
            later = (kept[i].start for i in range(index, len(kept)) if kept[i].start > mark.start)
            end = next(later, music.end)
        rows.append(_row(mark, end))
    return Layer(analysis, title, rows, role=role)


def harmony_layer(
    title: str, marks: Iterable[Mark], music: Music, report: Report, covered: Time | None = None
) -> Layer:
    """One chord at a time. `covered` is how far the file is known to reach."""
    kept: list[Mark] = []
    for mark in _within(marks, music, report):
        if mark.start >= music.end or (mark.end is not None and mark.end <= mark.start):
            report.left_out("having no length", mark.label, mark.line)
            continue
        if kept and kept[-1].start == mark.start:
            mark = _displace(kept.pop(), mark, report)
        kept.append(mark)
    if not kept:
        return Layer("harmony", title, ())
    limits = [*(mark.start for mark in kept[1:]), _last_end(kept[-1], music, covered)]
    kept = [
        replace(mark, end=limit if mark.end is None else min(mark.end, limit))
        for mark, limit in zip(kept, limits, strict=True)
        if not mark.is_gap
    ]
    return Layer("harmony", title, [_row(mark, mark.end) | _harmony(mark) for mark in kept])


def mean_fit(marks: Sequence[Mark], music: Music, shift: Time = 0) -> float:
    ends = [*(mark.start for mark in marks[1:]), music.end]
    fits = [
        chord_fit(mark.chord, music, mark.start + shift, (mark.end or end) + shift)
        for mark, end in zip(marks, ends, strict=False)
        if mark.chord
    ]
    return sum(fits) / max(len(fits), 1)


def joined(*comments: str) -> str:
    return "\n".join(comment for comment in comments if comment)


def _within(marks: Iterable[Mark], music: Music, report: Report) -> list[Mark]:
    kept = []
    for mark in marks:
        if mark.end is not None and mark.end < mark.start:
            raise report.error(f"{mark.label or 'a label'} ends before it starts", mark.line)
        instant = mark.end == mark.start
        if mark.start > music.end or (mark.start == music.end and not instant):
            report.left_out("being past the end of the music", mark.label, mark.line)
        elif mark.start < 0 and mark.end is not None and mark.end <= 0:
            report.left_out("being before the start of the music", mark.label, mark.line)
        else:
            end = None if mark.end is None else min(mark.end, music.end)
            if end != mark.end:
                report.about("Cut short at the end of the music", mark.label, mark.line)
            kept.append(replace(mark, start=max(music.start, mark.start), end=end))
    return sorted(kept, key=lambda mark: mark.start)


def _displace(earlier: Mark, later: Mark, report: Report) -> Mark:
    """Of two labels at one time the later stands. In two keys, they make a pivot."""
    if (earlier.chord, earlier.key, earlier.roman) == (later.chord, later.key, later.roman):
        return replace(later, comment=joined(earlier.comment, later.comment))
    if earlier.is_gap or later.is_gap:
        return earlier if later.is_gap else later
    reading = f"{earlier.key}: {earlier.label}" if earlier.key else earlier.label
    if (
        earlier.roman
        and later.roman
        and earlier.key != later.key
        and not later.columns.get("pivot")
    ):
        columns = {**later.columns, "pivot": f"{earlier.key}: {earlier.roman}"}
        return replace(later, comment=joined(earlier.comment, later.comment), columns=columns)
    report.about("Kept as a comment, since another chord has its place", reading, earlier.line)
    return replace(later, comment=joined(earlier.comment, f"Also {reading}", later.comment))


def _last_end(mark: Mark, music: Music, covered: Time | None) -> Time:
    """An unfinished analysis stops with its last bar, so that it can be continued."""
    if mark.end is not None or mark.chord is None or not isinstance(music, Score):
        return music.end
    bar = music.measure_at(mark.start)
    stop = max(bar.end, covered or 0)
    rest = [measure for measure in music.measures if measure.onset >= stop]
    misfits = (chord_fit(mark.chord, music, each.onset, each.end) < NO_EVIDENCE for each in rest)
    return stop if len(rest) > _CLOSING_BARS and any(misfits) else music.end


def _row(mark: Mark, end: Time) -> dict[str, Any]:
    comment = {"comment": mark.comment} if mark.comment else {}
    return {**mark.columns, "start": mark.start, "end": end, "label": mark.label, **comment}


def _harmony(mark: Mark) -> dict[str, str]:
    return {"chord": str(mark.chord or "N"), "key": str(mark.key or ""), "roman": mark.roman}
