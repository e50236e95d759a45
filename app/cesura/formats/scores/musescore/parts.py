"""The instruments of a score and their staves."""

from dataclasses import dataclass

from cesura.files import limits
from cesura.files.xml import Element
from cesura.formats.scores.common.read import values
from cesura.formats.scores.common.read.values import NotationError, integer
from cesura.music import Interval


@dataclass(frozen=True)
class Staff:
    """`settings` is the `<Staff>` within the part, and `music` the one that holds the bars."""

    index: int
    settings: Element
    music: Element

    @property
    def group(self) -> str:
        """`pitched`, `percussion` or `tablature`."""
        kind = self.settings.find("StaffType")
        return "pitched" if kind is None else str(kind.get("group", "pitched"))

    @property
    def is_hidden(self) -> bool:
        return bool(self.settings.getparent().findtext("show") == "0")


@dataclass(frozen=True)
class Part:
    element: Element
    staves: list[Staff]


def parts_of(score: Element, name: str) -> list[Part]:
    """Of staves that are linked, and so show the same notes, only one is kept."""
    settings, music = score.findall("Part/Staff"), score.findall("Staff")
    limits.check_count(len(settings), limits.MAX_STAVES, "staves", name)
    for staff in music:
        limits.check_count(len(staff), limits.MAX_BARS, "bars", name)
    if not music or music[0].find("Measure") is None:
        raise NotationError("the score has no bars")
    if len(settings) != len(music):
        raise NotationError(f"the score lists {len(settings)} staves, but holds {len(music)}")
    staves = [Staff(index, *pair) for index, pair in enumerate(zip(settings, music, strict=True))]
    parts: dict[Element, list[Staff]] = {}
    for staff in _originals(staves):
        parts.setdefault(staff.settings.getparent(), []).append(staff)
    return [Part(element, own) for element, own in parts.items()]


def transposition(instrument: Element | None) -> Interval:
    """From what is written to what sounds."""
    if instrument is None:
        return Interval(0, 0)
    steps = instrument.findtext("transposeDiatonic")
    semitones = integer(instrument.findtext("transposeChromatic"))
    return values.transposition(None if steps is None else integer(steps), semitones)


def _originals(staves: list[Staff]) -> list[Staff]:
    """A link names a staff by its number or by its `eid`. Notation is preferred to tablature."""
    named = {str(staff.index + 1): staff for staff in staves}
    named |= {eid: staff for staff in staves if (eid := staff.settings.findtext("eid"))}
    groups: dict[int, list[Staff]] = {}
    for staff in staves:
        links = (named.get(link.text, staff) for link in staff.settings.iterchildren("linkedTo"))
        groups.setdefault(min(each.index for each in (staff, *links)), []).append(staff)
    kept = (min(group, key=lambda staff: staff.group == "tablature") for group in groups.values())
    return sorted(kept, key=lambda staff: staff.index)
