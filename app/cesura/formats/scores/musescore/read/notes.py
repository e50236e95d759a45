"""Chords and rests as `<note>` elements."""

from collections.abc import Callable
from functools import lru_cache

from cesura.files.xml import Element
from cesura.formats.scores.common.read.draft import Ticks
from cesura.formats.scores.common.read.values import NotationError, integer
from cesura.formats.scores.musescore.read import notations, signs
from cesura.formats.scores.musescore.read.notations import Slurs, Spot
from cesura.formats.scores.musescore.read.text import escaped, is_hidden, words
from cesura.formats.scores.musescore.timeline import Chord
from cesura.music import Interval

_STEPS = {"F": 5, "C": 0, "G": 7, "D": 2, "A": 9, "E": 4, "B": 11}
_PLAIN_NOTE = frozenset({"pitch", "tpc", "tpc2", "eid", "track", "velocity", "veloType"})
_TIES = {"next": "start", "prev": "stop", "Tie": "start", "endSpanner": "stop"}


class NoteWriter:
    """For one part. `transposition` and `drums` are those of its instrument at the moment."""

    def __init__(self, staves: int, count: Callable[[Ticks], int], old_mordents: bool) -> None:
        self.transposition = Interval(0, 0)
        self.drums: dict[str, int] | None = None
        self._staves, self._count, self._old_mordents = staves, count, old_mordents
        self._slurs = Slurs()
        self._tuplets: list[Element] = []

    def write(
        self, chord: Chord, spot: Spot, staff: int, octaves: int, beam: str, more: str
    ) -> str:
        """`octaves` is the shift of an ottava, and `more` are notations from outside the chord."""
        fields = chord.fields
        voice = 4 * (staff - 1) + spot[3] + 1
        if "staffMove" in fields or "move" in fields:
            staff = self.staff_of(chord, staff)
        length = "" if chord.grace else f"<duration>{self._count(chord.length)}</duration>"
        value = _value(voice, chord.value, chord.dots, "small" in fields)
        tail = _ratio(chord.ratio)
        if "noStem" in fields:
            tail += "<stem>none</stem>"
        elif "StemDirection" in fields and fields["StemDirection"].text in ("up", "down"):
            tail += f"<stem>{fields['StemDirection'].text}</stem>"
        where = f"<staff>{staff}</staff>"
        if "Spanner" in fields or "Slur" in fields:
            more += self._slurs.ends(chord, spot)
        if chord.opens or chord.closes:
            more += notations.tuplets(chord, self._tuplets)
        if "Articulation" in fields or "Ornament" in fields:
            more += notations.marks(chord, self._old_mordents)
        if chord.tremolo:
            more += notations.tremolo(*chord.tremolo)
        sung = "".join(notations.lyrics(chord)) if "Lyrics" in fields else ""
        if not chord.notes:
            hidden = (
                ' print-object="no"' if "visible" in fields and is_hidden(chord.element) else ""
            )
            rest = '<rest measure="yes"/>' if chord.value == "measure" else "<rest/>"
            more = more and f"<notations>{more}</notations>"
            return f"<note{hidden}>{rest}{length}{value}{tail}{where}{beam}{more}{sung}</note>"
        grace = chord.grace and (
            '<grace slash="yes"/>' if chord.grace == "acciaccatura" else "<grace/>"
        )
        rolled = "Arpeggio" in fields and _arpeggio(fields["Arpeggio"])
        text, joined = "", ""
        for note in chord.notes:
            own = {child.tag: child for child in note}
            pitch, alter = self._pitch(own, octaves)
            hidden = cue = ties = accidental = head = ""
            if not _PLAIN_NOTE.issuperset(own):
                if "Accidental" in own:
                    accidental = _accidental(own["Accidental"], alter)
                if "Spanner" in own or "Tie" in own or "endSpanner" in own:
                    ties = _ties(note)
                    more += ties.replace("<tie ", "<tied ")
                if "visible" in own and is_hidden(note):
                    hidden = ' print-object="no"'
                if (
                    "play" in own
                    and own["play"].text == "0"
                    and ("small" in own or "small" in fields)
                ):
                    cue, ties = "<cue/>", ""
                if "head" in own and own["head"].text in signs.NOTEHEADS:
                    head = f"<notehead>{signs.NOTEHEADS[own['head'].text]}</notehead>"
                if "Fingering" in own and (finger := escaped(words(own["Fingering"]))):
                    more += f"<technical><fingering>{finger}</fingering></technical>"
            if rolled:
                more += rolled
            if more:
                more = f"<notations>{more}</notations>"
            text += (
                f"<note{hidden}>{grace}{cue}{joined}{pitch}{length}{ties}{value}{accidental}"
                f"{tail}{head}{where}{beam}{more}{sung}</note>"
            )
            joined, beam, more, sung = "<chord/>", "", "", ""
        return text

    def staff_of(self, chord: Chord, home: int) -> int:
        """The staff of the part on which a chord is drawn."""
        move = chord.fields.get("staffMove", chord.fields.get("move"))
        return home if move is None else min(max(home + integer(move.text), 1), self._staves)

    def _pitch(self, note: dict[str, Element], octaves: int) -> tuple[str, int]:
        if "pitch" not in note:
            raise NotationError("a note has no pitch")
        if self.drums is not None:
            return _unpitched(self.drums.get(note["pitch"].text, 4)), 0
        by = self.transposition
        return _written(
            note["pitch"].text,
            note["tpc"].text if "tpc" in note else None,
            note["tpc2"].text if by.semitones and "tpc2" in note else None,
            12 * octaves - by.semitones,
            by.fifths if by.semitones else 0,
        )


@lru_cache(maxsize=4096)
def _written(
    pitch: str | None, concert: str | None, written: str | None, shift: int, fifths: int
) -> tuple[str, int]:
    """A note has a MIDI number, and spellings that count fifths from 14 for C."""
    midi = integer(pitch, -1)
    if not 0 <= midi <= 127:
        raise NotationError(f"there is no pitch {pitch or ''!r:.20}")
    midi += shift
    usual = 11 + (7 * midi + 3) % 12
    spellings = integer(written, -99), integer(concert, -99) - fifths, usual
    tpc = next(tpc for tpc in spellings if -8 <= tpc <= 40 and (tpc - usual) % 12 == 0)
    alter, index = divmod(tpc - 13, 7)
    step = "FCGDAEB"[index]
    octave = (midi - alter - _STEPS[step]) // 12 - 1
    altered = f"<alter>{alter}</alter>" if alter else ""
    return f"<pitch><step>{step}</step>{altered}<octave>{octave}</octave></pitch>", alter


def _unpitched(line: int) -> str:
    """Lines and spaces count down from the top line, which is F5."""
    octave, step = divmod(38 - min(max(line, -10), 20), 7)
    return (
        f"<unpitched><display-step>{'CDEFGAB'[step]}</display-step>"
        f"<display-octave>{octave}</display-octave></unpitched>"
    )


@lru_cache(maxsize=1024)
def _value(voice: int, value: str, dots: int, small: bool) -> str:
    if value == "measure":
        return f"<voice>{voice}</voice>"
    size = ' size="cue"' if small else ""
    return f"<voice>{voice}</voice><type{size}>{value}</type>" + "<dot/>" * min(dots, 8)


@lru_cache(maxsize=256)
def _ratio(ratio: tuple[int, int]) -> str:
    if ratio == (1, 1):
        return ""
    return (
        f"<time-modification><actual-notes>{ratio[0]}</actual-notes>"
        f"<normal-notes>{ratio[1]}</normal-notes></time-modification>"
    )


def _accidental(accidental: Element, alter: int) -> str:
    fields = {child.tag: child.text for child in accidental}
    if fields.get("visible") == "0" or alter not in signs.ACCIDENTALS:
        return ""
    enclosed = {"1": ' parentheses="yes"', "2": ' bracket="yes"'}.get(fields.get("bracket", ""), "")
    return f"<accidental{enclosed}>{signs.ACCIDENTALS[alter]}</accidental>"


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
