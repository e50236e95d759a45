"""One instrument as a `<part>`."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from operator import itemgetter

from cesura.files.xml import Element
from cesura.formats.scores.common.read.draft import Place, Ticks
from cesura.formats.scores.common.read.values import NotationError, integer, sounding_key
from cesura.formats.scores.musescore.bars import Bar
from cesura.formats.scores.musescore.parts import Part, Staff, transposition
from cesura.formats.scores.musescore.read import barlines, signs
from cesura.formats.scores.musescore.read.beams import Habit, beams
from cesura.formats.scores.musescore.read.notes import NoteWriter
from cesura.formats.scores.musescore.read.output import Output
from cesura.formats.scores.musescore.read.staff import Extras, StaffMarks
from cesura.formats.scores.musescore.timeline import Chord
from cesura.music import Interval

_MODES = frozenset(
    ["major", "minor", "dorian", "phrygian", "lydian", "mixolydian", "aeolian", "ionian", "locrian"]
)


@dataclass(frozen=True)
class Shared:
    """What is the same for all parts. `count` turns ticks into `divisions` of a quarter."""

    bars: list[Bar]
    barlines: list[tuple[str, str]]
    divisions: int
    count: Callable[[Ticks], int]
    ids: Iterator[str]
    at_concert_pitch: bool
    old_mordents: bool


class PartWriter:
    """After `write`, the part is in `out` and `notes.events`.

    `cut_in` are the numbers of the bars in which a note ran over the barline.
    """

    def __init__(self, index: int, part: Part, staves: list[StaffMarks], shared: Shared) -> None:
        self._index, self._part, self._staves, self._shared = index, part, staves, shared
        self.out = Output(shared.count)
        self.notes = NoteWriter(index, len(staves), self.out, shared.ids, shared.old_mordents)
        self._habits = [Habit((4, 4))] * len(staves)
        self.cut_in: list[int] = []
        self._bar = 0
        self._transpositions: list[tuple[Place, Interval]] = []
        self._has_ottavas = any(staff.ottavas for staff in staves)

    def write(self) -> None:
        self.out.add(f'<part id="P{self._index + 1}">')
        uncounted = 0
        for index, bar in enumerate(self._shared.bars):
            self._bar = index
            uncounted += not bar.counted and index > 0
            number = f"X{uncounted}" if not bar.counted and index else bar.number
            implicit = "" if bar.counted else ' implicit="yes"'
            id = "" if self._index else f' id="m{index}"'
            left, right = self._shared.barlines[index]
            self.out.start_bar(f'<measure number="{number}"{implicit}{id}>{left}')
            try:
                self.out.end_bar(f"{right}</measure>", self._measure(index, bar))
            except NotationError as error:
                cause = f"in bar {bar.number}, {error.cause}"
                raise NotationError(cause, bar.element.sourceline) from error
        self.out.start_bar("</part>")

    def _measure(self, index: int, bar: Bar) -> Ticks:
        """Write a bar, and return how far its voices reach."""
        if bar.signature is not None:
            own = (staff.timeline.content[index].element for staff in self._staves)
            self._habits = [Habit(bar.meter, next(each.iter("TimeSig"), None)) for each in own]
        if attributes := self._opening(index, bar):
            self.out.add(f"<attributes>{attributes}</attributes>")
        reached: Ticks = 0
        for staff in self._staves:
            extras = staff.extras.get(index) or Extras()
            extras.directions.sort(key=itemgetter(0))
            voices = staff.timeline.content[index].voices
            for number, voice in voices.items():
                reached = max(reached, self._voice(voice, number, staff, index, extras))
            if reached < bar.length or not voices or extras.changes:
                self.out.move(bar.length)
                reached = max(reached, bar.length)
            if extras.directions or extras.changes:
                self._flush(extras, staff, self.out.now, None)
        return reached

    def _voice(
        self, voice: list[Chord], number: int, staff: StaffMarks, index: int, extras: Extras
    ) -> Ticks:
        bar, home = self._shared.bars[index], self._part.staves[staff.number - 1].index
        padding = 0 if index or bar.length >= bar.full_length else bar.full_length - bar.length
        voice = list(_in_order_of_playing(voice))
        beamed = beams(voice, self._habits[staff.number - 1], padding)
        out, write, notations = self.out, self.notes.write, staff.notations
        reached: Ticks = 0
        for chord in voice:
            end = chord.offset + chord.length
            if chord.offset >= bar.length and not chord.notes:
                continue
            if chord.offset < bar.length < end:
                if chord.notes:
                    self.cut_in.append(bar.number)
                chord.length, chord.ratio, end = bar.length - chord.offset, (1, 1), bar.length
            if not (chord.grace and chord.grace.endswith("after")):
                if chord.offset != out.now:
                    out.move(chord.offset)
                if extras.directions or extras.changes or extras.figures:
                    self._flush(extras, staff, chord.offset, end)
            elif out.now < chord.offset:
                out.move(chord.offset)
            octaves = 0
            if self._has_ottavas:
                under = self._staves[self.notes.staff_of(chord, staff.number) - 1]
                octaves = under.octaves_at((index, chord.offset))
            if self._transpositions:
                by = self._transposition()
                self.notes.transposition = by.steps, by.semitones, by.fifths
            spot = index, chord.offset, home, number
            write(
                chord, spot, staff.number, octaves, beamed.get(chord, ""), notations.get(chord, "")
            )
            if end > reached:
                reached = end
        return reached

    def _transposition(self) -> Interval:
        place = self._bar, self.out.now
        begun = (by for since, by in reversed(self._transpositions) if since <= place)
        return next(begun, Interval(0, 0))

    def _flush(self, extras: Extras, staff: StaffMarks, now: Ticks, end: Ticks | None) -> None:
        """Write what comes before the end of the next chord; with no `end`, all that is left."""
        count = self._shared.count
        while extras.changes and (end is None or extras.changes[0][0] <= now):
            change = extras.changes.pop(0)[1]
            # A key signature after the last note only announces the next.
            if end is not None or change.tag != "KeySig":
                self.out.add(f"<attributes>{self._change(change, staff.number)}</attributes>")
        while extras.directions and (end is None or extras.directions[0][0] < end):
            at, (head, tail) = extras.directions.pop(0)
            offset = f'<offset sound="yes">{count(at - now)}</offset>' if at != now else ""
            self.out.add(head + offset + tail)
        while end is not None and extras.figures and extras.figures[0][0] < end:
            at, figures = extras.figures.pop(0)
            until = min(extras.figures[0][0], end) if extras.figures else end
            if at > now:
                self.out.add(_figured_bass("<figure/>", count(at - now)))
            self.out.add(_figured_bass(figures, count(until - at)))
            now = until

    def _opening(self, index: int, bar: Bar) -> str:
        """The attributes at the start of a bar, in MusicXML's order."""
        keys, clefs, instrument = {}, {}, ""
        if not index:
            instrument = self._instrument(self._part.element.find("Instrument"))
            for number, staff in enumerate(self._part.staves, 1):
                keys[number] = self._key(None, number)
                clefs[number] = signs.clef(self._first_clef(staff), number)
        for marks in self._staves:
            changes = marks.extras[index].changes if index in marks.extras else []
            changes.sort(key=lambda change: (change[0], change[1].tag != "InstrumentChange"))
            while changes and not changes[0][0]:
                change = changes.pop(0)[1]
                text = self._change(change, marks.number)
                if change.tag == "InstrumentChange":
                    instrument = text
                else:
                    (keys if change.tag == "KeySig" else clefs)[marks.number] = text
        distinct = {key.replace(f' number="{number}"', "") for number, key in keys.items()}
        if len(keys) == len(self._staves) and len(distinct) == 1:
            keys = {0: distinct.pop()}
        # Tablature that is not linked may still be a copy of another staff.
        alternates = (
            f'<staff-details number="{number}"><staff-type>alternate</staff-type></staff-details>'
            for number, staff in enumerate(() if index else self._part.staves, 1)
            if staff.group == "tablature"
        )
        return (
            ("" if index else f"<divisions>{self._shared.divisions}</divisions>")
            + "".join(keys.values())
            + (barlines.meter(bar) if bar.signature is not None or not index else "")
            + ("" if index else f"<staves>{len(self._staves)}</staves>")
            + "".join([*clefs.values(), *alternates])
            + instrument
        )

    def _change(self, change: Element, staff: int) -> str:
        if change.tag == "KeySig":
            return self._key(change, staff)
        if change.tag == "InstrumentChange":
            return self._instrument(change.find("Instrument"))
        mode = "concert" if self._shared.at_concert_pitch else "transposing"
        name = change.findtext(f"{mode}ClefType") or change.findtext("subtype") or "G"
        return signs.clef(name, staff)

    def _first_clef(self, staff: Staff) -> str:
        mode = "Concert" if self._shared.at_concert_pitch else "Transposing"
        named = staff.settings.findtext(f"default{mode}Clef") or staff.settings.findtext(
            "defaultClef"
        )
        return named or {"percussion": "PERC", "tablature": "TAB"}.get(staff.group, "G")

    def _key(self, signature: Element | None, staff: int) -> str:
        fields = {} if signature is None else {child.tag: child.text for child in signature}
        fifths = integer(fields.get("accidental"))
        if "concertKey" in fields:
            by = self._transposition()
            fifths = sounding_key(integer(fields["concertKey"]), Interval(-by.steps, -by.semitones))
            fifths = integer(fields.get("actualKey"), fifths) if by.semitones else fifths
        mode = f"<mode>{fields['mode']}</mode>" if fields.get("mode") in _MODES else ""
        return f'<key number="{staff}"><fifths>{min(max(fifths, -7), 7)}</fifths>{mode}</key>'

    def _instrument(self, instrument: Element | None) -> str:
        """Take up an instrument, and say how it transposes if that changes."""
        notes, before = self.notes, self._transposition()
        notes.drums = None
        if instrument is not None and instrument.findtext("useDrumset") == "1":
            drums = instrument.iterchildren("Drum")
            notes.drums = {drum.get("pitch"): integer(drum.findtext("line")) for drum in drums}
        by = transposition(None if self._shared.at_concert_pitch else instrument)
        if by == before:
            return ""
        self._transpositions.append(((self._bar, self.out.now), by))
        octaves = int(by.semitones / 12)
        return (
            f"<transpose><diatonic>{by.steps - 7 * octaves}</diatonic>"
            f"<chromatic>{by.semitones - 12 * octaves}</chromatic>"
            f"<octave-change>{octaves}</octave-change></transpose>"
        )


def _figured_bass(figures: str, duration: int) -> str:
    return f"<figured-bass>{figures}<duration>{max(duration, 1)}</duration></figured-bass>"


def _in_order_of_playing(voice: list[Chord]) -> Iterator[Chord]:
    """Grace notes that follow a chord are stored before it, and backwards."""
    after: list[Chord] = []
    for chord in voice:
        if chord.grace and chord.grace.endswith("after"):
            after.append(chord)
            continue
        yield chord
        while after and not chord.grace:
            yield after.pop()
