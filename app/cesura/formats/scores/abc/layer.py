"""Writing the notes of an ABC tune as MEI layers, with their beams, tuplets, ties and marks."""

from fractions import Fraction
from itertools import count, groupby

from cesura.files.limits import MAX_NOTES
from cesura.files.xml import Element
from cesura.formats.scores.abc.tune import Bar, Item, Key, Tuplet
from cesura.formats.scores.common.read.values import NotationError, dotted, too_many
from cesura.formats.scores.mei.definitions import signature
from cesura.formats.scores.mei.tree import MEI, XML_ID, add
from cesura.formats.scores.mei.write import elements
from cesura.music import Clef, Lyric

_VALUES = sorted(
    (
        (dotted(Fraction(8, 2**power), dots), str(2**power // 2 or "breve"), dots)
        for power in range(12)
        for dots in range(3)
    ),
    reverse=True,
)

_Row = list[Item | Key | Clef]


class LayerWriter:
    def __init__(self) -> None:
        self._numbers = count(1)
        self._elements: dict[Item, list[Element]] = {}

    def staff(self, staff: Element, bars: list[Bar]) -> None:
        rows = [row for bar in bars for row in bar.layers if row]
        if not rows:
            add(add(staff, "layer", {"n": "1"}), "mRest", {XML_ID: self._id()})
        for number, row in enumerate(rows, 1):
            layer = add(staff, "layer", {"n": str(number)})
            self._row(layer, row, 0)
            _beam(layer, {self._elements[i][0] for i in row if isinstance(i, Item) and i.joined})

    def attach_marks(self) -> None:
        """Marks stand after the staves of their measure, and may point ahead."""
        for item, (first, *_) in self._elements.items():
            if item.marks or item.spans:
                staff = next(first.iterancestors(f"{MEI}staff"))
                anchor = {"staff": staff.get("n"), "startid": f"#{first.get(XML_ID)}"}
                for mark in item.marks:
                    if mark.element == "tempo":
                        above = anchor | {"staff": "1"} | dict(mark.attributes)
                        add(staff.getparent(), "tempo", above).text = mark.text
                    elif mark.element != "artic":
                        add(
                            staff.getparent(), mark.element, anchor | dict(mark.attributes)
                        ).text = mark.text
                    elif item.heads:
                        add(first, "artic", dict(mark.attributes))
                for mark, last in item.spans:
                    end = {"endid": f"#{self._elements[last][-1].get(XML_ID)}"}
                    add(staff.getparent(), mark.element, anchor | end | dict(mark.attributes))

    def _id(self) -> str:
        number = next(self._numbers)
        if number > 2 * MAX_NOTES:
            raise too_many("notes and rests", MAX_NOTES)
        return f"n{number}"

    def _row(self, parent: Element, row: _Row, depth: int) -> None:
        def tuplet_of(item: Item | Key | Clef) -> Tuplet | None:
            return (
                item.tuplets[depth]
                if isinstance(item, Item) and len(item.tuplets) > depth
                else None
            )

        for tuplet, items in groupby(row, tuplet_of):
            if tuplet:
                self._row(_add_tuplet(parent, tuplet.count, tuplet.base), list(items), depth + 1)
                continue
            for item in items:
                if isinstance(item, Item):
                    self._item(parent, item)
                else:
                    add_sign(parent, item)

    def _item(self, parent: Element, item: Item) -> None:
        length = item.length
        odd = length.denominator // (length.denominator & -length.denominator)
        if odd > 1 and not item.grace:
            base = 2 ** (odd.bit_length() - 1)
            parent, length = _add_tuplet(parent, odd, base), length * odd / base
        pieces = _note_values(length)[: 1 if item.grace else None]
        self._elements[item] = [
            self._piece(parent, item, value, index == 0, index == len(pieces) - 1)
            for index, value in enumerate(pieces)
        ]
        for lyric in item.lyrics:
            _add_lyric(self._elements[item][0], lyric)

    def _piece(
        self, parent: Element, item: Item, value: dict[str, str], first: bool, last: bool
    ) -> Element:
        """A length that no single note value has is written as several, tied."""
        if not item.heads:
            return add(parent, "space" if item.hidden else "rest", {XML_ID: self._id()} | value)
        if item.grace:
            value = value | {"grace": item.grace}
        chord = add(parent, "chord", {XML_ID: self._id()} | value) if item.heads[1:] else None
        for head in item.heads:
            stated = {XML_ID: self._id(), "pname": head.step, "oct": str(head.octave)}
            note = (
                add(parent, "note", stated | value) if chord is None else add(chord, "note", stated)
            )
            if head.accidental and first:
                note.set("accid", head.accidental)
            stops, starts = not first or head.is_held, not last or head.tied_to
            if stops or starts:
                note.set("tie", "m" if stops and starts else "t" if stops else "i")
        return note if chord is None else chord


def add_sign(parent: Element, sign: Key | Clef) -> None:
    if isinstance(sign, Clef):
        elements.add_sign(parent, sign)
        return
    key = add(parent, "keySig", {"mode": sign.mode} if sign.mode else {})
    for letter, accidental in sign.extra:
        add(key, "keyAccid", {"pname": letter.lower(), "accid": accidental})
    if not sign.extra:
        key.set("sig", signature(sign.fifths))


def _add_tuplet(parent: Element, count: int, base: int) -> Element:
    return add(parent, "tuplet", {"num": str(count), "numbase": str(base)})


def _add_lyric(element: Element, lyric: Lyric) -> None:
    syllable = add(add(element, "verse", {"n": str(lyric.verse)}), "syl")
    syllable.text = lyric.text
    if position := elements.WORD_POSITIONS.get(lyric.syllabic):
        syllable.attrib.update({"wordpos": position} | ({} if position == "t" else {"con": "d"}))


def _note_values(length: Fraction) -> list[dict[str, str]]:
    pieces: list[dict[str, str]] = []
    left = length
    while left:
        fitting = (each for each in _VALUES if each[0] == left or (each[0] < left and not each[2]))
        value, name, dots = next(fitting, (None, "", 0))
        if value is None or len(pieces) > 64:
            raise NotationError(f"a length of {float(length):.3g} quarter notes cannot be written")
        pieces.append({"dur": name} | ({"dots": str(dots)} if dots else {}))
        left -= value
    return pieces


def _beam(parent: Element, joined: set[Element]) -> None:
    """Beam the short notes that were typed with no space between them, grace notes apart."""
    for tuplet in parent.iterchildren(f"{MEI}tuplet"):
        _beam(tuplet, joined)
    for grace in (True, False):
        runs: list[list[Element]] = [[]]
        for element in parent:
            is_grace = element.tag == f"{MEI}beam" or "grace" in element.attrib
            if is_grace and not grace:
                continue
            short = _is_short(element) and is_grace == grace
            if not (short and element in joined):
                runs.append([])
            if short:
                runs[-1].append(element)
        for first, *_, last in (run for run in runs if len(run) > 1):
            members = [first]
            while members[-1] is not last:
                members.append(members[-1].getnext())
            beam = add(parent, "beam")
            first.addprevious(beam)
            beam.extend(members)


def _is_short(element: Element) -> bool:
    value = element.get("dur", "")
    return element.tag in (f"{MEI}note", f"{MEI}chord") and value.isdecimal() and int(value) >= 8
