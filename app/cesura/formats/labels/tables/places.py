"""Where the rows of a table start and end: in quarters, in seconds, or by bar and beat."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from cesura.formats.labels.common.bar_matching import BarMatching, Position, bar_name
from cesura.formats.labels.common.exact_times import from_seconds, from_table, unrounded
from cesura.formats.labels.common.marks import Mark
from cesura.formats.labels.common.report import Report
from cesura.music import Music, Score, Time
from cesura.tables import Row
from cesura.tables.cells import parse_number

_PER_SECOND = {"_seconds": 1, "_milliseconds": 1000}
_OFFSET = "offset in the bar"
_BAR_WORD = re.compile(r"(?:mm?|bars?|measures?)\.? ?(?=\d)", re.IGNORECASE)
_BEAT_WORD = re.compile(r",? ?(?:beat|b)\.? ?(?=\d)", re.IGNORECASE)
_RANGE = re.compile(r"(?<=\w) ?(?:[-–—]|to) ?")
_BAR_AND_BEAT = re.compile(r"(?<=\w)[.:|/ ](?=\d)")

COLUMNS = {
    *(edge + unit for edge in ("", "end_") for unit in ("bar", "beat", "bar_beat")),
    *(edge + unit for edge in ("start", "end", "duration") for unit in ("", *_PER_SECOND)),
    *("duration_bar", "duration_beat"),
}


# Of the columns that could give a row's start, or its end, the first group that is filled does.
_STARTS = (("start",), ("start_seconds",), ("start_milliseconds",), ("bar_beat",), ("bar", "beat"))
_ENDS_BY_BAR = (("end_bar_beat",), ("end_bar", "end_beat"))
_OTHER_ENDS = tuple(
    (name,)
    for name in (
        *("end", "end_seconds", "end_milliseconds", "duration_seconds", "duration_milliseconds"),
        *("duration", "duration_bar", "duration_beat"),
    )
)


def unused_columns(rows: Sequence[Row]) -> list[str]:
    """Those that give a start or an end, but only in rows where another column does."""
    filled: dict[str, None] = {}
    used: set[str] = set()
    for row in rows:
        is_timed = any(row["start" + unit] for unit in ("", *_PER_SECOND))
        for groups in (_STARTS, _OTHER_ENDS if is_timed else _ENDS_BY_BAR + _OTHER_ENDS):
            used.update(next((group for group in groups if any(row[name] for name in group)), ()))
        if _BAR_WORD.match(row["start"]):
            used |= {"beat", "end_bar", "end_beat"}
        filled |= {name: None for name, cell in row.cells.items() if cell and name in COLUMNS}
    return [name for name in filled if name not in used]


def with_offsets_in_bars(
    rows: Sequence[Row], headings: Mapping[str, str], music: Music, report: Report
) -> Sequence[Row]:
    """Beside a column of bars, Offset or Onset may count from each barline, as in music21."""
    if not (isinstance(music, Score) and music.measures and {"start", "bar"} <= headings.keys()):
        return rows
    longest = max(measure.time_signature.bar_duration for measure in music.measures)
    fits_its_bar = True
    for row in rows:
        start, name = parse_number(row["start"]), bar_name(row["bar"])
        if start is None or name is None or row["beat"] or not 0 <= start < longest:
            return rows
        fits_its_bar &= music.measure_at(start).number == name[0]
    if fits_its_bar:
        return rows
    report.say(f"The column {headings['start']} was read as quarter notes after the barline.")
    return [_renamed(row, start=_OFFSET) for row in rows]


def placed(rows: Sequence[Row], marks: Sequence[Mark], music: Music, report: Report) -> list[Mark]:
    """Each row's mark, with its start, and its end if the row has one."""
    rows = [*map(_with_plain_names, rows)]
    if any("start" + unit in rows[0].cells for unit in ("", *_PER_SECOND)):
        return [_timed(row, mark, music) for row, mark in zip(rows, marks, strict=True)]
    starts = [*map(_start_position, rows)]
    labels = list(zip(starts, marks, strict=True))
    matching = BarMatching([each for each in labels if each[1].chord], music, report)
    assert isinstance(music, Score)
    if _lengths_count_bars(rows, starts):
        report.say("The lengths were read as bars, since each row then ends where the next starts.")
        rows = [_renamed(row, duration="duration_bar") for row in rows]
    elif any(row["duration"] for row in rows) and "beat" not in rows[0].cells:
        report.say("The lengths were read as quarter notes; to count bars, say Length (bars).")
    found = [
        (row, mark)
        for row, label in zip(rows, labels, strict=True)
        for mark in matching.place([label])
    ]

    def ended(last_beat: int) -> list[Mark]:
        return [
            replace(mark, end=_end(row, mark.start, matching, music, last_beat))
            for row, mark in found
        ]

    exclusive, inclusive = ended(0), ended(1)
    if _joints(inclusive) > _joints(exclusive):
        report.say("Each row was taken to include its last beat, since the next starts after it.")
        return inclusive
    return exclusive


def _with_plain_names(row: Row) -> Row:
    """`m. 5` under Start is a bar, and `5-8` under Bars has an end too."""
    for edge in ("", "end_"):
        if place := _BAR_WORD.sub("", row[f"{edge}bar_beat"]):
            bar, *beat = _BAR_AND_BEAT.split(place, maxsplit=1)
            row = replace(row, cells={**row.cells, f"{edge}bar": bar, f"{edge}beat": "".join(beat)})
    if _BAR_WORD.match(row["start"]):
        row = _renamed(row, start="bar")
    if "start" not in row.cells and row["bar"]:
        row = _renamed(row, end="end_bar")
        first, *last = _RANGE.split(row["bar"], maxsplit=1)
        return replace(row, cells={"end_bar": "".join(last), **row.cells, "bar": first})
    return row


def _renamed(row: Row, **names: str) -> Row:
    return replace(row, cells={names.get(name, name): cell for name, cell in row.cells.items()})


def _timed(row: Row, mark: Mark, music: Music) -> Mark:
    start = _time(row, "start", music)
    if start is None:
        raise row.error("start is empty")
    end = _time(row, "end", music)
    return replace(mark, start=start, end=_after(row, start, music) if end is None else end)


def _time(row: Row, edge: str, music: Music) -> Time | None:
    if (value := row.number(edge)) is not None:
        if ":" in row[edge]:
            return from_seconds(music, float(value))
        return from_table(music, value, "/" in row[edge])
    for unit, per_second in _PER_SECOND.items():
        if (value := row.number(edge + unit)) is not None:
            return from_seconds(music, float(value / per_second))
    return None


def _after(row: Row, start: Time, music: Music) -> Time | None:
    """The end that the row's length gives. A bare length has the unit of the start."""
    for unit, per_second in _PER_SECOND.items():
        bare = row["start" + unit] or (per_second == 1 and ":" in row["start"])
        length = row.number("duration" + unit) or (row.number("duration") if bare else None)
        if length is not None:
            return from_seconds(music, music.seconds(start) + float(length / per_second))
    if (length := row.number("duration")) is not None:
        return from_table(music, Fraction(start) + length, "/" in row["duration"])
    for unit in ("bar", "beat"):
        if (length := row.number(f"duration_{unit}")) is not None:
            if not isinstance(music, Score) or not music.measures:
                raise row.error(f"the length counts {unit}s, and the music has none")
            return _counted(music, Fraction(start), unrounded(length), unit)
    return None


def _counted(score: Score, time: Fraction, count: Fraction, unit: str) -> Fraction:
    """The time that many bars or beats later, through any change of meter."""
    for measure in score.measures[score.measure_at(time).index :]:
        meter = measure.time_signature
        length = meter.bar_duration / (len(meter.beat) if unit == "beat" else 1)
        room = (measure.end - time) / length
        if count <= room:
            return time + count * length
        time, count = measure.end, count - room
    return time + count * length


def _start_position(row: Row) -> Position:
    position = _position(row, row["bar"], row["beat"])
    offset = row.number(_OFFSET)
    return position if offset is None else Position(position.bar, unrounded(offset))


def _position(row: Row, bar: str, beat: str) -> Position:
    bar, *within = _BEAT_WORD.split(_BAR_WORD.sub("", bar), maxsplit=1)
    name, number = bar_name(bar), parse_number(beat or "".join(within) or "1")
    if name is None or number is None or number < 1:
        raise row.error("the row needs a start, or a bar such as 12 and a beat from 1")
    return Position(name, unrounded(number) - 1, in_beats=True)


def _end(row: Row, start: Time, matching: BarMatching, score: Score, last_beat: int) -> Time | None:
    """A last bar with no beat is included whole."""
    if not (row["end_bar"] or row["end_beat"]):
        end = _time(row, "end", score)
        return _after(row, start, score) if end is None else end
    position = _position(row, row["end_bar"] or row["bar"], row["end_beat"])
    bar = matching.bar(position.bar)
    if bar is None:
        # Beyond the music, so that the row is cut short with a notice.
        return score.end + 1
    if row["end_beat"] or _BEAT_WORD.search(row["end_bar"]):
        return replace(position, offset=position.offset + last_beat).time(bar)
    return bar.end


def _lengths_count_bars(rows: Sequence[Row], starts: Sequence[Position]) -> bool:
    steps = [later.bar[0] - earlier.bar[0] for earlier, later in pairwise(starts)]
    lengths = [row.number("duration") for row in rows[:-1]]
    return bool(steps) and "beat" not in rows[0].cells and lengths == steps


def _joints(marks: Sequence[Mark]) -> int:
    return sum(earlier.end == later.start for earlier, later in pairwise(marks))
