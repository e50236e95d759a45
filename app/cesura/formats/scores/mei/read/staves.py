"""The staves of an MEI score, grouped into parts, and what is in force on each."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from cesura.files.limits import MAX_STAVES
from cesura.files.xml import Element, plain_text
from cesura.formats.scores.common.read import values
from cesura.formats.scores.common.read.draft import Draft, Place
from cesura.formats.scores.common.read.values import integer, too_many
from cesura.formats.scores.mei.read import marks, tablature
from cesura.formats.scores.mei.tree import MEI, children, kind, named
from cesura.music import Interval, KeySignature, Part, TimeSignature


@dataclass
class Staff:
    """`number` counts within the part. `keys` are the written signatures in order of reading."""

    part: int
    number: int
    first_voice: int = 0
    transposition: Interval = Interval(0, 0)  # noqa: RUF009 (it is frozen)
    keys: list[tuple[Place, marks.Key]] = field(default_factory=list)
    meter: TimeSignature = field(default_factory=TimeSignature)
    has_meter: bool = False
    default_value: Fraction | None = None
    default_octave: int = 4
    pulses: int = 0
    unpitched: bool = False
    courses: dict[int, int] = field(default_factory=dict)


class Staves:
    """Reads `<scoreDef>`, `<staffDef>` and the signs that may also stand in a layer."""

    def __init__(self, score: Element, draft: Draft) -> None:
        self._draft = draft
        self.by_number: dict[str, Staff] = {}
        self.meter_change: TimeSignature | None = None
        for owner, definitions in _parts(named(score, "scoreDef")[0]):
            for number, definition in enumerate(definitions, 1):
                self.by_number.setdefault(definition.get("n", ""), Staff(len(draft.parts), number))
            owners = (owner, *definitions)
            name, short = (
                next(filter(None, (_label(each, *source) for each in owners)), "")
                for source in (("label", "label"), ("labelAbbr", "label.abbr"))
            )
            draft.parts.append(Part(name, len(definitions), short))
        if len(self.by_number) > MAX_STAVES:
            raise too_many("staves", MAX_STAVES)
        self._number_voices(score)

    def _number_voices(self, score: Element) -> None:
        """Layers count within a staff and voices within a part: 1 to 4, then 5 to 8."""
        used: dict[str, set[int]] = defaultdict(set)
        for element in score.iter(f"{MEI}staff"):
            for position, layer in enumerate(named(element, "layer"), 1):
                used[element.get("n")].add(max(integer(layer.get("n"), position), 1))
        taken: dict[int, set[int]] = defaultdict(set)
        for number, staff in self.by_number.items():
            if used[number] & taken[staff.part]:
                staff.first_voice = max(4 * (staff.number - 1), *taken[staff.part])
            taken[staff.part] |= {staff.first_voice + layer for layer in used[number]}

    def define(self, element: Element, place: Place, within: Staff | None = None) -> None:
        if kind(element) == "scoreDef":
            own = {each.get("n"): each for each in element.iter(f"{MEI}staffDef")}
            for number, staff in self.by_number.items():
                self._apply([element, own[number]] if number in own else [element], staff, place)
            if (tempo := marks.tempo(element, TimeSignature())) and not _is_invented(element):
                self._draft.tempos.append((place, tempo))
        elif defined := self.by_number.get(element.get("n"), within):
            self._apply([element], defined, place)

    def _apply(self, definitions: list[Element], staff: Staff, place: Place) -> None:
        """Where definitions disagree, the last one holds."""
        key = clef = meter = None
        transposed = False
        for element in definitions:
            if (interval := marks.transposition(element)) is not None:
                staff.transposition, transposed = interval, True
            elif element.get("trans.diat"):
                self._draft.notice("A transposition that gives no semitones is not applied.")
            staff.default_value = (
                marks.note_value(element.get("dur.default")) or staff.default_value
            )
            octave = element.get("oct.default") or element.get("octave.default")
            staff.default_octave = integer(octave, staff.default_octave)
            staff.pulses = integer(element.get("ppq"), staff.pulses)
            staff.courses = tablature.tuning(element) or staff.courses
            if element.get("notationtype", "").startswith("tab"):
                self._draft.tablatures.add((staff.part, staff.number))
            for sign in (element, *children(element)):
                key = marks.key(sign, element.get("key.mode", "")) or key
                clef = marks.clef(sign, staff.part, staff.number) or clef
                meter = marks.meter(sign, staff.meter) or meter
        if key or (transposed and staff.keys):
            self._set_key(key or staff.keys[-1][1], staff, place)
        if clef:
            self._draft.signs.append((place, clef))
            staff.unpitched = clef.sign == "percussion"
        if meter:
            staff.meter, staff.has_meter = meter, True
            if self.meter_change is None or (staff.part, staff.number) == (0, 1):
                self.meter_change = meter

    def sign(self, element: Element, staff: Staff, place: Place) -> None:
        """A `<clef>`, `<keySig>` or `<meterSig>` among the notes."""
        self._apply([element], staff, place)

    def _set_key(self, key: marks.Key, staff: Staff, place: Place) -> None:
        staff.keys.append((place, key))
        alone = self._draft.parts[staff.part].staves == 1
        fifths = values.sounding_key(key.fifths, staff.transposition)
        sign = KeySignature(
            fifths, key.mode, part=staff.part, staff=None if alone else staff.number
        )
        self._draft.signs.append((place, sign))


def _is_invented(definition: Element) -> bool:
    """Verovio gives this tempo to Humdrum that has none and moves in long notes."""
    made_by = definition.getroottree().iterfind(f"{MEI}meiHead//{MEI}application")
    return definition.get("midi.bpm") == "400" and any("Humdrum" in plain_text(a) for a in made_by)


def _parts(group: Element) -> Iterator[tuple[Element, list[Element]]]:
    """Staves under a brace or a common name are one part, unless each has a name of its own."""
    for child in named(group, "staffGrp", "staffDef"):
        definitions = named(child, "staffDef")
        if kind(child) == "staffDef":
            yield child, [child]
        elif definitions and not named(child, "staffGrp") and _is_one_part(child, definitions):
            yield child, definitions
        else:
            yield from _parts(child)


def _is_one_part(group: Element, definitions: list[Element]) -> bool:
    names = {_label(definition, "label", "label") for definition in definitions} - {""}
    braced = any(each.get("symbol") == "brace" for each in (group, *named(group, "grpSym")))
    if braced:
        return len(names) <= 1 and len(definitions) <= 4
    return bool(_label(group, "label", "label")) and not names and len(definitions) <= 3


def _label(element: Element, child: str, attribute: str) -> str:
    stated: str = element.get(attribute, "")
    return plain_text(element.find(MEI + child)) or " ".join(stated.split())
