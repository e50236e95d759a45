"""MuseScore 2 writes all voices of a bar in one list, and joins things by their ids."""

from fractions import Fraction

from cesura.files.xml import Element
from cesura.formats.scores.common.read.draft import Place, Ticks, ticks, whole
from cesura.formats.scores.common.read.values import NotationError, integer
from cesura.formats.scores.musescore.bars import Bar
from cesura.formats.scores.musescore.timeline import Chord, Line, StaffBar, Timeline, tuplet_ratio

_LINES = ("HairPin", "Ottava", "Pedal", "Trill", "Volta", "TextLine")
_DEEPEST_TUPLET = 8


class Timeline2(Timeline):
    def __init__(self, staff: Element, bars: list[Bar]) -> None:
        self._division = division(staff.getparent())
        self._starts: dict[str, tuple[Element, Place]] = {}
        self._stops: dict[str, Place] = {}
        self._tuplets: dict[str, Element] = {}
        super().__init__(staff, bars)
        end = len(bars) - 1, bars[-1].length
        for id, (element, start) in self._starts.items():
            self.lines.append(Line(element, start, self._stops.get(id, end)))

    def _measure(self, bar: StaffBar) -> None:
        now: Ticks = 0
        members: dict[Element, list[Chord]] = {}
        for element in bar.element.iterchildren("*"):
            tag, voice = element.tag, integer(element.findtext("track")) % 4
            if tag in ("Chord", "Rest", "RepeatMeasure"):
                tuplets, chords = self._tuplets_around(element), bar.voices.setdefault(voice, [])
                chord = self._chord(element, now, tuplet_ratio(tuplets), chords)
                now += chord.length
                for tuplet in () if chord.grace else tuplets:
                    members.setdefault(tuplet, []).append(chord)
            elif tag == "tick":
                now = self._offset(integer(element.text), bar)
            elif tag == "Tuplet":
                self._tuplets[element.get("id")] = element
            elif tag in _LINES:
                self._starts[element.get("id")] = element, (self._index, max(now, 0))
            elif tag == "endSpanner":
                self._stops[element.get("id")] = self._index, now
            elif tag != "Beam":
                self._mark(element, now, voice, bar)
        for tuplet, chords in members.items():
            chords[0].opens = (tuplet, *chords[0].opens)
            chords[-1].closes += (tuplet,)

    def _offset(self, tick: int, bar: StaffBar) -> Ticks:
        """Ticks are rounded in a tuplet, so one that is near a note means that note."""
        offset = whole(ticks(Fraction(tick, self._division)) - self.bars[self._index].start)
        near = ticks(Fraction(3, self._division))
        known = (c.offset for chords in bar.voices.values() for c in chords[-200:])
        return next((time for time in known if -near <= time - offset <= near), offset)

    def _tuplets_around(self, element: Element) -> list[Element]:
        """From the innermost outwards."""
        around: list[Element] = []
        while (id := element.findtext("Tuplet")) is not None:
            if id not in self._tuplets or len(around) == _DEEPEST_TUPLET:
                raise NotationError("a note belongs to a tuplet that is not there")
            around.append(element := self._tuplets[id])
        return around


def division(score: Element) -> int:
    """The ticks in a quarter note."""
    return max(integer(score.findtext("Division"), 480), 1)


def timeline(staff: Element, bars: list[Bar], version: tuple[int, int]) -> Timeline:
    return (Timeline2 if version[0] == 2 else Timeline)(staff, bars)
