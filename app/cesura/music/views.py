"""A score as a hierarchy or as a flat list, over the same note objects.

After Ariza and Cuthbert, "The music21 Stream" (2011). Elements keep their absolute onsets and do
not know their containers; a view gives their offsets within it.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeAlias, cast, overload

from cesura.music.contents import ScoreContents
from cesura.music.events import Chord, Note, Rest
from cesura.music.part_names import find_part
from cesura.music.signs import Clef, Dynamic, KeySignature, Measure, Part, Sign

Element: TypeAlias = "View | Chord | Note | Rest | Clef | KeySignature | Dynamic"

_ORDER_AT_ONE_ONSET = {Clef: 0, KeySignature: 1, Dynamic: 2}


@dataclass(frozen=True, eq=False, repr=False)
class View(Sequence[Any]):
    """A part, staff, bar or voice of a score, as a sequence of its elements in order of onset.

    The elements are further views, chords, notes, rests and signs. `level` is `score`, `part`,
    `staff`, `measure` or `voice`. `number` counts parts, staves and voices from 1, and is the
    printed number of a measure. `subject` is the `Part` or `Measure` that the view stands for. A
    view that `flat` or `of_class` made is `derived_from` the one that it was made of.
    """

    elements: tuple[Element, ...]
    onset: Fraction = Fraction(0)
    end: Fraction = Fraction(0)
    level: str = ""
    number: int = 0
    subject: Part | Measure | None = None
    derived_from: View | None = field(default=None, kw_only=True)

    @property
    def duration(self) -> Fraction:
        """The length in quarters."""
        return self.end - self.onset

    @cached_property
    def flat(self) -> View:
        """The notes, rests and signs of all levels below, with chords taken apart."""
        leaves = (e for e in self.walk() if not isinstance(e, View | Chord))
        return replace(self, elements=_in_order(list(leaves)), derived_from=self)

    @cached_property
    def notes(self) -> tuple[Note, ...]:
        """Every notehead in this view, at any depth."""
        return tuple(self.flat.of_class(Note))

    def of_class(self, *classes: type) -> View:
        """Those of this view's own elements that are of these classes."""
        kept = tuple(element for element in self.elements if isinstance(element, classes))
        return replace(self, elements=kept, derived_from=self)

    def walk(self) -> Iterator[Element]:
        """Every element at any depth, each container before what it holds."""
        for element in self.elements:
            yield element
            if isinstance(element, View):
                yield from element.walk()
            elif isinstance(element, Chord):
                yield from element.notes

    def views(self, level: str) -> list[View]:
        """The views of one `level` within this one, at any depth."""
        below = (element for element in self.elements if isinstance(element, View))
        return [v for view in below for v in ([view] if view.level == level else view.views(level))]

    def find(self, level: str, number: int | str) -> View:
        """The first view below of that level and number. Raises `KeyError` if there is none.

        A part may be named instead.
        """
        if level == "part" and isinstance(number, str):
            named = self.views(level)
            return named[find_part([cast(Part, view.subject) for view in named], number)]
        for view in self.views(level):
            if view.number == number:
                return view
        raise KeyError(f"there is no {level} {number}")

    def offset_of(self, element: Element) -> Fraction:
        """How long after the start of this view an element, at any depth, begins."""
        self.containers_of(element)  # raises if it is not in this view
        return Fraction(element.onset - self.onset)

    def containers_of(self, element: Element) -> list[View | Chord]:
        """What holds an element, from the innermost up to this view."""
        holder = self._holders.get(_identity(element))
        if holder is None:
            raise ValueError(f"{element!r} is not in {self!r}")
        return [holder] if holder is self else [holder, *self.containers_of(holder)]

    def at_or_before(self, offset: Fraction | float) -> Element | None:
        """The last of this view's own elements to begin at or before `offset`."""
        index = bisect_right(self.elements, offset, key=lambda e: e.onset - self.onset)
        return self.elements[index - 1] if index else None

    @property
    def derivation_chain(self) -> list[View]:
        """The views that this one was made from, the nearest first."""
        source = self.derived_from
        return [] if source is None else [source, *source.derivation_chain]

    @cached_property
    def _holders(self) -> dict[object, View | Chord]:
        holders: dict[object, View | Chord] = {}
        for holder in (self, *self.walk()):
            if isinstance(holder, View | Chord):
                held = holder.elements if isinstance(holder, View) else holder.notes
                holders.update((_identity(element), holder) for element in held)
        return holders

    @overload
    def __getitem__(self, index: int) -> Any: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Any]: ...
    def __getitem__(self, index: int | slice) -> Any:
        return self.elements[index]

    def __len__(self) -> int:
        return len(self.elements)

    def __repr__(self) -> str:
        name = " ".join(str(word) for word in ("View", self.level, self.number) if word)
        return f"<{name}: {len(self)} elements from {self.onset} to {self.end}>"


def hierarchy_of(score: ScoreContents) -> View:
    """The score as parts, staves, measures and voices. A measure's signs precede its voices."""
    barlines = [float(measure.onset) for measure in score.measures]
    cells: dict[tuple[int, int, int], list[Note | Rest | Sign]] = defaultdict(list)
    staves = [part.staves for part in score.parts]
    things: tuple[Note | Rest | Sign, ...] = (*score.signs, *score.events)
    for thing in things:
        bar = max(bisect_right(barlines, float(thing.onset)) - 1, 0)
        cells[thing.part, thing.staff or 1, bar].append(thing)
        staves[thing.part] = max(staves[thing.part], thing.staff or 1)

    def staff_view(part: int, staff: int) -> View:
        bars = score.measures or (Measure(0, 1, score.start, score.end),)
        held = (_measure_view(bar, cells[part, staff, i]) for i, bar in enumerate(bars))
        return View(tuple(held), score.start, score.end, "staff", staff)

    parts = []
    for index, part in enumerate(score.parts):
        held = tuple(staff_view(index, staff + 1) for staff in range(staves[index]))
        parts.append(View(held, score.start, score.end, "part", index + 1, part))
    return View(tuple(parts), score.start, score.end, "score")


def _measure_view(measure: Measure, things: list[Note | Rest | Sign]) -> View:
    elements: list[Element] = []
    voices: dict[int, list[Note | Rest]] = defaultdict(list)
    for thing in things:
        if isinstance(thing, Note | Rest):
            voices[thing.voice].append(thing)
        else:
            elements.append(thing)
    span = measure.onset, measure.end
    elements += [View(_with_chords(voices[n]), *span, "voice", n) for n in sorted(voices)]
    return View(_in_order(elements), *span, "measure", measure.number, measure)


def _with_chords(events: list[Note | Rest]) -> tuple[Element, ...]:
    elements: list[Element] = []
    stems: dict[tuple[Fraction, Fraction], list[Note]] = defaultdict(list)
    for event in events:
        if isinstance(event, Note) and event.duration:
            stems[event.onset, event.duration].append(event)
        else:
            elements.append(event)
    for (onset, _), notes in stems.items():
        rising = tuple(sorted(notes, key=lambda note: note.pitch.midi))
        elements.append(Chord(onset, rising) if len(notes) > 1 else notes[0])
    return _in_order(elements)


def _in_order(elements: list[Element]) -> tuple[Element, ...]:
    return tuple(
        sorted(elements, key=lambda e: (float(e.onset), _ORDER_AT_ONE_ONSET.get(type(e), 3)))
    )


def _identity(element: Element) -> object:
    """What an element is looked up by: a note by its id, so that merging ties does not hide it."""
    return element.id if isinstance(element, Note | Rest) else id(element)
