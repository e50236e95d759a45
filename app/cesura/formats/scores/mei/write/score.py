"""The header, definitions and measures of an MEI file."""

from __future__ import annotations

import re
from itertools import accumulate

from cesura.formats.scores.common.write.elements import Element, serialise
from cesura.formats.scores.common.write.layout import Layout
from cesura.formats.scores.mei.tree import new_root
from cesura.formats.scores.mei.write.controls import add_controls
from cesura.formats.scores.mei.write.elements import add, add_sign
from cesura.formats.scores.mei.write.layers import add_layer
from cesura.music import Measure, MeterSequence, Score


def to_mei(score: Score) -> bytes:
    """The score at sounding pitch. Noteheads carry their notes' ids, and bars `m{index}`."""
    layout = Layout(score)
    root = new_root()
    _header(root, score)
    body = add(add(add(add(root, "music"), "body"), "mdiv"), "score")
    staves_above = list(accumulate(layout.staves, initial=0))
    _first_definitions(add(body, "scoreDef"), layout, staves_above)
    parent = section = whole = add(body, "section")
    section_ids = _expansions(whole, score)
    has_sections = bool(section_ids)
    measures = []
    for index, measure in enumerate(layout.measures):
        before = layout.measures[index - 1]
        new_section = has_sections and (not index or measure.section != before.section)
        if new_section:
            section = add(whole, "section", id=section_ids.pop(measure.section, None))
        if not index or new_section or measure.ending != before.ending:
            ending = measure.ending
            name = ending.replace(" ", "")
            parent = add(section, "ending", n=name, label=f"{ending}.") if ending else section
        if index:
            _changed_definitions(parent, layout, index)
        measures.append(_measure(parent, measure, last=measure is layout.measures[-1]))
        for part, bars in enumerate(layout.bars):
            for staff in range(1, layout.staves[part] + 1):
                element = add(measures[-1], "staff", n=staves_above[part] + staff)
                for layer in bars[index].layers:
                    if layer.staff == staff:
                        after = bars[index + 1] if index + 1 < len(bars) else None
                        add_layer(element, layer, bars[index], after, staves_above[part])
    add_controls(measures, layout, staves_above)
    return serialise(root)


def _expansions(parent: Element, score: Score) -> dict[str, str]:
    """Add the orders that the score spells out, and return the ids for its sections."""
    names = dict.fromkeys(measure.section for measure in score.measures if measure.section)
    ids = {
        name: f"label-{name}" if re.fullmatch(r"[\w.-]+", name, re.ASCII) else f"section-{number}"
        for number, name in enumerate(names)
    }
    whole = [each for each in score.expansions if {*each.sections} <= {*ids}]
    for each in whole:
        plist = " ".join(f"#{ids[name]}" for name in each.sections)
        add(parent, "expansion", plist=plist, type=each.name or None)
    return ids if whole else {}


def _header(root: Element, score: Score) -> None:
    description = add(add(root, "meiHead"), "fileDesc")
    statement = add(description, "titleStmt")
    add(statement, "title", score.title)
    if score.composer:
        add(add(statement, "respStmt"), "persName", score.composer, role="composer")
    add(description, "pubStmt")


def _first_definitions(parent: Element, layout: Layout, staves_above: list[int]) -> None:
    system = add(parent, "staffGrp")
    for index, part in enumerate(layout.score.parts):
        bar, braced = layout.bars[index][0], layout.staves[index] > 1
        group = add(system, "staffGrp", symbol="brace", bar_thru="true") if braced else system
        for staff, key in enumerate(bar.keys, 1):
            definition = add(group, "staffDef", n=staves_above[index] + staff, lines=5)
            if staff == 1:
                for tag, text in ("labelAbbr", part.abbreviation), ("label", part.name):
                    if text:
                        named = group if braced else definition
                        named.insert(0, add(named, tag, text))
            add_sign(definition, next(clef for clef in bar.clefs if clef.staff == staff))
            add_sign(definition, key)
            _meter(definition, bar.measure.time_signature.display.level(0))


def _changed_definitions(parent: Element, layout: Layout, index: int) -> None:
    old = [key for bars in layout.bars for key in bars[index - 1].closing_keys]
    new = [key for bars in layout.bars for key in bars[index].keys]
    old_meter, meter = (layout.measures[i].time_signature.display for i in (index - 1, index))
    new_keys = [key.fifths for key in old] != [key.fifths for key in new]
    if not new_keys and str(old_meter) == str(meter):
        return
    definitions = add(parent, "scoreDef")
    shared = len({key.fifths for key in new}) == 1
    if new_keys and shared:
        add_sign(definitions, new[0])
    if str(old_meter) != str(meter):
        _meter(definitions, meter.level(0))
    if new_keys and not shared:
        group = add(definitions, "staffGrp")
        for staff, key in enumerate(new, 1):
            add_sign(add(group, "staffDef", n=staff), key)


def _meter(parent: Element, terms: MeterSequence) -> None:
    if len({term.denominator for term in terms}) == 1:
        count = "+".join(str(term.numerator) for term in terms)
        add(parent, "meterSig", count=count, unit=terms.denominator)
        return
    group = add(parent, "meterSigGrp", func="mixed")
    for term in terms:
        add(group, "meterSig", count=term.numerator, unit=term.denominator)


def _measure(parent: Element, measure: Measure, last: bool) -> Element:
    return add(
        parent,
        "measure",
        id=f"m{measure.index}",
        n=measure.label,
        metcon="false" if measure.duration != measure.time_signature.display.duration else None,
        left="rptstart" if measure.repeat_start else None,
        right="rptend" if measure.repeat_end else "end" if last else None,
    )
