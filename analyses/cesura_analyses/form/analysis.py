"""The plugin: brackets on several levels, of which phrases and sections are proposed."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

from cesura import (
    Canvas,
    CesuraError,
    LaneStyle,
    MenuItem,
    Music,
    Proposal,
    Score,
    Segment,
    Time,
    TimeSegment,
    parameter,
)
from cesura_analyses.form import nesting
from cesura_analyses.form.relations import relate_returns
from cesura_analyses.form.units import (
    LEVELS,
    PHRASE,
    SECTION,
    TERMS,
    Unit,
    family,
    free_letter,
    label_of,
    with_primes,
)
from cesura_analyses.structure.loop import StructureAnalysis

if TYPE_CHECKING:
    from cesura_analyses.form.finder import Finder

_OVERLAP = 12


class FormAnalysis(StructureAnalysis):
    """Phrases and sections with like letters for like music, on top of harmony and cadences."""

    name = role = "form"
    needs = ("harmony", "cadences")
    lane_style = LaneStyle(place="above", shape="brackets", name=False)
    entry_starts = "abcdepABCDE"

    @dataclass(frozen=True)
    class Parameters(StructureAnalysis.Parameters):
        relations: bool = parameter(True, label="Arrows between like units")

    _made: tuple[tuple[object, ...], Finder] | None = None

    # Proposing

    def completed(self, decided: Sequence[Segment], score: Score) -> Iterator[Segment]:
        return self._finder().completed(decided, self.remembered.cleared, self.parameters.learning)

    def settle(self, segments: Iterable[Segment]) -> None:
        before = self.relations
        # Of two units with one extent, the larger level comes first.
        super().settle(sorted(segments, key=nesting.rank))
        if self.is_proposing:
            relate_returns(self, before)

    def proposals(self, segment: Segment, music: Music) -> list[Proposal]:
        """Its letter, a new one, those of the units before it, and the usual terms."""
        unit = segment.data
        peers = [
            each for each in self.segments if each.data.level == unit.level and each != segment
        ]
        used = {family(label_of(each)) for each in peers}
        earlier = [label_of(each) for each in reversed(peers) if each.start < segment.start]
        names = [unit.letter, free_letter(unit.level, used | {family(unit.letter)})]
        names += [*list(dict.fromkeys(earlier))[:3], *TERMS.get(unit.level, ())]
        return [Proposal(name, replace(unit, name=name)) for name in dict.fromkeys(names) if name]

    def _finder(self) -> Finder:
        # Imported here, so that listing the analyses does not load numpy.
        from cesura_analyses.form.finder import Finder

        harmony, cadences, made = self.input("harmony"), self.input("cadences"), self._made
        purpose = self.music, harmony.segments, cadences.segments, self.parameters.noncommercial
        if made is None or any(a is not b for a, b in zip(made[0], purpose, strict=True)):
            rows = getattr(cadences, "rows_without_reasons", cadences.rows)()
            finder = Finder(self.score, self.harmony_entries(), rows, purpose[3], made and made[1])
            made = self._made = purpose, finder
        return made[1]

    # Correcting

    def level_of(self, segment: Segment) -> str:
        return str(segment.data.level)

    def revise(self, segment: Segment, music: Music, **changes: Any) -> Unit:
        """`label=` names it, and `level=` puts it on another level."""
        if unknown := changes.keys() - {"label", "level"}:
            raise CesuraError(f"{self.title} cannot correct {', '.join(sorted(unknown))}.")
        unit: Unit = segment.data
        name = with_primes(str(changes.get("label", unit.name)).strip())
        return replace(unit, name=name, level=str(changes.get("level") or unit.level).strip())

    def parse_entry(self, text: str, segment: Segment) -> dict[str, str]:
        """A name, or a level and a name: `theme: transition`."""
        level, colon, name = text.partition(":")
        return {"level": level.casefold(), "label": name} if colon else {"label": text}

    def completions(self, text: str, segment: Segment) -> list[str]:
        level, colon, rest = text.rpartition(":")
        head, typed = text[: len(text) - len(rest.lstrip())], rest.lstrip().casefold()
        own = TERMS.get(level.strip() if colon else self.level_of(segment), ())
        names = [each.data.name for each in self.segments if len(each.data.name) > 2]
        words = dict.fromkeys([*own, *names, *(term for each in TERMS.values() for term in each)])
        fitting = [word for word in words if word.casefold().startswith(typed)]
        return [text[: len(head) + len(typed)] + word[len(typed) :] for word in fitting]

    def making_room(self, new: Segment, old: Segment | None) -> list[Segment]:
        if old and self.level_of(old) != self.level_of(new) and self.level_of(old) != PHRASE:
            self.clear([old])
        return nesting.making_room(self, new, old)

    def adopted(self, segment: Segment) -> Segment:
        placed = segment.placed(self.music)
        if placed.end <= placed.start:
            raise CesuraError("A segment must end after it starts.")
        unit = segment.data
        if not isinstance(unit, Unit):
            unit = Unit(nesting.level_for(placed, self.segments))
        kept = {name: getattr(segment, name) for name in ("color", "comment", "validated", "id")}
        data = replace(unit, name=segment.label or unit.name)
        return TimeSegment(placed.start, min(placed.end, self.music.end), data=data, **kept)

    def split(self, time: Time) -> None:
        """The selected unit if it holds that time, or else the phrase that does."""
        with self.edit("Split"):
            nesting.split(self, self.music.time(time))

    def merge(self, segment: Segment | None = None) -> None:
        """Join a unit and the next of its level."""
        with self.edit("Merge"):
            nesting.merge(self, self.target(segment))

    def group(self, *units: Segment) -> Segment:
        """Put a bracket over these units or, given one, over it and the next of its level."""
        with self.edit("Group"):
            return nesting.group(self, [self.target(each) for each in units or [None]])

    def divide(self, segment: Segment | None = None, time: Time | None = None) -> Segment:
        """Nest two smaller units in one, parted at `time` or in the middle. Returns the first."""
        with self.edit("Divide"):
            return nesting.divide(self, self.target(segment), time)

    def menu_items(self) -> list[MenuItem]:
        def group() -> None:
            self.select([self.group(*self.selected_segments)])

        def divide() -> None:
            time = self.selection.start
            inside = None if time is None else nesting.unit_around(self, time)
            self.select([self.divide(inside or self.focus, time if inside else None)])

        return [
            MenuItem("Group", group, "g"),
            MenuItem("Divide within", divide, "G"),
            *self.takeover_items("form", "phrases"),
        ]

    def segment_menu_items(self, segment: Segment) -> list[MenuItem]:
        own = self.level_of(segment)
        levels = [
            MenuItem(level, partial(self.correct, segment, level=level), checked=level == own)
            for level in dict.fromkeys([*LEVELS, *map(self.level_of, self.segments)])
        ]
        return [*super().segment_menu_items(segment), MenuItem("Level", children=levels)]

    # Showing

    def label_of(self, segment: Segment) -> str:
        return label_of(segment)

    def draw_segment(self, segment: Segment, canvas: Canvas) -> None:
        if segment is self.current and not canvas.printing:
            canvas.tint_staves(strength=0.8)
        after = self.music.attacks_between(segment.end, segment.end + 1)[:1]
        if segment.data.elided and canvas.is_last and any(map(canvas.note_position, after)):
            canvas.right = max(canvas.right, canvas.x(segment.end) + _OVERLAP)
        canvas.span(self.shown_label(segment, canvas), color=self.ink(segment, canvas))

    def summary(self) -> str:
        return f"{super().summary()}. Press g to group, Shift+G to divide within."

    def row(self, segment: Segment) -> dict[str, Any]:
        row = super().row(segment)
        first = {name: row.pop(name) for name in ("start", "end", "label")}
        return first | {"level": self.level_of(segment)} | row

    def segment_from_row(self, row: Mapping[str, Any], music: Music) -> Segment:
        segment = super().segment_from_row({**row, "kind": ""}, music)
        return replace(segment, data=Unit(str(row.get("level") or SECTION)))

    def use_segments_of(self, other: Any) -> None:
        """Phrases replace the phrases alone; other brackets get levels by how they nest."""
        rows = nesting.with_levels(other.rows(), other.role == "phrases")
        if other.role == "phrases":
            rows = nesting.with_gaps_closed(rows, self.score)
        levels = {row["level"] for row in rows}
        kept = [s for s in self.segments if self.is_decided(s) and s.data.level not in levels]
        with self.edit(f"Use the segments of {other.title}"):
            self.load_rows([*rows, *map(self.row, kept)])
