"""Cutting a passage out of MEI."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from copy import deepcopy
from itertools import takewhile
from typing import Any

from lxml import etree

from cesura.formats.scores.common.passage import Passage
from cesura.formats.scores.mei.definitions import signature

_NS = "{http://www.music-encoding.org/ns/mei}"
_ID = "{http://www.w3.org/XML/1998/namespace}id"
_BETWEEN_BARS = (_NS + "scoreDef", _NS + "sb", _NS + "pb")
_METER = ("count", "unit", "sym")


def cut(root: Any, passage: Passage, breaks: Collection[int]) -> range:
    """Leave in `root` the bars to engrave, and return them. A system starts at each break."""
    ours = ("sb", "pb", "mNum", "expansion", "pgHead", "pgHead2", "pgFoot", "pgFoot2", "incip")
    etree.strip_elements(root, *(_NS + tag for tag in ours), with_tail=False)
    bars = list(root.iter(_NS + "measure"))
    _number_staves(root, passage.hidden_staves)
    kept = passage.with_context(_spans(bars), len(bars))
    if passage.opening:
        _restate_meter(root, bars[passage.first])
    if passage.opening or (passage.named and root.find(f".//{_NS}labelAbbr") is None):
        _name_parts_in_full(root)
    if kept.start:
        _carry_signs(root, bars[kept.start])
    for index, bar in enumerate(bars):
        if index not in kept:
            _remove(bar)
            continue
        bar.attrib.update({"n": str(index), _ID: f"cesura-bar-{index}"})
        if index in breaks and index > kept.start:
            _with_its_signs(bar).addprevious(etree.Element(_NS + "sb"))
    for definition in bars[kept[-1]].xpath("following::*[local-name()='scoreDef']"):
        _remove(definition)
    return kept


def set_keys(root: Any, keys: Mapping[str, Mapping[int, int]]) -> None:
    """Prepare a converted passage, whose pages were only a by-product, to show its keys."""
    etree.strip_elements(root, _NS + "pb", with_tail=False)
    give_own_keys(root, keys)


def give_own_keys(root: Any, keys: Mapping[str, Mapping[int, int]]) -> None:
    """Give each staff its own signature, in fifths, before the bars that have these ids."""
    for bar in list(root.iter(_NS + "measure")):
        if bar.get(_ID) not in keys:
            continue
        start = _with_its_signs(bar)
        for earlier in takewhile(
            lambda e: e.tag in _BETWEEN_BARS, start.itersiblings(preceding=True)
        ):
            etree.strip_elements(earlier, _NS + "keySig")
            etree.strip_attributes(earlier, "keysig", "key.sig")
        start.addprevious(definition := etree.Element(_NS + "scoreDef"))
        group = etree.SubElement(definition, _NS + "staffGrp")
        for staff, fifths in keys[bar.get(_ID)].items():
            own = etree.SubElement(group, _NS + "staffDef", n=str(staff))
            etree.SubElement(own, _NS + "keySig", sig=signature(fifths))


def _remove(element: Any) -> None:
    """With the sections and endings that this leaves empty."""
    parent = element.getparent()
    parent.remove(element)
    if not len(parent) and parent.tag in (_NS + "section", _NS + "ending"):
        _remove(parent)


def _with_its_signs(bar: Any) -> Any:
    """Where a break before `bar` goes: outside the sections and the volta that it opens."""
    while bar.getprevious() is None and bar.getparent().getparent().tag == _NS + "section":
        bar = bar.getparent()
    return bar


def _spans(bars: list[Any]) -> Iterator[tuple[int, int]]:
    home = {item.get(_ID): index for index, bar in enumerate(bars) for item in bar.iter()}
    for index, bar in enumerate(bars):
        for mark in bar.iterchildren(etree.Element):
            ends = [home.get(f"{mark.get(end)}".lstrip("#"), index) for end in ("startid", "endid")]
            if later := re.match(r"(\d{1,4})m", mark.get("tstamp2", "")):
                ends.append(index + int(later[1]))
            yield min(index, *ends), max(index, *ends)


def _carry_signs(root: Any, first: Any) -> None:
    """Clefs are changed within bars, and those bars are going: put them into the first kept."""
    clefs: dict[str, Any] = {}
    for element in root.iter(_NS + "measure", _NS + "staffDef", _NS + "scoreDef"):
        if element is first:
            break
        if element.tag == _NS + "measure":
            for staff in element.iter(_NS + "staff"):
                for clef in staff.iter(_NS + "clef"):
                    if clef.get("shape"):
                        clefs[clef.get("staff") or staff.get("n")] = clef
        elif element.get("clef.shape") or element.find(_NS + "clef") is not None:
            clefs.pop(element.get("n"), None)
    for staff in first.iter(_NS + "staff"):
        layer = staff.find(_NS + "layer")
        if layer is not None and staff.get("n") in clefs:
            layer.insert(0, clefs[staff.get("n")])


def _restate_meter(root: Any, bar: Any) -> None:
    meter: dict[str, str] = {}
    for element in root.iter(
        *(_NS + tag for tag in ("measure", "scoreDef", "staffDef", "meterSig"))
    ):
        if element is bar:
            break
        prefix = "" if element.tag == _NS + "meterSig" else "meter."
        found = {f"meter.{n}": element.get(prefix + n) for n in _METER if element.get(prefix + n)}
        meter = found or meter
    if meter:
        bar.addprevious(etree.Element(_NS + "scoreDef", meter))


def _name_parts_in_full(root: Any) -> None:
    etree.strip_elements(root, _NS + "labelAbbr", with_tail=False)
    for label in list(root.iter(_NS + "label")):
        label.addnext(deepcopy(label))
        label.getnext().tag = _NS + "labelAbbr"


def _number_staves(root: Any, hidden: frozenset[int]) -> None:
    """From 1 at the top, whatever the file calls them, without those in the `hidden` places."""
    names = dict.fromkeys(staff.get("n") for staff in root.iter(_NS + "staffDef"))
    shown = [name for place, name in enumerate(names, 1) if place not in hidden]
    numbers = {name: str(number) for number, name in enumerate(shown, 1)}
    if not hidden and shown == list(numbers.values()):
        return
    for staff in list(root.iter(_NS + "staff", _NS + "staffDef")):
        if staff.get("n") in numbers:
            staff.set("n", numbers[staff.get("n")])
        else:
            _remove(staff)
    for group in reversed(list(root.iter(_NS + "staffGrp"))):
        if group.find(f".//{_NS}staffDef") is None:
            _remove(group)
    for mark in root.xpath("//*[@staff]"):
        if kept := [numbers[name] for name in mark.get("staff").split() if name in numbers]:
            mark.set("staff", " ".join(kept))
        elif mark.tag in (_NS + "tempo", _NS + "reh"):  # These concern all the parts.
            mark.attrib.pop("startid", None)
            mark.attrib.update({"staff": "1", "tstamp": mark.get("tstamp", "1")})
        elif mark.getparent().tag == _NS + "measure":
            _remove(mark)
        else:
            del mark.attrib["staff"]
