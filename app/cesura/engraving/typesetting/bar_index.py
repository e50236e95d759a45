"""Where the bars lie in an encoding, found without parsing it.

A symphony as a tree would take seconds and hundreds of megabytes. As bytes it can be thinned at
once to the few bars that the worker needs.
"""

import re
from bisect import bisect_left
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from cesura.source import Encoding

_COMMENT = re.compile(rb"<!--.*?-->", re.DOTALL)
_BAR = re.compile(rb"<((?:\w+:)?)measure(?:\s[^>]*|/)?>")
_STAMP = re.compile(rb'xml:id="m\d+"')
_SIGN = {"musicxml": re.compile(rb"<attributes"), "mei": re.compile(rb"<(?:\w+:)?clef")}


class _Bar(NamedTuple):
    """`number` starts again in each part of a MusicXML file. `empty` is a stand-in for it.

    A bar that is no part of the score has none, and the number of the next.
    """

    number: int
    start: int
    end: int
    empty: bytes
    opens_part: bool = False


class BarIndex:
    def __init__(self, encoding: Encoding) -> None:
        self.format = encoding.format
        data = self._data = (
            _COMMENT.sub(b"", encoding.data) if b"<!--" in encoding.data else encoding.data
        )
        self._bars: list[_Bar] = []
        # The header of an MEI file may quote some bars.
        end = max(data.rfind(b"meiHead>"), 0) if self.format == "mei" else 0
        # The reader stamps the bars that it took, and not those of variant readings.
        stamped = self.format == "mei" and _STAMP.search(data)
        number = 0
        while tag := _BAR.search(data, end):
            if opens_part := data.find(b"</part>", end, tag.start()) >= 0:
                number = 0
            end = tag.end()
            if not tag[0].endswith(b"/>"):
                closing = b"</%bmeasure>" % tag[1]
                end = data.index(closing, end) + len(closing)
            if stamped and not _STAMP.search(tag[0]):
                self._bars.append(_Bar(number, tag.start(), end, b""))
                continue
            empty = b"<%bmeasure/>" % tag[1]
            self._bars.append(_Bar(number, tag.start(), end, empty, opens_part))
            number += 1
        self.count = max((bar.number + bool(bar.empty) for bar in self._bars), default=0)
        self._numbers = [bar.number for bar in self._bars]
        self._parts = [
            0,
            *(n for n, bar in enumerate(self._bars) if bar.opens_part),
            len(self._bars),
        ]
        ends = [0, *(bar.end for bar in self._bars)]
        self._gaps = [data[end : bar.start] for end, bar in zip(ends, self._bars, strict=False)]
        self._emptied = [gap + bar.empty for gap, bar in zip(self._gaps, self._bars, strict=True)]
        self._end = data[ends[-1] :]

    def thinned(self, wanted: range) -> bytes:
        """The document with its other bars emptied, but for earlier ones that change a sign."""
        pieces: list[bytes] = []
        for part in pairwise(self._parts):
            first, stop = (
                bisect_left(self._numbers, n, *part) for n in (wanted.start, wanted.stop)
            )
            pieces += self._with_signs[part[0] : first] if first > part[0] else ()
            pieces += map(self._whole, range(first, stop))
            pieces += self._emptied[stop : part[1]]
        return b"".join([*pieces, self._end])

    def _whole(self, index: int) -> bytes:
        bar = self._bars[index]
        return self._gaps[index] + (self._data[bar.start : bar.end] if bar.empty else b"")

    @cached_property
    def _with_signs(self) -> list[bytes]:
        has_sign = _SIGN[self.format].search
        return [
            self._whole(index) if has_sign(self._data, bar.start, bar.end) else self._emptied[index]
            for index, bar in enumerate(self._bars)
        ]
