"""Cutting a passage out of MusicXML."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from copy import deepcopy
from itertools import accumulate
from operator import or_

from lxml import etree

from cesura.files.xml import Element
from cesura.formats.scores.common.passage import CONTEXT, Passage
from cesura.formats.scores.common.read.values import integer, key_alters
from cesura.formats.scores.musicxml.names import ACCIDENTALS
from cesura.formats.scores.musicxml.read.marks import count_staves

_LINES = ("slur", "wedge", "octave-shift", "pedal", "dashes", "bracket", "ending", "wavy-line")
_STARTS = {"start", "crescendo", "diminuendo", "up", "down", "sostenuto"}
_STOPS = {"stop", "discontinue"}
_TREBLE = "<clef><sign>G</sign><line>2</line></clef>"
_OPENING = "attributes[not(preceding-sibling::note)]"
_KEYS_WITHIN = etree.XPath(
    "attributes[preceding-sibling::note and not(preceding-sibling::backup)]/key"
)
_LASTING = ("divisions", "key", "time", "staves", "part-symbol", "clef", "staff-details")


def cut(root: Element, passage: Passage, breaks: Collection[int]) -> range:
    """Leave in `root` the bars to engrave, and return them. A system starts at each break."""
    # Pages and headings are ours, and bars that are folded into one could not be analysed.
    etree.strip_elements(root, "print", "credit", "measure-style", with_tail=False)
    _list_parts(root)
    _hide_parts(root, passage.hidden_parts)
    parts = [part.findall("measure") for part in root.iterfind("part")]
    count = max(map(len, parts), default=0)
    kept = passage.with_context((span for bars in parts for span in _spans(bars, passage)), count)
    for bars in parts:
        _keep(bars, kept, passage)
    for index in breaks:
        if kept.start < index < kept.stop:
            longest = max(parts, key=len)
            longest[index].insert(0, etree.Element("print", {"new-system": "yes"}))
    _name_parts(root, passage)
    return kept


def keys_that_differ(root: Element) -> dict[str, dict[int, int]]:
    """By the id of a bar, each staff's fifths, where they do not change alike."""
    changes: dict[int, dict[int, int]] = {}
    opening: dict[int, int] = {}
    above = 0
    for part in root.iterfind("part"):
        staves = range(1, count_staves(part) + 1)
        opening |= {above + staff: 0 for staff in staves}
        for index, bar in enumerate(part.iterfind("measure")):
            for key in bar.xpath(f"{_OPENING}/key[fifths]"):
                table = changes.setdefault(index, {}) if index else opening
                for staff in [integer(key.get("number"), 1)] if key.get("number") else staves:
                    table[above + staff] = integer(key.findtext("fifths"))
        above += len(staves)
    if all(len(keys) == above and len(set(keys.values())) == 1 for keys in changes.values()):
        return {}
    ids = [bar.get("id") for bar in root.iterfind("part[1]/measure")]
    bars = sorted(index for index in changes if index < len(ids))
    _, *in_force = accumulate((changes[index] for index in bars), or_, initial=opening)
    return {ids[index]: keys for index, keys in zip(bars, in_force, strict=True)}


def _keep(bars: list[Element], kept: range, passage: Passage) -> None:
    if bars[kept.start :]:
        first = bars[kept.start]
        opening = first.xpath(_OPENING)
        attributes = _in_force([*filter(len, bars[: kept.start]), *opening])
        for element in opening:
            first.remove(element)
        first.insert(0, attributes)
    for index in range(kept.start, min(kept.stop, len(bars))):
        _put_off_key(bars, index, kept)
    if passage.opening and bars[passage.first :]:
        _restate_meter(bars[kept.start : passage.first], bars[passage.first])
    for index, bar in enumerate(bars):
        if index in kept:
            # Verovio joins the parts by bar number, which files repeat or leave out.
            bar.attrib.clear()
            bar.attrib.update({"number": str(index), "id": f"cesura-bar-{index}"})
        else:
            bar.getparent().remove(bar)


def _put_off_key(bars: list[Element], index: int, kept: range) -> None:
    """Verovio moves a key within a bar to its start. So it is shown next, and accidentals here."""
    bar = bars[index]
    if not (keys := _KEYS_WITHIN(bar)):
        return
    old = _in_force([*bars[kept.start : index], *bar.xpath(_OPENING)]).findtext("key/fifths")
    before, after = (key_alters(integer(each)) for each in (old, keys[-1].findtext("fifths")))
    for note in bar.xpath("note[pitch][not(accidental)][not(tie[@type='stop'])]"):
        step, alter = note.findtext("pitch/step"), integer(note.findtext("pitch/alter"))
        if before.get(step) != after.get(step) and alter in ACCIDENTALS:
            etree.SubElement(note, "accidental").text = ACCIDENTALS[alter]
    attributes = etree.Element("attributes")
    attributes.extend(keys)
    if bars[index + 1 :] and not bars[index + 1].xpath(f"{_OPENING}/key"):
        bars[index + 1].insert(0, attributes)


def _in_force(elements: list[Element]) -> Element:
    """One `<attributes>` with the last word of `elements` on each clef, key and so on."""
    latest: dict[tuple[str, str], Element] = {("clef", "1"): etree.fromstring(_TREBLE)}
    for element in elements:
        for sign in (sign for attributes in element.iter("attributes") for sign in attributes):
            if sign.tag not in _LASTING:
                continue
            number = sign.get("number", "1" if sign.tag == "clef" else "")
            if sign.tag in ("key", "time") and not number:
                latest = {key: old for key, old in latest.items() if key[0] != sign.tag}
            if sign.tag != "staff-details" or len(sign):
                latest[sign.tag, number] = sign
    attributes = etree.Element("attributes")
    for key in sorted(latest, key=lambda key: (_LASTING.index(key[0]), key[1])):
        attributes.append(deepcopy(latest[key]))
    return attributes


def _restate_meter(earlier: list[Element], bar: Element) -> None:
    meters = _in_force(earlier).findall("time")
    if meters and bar.find("attributes/time") is None:
        bar.insert(0, etree.Element("attributes"))
        bar[0].extend(meters)


def _spans(bars: list[Element], passage: Passage) -> Iterator[tuple[int, int]]:
    started: dict[tuple[str, str], int] = {}
    for index in range(max(passage.first - CONTEXT, 0), min(passage.stop + CONTEXT, len(bars))):
        for mark in bars[index].iter(*_LINES):
            key = mark.tag, mark.get("number", "1")
            if mark.get("type") in _STARTS:
                started[key] = index
            elif mark.get("type") in _STOPS and key in started:
                yield started.pop(key), index


def _list_parts(root: Element) -> None:
    """Make the part list and the parts agree, as they do in the score that was read."""
    if (listing := root.find("part-list")) is None:
        root.insert(0, listing := etree.Element("part-list"))
    parts = root.xpath("part[measure]")
    if not root.xpath("part[measure][@id = ../part-list/score-part/@id]"):
        listing.clear()
        for number, part in enumerate(parts):
            part.set("id", f"cesura-part-{number}")
            etree.SubElement(listing, "score-part", id=part.get("id"))
    for part in root.findall("part"):
        root.remove(part)
    for entry in listing.findall("score-part"):
        if own := [part for part in parts if part.get("id") == entry.get("id")]:
            root.extend(own)
        else:
            listing.remove(entry)


def _hide_parts(root: Element, hidden: frozenset[int]) -> None:
    parts = root.findall("part")
    shown = [part for index, part in enumerate(parts) if index not in hidden]
    for part in parts:
        if part not in shown:
            if part is parts[0]:
                _hand_down(part, shown[0])
            for entry in root.xpath("part-list/score-part[@id=$id]", id=part.get("id", "")):
                entry.getparent().remove(entry)
            root.remove(part)
    if hidden:
        _drop_empty_groups(root)


def _hand_down(top: Element, heir: Element) -> None:
    """Tempo marks and volta brackets are written in the top part, but concern all."""
    has_endings = heir.find("measure/barline/ending") is not None
    for bar, other in zip(top.iterfind("measure"), heir.iterfind("measure"), strict=False):
        query = "direction[sound/@tempo or direction-type/metronome or direction-type/rehearsal]"
        if not other.xpath(query):
            for direction in reversed(bar.xpath(query)):
                etree.strip_elements(direction, "staff", "voice", "offset")
                other.insert(len(other.xpath(_OPENING)), direction)
        if not has_endings:
            other.extend(bar.xpath("barline[ending]"))


def _drop_empty_groups(root: Element) -> None:
    for start in root.xpath("part-list/part-group[@type='start']"):
        for entry in start.itersiblings("score-part", "part-group"):
            if entry.tag == "score-part":
                break
            if entry.get("type") == "stop" and entry.get("number") == start.get("number"):
                entry.getparent().remove(entry)
                start.getparent().remove(start)
                break


def _name_parts(root: Element, passage: Passage) -> None:
    entries = root.findall("part-list/score-part")
    for entry in entries:
        in_full = passage.opening or (passage.named and not entry.findtext("part-abbreviation"))
        # A lone part needs no name on each system.
        if in_full or (len(entries) == 1 and not passage.named):
            etree.strip_elements(entry, "part-abbreviation", "part-abbreviation-display")
        if in_full and (name := entry.find("part-name")) is not None:
            name.addnext(deepcopy(name))
            name.getnext().tag = "part-abbreviation"
