"""Labels have copies in linked parts, linked staves and rests of several bars."""

from collections.abc import Iterator, Mapping

from cesura.files.xml import Element
from cesura.formats.scores.common.read.draft import Place
from cesura.formats.scores.musescore import harmony
from cesura.formats.scores.musescore.bars import lay_out, measures
from cesura.formats.scores.musescore.version2 import timeline

Key = tuple[Place, str]
_LINKS = ("linked", "linkedMain", "linkedTo", "lid")


def copies(root: Element, version: tuple[int, int]) -> Iterator[tuple[Key, Element]]:
    """Each label in the file that is linked to another, with its place and its text."""
    for score in root.iter("Score"):
        staves = score.findall("Staff")
        labelled = [staff for staff in staves if any(map(_is_linked, staff.iter("Harmony")))]
        bars = lay_out(staves[0]) if labelled else []
        for staff in labelled:
            for index, bar in enumerate(timeline(staff, bars, version).content):
                for offset, _, mark in bar.marks:
                    if mark.tag == "Harmony" and _is_linked(mark):
                        yield ((index, offset), harmony.text_of(mark)), mark
            yield from _over_long_rests(staff, {bar: i for i, bar in enumerate(measures(staff))})


def _over_long_rests(
    staff: Element, indices: Mapping[Element, int]
) -> Iterator[tuple[Key, Element]]:
    """Such a rest is stored after the first of its bars."""
    index = 0
    for measure in staff.iterchildren("Measure"):
        if measure in indices:
            index = indices[measure]
        else:
            yield from ((((index, 0), harmony.text_of(h)), h) for h in measure.iter("Harmony"))


def _is_linked(label: Element) -> bool:
    return next(label.iterchildren(*_LINKS), None) is not None
