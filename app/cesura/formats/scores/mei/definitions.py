"""Changing what is in force on a staff, from some measure on."""

from cesura.files.xml import Element
from cesura.formats.scores.mei.tree import MEI, add
from cesura.music import Interval


def signature(fifths: int) -> str:
    """The value of `keySig@sig`."""
    return f"{abs(fifths)}{'s' if fifths > 0 else 'f'}" if fifths else "0"


def _definition_before(measure: Element, staff: str) -> Element:
    """The `<staffDef>` of that staff that takes effect at `measure`, made if there is none."""
    definitions = _definitions_before(measure)
    for definition in reversed(definitions):
        for own in definition.iter(f"{MEI}staffDef"):
            if own.get("n") == staff:
                return own
    if not definitions:
        definitions = [add(measure.getparent(), "scoreDef")]
        measure.addprevious(definitions[0])
    group = definitions[-1].find(f"{MEI}staffGrp")
    return add(
        add(definitions[-1], "staffGrp") if group is None else group, "staffDef", {"n": staff}
    )


def set_transposition(measure: Element, staff: str, interval: Interval) -> None:
    """From `measure` on, the staff sounds that far from what it shows."""
    definition = _definition_before(measure, staff)
    definition.set("trans.diat", str(interval.steps))
    definition.set("trans.semi", str(interval.semitones))


def _definitions_before(measure: Element) -> list[Element]:
    """The `<scoreDef>` elements between `measure` and the measure before it, in order."""
    found: list[Element] = []
    for level in (measure, *measure.iterancestors(f"{MEI}section", f"{MEI}ending")):
        for sibling in level.itersiblings(preceding=True):
            if next(sibling.iter(f"{MEI}measure"), None) is not None:
                return found
            if sibling.tag == f"{MEI}scoreDef":
                found.insert(0, sibling)
    return found
