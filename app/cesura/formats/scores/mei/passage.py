"""Cutting a passage out of MEI."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from copy import deepcopy
from itertools import takewhile

from lxml import etree

from cesura.files.xml import Element
from cesura.formats.scores.common.passage import Passage
from cesura.formats.scores.mei.definitions import signature
from cesura.formats.scores.mei.tree import MEI, XML_ID

_BETWEEN_BARS = (f"{MEI}scoreDef", f"{MEI}sb", f"{MEI}pb")
_METER = ("count", "unit", "sym")


def cut(root: Element, passage: Passage, breaks: Collection[int]) -> range:
    """Leave in `root` the bars to engrave, and return them. A system starts at each break."""
    ours = ("sb", "pb", "mNum", "expansion", "pgHead", "pgHead2", "pgFoot", "pgFoot2", "incip")
    etree.strip_elements(root, *(MEI + tag for tag in ours), with_tail=False)
    for ossia in root.findall(f".//{MEI}staff/{MEI}ossia"):  # Verovio draws only those of staves.
        ossia.getparent().extend(ossia.findall(f"{MEI}layer")[:1])
        ossia.getparent().remove(ossia)
    bars = list(root.iter(f"{MEI}measure"))
    _number_staves(root, passage.hidden_staves)
    kept = passage.with_context(_spans(bars), len(bars))
    if passage.opening:
        _restate_meter(root, bars[passage.first])
    if passage.opening or (passage.named and root.find(f".//{MEI}labelAbbr") is None):
        _name_parts_in_full(root)
    if kept.start:
        _carry_signs(root, bars[kept.start])
    for index, bar in enumerate(bars):
        if index not in kept:
            _remove(bar)
            continue
        bar.attrib.update({"n": str(index), XML_ID: f"cesura-bar-{index}"})
        if index in breaks and index > kept.start:
            _with_its_signs(bar).addprevious(etree.Element(f"{MEI}sb"))
    for definition in bars[kept[-1]].xpath("following::*[local-name()='scoreDef']"):
        _remove(definition)
    return kept


def set_keys(root: Element, keys: Mapping[str, Mapping[int, int]]) -> None:
    """Prepare a converted passage, whose pages were only a by-product, to show its keys."""
    etree.strip_elements(root, f"{MEI}pb", with_tail=False)
    give_own_keys(root, keys)


def give_own_keys(root: Element, keys: Mapping[str, Mapping[int, int]]) -> None:
    """Give each staff its own signature, in fifths, before the bars that have these ids."""
    for bar in list(root.iter(f"{MEI}measure")):
        if bar.get(XML_ID) not in keys:
            continue
        start = _with_its_signs(bar)
        for earlier in takewhile(
            lambda e: e.tag in _BETWEEN_BARS, start.itersiblings(preceding=True)
        ):
            etree.strip_elements(earlier, f"{MEI}keySig")
            etree.strip_attributes(earlier, "keysig", "key.sig")
        start.addprevious(definition := etree.Element(f"{MEI}scoreDef"))
        group = etree.SubElement(definition, f"{MEI}staffGrp")
        for staff, fifths in keys[bar.get(XML_ID)].items():
            own = etree.SubElement(group, f"{MEI}staffDef", n=str(staff))
            etree.SubElement(own, f"{MEI}keySig", sig=signature(fifths))


def _remove(element: Element) -> None:
    """With the sections and endings that this leaves empty."""
    parent = element.getparent()
    parent.remove(element)
    if not len(parent) and parent.tag in (f"{MEI}section", f"{MEI}ending"):
        _remove(parent)


def _with_its_signs(bar: Element) -> Element:
    """Where a break before `bar` goes: outside the sections and the volta that it opens."""
    while bar.getprevious() is None and bar.getparent().getparent().tag == f"{MEI}section":
        bar = bar.getparent()
    return bar


def _spans(bars: list[Element]) -> Iterator[tuple[int, int]]:
    home = {item.get(XML_ID): index for index, bar in enumerate(bars) for item in bar.iter()}
    for index, bar in enumerate(bars):
        for mark in bar.iterchildren(etree.Element):
            ends = [home.get(f"{mark.get(end)}".lstrip("#"), index) for end in ("startid", "endid")]
            if later := re.match(r"(\d{1,4})m", mark.get("tstamp2", "")):
                ends.append(index + int(later[1]))
            yield min(index, *ends), max(index, *ends)


def _carry_signs(root: Element, first: Element) -> None:
    """Clefs and keys may change within the bars that are going: put them into the first kept."""
    for tag, attributes in (("keySig", {"keysig", "key.sig"}), ("clef", {"clef.shape"})):
        signs: dict[str, Element] = {}
        for element in root.iter(f"{MEI}measure", f"{MEI}staffDef", f"{MEI}scoreDef"):
            if element is first:
                break
            if element.tag == f"{MEI}measure":
                for staff in element.iter(f"{MEI}staff"):
                    for sign in staff.iter(MEI + tag):
                        if tag == "keySig" or sign.get("shape"):
                            signs[sign.get("staff") or staff.get("n")] = sign
            elif attributes & {*element.attrib} or element.find(MEI + tag) is not None:
                signs = {n: sign for n, sign in signs.items() if element.get("n", n) != n}
        for staff in first.iter(f"{MEI}staff"):
            layer = staff.find(f"{MEI}layer")
            if layer is not None and staff.get("n") in signs:
                layer.insert(0, signs[staff.get("n")])


def _restate_meter(root: Element, bar: Element) -> None:
    meter: dict[str, str] = {}
    for element in root.iter(
        *(MEI + tag for tag in ("measure", "scoreDef", "staffDef", "meterSig"))
    ):
        if element is bar:
            break
        prefix = "" if element.tag == f"{MEI}meterSig" else "meter."
        found = {f"meter.{n}": element.get(prefix + n) for n in _METER if element.get(prefix + n)}
        meter = found or meter
    if meter:
        bar.addprevious(etree.Element(f"{MEI}scoreDef", meter))


def _name_parts_in_full(root: Element) -> None:
    etree.strip_elements(root, f"{MEI}labelAbbr", with_tail=False)
    for label in list(root.iter(f"{MEI}label")):
        label.addnext(deepcopy(label))
        label.getnext().tag = f"{MEI}labelAbbr"


def _number_staves(root: Element, hidden: frozenset[int]) -> None:
    """From 1 at the top, whatever the file calls them, without those in the `hidden` places."""
    names = dict.fromkeys(staff.get("n") for staff in root.iter(f"{MEI}staffDef"))
    shown = [name for place, name in enumerate(names, 1) if place not in hidden]
    numbers = {name: str(number) for number, name in enumerate(shown, 1)}
    if not hidden and shown == list(numbers.values()):
        return
    for staff in list(root.iter(f"{MEI}staff", f"{MEI}staffDef")):
        if staff.get("n") in numbers:
            staff.set("n", numbers[staff.get("n")])
        else:
            _remove(staff)
    for group in reversed(list(root.iter(f"{MEI}staffGrp"))):
        if group.find(f".//{MEI}staffDef") is None:
            _remove(group)
    for mark in root.xpath("//*[@staff]"):
        if kept := [numbers[name] for name in mark.get("staff").split() if name in numbers]:
            mark.set("staff", " ".join(kept))
        elif mark.tag in (f"{MEI}tempo", f"{MEI}reh"):  # These concern all the parts.
            mark.attrib.pop("startid", None)
            mark.attrib.update({"staff": "1", "tstamp": mark.get("tstamp", "1")})
        elif mark.getparent().tag == f"{MEI}measure":
            _remove(mark)
        else:
            del mark.attrib["staff"]
