"""Reading one `<part>` into the draft."""

from fractions import Fraction
from functools import lru_cache

from cesura.files.limits import MAX_STAVES
from cesura.files.xml import Element, plain_text
from cesura.formats.scores.common.navigation import CODA, SEGNO
from cesura.formats.scores.common.read import order, values
from cesura.formats.scores.common.read.draft import Bar, Draft, Event, Place, Ticks
from cesura.formats.scores.common.read.values import NotationError, integer, too_many
from cesura.formats.scores.musicxml.read import marks
from cesura.formats.scores.musicxml.read.cursor import Cursor, tuplet_length
from cesura.formats.scores.musicxml.read.spans import Spans
from cesura.music import Dynamic, Interval, KeySignature, Navigation, Pitch

_UNISON = Interval(0, 0)
_CUES = "Cue notes, which are not played, are shown but not analysed."
_DOUBLED = "A part that is doubled at the octave is analysed in the one octave that it shows."
_EMPTY_REPEAT = "Bars that have a repeat sign and no notes in the file are read as silent."


class PartReader:
    """Walks the measures of a part. Dictionaries by staff hold what applies to all under `None`."""

    def __init__(self, draft: Draft, part: int, mends_rounding: bool = True) -> None:
        self.draft, self.part = draft, part
        self.cursor = Cursor(mends_rounding)
        self.spans = Spans(draft, part)
        self.index, self.bar = 0, Bar()
        self.staves = 1
        self.ending = ""
        self.unmetered = False
        self.repeats_bars = False
        self._has_harmonics = False
        self.chord: Event | None = None
        self.voices: dict[str, int] = {}
        self.keys: dict[int | None, tuple[int, str]] = {}
        self.transpositions: list[tuple[Place, int | None, Interval]] = []

    def read(self, part: Element) -> int:
        """Add the part's music to the draft, and return its number of staves."""
        self._has_harmonics = next(part.iter("harmonic", "notehead"), None) is not None
        for index, measure in enumerate(part.iterchildren("measure")):
            if index == len(self.draft.bars):
                label, uncounted = measure.get("number", ""), measure.get("implicit") == "yes"
                self.draft.bars.append(Bar(label, uncounted=uncounted))
            self.index, self.bar = index, self.draft.bars[index]
            self._measure(measure)
        self.spans.close()
        if self.staves > MAX_STAVES:
            raise too_many("staves", MAX_STAVES)
        return self.staves

    @property
    def place(self) -> Place:
        return self.index, self.cursor.now

    def _measure(self, measure: Element) -> None:
        self.cursor.start_bar()
        self.chord = None
        self.bar.ending = self.bar.ending or self.ending
        for element in measure:
            if handle := _HANDLERS.get(element.tag):
                try:
                    handle(self, element)
                except NotationError as error:
                    cause = f"in bar {self.bar.label or self.index + 1}, {error.cause}"
                    raise NotationError(cause, element.sourceline) from error
        self.bar.free |= self.unmetered
        if self.repeats_bars and measure.find("note/pitch") is None:
            self.draft.notice(_EMPTY_REPEAT)

    def _note(self, note: Element) -> None:
        fields = {child.tag: child for child in note}
        staff = _staff(fields["staff"].text) if "staff" in fields else 1
        counted, length = self._lengths(note, fields)
        chord = self.chord if "chord" in fields else None
        if chord:
            offset, voice = chord.offset, chord.voice
        else:
            offset = self.cursor.now
            voice = self._voice(fields["voice"].text) if "voice" in fields else 1
            self.cursor.advance(counted, length)
        pitch = self._pitch(fields, staff, offset) if "pitch" in fields else None
        event = Event(note.get("id"), self.index, offset, length, pitch, self.part, staff, voice)
        self.chord = chord or event
        if staff > self.staves:
            self.staves = staff
        if offset + length > self.bar.length:
            self.bar.length = offset + length
        if "notations" in fields or "lyric" in fields or "tie" in fields:
            self._attachments(note, event)
        if pitch and self._has_harmonics and (role := marks.harmonic_role(note)):
            self.draft.harmonics[event] = role
        if chord:
            event.joins_grace = not length
            event.articulations = event.articulations or chord.articulations
            event.fermata = event.fermata or chord.fermata
        if "unpitched" in fields:
            self.draft.notice(values.UNPITCHED)
        elif "cue" in fields and "grace" not in fields:
            self.draft.notice(_CUES)
        elif pitch or (length and note.get("print-object") != "no"):
            self.draft.events.append(event)

    def _lengths(self, note: Element, fields: dict[str, Element]) -> tuple[Ticks, Ticks]:
        """The duration as the file counts it, and as it truly is."""
        if "grace" in fields:
            return 0, 0
        if "duration" not in fields:
            written = _written_length(note, fields)
            return written, written
        counted = self.cursor.length(fields["duration"].text)
        if counted < 0:
            raise NotationError("a note has a negative duration")
        if "time-modification" in fields:
            written = _written_length(note, fields)
            tolerance = min(self.cursor.division, written // 4)
            if -tolerance <= written - counted <= tolerance:
                return counted, written
        return counted, counted

    def _voice(self, text: str | None) -> int:
        number = integer(text)
        return number if number > 0 else self.voices.setdefault(text or "", len(self.voices) + 1)

    def _pitch(self, fields: dict[str, Element], staff: int, offset: Ticks) -> Pitch:
        step = alter = octave = None
        for child in fields["pitch"]:
            tag = child.tag
            if tag == "step":
                step = child.text
            elif tag == "octave":
                octave = child.text
            elif tag == "alter":
                alter = child.text
        if alter is None and "accidental" in fields:
            alter = marks.ALTER_OF_ACCIDENTAL.get(fields["accidental"].text)
        by = self._transposition(staff, (self.index, offset)) if self.transpositions else _UNISON
        pitch, microtonal = _pitch(step, alter, octave, by.steps, by.semitones)
        if microtonal:
            self.draft.notice(values.MICROTONES)
        return pitch

    def _transposition(self, staff: int | None, place: Place | None = None) -> Interval:
        """A second voice goes back in the bar, perhaps to before a change of instrument."""
        for since, own, interval in reversed(self.transpositions):
            if own in (None, staff) and since <= (place or self.place):
                return interval
        return _UNISON

    def _attachments(self, note: Element, event: Event) -> None:
        for element in note.iter(
            "tie", "tied", "slur", "articulations", "fermata", "dynamics", "lyric"
        ):
            match element.tag:
                case "slur":
                    self.spans.slur(element, event)
                case "tie" | "tied":
                    kind = element.get("type")
                    event.tie_start |= kind in ("start", "continue")
                    event.tie_stop |= kind in ("stop", "continue")
                case "articulations":
                    event.articulations += tuple(mark.tag for mark in element.iterchildren("*"))
                case "fermata":
                    event.fermata = True
                case "dynamics":
                    self._dynamics(element, event.place, event.staff)
                case "lyric":
                    if lyric := marks.lyric(element, len(event.lyrics) + 1):
                        event.lyrics += (lyric,)
        if len(event.lyrics) > 1:
            event.lyrics = tuple(sorted(event.lyrics, key=lambda lyric: lyric.verse))

    def _backup(self, element: Element) -> None:
        self.cursor.jump(-self.cursor.length(element.findtext("duration")))

    def _forward(self, element: Element) -> None:
        self.cursor.jump(self.cursor.length(element.findtext("duration")))
        self.bar.length = max(self.bar.length, self.cursor.now)

    def _attributes(self, attributes: Element) -> None:
        changed: list[int | None] = []
        for element in attributes.iterchildren("*"):
            staff = integer(element.get("number")) or None
            match element.tag:
                case "divisions":
                    self.cursor.set_divisions(element.text)
                case "staves":
                    self.staves = max(self.staves, integer(element.text))
                case "time":
                    self.bar.meter = self.bar.meter or marks.meter(element)
                    self.unmetered = element.find("senza-misura") is not None
                case "clef":
                    if clef := marks.clef(element, self.part):
                        self.draft.signs.append((self.place, clef))
                        if clef.sign == "TAB":
                            self.draft.tablatures.add((self.part, clef.staff))
                case "staff-details" if plain_text(element.find("staff-type")) == "alternate":
                    self.draft.tablatures.add((self.part, staff or 1))
                case "key":
                    if staff is None:
                        self.keys.clear()
                    fifths = min(max(integer(element.findtext("fifths")), -14), 14)
                    self.keys[staff] = fifths, plain_text(element.find("mode"))
                    changed.append(staff)
                case "transpose":
                    self.transpositions.append((self.place, staff, marks.transposition(element)))
                    del self.transpositions[:-MAX_STAVES]
                    changed.extend(self.keys)
                    if element.find("double") is not None:
                        self.draft.notice(_DOUBLED)
                case "measure-style":
                    for sign in element.iterchildren("measure-repeat"):
                        self.repeats_bars = sign.get("type") == "start"
        for staff in dict.fromkeys(changed):
            if staff in self.keys:
                fifths, mode = self.keys[staff]
                key = values.sounding_key(fifths, self._transposition(staff))
                mode = "" if mode == "none" else mode
                self.draft.signs.append(
                    (self.place, KeySignature(key, mode, part=self.part, staff=staff))
                )

    def _direction(self, direction: Element) -> None:
        staff, offset, tempo = 1, self.cursor.now, None
        for element in direction.iterchildren("staff", "offset"):
            if element.tag == "staff":
                staff = _staff(element.text)
            elif values.decimal(element.text):
                offset += self.cursor.length(element.text)
        place = self.index, offset
        for element in direction.iter("dynamics", "wedge", "pedal", "metronome", "sound"):
            match element.tag:
                case "dynamics":
                    self._dynamics(element, place, staff)
                case "metronome":
                    tempo = tempo or marks.metronome(element)
                case "sound":
                    tempo = marks.sound_tempo(element) or tempo
                case _:
                    self.spans.line(element, place, staff)
        self._tempo(tempo)
        self._navigation(direction, place)

    def _navigation(self, direction: Element, place: Place) -> None:
        """What is given for playback decides, and the words may add to it."""
        played = [sign for each in direction.iter("sound") for sign in marks.navigation(each)]
        self.draft.navigation += [(place, sign) for sign in played]
        shown = [
            {"segno": SEGNO, "coda": CODA}.get(each.tag) or each.text or ""
            for each in direction.iter("words", "segno", "coda", "symbol")
        ]
        if shown and (not played or any(sign.goes_back for sign in played)):
            order.read_words(self.draft, place, " ".join(shown))

    def _sound(self, element: Element) -> None:
        self._tempo(marks.sound_tempo(element))
        self._navigation(element, self.place)

    def _tempo(self, tempo: Fraction | None) -> None:
        if tempo and values.is_tempo(tempo):
            self.draft.tempos.append((self.place, float(tempo)))

    def _dynamics(self, element: Element, place: Place, staff: int) -> None:
        for mark in marks.dynamics(element):
            self.draft.signs.append((place, Dynamic(mark, part=self.part, staff=staff)))

    def _barline(self, barline: Element) -> None:
        for element in barline:
            if element.tag == "repeat":
                self.bar.repeat_start |= element.get("direction") == "forward"
                self.bar.repeat_end |= element.get("direction") == "backward"
                self.bar.repeat_times = max(self.bar.repeat_times, integer(element.get("times")))
            elif element.tag in ("segno", "coda"):
                self.draft.navigation.append((self.place, Navigation(element.tag)))
            elif element.tag == "ending":
                number = "".join(element.get("number", "").split()).rstrip(".")
                self.ending = number if element.get("type") == "start" else ""
                self.bar.ending = self.bar.ending or number
            elif element.tag == "bar-style" and barline.get("location", "right") == "right":
                self.bar.closes_section |= element.text in ("light-light", "light-heavy")


_HANDLERS = {
    "note": PartReader._note,
    "backup": PartReader._backup,
    "forward": PartReader._forward,
    "attributes": PartReader._attributes,
    "direction": PartReader._direction,
    "sound": PartReader._sound,
    "barline": PartReader._barline,
}


def _written_length(note: Element, fields: dict[str, Element]) -> Ticks:
    value = (fields["type"].text or "").strip() if "type" in fields else ""
    dots = len(note.findall("dot")) if "dot" in fields else 0
    ratio = {child.tag: child.text for child in fields.get("time-modification", ())}
    actual, normal = integer(ratio.get("actual-notes"), 1), integer(ratio.get("normal-notes"), 1)
    return tuplet_length(value, dots, actual, normal)


@lru_cache(maxsize=64)
def _staff(text: str | None) -> int:
    return max(integer(text), 1)


@lru_cache(maxsize=4096)
def _pitch(
    step: str | None, alter: str | None, octave: str | None, steps: int, semitones: int
) -> tuple[Pitch, bool]:
    """The sounding pitch, and whether it had to be rounded to a semitone."""
    exact = values.decimal(alter) or Fraction(0)
    letter, rounded = (step or "").strip().upper(), values.nearest_semitone(exact)
    if values.decimal(octave) is None:
        raise NotationError("a note has no octave")
    return values.sounding(letter, rounded, integer(octave), steps, semitones), rounded != exact
