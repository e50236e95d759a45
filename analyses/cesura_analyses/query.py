"""Finding notes by a query, as Ariza and Cuthbert (2010) find the raised sevenths of a chorale."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from cesura import (
    AbstractAnalysis,
    Canvas,
    MenuItem,
    Music,
    Note,
    PropertySegment,
    Score,
    Segment,
    Time,
    colors,
    parameter,
)
from cesura.query import Query

__all__ = ["PRESETS", "Match", "QueryAnalysis"]

PRESETS = {
    "raised-sevenths": "degree == 7 and raised",
    "chromatic-notes": 'lowered or raised and not (mode == "minor" and degree >= 6)',
    "large-leaps": "abs(interval) > 7",
    "melodic-tritones": "abs(interval) == 6",
    "neighbour-notes": "previous.pitch == next.pitch and abs(interval) in [1, 2]",
    "passing-notes": (
        "abs(interval) <= 2 and abs(next.interval) <= 2 and interval * next.interval > 0 "
        "and accent < previous.accent"
    ),
    "syncopations": "not grace and accent < held_accent",
    "downbeat-bass": "beat == 1 and lowest and not grace",
    "fermatas": "fermata",
}
"""The ready-made queries, by name."""

_TEXT_SIZE, _LINE_HEIGHT, _MOST_ROWS = 9, 10.5, 3


@dataclass(frozen=True)
class Match:
    """A note that the query found. `place` is `bar 3, beat 2`, or a time in seconds."""

    id: str
    onset: Time
    place: str


class QueryAnalysis(AbstractAnalysis):
    """The notes that match a query or a preset, each labelled with its part, bar and beat."""

    name = "query"
    role = name
    segment_class = PropertySegment

    @dataclass(frozen=True)
    class Parameters:
        preset: str = parameter(
            "raised-sevenths", choices=tuple(PRESETS), help="A ready-made query."
        )
        query: str = parameter("", help='Used instead of the preset: name == "C#" and beat == 1')
        labels: bool = parameter(True, help="Write the part, bar and beat under each match.")

        def __post_init__(self) -> None:
            if self.query:
                Query(self.query)

    def compute_segments(self, music: Music) -> list[Segment]:
        segment = self._asked_for()
        self.memory = segment.test
        return [self.init_segment(segment, music)]

    def init_segment(self, segment: Segment, music: Music) -> Segment:
        if isinstance(segment, PropertySegment) and isinstance(segment.test, str):
            Query(segment.test).check(music)
        return segment

    def parameters_changed(self) -> None:
        """Replace the query that the parameters give. Those that the user has added stay."""
        if self.segments and self.memory != self._asked_for().test:
            added = [s for s in self.segments if getattr(s, "test", "") != self.memory]
            self.set_segments([*self.compute_segments(self.music), *added])
        else:
            self.set_segments([replace(segment, data=None) for segment in self.segments])

    def analyse_one_segment(self, segment: Segment, music: Music) -> tuple[Match, ...]:
        return tuple(Match(n.id, n.onset, music.describe(n.onset)) for n in segment.notes(music))

    def menu_items(self) -> list[MenuItem]:
        presets = [
            MenuItem(
                _title(name), partial(self.add_preset, name), enabled=Query(q).works_on(self.music)
            )
            for name, q in PRESETS.items()
        ]
        return [
            MenuItem("Add a query…", self.make_segment),
            MenuItem("Add a preset", children=presets),
        ]

    def add_preset(self, name: str) -> Segment:
        """Add one of `PRESETS` as a further query, and return its segment."""
        return self.add(_preset(name))

    def color_of(self, segment: Segment) -> str:
        """A colour of its own for each query, which stays when others are added."""
        older = sum(other.id < segment.id for other in self.segments[:50])
        own = super().color_of(segment)
        others = [color for color in colors.PALETTE.values() if color != own]
        return others[(older - 1) % len(others)] if older and not segment.color else own

    def label_of(self, segment: Segment) -> str:
        test = getattr(segment, "test", "")
        return segment.label or (test if isinstance(test, str) else "")

    def summary(self) -> str:
        found = sum(len(segment.data or ()) for segment in self.segments)
        return "1 note matches" if found == 1 else f"{found} notes match"

    def draw_segment(self, segment: Segment, canvas: Canvas) -> None:
        if segment.data is None:
            super().draw_segment(segment, canvas)

    def draw_segment_data(self, segment: Segment, canvas: Canvas) -> None:
        matches = segment.data
        first = bisect_left(matches, canvas.start, key=lambda match: match.onset)
        last = bisect_left(matches, canvas.end, key=lambda match: match.onset)
        here = matches[first : len(matches) if canvas.is_last else last]
        notes = [self.music.note(match.id) for match in here]
        canvas.color_notes(notes)
        if canvas.is_first:
            name = f"{self.label_of(segment)}  ·  {len(matches) or 'none'} found"
            canvas.text(name, size=11, italic=True, color=canvas.color)
        if not here:
            return
        top = canvas.place(0, 7).y
        together: dict[tuple[float, str], list[Note]] = {}
        for match, note in zip(here, notes, strict=True):
            together.setdefault((canvas.x(note.onset), match.place), []).append(note)
        rows = [float("-inf")] * _MOST_ROWS  # how far each row of labels is filled
        for (x, place), group in together.items():
            canvas.circle(x, top + 3, 2.5, color=None, fill=canvas.color)
            if self.parameters.labels:
                self._draw_label(canvas, self._label_lines(group, place), x, top + 7, rows)

    def rows(self) -> list[dict[str, Any]]:
        """One row for each match."""
        return [self._match_row(s, match) for s in self.segments for match in s.data or ()]

    def load_rows(self, rows: Iterable[Mapping[str, Any]]) -> None:
        queries = {row.get("query") or index: row for index, row in enumerate(rows)}
        super().load_rows(
            {**row, "label": row.get("query_label") or ""} for row in queries.values()
        )

    def _asked_for(self) -> PropertySegment:
        query = self.parameters.query
        return PropertySegment(query) if query else _preset(self.parameters.preset)

    def _match_row(self, segment: Segment, match: Match) -> dict[str, Any]:
        music, note = self.music, self.music.note(match.id)
        part = music.part_name(note.part)
        row = {"start": note.onset, "end": note.end, "label": f"{part}, {match.place}"}
        row |= {"notes": note.id, "pitch": str(note.pitch), "part": part}
        if isinstance(music, Score):
            row |= {
                "measure": music.measure_at(note.onset).label,
                "beat": music.beat_at(note.onset),
            }
        test = getattr(segment, "test", "")
        row |= {"query": test if isinstance(test, str) else "", "query_label": segment.label}
        return row | {
            k: v for k, v in [("color", segment.color), ("comment", segment.comment)] if v
        }

    def _label_lines(self, notes: list[Note], place: str) -> list[str]:
        if len(self.music.parts) == 1:
            return place.split(", ")
        parts = sorted({note.part for note in notes})
        names = [self.music.part_name(part) for part in parts]
        short = [
            self.music.parts[p].abbreviation or n[:3] for p, n in zip(parts, names, strict=True)
        ]
        return [names[0] if len(names) == 1 else ", ".join(short), place]

    def _draw_label(
        self, canvas: Canvas, lines: list[str], x: float, top: float, rows: list[float]
    ) -> None:
        """Write a label in the first row that has room, or not at all if none has."""
        half = max(canvas.text_width(line, size=_TEXT_SIZE) for line in lines) / 2
        centre = x if canvas.is_last else min(x, canvas.right - half)
        row = next((index for index, filled in enumerate(rows) if filled < centre - half), None)
        if row is not None:
            rows[row] = centre + half + 4
            for index, line in enumerate(lines):
                y = top + row * (2 * _LINE_HEIGHT + 3) + index * _LINE_HEIGHT
                canvas.text(line, centre, y, size=_TEXT_SIZE, anchor="middle")


def _title(preset: str) -> str:
    return preset.replace("-", " ").capitalize()


def _preset(name: str) -> PropertySegment:
    return PropertySegment(PRESETS[name], label=_title(name))
