"""MEI's `<harm>`, whose label is its text."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from cesura.files.xml import Element, plain_text
from cesura.formats.labels.common.dialects import at_sounding_pitch, transposed_symbol
from cesura.formats.labels.common.exact_times import unrounded
from cesura.formats.labels.common.marks import Mark
from cesura.formats.scores.common.read.values import decimal
from cesura.formats.scores.mei.read.marks import transposition
from cesura.formats.scores.mei.tree import MEI, XML_ID
from cesura.music import Measure, Score

# Engravers write signs with the characters of their music font.
_GLYPHS = str.maketrans(
    {"\ue260": "b", "\ue262": "#", "\ued60": "b", "\ued62": "#", "\uea64": "b", "\uea66": "#"}
    | {"\ue870": "o", "\ue871": "ø", "\ue873": "Δ", "△": "Δ"}
    | dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹₀₁₂₃₄₅₆₇₈₉", "0123456789" * 2, strict=True))
)


def measure_elements(root: Element, score: Score) -> Iterator[tuple[Element, Measure]]:
    by_id = {f"m{measure.index}": measure for measure in score.measures}
    for element in root.iter(f"{MEI}measure"):
        if measure := by_id.get(element.get(XML_ID)):
            yield element, measure


def transpositions(root: Element) -> dict[Element, dict[str, int]]:
    """For each measure, how many fifths above its notes each staff sounds."""
    found, now = {}, dict[str, int]()
    for element in root.iter(f"{MEI}scoreDef", f"{MEI}staffDef", f"{MEI}measure"):
        if element.tag == f"{MEI}measure":
            found[element] = now
        elif (interval := transposition(element)) is not None:
            staves = [element.get("n") or element.getparent().get("n", "1")]
            if element.tag == f"{MEI}scoreDef":
                staves = [each.get("n") for each in root.iter(f"{MEI}staffDef")]
            now = now | dict.fromkeys(staves, interval.fifths)
            for measure in element.iterancestors(f"{MEI}measure"):
                found[measure] = now
    return found


def labels(root: Element, score: Score) -> Iterator[Mark]:
    onsets = {event.id: event.onset for event in score.events}
    for chord in root.iter(f"{MEI}chord"):
        heads = (onsets.get(note.get(XML_ID)) for note in chord.iter(f"{MEI}note"))
        if (onset := next((each for each in heads if each is not None), None)) is not None:
            onsets[chord.get(XML_ID)] = onset
    fifths = transpositions(root)
    for element, measure in measure_elements(root, score):
        for harm in element.iter(f"{MEI}harm"):
            figures = " ".join(map(plain_text, harm.iter(f"{MEI}f")))
            if text := figures or plain_text(harm).translate(_GLYPHS):
                anchor = onsets.get(harm.get("startid", "").rpartition("#")[2])
                start = _time(harm.get("tstamp"), measure) if anchor is None else anchor
                mark = Mark(text, start, columns={"until": measure.end})
                yield at_sounding_pitch(mark, fifths[element].get(_staff(harm, element), 0))


def show_symbols_as_written(root: Element) -> None:
    """Transpose chord symbols that stand at sounding pitch over transposing parts."""
    for measure, fifths in transpositions(root).items():
        for harm in measure.iter(f"{MEI}harm"):
            text = plain_text(harm).translate(_GLYPHS)
            written = transposed_symbol(text, -fifths.get(_staff(harm, measure), 0))
            if written != text:
                harm[:], harm.text = [], written


def _staff(harm: Element, measure: Element) -> str:
    """The one that it names, or else that of its note."""
    anchor = harm.get("startid", "").rpartition("#")[2]
    named = harm.get("staff", "").split() or measure.xpath("*[.//@xml:id=$id]/@n", id=anchor)
    return str(named[0]) if named else "1"


def _time(tstamp: str | None, measure: Measure) -> Fraction:
    """A pickup's beats are counted from its first note by some, and from the barline by others."""
    beats = max(unrounded(decimal(tstamp) or Fraction(1)) - 1, Fraction(0))
    offset = beats * 4 / measure.time_signature.denominator
    if offset >= measure.duration and offset >= measure.padding:
        offset -= measure.padding
    return measure.onset + offset
