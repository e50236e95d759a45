"""A part as it is written out: whole for the engraver, and in outline for the MusicXML reader.

Reading the whole again would nearly double the time. So notes with no slur or other mark go
straight into the draft, and the outline leaves them out.
"""

from collections.abc import Callable

from cesura.formats.scores.common.read.draft import Ticks


class Output:
    """`count` turns ticks into divisions. `now` is the position in the bar."""

    def __init__(self, count: Callable[[Ticks], int]) -> None:
        self.whole: list[str] = []
        self.outline: list[str] = []
        self.now: Ticks = 0
        self._outlined: Ticks = 0
        self.count = count

    def start_bar(self, xml: str) -> None:
        self.now = self._outlined = 0
        self.add(xml)

    def end_bar(self, xml: str, length: Ticks) -> None:
        self.whole.append(xml)
        self.outline.append(self._step(self._outlined, length) + xml)

    def move(self, to: Ticks) -> None:
        self.whole.append(self._step(self.now, to))
        self.now = to

    def add(self, xml: str, length: Ticks = 0, *, outlined: bool = True) -> None:
        self.whole.append(xml)
        if outlined:
            self.outline.append(self._step(self._outlined, self.now) + xml)
            self._outlined = self.now + length
        self.now += length

    def _step(self, start: Ticks, to: Ticks) -> str:
        if to == start:
            return ""
        way, distance = ("forward", to - start) if to > start else ("backup", start - to)
        return f"<{way}><duration>{self.count(distance)}</duration></{way}>"
