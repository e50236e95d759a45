"""When each thing on a staff happens. The file gives only an order, with jumps in it."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache

from cesura.files.xml import Element
from cesura.formats.scores.common.read.draft import Place, Ticks, ticks, whole
from cesura.formats.scores.common.read.values import NotationError, dotted, integer
from cesura.formats.scores.musescore.bars import Bar, measures, stretch, time
from cesura.formats.scores.musicxml.names import NOTE_VALUES

_GRACES = frozenset(
    {"acciaccatura", "appoggiatura", "grace4", "grace16", "grace32"}
    | {"grace8after", "grace16after", "grace32after"}
)
_REPEATS = ("RepeatMeasure", "MeasureRepeat")
_NO_TUPLET = (1, 1)


@dataclass(slots=True, eq=False)
class Chord:
    """A chord, or a rest if it has no `notes`. `fields` are its other children, by tag.

    `ratio` is so many notes in the time of so many. `opens` and `closes` are `<Tuplet>`s.
    """

    element: Element
    offset: Ticks
    length: Ticks
    value: str
    dots: int
    notes: list[Element]
    fields: dict[str, Element]
    ratio: tuple[int, int] = _NO_TUPLET
    grace: str = ""
    tremolo: tuple[str, str] | None = None
    opens: tuple[Element, ...] = ()
    closes: tuple[Element, ...] = ()


@dataclass(slots=True)
class StaffBar:
    """`marks` are all but the chords and rests, each with its offset and voice."""

    element: Element
    voices: dict[int, list[Chord]] = field(default_factory=dict)
    marks: list[tuple[Ticks, int, Element]] = field(default_factory=list)


@dataclass(slots=True)
class Line:
    """A hairpin, an ottava, an ending or the like."""

    element: Element
    start: Place
    stop: Place


class Timeline:
    """One staff, as MuseScore 3 and 4 write it."""

    def __init__(self, staff: Element, bars: list[Bar]) -> None:
        self.bars = bars
        self.content: list[StaffBar] = []
        self.lines: list[Line] = []
        self._stretch = _NO_TUPLET
        own = measures(staff)
        if len(own) != len(bars):
            cause = f"one staff has {len(bars)} bars and another {len(own)}"
            raise NotationError(cause, staff.sourceline)
        for index, measure in enumerate(own):
            self._index = index
            self.content.append(StaffBar(measure))
            try:
                self._measure(self.content[-1])
            except NotationError as error:
                cause = f"in bar {bars[self._index].number}, {error.cause}"
                raise NotationError(cause, measure.sourceline) from error

    def _measure(self, bar: StaffBar) -> None:
        for number, voice in zip(range(4), bar.element.iterchildren("voice"), strict=False):
            self._voice(voice, number, bar)
        if len(bar.element) > 4 and len(bar.element.findall("voice")) > 4:
            raise NotationError("a staff has more than four voices")

    def _voice(self, voice: Element, number: int, bar: StaffBar) -> None:
        now: Ticks = 0
        chords: list[Chord] = []
        tuplets: list[Element] = []
        opened: tuple[Element, ...] = ()
        ratio = _NO_TUPLET
        for element in voice:
            tag = element.tag
            if tag == "Chord" or tag == "Rest" or tag in _REPEATS:
                chord = self._chord(element, now, ratio, chords)
                if opened and not chord.grace:
                    chord.opens, opened = opened, ()
                now += chord.length
            elif tag == "location":
                now += time(element.findtext("fractions") or "0")
            elif tag == "Tuplet":
                tuplets.append(element)
                opened += (element,)
                ratio = tuplet_ratio(tuplets)
            elif tag == "endTuplet":
                if opened:
                    opened = opened[:-1]
                elif tuplets and chords:
                    chords[-1].closes += (tuplets[-1],)
                del tuplets[-1:]
                ratio = tuplet_ratio(tuplets)
            elif tag == "Spanner":
                self._line(element, now)
            elif tag != "Beam":
                self._mark(element, now, number, bar)
        if chords:
            bar.voices[number] = chords

    def _mark(self, element: Element, now: Ticks, voice: int, bar: StaffBar) -> None:
        if element.tag == "TimeSig" and not now:
            self._stretch = stretch(element).as_integer_ratio()
        bar.marks.append((max(now, 0), voice, element))

    def _line(self, spanner: Element, now: Ticks) -> None:
        if (end := spanner.find("next/location")) is not None:
            bar = self._index + integer(end.findtext("measures"))
            stop = bar, now + time(end.findtext("fractions") or "0")
            self.lines.append(Line(spanner[0], (self._index, max(now, 0)), stop))

    def _chord(
        self, element: Element, now: Ticks, ratio: tuple[int, int], voice: list[Chord]
    ) -> Chord:
        """Add a chord or a rest to its `voice`."""
        if now < 0:
            raise NotationError("a note or a rest begins before the barline")
        notes, fields = [], {}
        for child in element:
            if (tag := child.tag) == "Note":
                notes.append(child)
            else:
                fields[tag] = child
        value = fields["durationType"].text if "durationType" in fields else "measure"
        dots = integer(fields["dots"].text) if "dots" in fields else 0
        chord = Chord(element, now, 0, value, dots, notes, fields)
        if value == "measure" and not notes:
            chord.length = max(self.bars[self._index].length - now, 0)
        elif value not in NOTE_VALUES:
            raise NotationError(f"there is no note value {value or ''!r:.20}")
        elif notes and not _GRACES.isdisjoint(fields):
            chord.grace = min(_GRACES.intersection(fields))
        else:
            if self._stretch != _NO_TUPLET:
                ratio = ratio[0] * self._stretch[0], ratio[1] * self._stretch[1]
            chord.tremolo = _tremolo(chord, voice)
            if chord.tremolo and chord.tremolo[0] != "single":
                ratio = 2 * ratio[0], ratio[1]
            chord.ratio, chord.length = ratio, _length(value, dots, ratio)
            # A length that no note value has is stated, and the value only draws it.
            if "duration" in fields and not chord.tremolo:
                stated = time(fields["duration"].text) * Fraction(ratio[1], ratio[0])
                chord.length = whole(stated) if stated > 0 else chord.length
        voice.append(chord)
        return chord


def tuplet_ratio(tuplets: list[Element]) -> tuple[int, int]:
    actual = normal = 1
    for tuplet in tuplets:
        actual *= integer(tuplet.findtext("actualNotes"))
        normal *= integer(tuplet.findtext("normalNotes"))
        if not (0 < actual < 1000 and 0 < normal < 1000):
            raise NotationError(f"there is no tuplet of {actual} notes in the time of {normal}")
    return actual, normal


@lru_cache(maxsize=1024)
def _length(value: str, dots: int, ratio: tuple[int, int]) -> Ticks:
    return whole(ticks(dotted(NOTE_VALUES[value], dots) * ratio[1] / ratio[0]))


def _tremolo(chord: Chord, before: list[Chord]) -> tuple[str, str] | None:
    """Its place in a tremolo, and the value that is played. Of two chords the first says so."""
    last = before[-1] if before else None
    if last and last.grace:
        last = next((other for other in reversed(before[-20:]) if not other.grace), None)
    if last and last.tremolo and last.tremolo[0] == "start" and chord.notes:
        return "stop", last.tremolo[1]
    for tag in ("Tremolo", "TremoloSingleChord", "TremoloTwoChord"):
        if tag in chord.fields:
            kind = chord.fields[tag].findtext("subtype") or ""
            return "start" if kind.startswith("c") else "single", kind[1:]
    return None
