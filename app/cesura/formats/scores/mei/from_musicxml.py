"""Mending the MEI that Verovio makes of MusicXML, where all staves change to the top one's key."""

from lxml import etree

from cesura.files.xml import Element
from cesura.formats.scores.common.read.values import integer
from cesura.formats.scores.mei.definitions import definition_before, definitions_before
from cesura.formats.scores.mei.tree import MEI, add
from cesura.music import Score


def restore_keys(converted: Element, musicxml: Element, score: Score) -> None:
    """Give each staff its own signature wherever one changes, unless all change alike."""
    measures = converted.findall(f"{MEI}music//{MEI}measure")
    if len(measures) != len(score.measures):
        return
    count = sum(part.staves for part in score.parts)
    keys = dict.fromkeys(range(1, count + 1), 0)
    for index, changes in sorted(_written_keys(musicxml, score).items()):
        keys |= changes
        if not index or len({*keys.values()}) == 1:
            continue
        for definition in definitions_before(measures[index]):
            etree.strip_elements(definition, f"{MEI}keySig")
            etree.strip_attributes(definition, "keysig", "key.sig")
        for staff, fifths in keys.items():
            signature = f"{abs(fifths)}{'s' if fifths > 0 else 'f'}" if fifths else "0"
            add(definition_before(measures[index], str(staff)), "keySig", {"sig": signature})


def _written_keys(musicxml: Element, score: Score) -> dict[int, dict[int, int]]:
    """By the index of a bar, the fifths of each staff whose key is stated at its start."""
    changes: dict[int, dict[int, int]] = {}
    above = 0
    for element, part in zip(musicxml.iterfind("part"), score.parts, strict=False):
        for index, measure in enumerate(element.findall("measure")[: len(score.measures)]):
            for key in measure.xpath("attributes[not(preceding-sibling::note)]/key[fifths]"):
                own = integer(key.get("number"))
                for staff in [own] if 0 < own <= part.staves else range(1, part.staves + 1):
                    changes.setdefault(index, {})[above + staff] = integer(key.findtext("fifths"))
        above += part.staves
    return changes
