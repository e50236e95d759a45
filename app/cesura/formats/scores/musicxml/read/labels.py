"""MusicXML's `<harmony>`: chord symbols, numerals, and labels that are only text."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from lxml import etree

from cesura.errors import ParseError
from cesura.files.xml import Element, plain_text
from cesura.formats.labels.common.dialects import at_sounding_pitch
from cesura.formats.labels.common.exact_times import simplest
from cesura.formats.labels.common.marks import Mark
from cesura.formats.scores.common.export_record import OWN_PREFIX
from cesura.formats.scores.common.read.values import decimal, integer
from cesura.formats.scores.musicxml.read.marks import transposition
from cesura.music import Score
from cesura.tonal import NO_CHORD, QUALITIES, ChordLabel, Key, note_fifths
from cesura.tonal.figures import NUMERALS, SEVENTH_FIGURES, TRIAD_FIGURES
from cesura.tonal.qualities import AUGMENTED_SIXTHS
from cesura.tonal.spelling import SHARP, accidentals, degree_fifths, interval_number

KINDS = {
    "major": "maj",
    "minor": "min",
    "augmented": "aug",
    "diminished": "dim",
    "dominant": "7",
    "major-seventh": "maj7",
    "minor-seventh": "min7",
    "diminished-seventh": "dim7",
    "augmented-seventh": "aug7",
    "half-diminished": "hdim7",
    "major-minor": "minmaj7",
    "major-sixth": "maj6",
    "minor-sixth": "min6",
    "dominant-ninth": "9",
    "major-ninth": "maj9",
    "minor-ninth": "min9",
    "dominant-11th": "11",
    "major-11th": "maj11",
    "minor-11th": "min11",
    "dominant-13th": "13",
    "major-13th": "maj13",
    "minor-13th": "min13",
    "suspended-second": "sus2",
    "suspended-fourth": "sus4",
    "power": "5",
    "pedal": "1",
}
KIND_OF = {quality: kind for kind, quality in KINDS.items()}
_DEGREES = {kind: QUALITIES[quality] for kind, quality in KINDS.items()} | {
    "Neapolitan": ("1", "3", "5"),
    "Italian": AUGMENTED_SIXTHS["It"],
    "German": AUGMENTED_SIXTHS["Ger"],
    "French": AUGMENTED_SIXTHS["Fr"],
    "Tristan": ("1", "#4", "#6", "#9"),
    "other": ("1",),
}
_SIGNS = {"dim": "o", "dim7": "o", "hdim7": "ø", "aug": "+", "aug7": "+", "maj7": "M"}
_NAMED = {"Neapolitan": "N6", "Italian": "It6", "German": "Ger65", "French": "Fr43"}

_HAS_LABELS = etree.XPath(f"boolean(*/harmony | */direction[starts-with(@id, '{OWN_PREFIX}')])")


@dataclass(frozen=True)
class Step:
    """A child of a measure, or `None` for its end, with the state in which it is met."""

    element: Element | None
    time: Fraction
    divisions: Fraction
    transposition: int


def walk(part: Element, score: Score) -> Iterator[tuple[Element, list[Step]]]:
    """Each measure with its steps. Notes take their times from the score, which are exact."""
    onsets = {event.id: event.onset for event in score.events}
    divisions, fifths = Fraction(1), 0
    for element, measure in zip(part.iterchildren("measure"), score.measures, strict=False):
        time, steps = measure.onset, []
        for child in element:
            if child.tag == "note" and child.find("chord") is not None:
                continue
            if child.tag == "note":
                time = onsets.get(child.get("id"), time)
            steps.append(Step(child, time, divisions, fifths))
            if child.tag in ("note", "forward", "backup"):
                length = (decimal(child.findtext("duration")) or 0) / divisions
                time = max(time + (-length if child.tag == "backup" else length), measure.onset)
            elif child.tag == "attributes":
                divisions = decimal(child.findtext("divisions")) or divisions
                if (by := child.find("transpose")) is not None:
                    fifths = transposition(by).fifths
        yield element, [*steps, Step(None, time, divisions, fifths)]


def labels(root: Element, score: Score) -> Iterator[Mark]:
    for part in root.iterfind("part"):
        for _, steps in walk(part, score) if _HAS_LABELS(part) else ():
            for index, step in enumerate(steps):
                if step.element is not None and (mark := _label(step)):
                    offset = (decimal(step.element.findtext("offset")) or 0) / step.divisions
                    time = max(simplest(step.time + offset, 0.003), score.start)
                    # How long the note lasts that the label stands before.
                    until = next((s.time for s in steps[index:] if s.time != step.time), time)
                    yield replace(mark, start=time, columns={"until": time if offset else until})


def _label(step: Step) -> Mark | None:
    """A `<harmony>`, or the words in which Cesura has written a numeral of the score's own."""
    element = step.element
    if element is not None and element.tag == "harmony":
        return _mark(element, step.transposition)
    if element is not None and element.get("id", "").startswith(OWN_PREFIX):
        return Mark(plain_text(element.find("direction-type/words")))
    return None


def _mark(harmony: Element, fifths_up: int) -> Mark:
    """An element may hold several chords, of which each is applied to the next."""
    groups: list[Element] = []
    for child in harmony.iterchildren("*"):
        if child.tag in ("root", "numeral", "function") or not groups:
            groups.append({})
        groups[-1].setdefault(child.tag, []).append(child)
    if not groups:
        return Mark()
    if "root" not in groups[0] and ("numeral" in groups[0] or "function" in groups[0]):
        fifths = harmony.findtext("numeral/numeral-key/numeral-fifths")
        minor = "minor" in (harmony.findtext("numeral/numeral-key/numeral-mode") or "")
        key = None if fifths is None else Key.from_signature(_small(fifths, 14), minor)
        return Mark("/".join(map(_numeral, groups)), key=key)
    kind = harmony.find("kind")
    name, shown = plain_text(kind), "" if kind is None else kind.get("text", "").strip()
    step = harmony.find("root/root-step")
    if name == "none" and not shown:
        return Mark("N.C.", chord=NO_CHORD)
    if step is None or name not in _DEGREES or (shown and name == "other"):
        hidden = step is None or step.get("text") == "" or shown.replace(".", "") == "NC"
        letter = "" if hidden else plain_text(step) + accidentals(_alter(step.getparent(), "root"))
        return at_sounding_pitch(Mark(letter + (shown or name)), fifths_up)
    try:
        chord = _symbol(groups[0], name).transposed(fifths_up)
    except ParseError:
        return Mark(f"{plain_text(step)} {name}")
    return Mark(chord.symbol, chord=chord)


def _symbol(group: dict[str, list[Element]], kind: str) -> ChordLabel:
    if "root" not in group:
        raise ParseError("a chord needs a root", kind, 0)
    root = _note(group["root"][0], "root")
    intervals = [degree_fifths(degree) for degree in _DEGREES[kind]]
    for degree in group.get("degree", ()):
        number, alter = max(integer(degree.findtext("degree-value")), 1), _alter(degree, "degree")
        same = [each for each in intervals if interval_number(each) == (number - 1) % 7 + 1]
        # An added degree is altered from that of a dominant chord.
        natural = degree_fifths("b7" if number == 7 else str(number))
        action = plain_text(degree.find("degree-type"))
        if action != "add" and same:
            intervals.remove(natural := same[0])
        if action != "subtract":
            intervals.append(natural + SHARP * alter)
    bass = root
    if "bass" in group:
        bass = _note(group["bass"][0], "bass")
    elif "inversion" in group and intervals:
        bass = root + intervals[integer(group["inversion"][0].text) % len(intervals)]
    if kind in KINDS and "degree" not in group:
        return ChordLabel(root, KINDS[kind]).over(bass)
    return ChordLabel.from_tones(root, [root + interval for interval in intervals], bass)


def _numeral(group: dict[str, list[Element]]) -> str:
    """As it is printed if the file says so, or else from its kind and inversion."""
    kind = group["kind"][0] if "kind" in group else None
    name, suffix = plain_text(kind), "" if kind is None else kind.get("text", "")
    sign = ""
    if "numeral" in group:
        numeral = group["numeral"][0]
        degree, alter = numeral.find("numeral-root"), numeral.find("numeral-alter")
        text = "" if degree is None else degree.get("text", "")
        if not text.strip("1234567"):
            text, suffix = NUMERALS[(integer(plain_text(degree), 1) - 1) % 7], ""
        if alter is not None and alter.get("print-object") != "no" and text[0] in "IViv":
            sign = accidentals(_small(alter.text))
    else:
        text = plain_text(group.get("function", [None])[0])
    if name in _NAMED and not (suffix and _NAMED[name].startswith(text)):
        return _NAMED[name]
    if suffix or name not in KINDS or text.upper() not in NUMERALS:
        return sign + text + suffix
    degrees = _DEGREES[name]
    inversion = integer(group["inversion"][0].text) if "inversion" in group else 0
    figures = SEVENTH_FIGURES if any(d.endswith("7") for d in degrees) else TRIAD_FIGURES
    figure = "9" if "9" in degrees and not inversion else figures[inversion % len(figures)]
    quality = "d" if name == "dominant" and text.upper() != "V" else _SIGNS.get(KINDS[name], "")
    return sign + (text.lower() if "b3" in degrees else text.upper()) + quality + figure


def _note(element: Element, prefix: str) -> int:
    return note_fifths(plain_text(element.find(f"{prefix}-step"))) + SHARP * _alter(element, prefix)


def _alter(element: Element, prefix: str) -> int:
    return _small(element.findtext(f"{prefix}-alter"))


def _small(text: str | None, limit: int = 3) -> int:
    return min(max(integer(text), -limit), limit)
