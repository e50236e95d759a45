"""Chords and rests as `<note>` elements."""

from collections.abc import Iterator
from functools import lru_cache

from cesura.files.xml import Element
from cesura.formats.scores.common.read.draft import Event
from cesura.formats.scores.common.read.values import NotationError, integer
from cesura.formats.scores.musescore.read import notations, pitches, signs
from cesura.formats.scores.musescore.read.notations import Slurs, Spot
from cesura.formats.scores.musescore.read.output import Output
from cesura.formats.scores.musescore.read.text import escaped, is_hidden, words
from cesura.formats.scores.musescore.timeline import Chord
from cesura.formats.scores.musicxml.names import ACCIDENTALS

_PLAIN_NOTE = frozenset({"pitch", "tpc", "tpc2", "eid", "track", "velocity", "veloType"})
_HIDDEN = ' print-object="no"'
_GRACES = ("<grace/>", '<grace slash="yes"/>')
_TIES = {"next": "start", "prev": "stop", "Tie": "start", "endSpanner": "stop"}


class NoteWriter:
    """For one part. `events` are the notes and rests that are left out of the outline.

    `transposition` (steps, semitones, fifths) and `drums` are those of the instrument just now.
    """

    def __init__(
        self, part: int, staves: int, out: Output, ids: Iterator[str], old_mordents: bool
    ) -> None:
        self.transposition = 0, 0, 0
        self.drums: dict[str, int] | None = None
        self.events: list[Event] = []
        self._part, self._staves, self._out, self._ids = part, staves, out, ids
        self._old_mordents = old_mordents
        self._slurs = Slurs()
        self._tuplets: list[Element] = []

    def write(
        self, chord: Chord, spot: Spot, staff: int, octaves: int, beam: str, more: str
    ) -> None:
        """`octaves` is the shift of an ottava, and `more` are notations from outside the chord."""
        fields = chord.fields
        voice = 4 * (staff - 1) + spot[3] + 1
        if "staffMove" in fields or "move" in fields:
            staff = self.staff_of(chord, staff)
        length = "" if chord.grace else f"<duration>{self._out.count(chord.length)}</duration>"
        value = _value(voice, chord.value, chord.dots, "small" in fields)
        stem = _ratio(chord.ratio) if chord.ratio != (1, 1) else ""
        if "noStem" in fields:
            stem += "<stem>none</stem>"
        elif "StemDirection" in fields and (way := fields["StemDirection"].text) in ("up", "down"):
            stem += f"<stem>{way}</stem>"
        if "Spanner" in fields or "Slur" in fields:
            more += self._slurs.ends(chord, spot)
        if "Articulation" in fields or "Ornament" in fields:
            more += notations.marks(chord, self._old_mordents)
        if chord.tremolo:
            more += notations.tremolo(*chord.tremolo)
        sung, lyrics = notations.lyrics(chord) if "Lyrics" in fields else ("", ())
        outlined = bool(more or chord.grace or self.drums is not None)
        if chord.opens or chord.closes:
            more += notations.tuplets(chord, self._tuplets)
        before = chord.grace and _GRACES[chord.grace == "acciaccatura"]
        rolled = _arpeggio(fields["Arpeggio"]) if "Arpeggio" in fields else ""
        text, joined, events = "", "", []
        for note in chord.notes or [None]:
            id = next(self._ids)
            event = Event(id, spot[0], self._out.now, chord.length, None, self._part, staff, voice)
            hidden = cue = ties = accidental = shape = ""
            if note is None:
                head = '<rest measure="yes"/>' if chord.value == "measure" else "<rest/>"
                hidden = _HIDDEN if "visible" in fields and is_hidden(chord.element) else ""
            else:
                own = {child.tag: child for child in note}
                head, alter, event.pitch = self._head(own, octaves)
                if not _PLAIN_NOTE.issuperset(own):
                    if "Accidental" in own:
                        accidental = _accidental(own["Accidental"], alter)
                    if "Spanner" in own or "Tie" in own or "endSpanner" in own:
                        ties = _ties(note)
                        more += ties.replace("<tie ", "<tied ")
                        event.tie_start, event.tie_stop = "start" in ties, "stop" in ties
                    hidden, cue, shape, finger = _look(own, "small" in fields)
                    more += finger
                    outlined = outlined or bool(cue or shape)
            if event.pitch or not hidden:
                events.append(event)
            if more or rolled:
                more = f"<notations>{more}{rolled}</notations>"
            text += (
                f'<note id="{id}"{hidden}>{before}{cue}{joined}{head}{length}{"" if cue else ties}'
                f"{value}{accidental}{stem}{shape}<staff>{staff}</staff>{beam}{more}{sung}</note>"
            )
            joined, beam, more, sung = "<chord/>", "", "", ""
        self._out.add(text, chord.length, outlined=outlined)
        if events and not outlined:
            events[0].lyrics = lyrics
            self.events += events

    def staff_of(self, chord: Chord, home: int) -> int:
        """The staff of the part on which a chord is drawn."""
        move = chord.fields.get("staffMove", chord.fields.get("move"))
        return home if move is None else min(max(home + integer(move.text), 1), self._staves)

    def _head(self, note: dict[str, Element], octaves: int) -> pitches.Head:
        if "pitch" not in note:
            raise NotationError("a note has no pitch")
        if self.drums is not None:
            return pitches.unpitched(self.drums.get(note["pitch"].text, 4))
        concert = note["tpc"].text if "tpc" in note else None
        written = note["tpc2"].text if "tpc2" in note and self.transposition[1] else None
        return pitches.pitched(note["pitch"].text, concert, written, octaves, self.transposition)


def _look(note: dict[str, Element], in_small_chord: bool) -> tuple[str, str, str, str]:
    """Whether a note is hidden, whether it is a cue, the shape of its head, and its finger."""
    hidden = cue = shape = finger = ""
    if "visible" in note and note["visible"].text == "0":
        hidden = _HIDDEN
    if "play" in note and note["play"].text == "0" and ("small" in note or in_small_chord):
        cue = "<cue/>"
    if "head" in note and note["head"].text in signs.NOTEHEADS:
        shape = f"<notehead>{signs.NOTEHEADS[note['head'].text]}</notehead>"
    if "Fingering" in note and (number := escaped(words(note["Fingering"]))):
        finger = f"<technical><fingering>{number}</fingering></technical>"
    return hidden, cue, shape, finger


@lru_cache(maxsize=1024)
def _value(voice: int, value: str, dots: int, small: bool) -> str:
    if value == "measure":
        return f"<voice>{voice}</voice>"
    size = ' size="cue"' if small else ""
    return f"<voice>{voice}</voice><type{size}>{value}</type>" + "<dot/>" * min(dots, 8)


@lru_cache(maxsize=256)
def _ratio(ratio: tuple[int, int]) -> str:
    return (
        f"<time-modification><actual-notes>{ratio[0]}</actual-notes>"
        f"<normal-notes>{ratio[1]}</normal-notes></time-modification>"
    )


def _accidental(accidental: Element, alter: int) -> str:
    fields = {child.tag: child.text for child in accidental}
    if fields.get("visible") == "0" or alter not in ACCIDENTALS:
        return ""
    enclosed = {"1": ' parentheses="yes"', "2": ' bracket="yes"'}.get(fields.get("bracket", ""), "")
    return f"<accidental{enclosed}>{ACCIDENTALS[alter]}</accidental>"


def _ties(note: Element) -> str:
    kinds = set()
    for child in note.iterchildren("Spanner", "Tie", "endSpanner"):
        if child.tag != "Spanner":
            kinds.add(_TIES[child.tag])
        elif child.get("type") == "Tie" and len(child):
            kinds.add(_TIES.get(child[-1].tag, ""))
    return "".join(f'<tie type="{kind}"/>' for kind in ("stop", "start") if kind in kinds)


def _arpeggio(arpeggio: Element) -> str:
    kind = arpeggio.findtext("subtype")
    if kind == "3" or is_hidden(arpeggio):
        return ""
    direction = {"1": "up", "2": "down", "4": "up", "5": "down"}.get(kind)
    return f'<arpeggiate direction="{direction}"/>' if direction else "<arpeggiate/>"
