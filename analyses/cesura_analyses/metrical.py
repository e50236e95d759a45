"""Lerdahl and Jackendoff's dots, as in Ariza and Cuthbert's paper on meter objects (2010)."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from typing import Any, Literal, cast

from cesura import (
    AbstractAnalysis,
    Canvas,
    CesuraError,
    ChooseFile,
    Document,
    Form,
    MenuItem,
    Music,
    NewDocument,
    Note,
    Pointer,
    Score,
    Segment,
    TimeSegment,
    colors,
    parameter,
)
from cesura.music import Measure, MeterSequence, TimeSignature

__all__ = ["Metrical", "Pulse"]

_DOTS_TOP, _DOT_SPACING = 24, 5.5


@dataclass(frozen=True)
class Pulse:
    """One column of dots, at `time`.

    `beat` is the number of the beat, or 0 between beats. `struck` tells whether a note begins here.
    """

    time: Fraction
    dots: int
    beat: int
    accent: float
    struck: bool = False


@dataclass(frozen=True)
class _Regrouping:
    grouping: str = parameter("", help="Such as 3/8+3/8 or 2+2+3/8. Empty for the usual one.")
    bars: Literal["this segment", "from here on", "the whole score"] = parameter(
        "this segment", label="Apply to", help="Bars of another length are left as they are."
    )


class Metrical(AbstractAnalysis):
    """Beats, accents and metrical dots under the notes; double-click a bar to regroup it."""

    name = "metrical"
    role = name
    display_title = "Meter"

    @dataclass(frozen=True)
    class Parameters:
        grouping: str = parameter("", help="Regroup every bar of this length, as in 3/8+3/8.")
        levels: int = parameter(
            1,
            label="Levels below the beat",
            minimum=0,
            maximum=3,
            help="How often the beat is divided.",
        )

        def __post_init__(self) -> None:
            if self.grouping:
                MeterSequence.parse(self.grouping)

    @property
    def score(self) -> Score:
        """The music, which for this analysis is always a score."""
        return cast(Score, self.music)

    def compatible_with(self, music: Music) -> bool:
        return isinstance(music, Score)

    def compute_segments(self, music: Music) -> list[Segment]:
        if grouping := self.parameters.grouping:
            _bars_filled_by(grouping, self.score.measures)
        return [TimeSegment(bar.onset, bar.end) for bar in self.score.measures]

    def analyse_one_segment(self, segment: Segment, music: Music) -> tuple[Pulse, ...]:
        attacks = {float(note.onset) for note in segment.notes(music)}
        pulses = []
        for bar in self._bars(segment):
            start, end = max(segment.start, bar.onset), min(segment.end, bar.end)
            for pulse in _pulses(self.meter_of(bar), self.parameters.levels):
                time = bar.onset - bar.padding + pulse.time
                if start <= time < end:
                    struck = float(time) in attacks
                    pulses.append(Pulse(time, pulse.dots, pulse.beat, pulse.accent, struck))
        return tuple(pulses)

    def meter_of(self, bar: Measure) -> TimeSignature:
        """The bar's time signature, as the user has regrouped it."""
        grouping = (self.memory or {}).get(bar.index, self.parameters.grouping)
        return _regrouped(bar.time_signature, grouping)

    def regroup(self, grouping: str, start: Fraction, end: Fraction) -> None:
        """Regroup the bars of that length between two times. An empty text restores them."""
        self._regroup_bars(grouping, self._bars(TimeSegment(start, end)))

    def rebeamed(self) -> Score:
        """The score with its bars as they are regrouped, which changes their beams."""
        bars = (replace(bar, time_signature=self.meter_of(bar)) for bar in self.score.measures)
        return replace(cast(Score, self.document.music), measures=tuple(bars))

    def to_score(self) -> Score | None:
        regrouped = self.parameters.grouping or any((self.memory or {}).values())
        return self.rebeamed() if regrouped and self.document.front is self else None

    def on_double_click(self, segment: Segment, pointer: Pointer) -> None:
        self._ask_for_grouping(segment)

    def segment_menu_items(self, segment: Segment) -> list[MenuItem]:
        return [MenuItem("Regroup…", lambda: self._ask_for_grouping(segment))]

    def menu_items(self) -> list[MenuItem]:
        selected = self.selected_segments
        save = ChooseFile(
            "Save the rebeamed score",
            lambda path: Document(self.rebeamed()).export(path),
            (".musicxml", ".mxl", ".mei"),
            "rebeamed.musicxml",
        )
        return [
            MenuItem("Regroup…", lambda: self._ask_for_grouping(*selected), "g", bool(selected)),
            MenuItem("Open the rebeamed score", lambda: self.show(NewDocument(self.rebeamed()))),
            MenuItem("Save the rebeamed score…", lambda: self.show(save)),
        ]

    def draw_segment(self, segment: Segment, canvas: Canvas) -> None:
        if segment.data is None:
            super().draw_segment(segment, canvas)

    def draw_segment_data(self, segment: Segment, canvas: Canvas) -> None:
        pulses = [pulse for pulse in segment.data if canvas.start <= pulse.time < canvas.end]
        bar = self.score.measure_at(canvas.start)
        meter = self.meter_of(bar)
        regrouped = meter != bar.time_signature
        height = _DOTS_TOP + _DOT_SPACING * _pulses(meter, self.parameters.levels)[0].dots
        top, width = canvas.place(0, height).y, canvas.right - canvas.left - 2
        wash = canvas.color[:7] + ("30" if regrouped else "10")
        if canvas.lane_style.tint and canvas.print_style == "screen":
            canvas.rectangle(canvas.left + 1, top, width, height, color=None, fill=wash)
        # An accent mark on every beat of a waltz would say nothing.
        weakest = 0.5 if regrouped or len(meter.hierarchy) == 2 else 1
        for pulse in pulses:
            _draw_pulse(pulse, canvas, top, marked=pulse.beat > 0 and pulse.accent >= weakest)
        before = self.meter_of(self.score.measures[bar.index - 1]) if bar.index else None
        if segment.label or (regrouped and meter != before):
            canvas.text(self.label_of(segment), size=10, color=colors.MUTED)

    def label_of(self, segment: Segment) -> str:
        bar = self.score.measure_at(segment.start)
        meter = self.meter_of(bar)
        regrouped = f" as {str(meter.beat)[1:-1]}" if meter != bar.time_signature else ""
        return segment.label or f"{meter}{regrouped}"

    def describe_note(self, note: Note) -> str:
        bar = self.score.measure_at(note.onset)
        meter, offset = self.meter_of(bar), note.onset - bar.onset + bar.padding
        return f"beat {meter.beat_at(offset)}, accent {Fraction(meter.accent_at(offset))}"

    def row(self, segment: Segment) -> dict[str, Any]:
        bar, pulses = self.score.measure_at(segment.start), segment.data or ()
        return super().row(segment) | {
            "measure": bar.label,
            "grouping": str(self.meter_of(bar).hierarchy)[1:-1],
            "dots": " ".join(str(pulse.dots) for pulse in pulses),
            "struck": " ".join(str(int(pulse.struck)) for pulse in pulses),
        }

    def load_rows(self, rows: Iterable[Mapping[str, Any]]) -> None:
        rows, groupings = list(rows), {}
        for row in rows:
            bar = self.score.measure_at(self.score.time(row["start"]))
            grouping = str(row.get("grouping") or "")
            if _regrouped(bar.time_signature, grouping) != bar.time_signature:
                groupings[bar.index] = grouping
        with self.edit("Import"):
            self.memory = groupings
            super().load_rows(rows)

    def _regroup_bars(self, grouping: str, bars: Iterable[Measure]) -> None:
        bars = _bars_filled_by(grouping, bars)
        with self.edit("Regroup"):
            self.memory = (self.memory or {}) | {bar.index: grouping.strip() for bar in bars}
            self.analyse(self.segments_between(bars[0].onset, bars[-1].end))

    def _bars(self, segment: Segment) -> Iterator[Measure]:
        bars = self.score.measures
        for index in range(self.score.measure_at(segment.start).index, len(bars)):
            yield bars[index]
            if bars[index].end >= segment.end:
                return

    def _ask_for_grouping(self, *segments: Segment) -> None:
        score = self.score
        bar = score.measure_at(segments[0].start)

        def chosen(values: _Regrouping) -> Iterable[Measure]:
            if values.bars == "this segment":
                return [each for segment in segments for each in self._bars(segment)]
            return score.measures[bar.index if values.bars == "from here on" else 0 :]

        def check(values: _Regrouping) -> str:
            return f"Bars regrouped: {len(_bars_filled_by(values.grouping, chosen(values)))}."

        def accept(values: _Regrouping) -> None:
            self._regroup_bars(values.grouping, chosen(values))

        current = _Regrouping(str(self.meter_of(bar).hierarchy)[1:-1])
        self.show(Form(f"Regroup {bar.time_signature}", current, accept, check))


def _bars_filled_by(grouping: str, bars: Iterable[Measure]) -> list[Measure]:
    """The bars that are as long as the grouping. Raises `CesuraError` if there are none."""
    bars = list(bars)
    if not grouping.strip():
        return bars
    length = MeterSequence.parse(grouping).duration
    fitting = [bar for bar in bars if bar.time_signature.bar_duration == length]
    if not fitting:
        meters = " or ".join(dict.fromkeys(str(bar.time_signature) for bar in bars))
        raise CesuraError(f"{grouping} does not fill a bar of {meters}.")
    return fitting


@lru_cache(maxsize=256)
def _regrouped(meter: TimeSignature, grouping: str) -> TimeSignature:
    groups = MeterSequence.parse(grouping) if grouping.strip() else None
    fits = groups is not None and groups.duration == meter.bar_duration
    return meter.regroup(groups) if fits and str(groups) != str(meter.hierarchy) else meter


@lru_cache(maxsize=256)
def _pulses(meter: TimeSignature, levels: int) -> tuple[Pulse, ...]:
    """The pulses of one bar, timed from its barline. Each level that beats there is one dot."""
    grid = meter.hierarchy
    for _ in range(levels):
        grid = grid.subdivide()
    offsets = grid.flat.offsets[:-1]
    lowest = max(map(meter.level_at, offsets))
    beats = {offset: beat for beat, offset in enumerate(meter.beat.offsets, 1)}
    return tuple(
        Pulse(at, lowest - meter.level_at(at) + 1, beats.get(at, 0), meter.accent_at(at))
        for at in offsets
    )


def _draw_pulse(pulse: Pulse, canvas: Canvas, top: float, marked: bool) -> None:
    x = canvas.x(pulse.time)
    if marked and pulse.accent == 1:
        canvas.path([(x - 2.5, top + 8), (x, top + 2.5), (x + 2.5, top + 8)], line_width=1.2)
    elif marked:
        canvas.path([(x - 3, top + 3.5), (x + 3, top + 5.5), (x - 3, top + 7.5)], line_width=0.9)
    if pulse.beat:
        canvas.text(str(pulse.beat), x, top + 8.5, size=10, anchor="middle", bold=pulse.beat == 1)
    fill = canvas.color if pulse.struck else colors.PAPER
    for row in range(pulse.dots):
        canvas.circle(
            x,
            top + _DOTS_TOP + row * _DOT_SPACING,
            1.6,
            color=canvas.color,
            fill=fill,
            line_width=0.6,
        )
