"""The small elements of MusicXML, each read into a value."""

from fractions import Fraction

from cesura.files.xml import Element, plain_text
from cesura.formats.scores.common.read import values
from cesura.formats.scores.common.read.values import decimal, integer
from cesura.formats.scores.musicxml.names import NOTE_VALUES
from cesura.music import Clef, Interval, Lyric, Navigation, TimeSignature

# For files that print an accidental and forget the <alter> that goes with it.
ALTER_OF_ACCIDENTAL = {"sharp": "1", "flat": "-1", "double-sharp": "2", "flat-flat": "-2"}
_NAVIGATION = {"segno": "segno", "coda": "coda", "tocoda": "to coda", "fine": "fine"}
_NAVIGATION |= {"dacapo": "da capo", "dalsegno": "dal segno"}
_UNNAMED = ("yes", "segno", "coda")


def clef(element: Element, part: int) -> Clef | None:
    sign = plain_text(element.find("sign"))
    if sign not in values.CLEF_LINES:
        return None
    return Clef(
        sign=sign,
        line=integer(element.findtext("line"), values.CLEF_LINES[sign]),
        octave_change=integer(element.findtext("clef-octave-change")),
        part=part,
        staff=max(integer(element.get("number")), 1),
    )


def count_staves(part: Element) -> int:
    return max([1, *map(integer, part.xpath("measure/attributes/staves/text()"))])


def meter(element: Element) -> TimeSignature | None:
    terms = zip(element.findall("beats"), element.findall("beat-type"), strict=False)
    return values.meter("+".join(f"{count.text}/{unit.text}" for count, unit in terms))


def transposition(element: Element) -> Interval:
    octaves = integer(element.findtext("octave-change"))
    steps = element.findtext("diatonic")
    return values.transposition(
        None if steps is None else integer(steps) + 7 * octaves,
        integer(element.findtext("chromatic")) + 12 * octaves,
    )


def metronome(element: Element) -> Fraction | None:
    """Quarters per minute, or `None` for a mark that gives no number."""
    unit = NOTE_VALUES.get(plain_text(element.find("beat-unit")))
    rate = values.first_number(plain_text(element.find("per-minute")))
    if unit is None or rate is None:
        return None
    return rate * values.dotted(unit, len(element.findall("beat-unit-dot")))


def sound_tempo(element: Element) -> Fraction | None:
    return decimal(element.get("tempo"))


def navigation(sound: Element) -> list[Navigation]:
    """The jumps that a `<sound>` gives for playback."""
    return [
        Navigation(kind, "" if value in _UNNAMED or kind == "fine" else value)
        for attribute, kind in _NAVIGATION.items()
        if (value := sound.get(attribute, "no")) != "no"
    ]


def harmonic_role(note: Element) -> str:
    """What a note's head shows of a harmonic, if anything."""
    for mark in note.iter("base-pitch", "touching-pitch", "sounding-pitch"):
        return str(mark.tag).removesuffix("-pitch")
    return "diamond" if note.findtext("notehead") == "diamond" else ""


def dynamics(element: Element) -> list[str]:
    marks = (
        plain_text(mark) if mark.tag == "other-dynamics" else mark.tag
        for mark in element.iterchildren("*")
    )
    return [mark for mark in marks if mark]


def lyric(element: Element, default_verse: int) -> Lyric | None:
    """Elided syllables, which share a note, are joined by an undertie."""
    text, kinds = "", []
    for child in element:
        if child.tag == "text":
            text += child.text or ""
        elif child.tag == "elision":
            text += "‿"
        elif child.tag == "syllabic":
            kinds.append((child.text or "").strip())
    if not text.strip():
        return None
    continues = bool(kinds) and kinds[0] in ("middle", "end")
    goes_on = bool(kinds) and kinds[-1] in ("begin", "middle")
    # Sibelius numbers its verses `part1verse2`.
    verse = integer(element.get("number", "").rpartition("verse")[2], default_verse)
    return Lyric(text.strip(), verse, values.syllabic(continues, goes_on))
