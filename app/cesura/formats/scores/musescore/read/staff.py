"""What one staff holds beside its notes, sorted into the bars where it is to be written."""

from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass, field, replace

from cesura.files.xml import Element
from cesura.formats.scores.common.read.draft import Place, Ticks
from cesura.formats.scores.common.read.values import integer
from cesura.formats.scores.musescore.read import directions, signs
from cesura.formats.scores.musescore.read.directions import Direction
from cesura.formats.scores.musescore.read.text import is_hidden, words
from cesura.formats.scores.musescore.timeline import Chord, Line, StaffBar, Timeline

_CHANGES = ("Clef", "KeySig", "InstrumentChange")
_TRILL = '<ornaments><trill-mark/><wavy-line type="start"/></ornaments>'
_TRILL_END = '<ornaments><wavy-line type="stop"/></ornaments>'
_REPEATED = frozenset({"durationType", "dots", "BeamMode", "StemDirection", "Articulation"})


@dataclass(slots=True)
class Extras:
    """Those of one bar, each with its offset. `changes` are of clef, key and instrument."""

    changes: list[tuple[Ticks, Element]] = field(default_factory=list)
    directions: list[tuple[Ticks, Direction]] = field(default_factory=list)
    figures: list[tuple[Ticks, str]] = field(default_factory=list)


class StaffMarks:
    """`number` counts the staves of the part from 1. `notations` go into the chords' own."""

    def __init__(self, timeline: Timeline, number: int) -> None:
        self.timeline, self.number = timeline, number
        self.extras: dict[int, Extras] = defaultdict(Extras)
        self.notations: dict[Chord, str] = defaultdict(str)
        self.ottavas: list[tuple[Place, Place, int]] = []
        music = timeline.content[0].element.getparent()
        sung, self._figured = (
            next(music.iter(tag), None) is not None for tag in ("Lyrics", "FiguredBass")
        )
        self._side = "above" if sung else "below"
        for count, line in enumerate(timeline.lines):
            self._line(line, count)
        self.ottavas.sort()
        for index, bar in enumerate(timeline.content):
            _write_out_repeat(timeline, index)
            for offset, voice, mark in bar.marks:
                self._mark(mark, (index, offset), voice)

    def octaves_at(self, place: Place) -> int:
        """MuseScore stores the notes under an ottava as they are written."""
        index = bisect_right(self.ottavas, place, key=lambda ottava: ottava[0])
        return next(
            (by for _, stop, by in self.ottavas[max(index - 2, 0) : index][::-1] if place < stop), 0
        )

    def _mark(self, mark: Element, place: Place, voice: int) -> None:
        index, offset = place
        tag, bar = mark.tag, self.timeline.content[index]
        if tag in _CHANGES:
            self.extras[index].changes.append((offset, mark))
        if tag == "FiguredBass":
            if figures := directions.figures(mark):
                self.extras[index].figures.append((offset, figures))
        elif tag in ("Fermata", "Breath"):
            chord = _chord_at(bar, voice, offset - (tag == "Breath"))
            if chord and not is_hidden(mark):
                self.notations[chord] += _pause(mark)
        elif tag not in ("Clef", "KeySig", "TimeSig", "BarLine"):
            found = directions.of_mark(mark, self.number, self._side, self._figured)
            self.extras[index].directions += [(offset, direction) for direction in found]

    def _line(self, line: Line, count: int) -> None:
        bars, (index, offset) = self.timeline.bars, line.stop
        # What ends at a barline ends in the bar before it.
        if index >= len(bars) or (offset <= 0 < index):
            index = min(index, len(bars)) - 1
            offset = bars[index].length
        if (index, offset) <= line.start:
            return
        element, stop = line.element, (index, min(offset, bars[index].length))
        if element.tag == "Ottava":
            octaves = signs.OTTAVAS.get(element.findtext("subtype") or "0", 0)
            self.ottavas.append((line.start, stop, octaves))
        if element.tag == "Trill" and not is_hidden(element):
            first = _chord_at(self.timeline.content[line.start[0]], 0, line.start[1])
            last = _chord_at(self.timeline.content[index], 0, stop[1] - 1)
            if first and last:
                self.notations[first] += _TRILL
                self.notations[last] += _TRILL_END
        elif ends := directions.of_line(
            element, self.number, (2 * count + self.number) % 16 + 1, self._side
        ):
            self.extras[line.start[0]].directions.append((line.start[1], ends[0]))
            if ends[1]:
                self.extras[index].directions.insert(0, (stop[1], ends[1]))


def _chord_at(bar: StaffBar, voice: int, offset: Ticks) -> Chord | None:
    """The last chord or rest to begin by then."""
    chords = bar.voices.get(voice) or next(iter(bar.voices.values()), [])
    index = bisect_right(chords, offset, key=lambda chord: chord.offset)
    return next((c for c in reversed(chords[max(index - 20, 0) : index]) if not c.grace), None)


def _pause(mark: Element) -> str:
    if mark.tag == "Fermata":
        return signs.notation(mark.findtext("subtype") or "fermata", False)[1]
    kind = "caesura" if "caesura" in words(mark, "symbol") else "breath-mark"
    return f"<articulations><{kind}/></articulations>"


def _write_out_repeat(timeline: Timeline, index: int) -> None:
    """The sign for a repeated bar, or for a group of two or four, gives way to the notes."""
    bar = timeline.content[index]
    chords = bar.voices.get(0)
    if not chords or chords[0].notes:
        return
    if chords[0].element.tag == "Rest" and bar.element.find("measureRepeatCount") is None:
        return
    first = index + 1 - max(integer(bar.element.findtext("measureRepeatCount"), 1), 1)
    group = timeline.content[max(first, 0) : first + 2]
    sign = next((s for each in group for s in each.element.iter("MeasureRepeat")), None)
    back = 1 if sign is None else integer(sign.findtext("subtype"), 1)
    if 0 < back <= index and timeline.bars[index - back].length == timeline.bars[index].length:
        bar.voices = {
            number: [
                replace(chord, fields={k: v for k, v in chord.fields.items() if k in _REPEATED})
                for chord in voice
            ]
            for number, voice in timeline.content[index - back].voices.items()
        }
