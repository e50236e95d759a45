"""Writing out what MEI abbreviates, so that every note has a notehead and every bar a measure."""

from copy import deepcopy

from lxml import etree

from cesura.files import limits
from cesura.files.xml import Element
from cesura.formats.scores.common.read.ids import Stamper
from cesura.formats.scores.common.read.values import NotationError, integer
from cesura.formats.scores.mei.tree import MEI, XML_ID, add, kind, named, target

_EVENTS = {MEI + name for name in ("note", "chord", "rest", "mRest")}
_LINKED = [MEI + name for name in ("tupletSpan", "beamSpan", "tie", "slur")]
_POINTERS = etree.XPath("descendant::*/@*[starts-with(., '#')]")
_PITCH = ("pname", "oct", "dur", "dots", "accid", "accid.ges", "oct.ges")


class Copier:
    """Owns the ids of a score: keeps those that are sound, and stamps new ones on copies."""

    def __init__(self, root: Element, score: Element) -> None:
        self._root, self._score = root, score
        self._stamper = Stamper(XML_ID)
        self._copied = 0
        self.by_id: dict[str, Element] = {}
        self._stamp_all()

    def _stamp_all(self) -> None:
        in_score = set(self._score.iter(*_EVENTS))
        lacking = []
        former: dict[str, Element] = {}
        for element in self._root.iter(etree.Element):
            own = element.get(XML_ID)
            if own and self._stamper.keep(element):
                self.by_id[own] = element
            elif own or element in in_score:
                lacking.append(element)
        for element in lacking:
            own = element.get(XML_ID)
            if own and own not in self.by_id:
                former.setdefault(own, element)
            self._stamp(element)
        self._repoint({old: element.get(XML_ID) for old, element in former.items()})

    def stamp_measures(self, measures: list[Element]) -> None:
        """Give the measures their ids, and mend the references to their old ones."""
        former = {each.get(XML_ID): each for each in measures if each.get(XML_ID)}
        for index, measure in enumerate(measures):
            measure.set(XML_ID, f"m{index}")
        self._repoint({old: element.get(XML_ID) for old, element in former.items()})

    def _stamp(self, element: Element) -> str:
        id = self._stamper.stamp(element)
        self.by_id[id] = element
        return id

    def _repoint(self, renamed: dict[str, str | None]) -> None:
        new = {f"#{old}": f"#{id}" for old, id in renamed.items() if id and id != old}
        for pointer in _POINTERS(self._root) if new else ():
            references = (new.get(reference, reference) for reference in pointer.split())
            pointer.getparent().set(pointer.attrname, " ".join(references))

    def fill_copies(self, originals: dict[str, Element]) -> None:
        """Give each element with `@copyof` the attributes and content of its original."""
        for element in self._score.xpath("descendant::*[@copyof]"):
            self._fill(element, originals, 0)
        for note in self._score.xpath("descendant::*[@sameas and not(@pname)]"):
            original = self.by_id.get(target(note, "sameas"))
            if original is not None and note.tag == original.tag == f"{MEI}note":
                stated = {key: original.get(key) for key in _PITCH if original.get(key)}
                note.attrib.update(stated | dict(note.attrib))

    def _fill(self, element: Element, originals: dict[str, Element], depth: int) -> None:
        if "copyof" not in element.attrib:
            return
        id = target(element, "copyof")
        original = self.by_id.get(id, originals.get(id))
        if original is None:
            raise NotationError(
                f"copyof points to #{id:.40}, which is not in the file", element.sourceline
            )
        if depth > limits.MAX_NESTING or original is element or original in element.iterancestors():
            raise NotationError("copyof leads round in a circle", element.sourceline)
        for inner in original.xpath("descendant-or-self::*[@copyof]"):
            self._fill(inner, originals, depth + 1)
        element.attrib.pop("copyof", None)
        stated = {key: value for key, value in original.items() if key != XML_ID}
        element.attrib.update(stated | dict(element.attrib))
        if element.find("*") is None:
            element.text = original.text
            self.copy_into(element, list(original))
        if sum(1 for _ in element.iterancestors()) + _height(element) > limits.MAX_NESTING:
            raise NotationError(f"copies are nested more than {limits.MAX_NESTING} deep, the limit")

    def copy_into(
        self, parent: Element, originals: list[Element], before: Element | None = None
    ) -> list[Element]:
        """Insert copies with new ids. The tuplet spans, ties and slurs among them come along."""
        copies = [deepcopy(original) for original in originals]
        renamed = {}
        for element in (inner for copy in copies for inner in copy.iter(etree.Element)):
            self._spend(1)
            if own := element.get(XML_ID):
                renamed[f"#{own}"] = f"#{self._stamp(element)}"
        for copy in copies:
            (parent.append if before is None else before.addprevious)(copy)
        for pointer in (each for copy in copies for each in _own_pointers(copy)):
            pointer.getparent().set(pointer.attrname, renamed.get(pointer, pointer))
        source = _measure_around(originals[0]) if originals else None
        measure = _measure_around(parent)
        if source is not None and measure is not None:
            for link in list(source.iterchildren(*_LINKED)):
                self._spend(1)
                ends = {key: renamed.get(link.get(key), "") for key in ("startid", "endid")}
                if all(ends.values()):
                    kept = {k: v for k, v in link.items() if k not in (XML_ID, "plist", "tstamp")}
                    add(measure, kind(link), kept | ends)
        return copies

    def _spend(self, elements: int) -> None:
        self._copied += elements
        if self._copied > (limit := 2 * limits.MAX_NOTES):
            raise NotationError(f"copies and repeats grow past {limit:,} elements, the limit")

    def split_long_rests(self) -> None:
        """Turn a measure that stands for several into that many."""
        for measure in list(self._score.iter(f"{MEI}measure")):
            signs = list(measure.iter(f"{MEI}multiRest"))
            count = max((integer(sign.get("num"), 1) for sign in signs), default=1)
            if count > limits.MAX_BARS:
                raise NotationError(f"a rest lasts over {limits.MAX_BARS:,} bars, the limit")
            for sign in signs:
                sign.tag = f"{MEI}mRest"
                own = sign.get(XML_ID)
                sign.attrib.clear()
                sign.set(XML_ID, own or self._stamp(sign))
            if count > 1:
                self._add_silent_bars(measure, count - 1)

    def _add_silent_bars(self, measure: Element, count: int) -> None:
        staves = [staff.get("n", "1") for staff in named(measure, "staff")]
        number, right = measure.get("n", ""), measure.attrib.pop("right", None)
        self._spend(count * (1 + 3 * len(staves)))
        for step in range(1, count + 1):
            label = {"n": str(integer(number) + step)} if number.isdecimal() else {}
            silent = add(measure.getparent(), "measure", label)
            for n in staves:
                self._stamp(add(add(add(silent, "staff", {"n": n}), "layer", {"n": "1"}), "mRest"))
            measure.addnext(silent)
            measure = silent
        if right:
            measure.set("right", right)


def _own_pointers(element: Element) -> list[Element]:
    if not isinstance(element.tag, str):
        return []
    return list(element.xpath("descendant-or-self::*/@*[starts-with(., '#')]"))


def _measure_around(element: Element) -> Element | None:
    return next(element.iterancestors(f"{MEI}measure"), None)


def _height(element: Element) -> int:
    return 1 + max(map(_height, element), default=0)
