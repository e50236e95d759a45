"""Laying out a parsed ABC tune as an MEI score: staves, measures and endings."""

import re
from statistics import median

from cesura.files.limits import MAX_NOTES
from cesura.files.xml import Element
from cesura.formats.scores.abc.layer import LayerWriter, add_sign
from cesura.formats.scores.abc.tune import Bar, Item, Tune, Voice
from cesura.formats.scores.common.read import values
from cesura.formats.scores.common.read.values import too_many
from cesura.formats.scores.mei.definitions import set_transposition
from cesura.formats.scores.mei.tree import MEI, XML_ID, add, new_root
from cesura.music import Clef

_Staff = list[Voice]


def to_mei(tune: Tune) -> Element:
    root = new_root()
    description = add(add(root, "meiHead"), "fileDesc")
    titles = add(description, "titleStmt")
    add(titles, "title").text = tune.title
    if tune.composer:
        add(titles, "composer").text = tune.composer
    add(description, "pubStmt")
    score = add(add(add(add(root, "music"), "body"), "mdiv"), "score")
    groups = _groups(tune)
    staves = [staff for group in groups for staff in group]
    lead = max(tune.voices.values(), key=lambda voice: len(voice.bars))
    if len(lead.bars) * len(tune.voices) > MAX_NOTES:
        raise too_many("notes and rests", MAX_NOTES)
    _define(add(score, "scoreDef", _meter(lead.bars[0].meter)), groups)
    whole = section = parent = add(score, "section")
    parts = _order_parts(whole, tune)
    writer = LayerWriter()
    for index, (bar, ending) in enumerate(zip(lead.bars, _endings(lead.bars), strict=True)):
        if index in parts:
            section = parent = add(whole, "section", {XML_ID: f"label-{parts[index]}"})
        if bar.ending or not ending:
            parent = (
                add(section, "ending", {"n": ending, "label": f"{ending}."}) if ending else section
            )
        if index:
            _redefine(parent, staves, index, bar.meter)
        measure = add(parent, "measure", {"right": bar.right})
        if bar.repeat_start:
            measure.set("left", "rptstart")
        for number, staff in enumerate(staves, 1):
            bars = [voice.bars[index] for voice in staff if index < len(voice.bars)]
            writer.staff(add(measure, "staff", {"n": str(number)}), bars)
    writer.attach_marks()
    for number, staff in enumerate(staves, 1):
        _state_transpositions(score, staff[0], str(number))
    return root


def _state_transpositions(score: Element, voice: Voice, staff: str) -> None:
    if not any(bar.transposition for bar in voice.bars):
        return
    current = 0
    opening = next(bar.transposition for bar in voice.bars if bar.transposition is not None)
    measures = list(score.iter(f"{MEI}measure"))
    for bar, measure in zip(voice.bars, measures, strict=False):
        semitones = opening if measure is measures[0] else bar.transposition
        if semitones is not None and semitones != current:
            current = semitones
            set_transposition(measure, staff, values.transposition(None, semitones))


def _order_parts(section: Element, tune: Tune) -> dict[int, str]:
    """Add the order that `P:` gives, if any, and return the parts by their first bars."""
    letters = list(tune.parts.values())
    if not tune.order or {*tune.order} != {*letters} or len({*letters}) < len(letters):
        return {}
    plist = " ".join(f"#label-{letter}" for letter in tune.order)
    add(section, "expansion", {"plist": plist, "type": "parts"})
    return tune.parts


def _groups(tune: Tune) -> list[list[_Staff]]:
    """`%%score (S A) {RH LH}` puts S and A on one staff, and RH and LH under a brace."""
    unplaced = dict(tune.voices)
    groups = []
    for group in re.findall(r"\{[^{}]*\}|\([^()]*\)|[^\s\[\](){}|*]+", tune.layout):
        staves = [
            [unplaced.pop(id) for id in staff.strip("()").split() if id in unplaced]
            for staff in re.findall(r"\([^()]*\)|[^\s(){}|*]+", group)
        ]
        groups.append([staff for staff in staves if staff])
    # A staff has one transposition, so voices that differ in it cannot share one.
    groups = [[each for staff in group for each in _by_instrument(staff)] for group in groups]
    return [group for group in groups if group] + [[[voice]] for voice in unplaced.values()]


def _by_instrument(staff: _Staff) -> list[_Staff]:
    alike = len({voice.transposition for voice in staff}) == 1
    return [staff] if alike else [[voice] for voice in staff]


def _define(definition: Element, groups: list[list[_Staff]]) -> None:
    outer = add(definition, "staffGrp")
    number = 0
    for group in groups:
        braced = len(group) > 1
        parent = (
            add(outer, "staffGrp", {"symbol": "brace", "bar.thru": "true"}) if braced else outer
        )
        if braced:
            _name(parent, [voice for staff in group for voice in staff])
        for staff in group:
            number += 1
            element = add(parent, "staffDef", {"n": str(number), "lines": "5"})
            if not braced:
                _name(element, staff)
            add_sign(element, staff[0].clef or _fitting_clef(staff[0]))
            add_sign(element, staff[0].key)


def _name(element: Element, voices: list[Voice]) -> None:
    names, short = [v.name for v in voices], [v.abbreviation for v in voices]
    for tag, texts in (("label", names), ("labelAbbr", short)):
        if any(texts):
            add(element, tag).text = ", ".join(dict.fromkeys(filter(None, texts)))


def _fitting_clef(voice: Voice) -> Clef:
    items = (item for bar in voice.bars for item in bar.layers[0] if isinstance(item, Item))
    octaves = [head.octave for item in items for head in item.heads]
    return Clef("F", 4) if octaves and median(octaves) < 4 else Clef()


def _redefine(parent: Element, staves: list[_Staff], index: int, meter: str) -> None:
    changes = {
        number: staff[0].bars[index].changes
        for number, staff in enumerate(staves, 1)
        if index < len(staff[0].bars) and staff[0].bars[index].changes
    }
    if not (changes or _meter(meter)):
        return
    definition = add(parent, "scoreDef", _meter(meter))
    group = add(definition, "staffGrp") if changes else None
    for number, signs in changes.items():
        element = add(group, "staffDef", {"n": str(number)})
        for sign in {type(sign): sign for sign in signs}.values():
            add_sign(element, sign)


def _meter(meter: str) -> dict[str, str]:
    if meter in ("C", "C|"):
        count, symbol = ("4", "common") if meter == "C" else ("2", "cut")
        return {"meter.count": count, "meter.unit": count, "meter.sym": symbol}
    signature = values.meter(meter)
    if signature is None:
        return {}
    count = meter.partition("/")[0] if meter.count("/") == 1 else str(signature.numerator)
    return {"meter.count": count, "meter.unit": str(signature.denominator)}


def _endings(bars: list[Bar]) -> list[str]:
    """The volta over each bar. A last ending that is never closed is as long as the one before."""
    endings: list[str] = []
    current, length, longest = "", 0, 0
    for bar in bars:
        if bar.ending:
            follows = bool(endings and endings[-1])
            current, length, longest = bar.ending, 0, length if follows else len(bars)
        elif bar.repeat_start or length >= longest:
            current = ""
        endings.append(current)
        length += bool(current)
        if bar.right != "single":
            current = ""
    return endings
