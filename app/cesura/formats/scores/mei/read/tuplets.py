"""Tuplets that MEI states apart from their notes (`<tupletSpan>`, `@tuplet`), or not at all."""

from collections import defaultdict
from fractions import Fraction

from cesura.files.limits import MAX_NESTING
from cesura.files.xml import Element
from cesura.formats.scores.common.read.draft import Ticks
from cesura.formats.scores.common.read.values import NotationError, dotted, integer
from cesura.formats.scores.mei.read.marks import note_value
from cesura.formats.scores.mei.tree import MEI, XML_ID, add, children, target


def ratio_of(tuplet: Element) -> Fraction:
    """How much a tuplet shortens its notes. Without `@numbase`, 3 means 3:2 and 2 means 2:3."""
    count = integer(tuplet.get("num"), 3)
    if not 0 < count < 10_000:
        raise NotationError(f"there is no tuplet of {count} notes", tuplet.sourceline)
    usual = 3 if count in (2, 4) else 2 ** (count.bit_length() - 1)
    base = integer(tuplet.get("numbase"), usual)
    return Fraction(base if 0 < base < 10_000 else usual, count)


def implied_triplets(layer: Element, bar: Fraction) -> list[Element]:
    """Editions drop the 3 once a figure is established, and some encodings follow them.

    These are the beams of three or six equal notes that, as triplets, make an overfull bar exact.
    """
    beams = [beam for beam in layer.iterchildren(f"{MEI}beam") if len(beam) in (3, 6)]
    if not beams or layer.getparent().getparent().get("metcon") == "false":
        return []
    if layer.xpath("boolean(.//*[@tuplet or @num or @grace or @dur.ges or @unitdur or @beams])"):
        return []
    beams = [beam for beam in beams if len({_plain_length(each) for each in beam}) == 1]
    excess = _plain_length(layer) - bar
    return beams if excess > 0 and excess == sum(map(_plain_length, beams)) / 3 else []


def make_triplet(beam: Element) -> None:
    hidden = {"num.visible": "false", "bracket.visible": "false"}
    tuplet = add(beam.getparent(), "tuplet", {"num": "3", "numbase": "2"} | hidden)
    beam.addprevious(tuplet)
    tuplet.append(beam)


def _plain_length(element: Element) -> Fraction:
    if value := note_value(element.get("dur")):
        return dotted(value, integer(element.get("dots")))
    return sum(map(_plain_length, children(element)), Fraction(0))


class TupletSpans:
    """Follows the spans as the layers are read. One may run on into the next bar."""

    def __init__(self) -> None:
        self._seen: set[Element] = set()
        self._measure: tuple[Element, Element] | None = None
        self._starting: dict[str, list[tuple[str, Fraction]]] = defaultdict(list)
        self._open_in: dict[tuple[str, str], list[tuple[str, Fraction]]] = {}
        self._open: list[tuple[str, Fraction]] = []

    def collect(self, within: Element) -> None:
        """Note the spans of the measure around an element, which copies may have added to."""
        measure = next(within.iterancestors(f"{MEI}measure"))
        if self._measure == (measure, measure[-1]):
            return
        self._measure = measure, measure[-1]
        for span in measure.iter(f"{MEI}tupletSpan"):
            if span not in self._seen:
                self._seen.add(span)
                listed = [id.removeprefix("#") for id in span.get("plist", "").split()] or [""]
                first = target(span, "startid") or listed[0]
                last = target(span, "endid") or listed[-1]
                if first and last:
                    self._starting[first].append((last, ratio_of(span)))

    def enter(self, layer: Element) -> None:
        self.collect(layer)
        staff = next(layer.iterancestors(f"{MEI}staff"))
        self._open = self._open_in.setdefault((staff.get("n"), layer.get("n", "")), [])
        if self._open:
            # A span whose end is not in this layer was left unclosed, and ends with its bar.
            here = {each.get(XML_ID) for each in layer.iter("*")}
            self._open[:] = [span for span in self._open if span[0] in here]

    def touch(self, layer: Element) -> bool:
        """Whether a span begins in the layer, or runs on into it."""
        ids = (each.get(XML_ID) for each in layer.iter("*")) if self._starting else ()
        return bool(self._open) or any(id in self._starting for id in ids)

    def ratio(self, element: Element, notes: list[Element], *, within_tuplet: bool) -> Ticks:
        """The factor for the next note, chord or rest."""
        ratio: Ticks = 1
        if self._starting or self._open:
            ids = {each.get(XML_ID) for each in (element, *notes)}
            for id in ids & self._starting.keys():
                for last, factor in self._starting.pop(id):
                    if not _repeats_a_tuplet(element, last, factor):
                        self._open.append((last, factor))
            if len(self._open) > MAX_NESTING:
                raise NotationError(f"tuplets are nested more than {MAX_NESTING} deep, the limit")
            for _, factor in self._open:
                ratio *= factor
            self._open[:] = [span for span in self._open if span[0] not in ids]
        if (
            ratio == 1
            and not within_tuplet
            and ("tuplet" in element.attrib or "num" in element.attrib)
        ):
            return ratio_of(element)
        return ratio


def _repeats_a_tuplet(first: Element, last: str, ratio: Fraction) -> bool:
    """Some files state the same tuplet twice, as an element and as a span."""
    for tuplet in first.iterancestors(f"{MEI}tuplet"):
        events = list(tuplet.iter(f"{MEI}note", f"{MEI}rest", f"{MEI}chord"))
        if ratio_of(tuplet) == ratio and events and first is events[0]:
            return last in (events[-1].get(XML_ID), events[-1].getparent().get(XML_ID))
    return False
