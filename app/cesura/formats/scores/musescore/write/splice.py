"""Changing a few elements of an XML file while every other byte stays as it is."""

import re
from collections.abc import Iterator

from cesura.errors import FileError
from cesura.files.xml import Element

_TAGS = ("Harmony", "name", "location", "tick", "Chord", "Rest", "RepeatMeasure", "MeasureRepeat")
_TOKEN = re.compile(
    rb"<(?:!--.*?-->|!\[CDATA\[.*?\]\]>|(/?)(?:%s)(?:\s[^<>]*?)?(/?)>)" % "|".join(_TAGS).encode(),
    re.DOTALL,
)


class Splice:
    """`root` was parsed from `data`. Only labels, their names, chords and jumps can be reached."""

    def __init__(self, data: bytes, root: Element, name: str) -> None:
        elements, spans = list(root.iter(*_TAGS)), sorted(_spans(data))
        if len(elements) != len(spans):
            raise FileError(
                name, "the XML is not as MuseScore writes it; save it in MuseScore first"
            )
        self._data, self._spans = data, dict(zip(elements, spans, strict=True))
        self._edits: list[tuple[int, int, bytes]] = []
        self._removed: set[Element] = set()

    def insert_before(self, element: Element, lines: list[str]) -> None:
        """The `lines` are indented as the element is."""
        start = self._spans[element][0]
        margin = self._data[self._margin_start(start) : start]
        self._edits.append((start, start, b"".join(_ascii(line) + margin for line in lines)))

    def replace(self, element: Element, xml: str) -> None:
        self._edits.append((*self._spans[element], _ascii(xml)))

    def remove(self, element: Element) -> None:
        start, end = self._spans[element]
        self._removed.add(element)
        self._edits.append((self._margin_start(start), end, b""))

    def is_removed(self, element: Element) -> bool:
        return element in self._removed

    def result(self) -> bytes:
        pieces, done = [], 0
        for start, end, new in sorted(self._edits, key=lambda edit: edit[:2]):
            pieces += [self._data[done:start], new]
            done = max(done, end)
        return b"".join([*pieces, self._data[done:]])

    def _margin_start(self, start: int) -> int:
        return self._data.rindex(b">", 0, start) + 1


def _spans(data: bytes) -> Iterator[tuple[int, int]]:
    opened: list[int] = []
    for token in _TOKEN.finditer(data):
        if token[2]:
            yield token.span()
        elif token[1] and opened:
            yield opened.pop(), token.end()
        elif token[1] is not None:
            opened.append(token.start())


def _ascii(text: str) -> bytes:
    return text.encode("ascii", "xmlcharrefreplace")
