"""Timing the notes and rests of MEI layers. Pitches are settled later, when ties are known."""

from bisect import bisect_right
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache

from cesura.files.limits import MAX_NOTES
from cesura.files.xml import Element
from cesura.formats.scores.common.read import values
from cesura.formats.scores.common.read.draft import QUARTER, Draft, Event, Ticks, ticks, whole
from cesura.formats.scores.common.read.values import NotationError, integer, too_many
from cesura.formats.scores.mei.read import marks, tablature
from cesura.formats.scores.mei.read.copies import Copier
from cesura.formats.scores.mei.read.staves import Staff, Staves
from cesura.formats.scores.mei.read.tuplets import (
    TupletSpans,
    implied_triplets,
    make_triplet,
    ratio_of,
)
from cesura.formats.scores.mei.tree import MEI, XML_ID, children, kind, named
from cesura.music import Interval

_BAR_REPEATS = {f"{MEI}mRpt": 1, f"{MEI}mRpt2": 2, f"{MEI}multiRpt": 0}
_DURATIONS = {"dur", "dur.ges", "dur.ppq"}


@dataclass(slots=True, eq=False)
class Head:
    """A notehead as it is written. `staff` is where it is printed."""

    event: Event
    element: Element
    staff: Staff
    step: str
    octave: int
    transposition: Interval
    printed: float | None
    performed: float | None
    octave_shift: int = 0
    tied_from: "Head | None" = None
    alter: float = 0


@dataclass
class Written:
    """What the layers hold. `by_id` gives the events of each note, chord, rest and space."""

    heads: list[Head] = field(default_factory=list)
    by_id: dict[str, list[Event]] = field(default_factory=dict)
    slur_ends: list[tuple[str, Event]] = field(default_factory=list)


@dataclass
class _Voice:
    """One layer of one staff, followed from bar to bar."""

    staff: Staff
    number: int
    last_value: Fraction = Fraction(1)
    bars: dict[int, Element] = field(default_factory=dict)
    repeating: tuple[int, int] = (-1, 0)
    now: Ticks = 0
    starts: dict[Element, Ticks] = field(default_factory=dict)


class LayerReader:
    def __init__(self, draft: Draft, staves: Staves, copier: Copier, is_converted: bool) -> None:
        self._draft, self._staves, self._copier = draft, staves, copier
        self._is_converted = is_converted
        self._spans = TupletSpans()
        self._voices: dict[tuple[int, int], _Voice] = {}
        self._bar = 0
        # The events of the layer at hand, and how many of them precede each of its gaps.
        self._events: list[Event] = []
        self._gaps: list[int] = []
        self._layers: list[tuple[Ticks, list[int], list[Event]]] = []
        self.written = Written()

    def read(self, layer: Element, position: int, staff: Staff, bar: int) -> None:
        """Add the layer that stands at `position` in its staff to the draft."""
        number = staff.first_voice + max(integer(layer.get("n"), position), 1)
        voice = self._voices.setdefault((id(staff), number), _Voice(staff, number))
        self._bar, voice.now, voice.starts = bar, 0, {}
        self._write_out_bar_repeat(layer, voice)
        voice.bars[bar] = layer
        self._gaps, self._events = [], []
        self._spans.enter(layer)
        if staff.has_meter and not self._spans.touch(layer):
            self._settle_triplets(layer, implied_triplets(layer, staff.meter.bar_duration))
        self._sequence(layer, voice, 1, False, staff)
        if len(self._draft.events) > MAX_NOTES:
            raise too_many("notes and rests", MAX_NOTES)
        self._layers.append((voice.now, self._gaps, self._events))

    def _settle_triplets(self, layer: Element, beams: list[Element]) -> None:
        if beams and self._is_converted:
            # The other formats state every tuplet. The mark says so to a later reading.
            next(layer.iterancestors(f"{MEI}measure")).set("metcon", "false")
        elif beams:
            self._draft.notice("Beams of three or six that overfill a bar are read as triplets.")
            for beam in beams:
                make_triplet(beam)

    def close_bar(self, full: Ticks) -> Ticks:
        """The bar's length. A `<space>` with no duration now takes up what its layer lacks."""
        layers, self._layers = self._layers, []
        length = max((reach for reach, gaps, _ in layers if not gaps), default=0) or full
        length = max([length, *(reach for reach, _, _ in layers)])
        for reach, gaps, events in layers:
            for index, event in enumerate(events if gaps else ()):
                share = Fraction(bisect_right(gaps, index), len(gaps))
                event.offset = whole(event.offset + (length - reach) * share)
        return length

    def _sequence(
        self, parent: Element, voice: _Voice, ratio: Ticks, grace: bool, on: Staff
    ) -> None:
        for element in list(children(parent)):
            self._element(element, voice, ratio, grace, on)

    def _element(
        self, element: Element, voice: _Voice, ratio: Ticks, grace: bool, on: Staff
    ) -> None:
        name = kind(element)
        voice.starts[element] = voice.now
        on = self._printed_on(element, on)
        match name:
            case "space" if not (voice.staff.default_value or _DURATIONS & {*element.attrib}):
                self._gaps.append(len(self._events))
            case "rest" | "space" if _stands_for_the_bar(element, voice.staff):
                if name == "rest":
                    self._rest(element, voice, 0, on).fills_bar = True
            case "note" | "chord" | "rest" | "space" | "tabGrp":
                self._timed(element, voice, ratio, grace or "grace" in element.attrib, on)
            case "tuplet":
                self._sequence(element, voice, ratio * ratio_of(element), grace, on)
            case "fTrem":
                # Both notes of a tremolo are written with the length of the whole.
                self._sequence(element, voice, ratio * Fraction(1, 2), grace, on)
            case "beam" | "bTrem" | "ligature" | "graceGrp":
                self._sequence(element, voice, ratio, grace or name == "graceGrp", on)
            case "mRest":
                self._rest(element, voice, 0, on).fills_bar = True
            case "clef" | "keySig" | "meterSig" | "meterSigGrp":
                self._staves.sign(element, on, (self._bar, voice.now))
            case "beatRpt" | "halfmRpt":
                for copy in self._write_out_beat_repeat(element, voice):
                    self._element(copy, voice, ratio, grace, on)

    def _printed_on(self, element: Element, default: Staff) -> Staff:
        numbers = element.get("staff")
        return (
            self._staves.by_number.get(numbers.partition(" ")[0], default) if numbers else default
        )

    def _timed(self, element: Element, voice: _Voice, ratio: Ticks, grace: bool, on: Staff) -> None:
        name = kind(element)
        inner = list(children(element)) if len(element) else []
        notes = [element] if name == "note" else [c for c in inner if kind(c) == "note"]
        timed = next((each for each in (element, *notes) if "dur" in each.attrib), element)
        grace = grace or any("grace" in note.attrib for note in notes)
        spanned = self._spans.ratio(element, notes, within_tuplet=ratio != 1)
        length = 0 if grace else self._length(timed, voice, ratio * spanned)
        events = []
        for note in notes:
            own = length
            if length and note is not timed and "dur" in note.attrib:
                own = self._length(note, voice, ratio * spanned)
            events.append(self._note(note, voice, own, self._printed_on(note, on)))
            events[-1].joins_grace = grace and len(events) > 1
        if name == "rest" and length:
            self._rest(element, voice, length, on)
        elif events and name != "note":
            self._decorate(element, inner, events)
        elif not events:
            self.written.by_id[element.get(XML_ID, "")] = [self._event(element, voice, length, on)]
        voice.now = whole(voice.now + length)
        if voice.now.denominator > values.FINEST:
            raise NotationError(values.TOO_FINE, element.sourceline)

    def _length(self, element: Element, voice: _Voice, ratio: Ticks) -> Ticks:
        dots = element.get("dots") or str(len(named(element, "dot")) if len(element) else 0)
        if performed := marks.note_value(element.get("dur.ges")):
            return _ticks(performed, element.get("dots.ges", dots), ratio)
        value = marks.note_value(element.get("dur"))
        if value is None and "dur" in element.attrib:
            raise NotationError(
                f"{element.get('dur')!r:.20} is not a note value", element.sourceline
            )
        pulses = integer(element.get("dur.ppq"))
        if value is None and pulses > 0 and voice.staff.pulses > 0:
            return ticks(Fraction(pulses, voice.staff.pulses))
        voice.last_value = value or voice.staff.default_value or voice.last_value
        return _ticks(voice.last_value, dots, ratio)

    def _event(self, element: Element, voice: _Voice, length: Ticks, on: Staff) -> Event:
        part = voice.staff.part
        staff = on.number if on.part == part else voice.staff.number
        id = element.get(XML_ID, "")
        self._events.append(
            Event(id, self._bar, voice.now, length, None, part, staff, voice.number)
        )
        return self._events[-1]

    def _rest(self, element: Element, voice: _Voice, length: Ticks, on: Staff) -> Event:
        rest = self._event(element, voice, length, on)
        rest.fermata = "fermata" in element.attrib
        self.written.by_id[rest.id] = [rest]
        if element.get("visible") != "false":
            self._draft.events.append(rest)
        return rest

    def _note(self, note: Element, voice: _Voice, length: Ticks, on: Staff) -> Event:
        event = self._event(note, voice, length, on)
        inner = list(children(note)) if len(note) else []
        self._decorate(note, inner, [event])
        step = note.get("pname") or note.get("pname.ges")
        if not step and (pitch := tablature.fretted(note, on.courses)):
            self.written.heads.append(
                Head(event, note, on, pitch.step, pitch.octave, Interval(0, 0), None, pitch.alter)
            )
            self._draft.events.append(event)
            return event
        if not step or on.unpitched:
            if length:
                is_fretted = any(name.startswith("tab.") for name in note.attrib)
                self._draft.notice(tablature.UNTUNED if is_fretted else values.UNPITCHED)
            return event
        if note.get("head.shape") == "diamond":
            self._draft.harmonics[event] = "diamond"
        signs = (note, *(child for child in inner if kind(child) == "accid"))
        printed, performed = (
            marks.ALTERS.get(next(filter(None, (sign.get(key) for sign in signs)), ""))
            for key in ("accid", "accid.ges")
        )
        octave = integer(note.get("oct") or note.get("oct.ges"), on.default_octave)
        by = voice.staff.transposition
        self.written.heads.append(
            Head(event, note, on, step.upper(), octave, by, printed, performed)
        )
        self._draft.events.append(event)
        return event

    def _decorate(self, element: Element, inner: list[Element], events: list[Event]) -> None:
        """What a note carries, or a chord on behalf of all its notes."""
        self.written.by_id[element.get(XML_ID, "")] = events
        tie = element.get("tie", "")
        articulations = marks.articulations(element, inner)
        for event in events:
            event.tie_start |= "i" in tie or "m" in tie
            event.tie_stop |= "t" in tie or "m" in tie
            event.fermata |= "fermata" in element.attrib
            event.articulations += articulations
        if inner or "syl" in element.attrib:
            events[0].lyrics += marks.lyrics(element, inner)
        self.written.slur_ends += [(end, events[0]) for end in element.get("slur", "").split()]

    def _write_out_bar_repeat(self, layer: Element, voice: _Voice) -> None:
        """A sign that repeats several bars stands in the first, and leaves the others empty."""
        sign = next(layer.iterchildren(*_BAR_REPEATS), None)
        until, back = voice.repeating
        if sign is not None:
            back = _BAR_REPEATS[sign.tag] or max(integer(sign.get("num")), 1)
            voice.repeating = self._bar + back, back
        elif self._bar >= until or layer.find(f".//{MEI}note") is not None:
            return
        if (earlier := voice.bars.get(self._bar - back)) is not None:
            del layer[:]
            music = [
                each
                for each in earlier.iterchildren("*")
                if kind(each) not in ("clef", "keySig", "meterSig")
            ]
            self._copier.copy_into(layer, music)

    def _write_out_beat_repeat(self, sign: Element, voice: _Voice) -> list[Element]:
        meter = voice.staff.meter
        if beats := values.decimal(sign.get("beatdef")):
            length = ticks(beats * 4 / meter.denominator)
        elif kind(sign) == "halfmRpt":
            length = ticks(meter.bar_duration / 2)
        else:
            length = ticks(meter.offset_of_beat(Fraction(2)))
        since = voice.now - length
        before: list[Element] = []
        for sibling in sign.itersiblings("*", preceding=True):
            if voice.starts.get(sibling, -1) < since:
                break
            before.insert(0, sibling)
        if not before or voice.starts[before[0]] != since:
            self._draft.notice(
                "A repeat sign with nothing to repeat in its bar is read as silence."
            )
            voice.now += max(length, 0)
            return []
        parent = sign.getparent()
        copies = self._copier.copy_into(parent, before, sign)
        parent.remove(sign)
        self._spans.collect(parent)
        return copies


def _stands_for_the_bar(rest: Element, staff: Staff) -> bool:
    """A whole rest alone in a shorter bar means the bar, as it does in print."""
    if rest.get("dur") != "1" or staff.meter.bar_duration >= 4:
        return False
    layer = rest.getparent()
    return kind(layer) == "layer" and layer.find("*") is rest and rest.getnext() is None


@lru_cache(maxsize=1024)
def _ticks(value: Fraction, dots: str, ratio: Ticks) -> Ticks:
    length = values.dotted(value, integer(dots)) * ratio
    if length > 10_000:
        raise NotationError("a note lasts over 10,000 quarter notes")
    return whole(length * QUARTER)
