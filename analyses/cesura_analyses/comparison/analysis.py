"""The plugin: a lane of disagreements that follows the two analyses as they are edited."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from functools import partial
from types import MappingProxyType
from typing import Any, Literal

from cesura import (
    AbstractAnalysis,
    Canvas,
    CesuraError,
    Drag,
    Figure,
    Figures,
    MenuItem,
    Music,
    ParseError,
    Segment,
    TimeSegment,
    colors,
    key_text,
    numeral_text,
    parameter,
)
from cesura.tonal import Key, Roman
from cesura_analyses.comparison.agreement import LEVELS, Difference, compare
from cesura_analyses.comparison.copying import copy_reading

Pair = tuple[AbstractAnalysis, AbstractAnalysis]

_NOTHING = "–"


def _titles(comparison: Comparison) -> list[str]:
    return [analysis.title for analysis in comparison.candidates()]


class Comparison(AbstractAnalysis):
    """Where two analyses of the score disagree, and how much they agree."""

    name = role = "comparison"
    needs = MappingProxyType({"first": "*", "second": "*"})
    segment_kinds = ()

    @dataclass(frozen=True)
    class Parameters:
        first: str = parameter("", choices=_titles, help="An analysis, by title or name")
        second: str = parameter("", choices=_titles, help="Left empty: the latest of its kind")
        level: Literal["root", "chord", "inversion", "key", "numeral"] = parameter(
            "numeral", help="What has to differ between two harmonies to be marked"
        )

    def __init__(self) -> None:
        self._announced: Segment | None = None
        self.document.listeners.append(self._announce)

    def candidates(self) -> list[AbstractAnalysis]:
        """The analyses of the document that can be compared."""
        return [each for each in self.document.analyses if not isinstance(each, Comparison)]

    def pair(self) -> Pair:
        """The two analyses that are compared."""
        try:
            return self.input("first"), self.input("second")
        except CesuraError:
            return self._likeliest_pair()

    def pick_input(
        self, name: str, candidates: Sequence[AbstractAnalysis]
    ) -> AbstractAnalysis | None:
        """Keep the present two analyses, unless there are two that are more alike."""
        with suppress(CesuraError):
            pair = max(self.pair(), self._likeliest_pair(), key=_likeness)
            self._use_pair(*pair)  # Both at once, since they are chosen together.
            return pair[name == "second"]
        return None

    def figures(self) -> dict[str, float]:
        """Each measure of agreement, from 0 to 1."""
        return dict(self.memory or {})

    def compute_and_analyse_segments(self, music: Music) -> Iterator[Segment]:
        self.memory = {}
        if len(self.candidates()) < 2 and not (self.parameters.first or self.parameters.second):
            self.tell("Run or import two analyses, and their differences will show here.")
            return
        first, second = self.pair()
        self._use_pair(first, second)
        result = compare(first.rows(), second.rows(), self.parameters.level)
        self.memory = result.figures
        # What the user wrote on a disagreement stays for as long as the disagreement does.
        known = {(each.start, each.end, each.data): each for each in self.segments}
        for start, end, difference in result.differences:
            yield known.get((start, end, difference)) or TimeSegment(start, end, data=difference)

    def run(self) -> None:
        with self.edit(f"Run {self.title}"):
            self.set_segments([*self.compute_and_analyse_segments(self.music)])

    def configure(self, **changes: Any) -> None:
        named = self.parameters.first, self.parameters.second
        with self.edit("Change parameters"):
            super().configure(**changes)
            if named != (self.parameters.first, self.parameters.second):
                self._use_pair(*self._likeliest_pair())
                self.run()

    def parameters_changed(self) -> None:
        self.run()

    def inputs_changed(self) -> None:
        if self.memory is not None:
            self.run()

    def go(self, step: Literal[1, -1]) -> None:
        """Select the next disagreement, or the one before, going round at the ends."""
        if not self.segments:
            raise CesuraError("There are no disagreements.")
        if selected := self.selected_segments:
            index = self.index(selected[0]) + step
        elif self.selection.start is not None:
            index = sum(each.start < self.selection.start for each in self.segments) - (step < 0)
        else:
            index = min(step, 0)
        self._go_to(index)

    def take(self, side: Literal["first", "second"], segment: Segment | None = None) -> None:
        """Settle a disagreement, by default the selected ones, by copying that side's reading."""
        chosen = [segment] if segment else self.selected_segments
        if not chosen:
            raise CesuraError("Select a disagreement first.")
        source, target = self.pair()[:: 1 if side == "first" else -1]
        if source.role != target.role and target.can_analyse:
            raise CesuraError(f"{target.title} cannot take a reading of {source.title}.")
        with self.edit(f"Take the reading of {source.title}"):
            for each in chosen:
                copy_reading(source, target, each.start, each.end)
            self.run()
            if self.segments:
                self._go_to(sum(each.start < chosen[0].start for each in self.segments))

    def menu_items(self) -> list[MenuItem]:
        some, (first, second) = bool(self.segments), self._names()
        levels = [
            MenuItem(
                level.capitalize(),
                partial(self.configure, level=level),
                checked=level == self.parameters.level,
            )
            for level in LEVELS
        ]
        return [
            MenuItem("Next disagreement", partial(self.go, 1), "]", some),
            MenuItem("Previous disagreement", partial(self.go, -1), "[", some),
            MenuItem(f"Take from {first}", partial(self.take, "first"), "1", some),
            MenuItem(f"Take from {second}", partial(self.take, "second"), "2", some),
            MenuItem("Mark differences of", children=levels, enabled="root" in self.figures()),
            MenuItem("Agreement figures…", self._show_figures, enabled=bool(self.memory)),
        ]

    def segment_menu_items(self, segment: Segment) -> list[MenuItem]:
        if segment.data is None or not self.memory:
            return []
        first, second = self.pair()
        upper, lower = segment.data.first or "nothing", segment.data.second or "nothing"
        return [
            MenuItem(f"Take {upper} from {first.title}", partial(self.take, "first", segment)),
            MenuItem(f"Take {lower} from {second.title}", partial(self.take, "second", segment)),
        ]

    def on_drag(self, segment: Segment, drag: Drag) -> None:
        """Do nothing: a disagreement is where the two analyses put it."""

    def summary(self) -> str:
        figures = self.figures()
        shares = [figures[n] for n in (self.parameters.level, "label", "instants") if n in figures]
        if not shares:
            return "nothing to compare"
        # Where the spans all agree, the differences are among the instants.
        share = next((each for each in shares if each < 1), 1)
        count = len(self.segments)
        result = f"{_percent(share)} agreement, {count} difference{'s' * (count != 1)}"
        return "{} (above) and {}: {}".format(*self._names(), result)

    def label_of(self, segment: Segment) -> str:
        if segment.label or segment.data is None:
            return segment.label
        return f"{segment.data.first or _NOTHING} | {segment.data.second or _NOTHING}"

    def row(self, segment: Segment) -> dict[str, Any]:
        return super().row(segment) | (vars(segment.data) if segment.data else {})

    def segment_from_row(self, row: Mapping[str, Any], music: Music) -> Segment:
        difference = Difference(*(str(row.get(field.name) or "") for field in fields(Difference)))
        segment = replace(super().segment_from_row(row, music), data=difference)
        automatic = segment.label == self.label_of(replace(segment, label=""))
        return replace(segment, label="") if automatic else segment

    def color_of(self, segment: Segment) -> str:
        same_chord = segment.data is not None and segment.data.differs in ("inversion", "key")
        return segment.color or (colors.PALETTE["Sky"] if same_chord else colors.DOUBTFUL)

    def draw_segment_data(self, segment: Segment, canvas: Canvas) -> None:
        for text in (segment.data.first, segment.data.second):
            canvas.text(text or _NOTHING if segment.data.differs == "label" else _typeset(text))

    def _go_to(self, index: int) -> None:
        self.select([self.segments[index % len(self.segments)]])

    def _names(self) -> tuple[str, str]:
        try:
            first, second = self.input("first"), self.input("second")
        except CesuraError:
            return "the first", "the second"
        return first.title, second.title

    def _likeliest_pair(self) -> Pair:
        """The two that are named or, for those that are not, the latest that are alike."""
        named = self.parameters.first, self.parameters.second
        first, second = (self.document.analysis(name) if name else None for name in named)
        others = self.candidates()
        pairs: list[Pair] = [
            (one, other)
            for other in ([second] if second else others)
            for one in ([first] if first else others if second else others[: others.index(other)])
            if one is not other and one in others and other in others
        ]
        if not pairs:
            raise CesuraError("A comparison needs two analyses; run or import another.")
        return max(reversed(pairs), key=_likeness)

    def _use_pair(self, first: AbstractAnalysis, second: AbstractAnalysis) -> None:
        self.use_input("first", first)
        self.use_input("second", second)

    def _announce(self, event: object) -> None:
        """Say what the selected disagreement is, however it was selected."""
        if self not in self.document.analyses:
            return
        before, self._announced = self._announced, next(iter(self.selected_segments), None)
        if (segment := self._announced) and segment is not before and segment.data:
            first, second = self._names()
            upper, lower = segment.data.first or "nothing", segment.data.second or "nothing"
            self.tell(
                f"{self.index(segment) + 1} of {len(self.segments)}, "
                f"{self.music.describe(segment.start)}: {first} has {upper}, {second} has {lower}"
            )

    def _show_figures(self) -> None:
        first, second = self.pair()
        draw = partial(_draw_figures, self.figures())
        self.show(Figure(f"{first.title} and {second.title}", draw, width=380))


def _likeness(pair: Pair) -> tuple[bool, bool]:
    """A key to rank pairs by: two analyses of one role are best, two harmonies above all."""
    return pair[0].role == pair[1].role, pair[0].role == pair[1].role == "harmony"


def _typeset(reading: str) -> list[str | Figures]:
    """`g: viio65` as the lanes of the two harmonies show it."""
    key, _, figure = reading.rpartition(": ")
    try:
        prefix = [f"{key_text(Key.parse(key))}: "] if key else []
        return [*prefix, *numeral_text(Roman.parse(figure))]
    except ParseError:
        return [reading or _NOTHING]


def _percent(share: float, decimals: int = 0) -> str:
    """Only full agreement is written as 100%."""
    nearly_all = 1 - 0.01 / 10**decimals
    return f"{min(share, nearly_all) if share < 1 else share:.{decimals}%}"


def _draw_figures(figures: dict[str, float], canvas: Canvas) -> None:
    left, length = canvas.left + 90, 200
    for line, (name, share) in enumerate(figures.items()):
        y = 6 + 24 * line
        canvas.text(name, left - 8, y, anchor="end")
        canvas.rectangle(left, y, length * share, 16, color=None, fill=colors.CURRENT)
        canvas.rectangle(left, y, length, 16, color=colors.MUTED, line_width=0.6)
        canvas.text(_percent(share, decimals=1), left + length + 8, y)
