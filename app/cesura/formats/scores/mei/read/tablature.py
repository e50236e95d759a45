"""The pitches of tablature, from its tuning, courses and frets."""

from cesura.files.xml import Element
from cesura.formats.scores.common.read.values import integer, nearest_semitone, sounding
from cesura.formats.scores.mei.read.marks import ALTERS
from cesura.formats.scores.mei.tree import named
from cesura.music import Pitch

UNTUNED = "Tablature whose tuning or frets are not given is shown but not analysed."

_STANDARD = {
    "guitar.standard": "E4 B3 G3 D3 A2 E2",
    "guitar.drop.D": "E4 B3 G3 D3 A2 D2",
    "guitar.open.D": "D4 A3 F#3 D3 A2 D2",
    "guitar.open.G": "D4 B3 G3 D3 G2 D2",
    "guitar.open.A": "E4 C#4 A3 E3 A2 E2",
    "lute.renaissance.6": "G4 D4 A3 F3 C3 G2",
    "lute.baroque.d.major": "F#4 D4 A3 F#3 D3 A2",
    "lute.baroque.d.minor": "F4 D4 A3 F3 D3 A2",
}


def tuning(definition: Element) -> dict[int, int]:
    """The MIDI key of each open course that a `<staffDef>` gives."""
    courses: dict[int, int] = {}
    for element in named(definition, "tuning"):
        standard = _STANDARD.get(element.get("tuning.standard"), "").split()
        courses |= {number: Pitch.parse(name).midi for number, name in enumerate(standard, 1)}
        for course in named(element, "course"):
            if step := course.get("pname"):
                alter = nearest_semitone(ALTERS.get(course.get("accid"), 0))
                pitch = sounding(step.upper(), alter, integer(course.get("oct"), 3))
                courses[integer(course.get("n"))] = pitch.midi
    return courses


def fretted(note: Element, courses: dict[int, int]) -> Pitch | None:
    course, fret = integer(note.get("tab.course")), integer(note.get("tab.fret"), -1)
    return Pitch.from_midi(courses[course] + fret) if course in courses and 0 <= fret < 37 else None
