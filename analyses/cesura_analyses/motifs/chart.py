"""The paradigmatic chart: a column for each motif, with its forms engraved under one another."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from cesura import Canvas, Figure, Note, Score, Segment, colors
from cesura.music import KeySignature, make_measures

_COLUMN, _GAP = 400, 24
_MOST_ROWS, _MOST_PLACES = 30, 6


class Entry(NamedTuple):
    """An occurrence, and in words how it derives from its motif."""

    segment: Segment
    wording: str


@dataclass(frozen=True)
class _Row:
    label: str
    places: str
    color: str
    excerpt: Score


def chart(occurrences: Mapping[str, Sequence[Entry]], score: Score) -> Figure:
    """A figure of the occurrences, in order. Those with the same notes and part share a row."""
    columns = {name: _rows(entries, score) for name, entries in occurrences.items() if entries}
    width = len(columns) * (_COLUMN + _GAP) - _GAP
    return Figure("Paradigmatic chart", partial(_draw, columns), max(width, _COLUMN))


def _rows(entries: Sequence[Entry], score: Score) -> tuple[list[_Row], int]:
    """The rows of one column, and how many more there was no room for."""
    forms: dict[object, list[Entry]] = {}
    for entry in entries:
        notes = entry.segment.notes(score)
        shape = tuple((note.onset - entry.segment.start, note.pitch) for note in notes)
        forms.setdefault((_player(notes[0], score), shape), []).append(entry)
    rows = []
    for form in list(forms.values())[:_MOST_ROWS]:
        first, *others = (entry.segment for entry in form)
        notes = first.notes(score)
        bars = list(dict.fromkeys(score.measure_at(each.start).label for each in (first, *others)))
        places = ", ".join(bars[:_MOST_PLACES]) + " …" * (len(bars) > _MOST_PLACES)
        caption = f"{_player(notes[0], score)}, bar{'s' * (len(bars) > 1)} {places}"
        rows.append(_Row(form[0].wording, caption, first.color, _excerpt(notes, score)))
    return rows, len(forms) - len(rows)


def _player(note: Note, score: Score) -> str:
    hand = ("upper staff", "lower staff")[note.staff > 1]
    name = score.part_name(note.part)
    return f"{name}, {hand}" if score.parts[note.part].staves == 2 else name


def _excerpt(notes: Sequence[Note], score: Score) -> Score:
    start, bar = notes[0].onset, score.measure_at(notes[0].onset)
    plain = [Note(note.id, note.onset - start, note.duration, note.pitch) for note in notes]
    end = max(note.end for note in plain)
    pickup = (bar.end - start) % bar.time_signature.bar_duration
    *full, last = make_measures(bar.time_signature, end, pickup)
    key = KeySignature(score.key_signature_at(start, notes[0].part).fifths)
    middle = notes[len(notes) // 2]
    clef = score.clef_at(middle.onset, middle.part, middle.staff)
    signs = replace(clef, onset=key.onset, part=0, staff=1), key
    return Score(
        tuple(plain), measures=(*full, replace(last, duration=end - last.onset)), signs=signs
    )


def _draw(columns: Mapping[str, tuple[list[_Row], int]], canvas: Canvas) -> None:
    for number, (name, (rows, more)) in enumerate(columns.items()):
        left = canvas.left + number * (_COLUMN + _GAP)
        color = rows[0].color or colors.INK
        heading = f"Motif {name}" if len(name) < 3 else name
        top = canvas.text(heading, left, 0, size=15, bold=True).bottom + 2
        canvas.line(left, top, left + _COLUMN, top, color=color, line_width=2)
        for row in rows:
            place = canvas.text(row.places, left, top + 10, size=12, bold=True, max_width=_COLUMN)
            label = canvas.text(row.label, left, place.bottom, size=12, max_width=_COLUMN)
            top = canvas.snippet(row.excerpt, left, label.bottom + 2, width=_COLUMN).bottom
        if more:
            canvas.text(f"and {more} more forms", left, top + 8, size=11, color=colors.MUTED)
