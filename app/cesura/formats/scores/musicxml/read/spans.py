"""Pairing the two ends of slurs, hairpins and pedal marks within a part."""

from collections import defaultdict

from cesura.files.xml import Element
from cesura.formats.scores.common.read.draft import Draft, Event, Line, Place, Slur


class Spans:
    """Ends are paired in order of time, since a voice that is written later may begin one."""

    def __init__(self, draft: Draft, part: int) -> None:
        self._draft, self._part = draft, part
        self._slurs: dict[str, list[tuple[bool, Event]]] = defaultdict(list)
        self._lines: dict[tuple[str, str], list[tuple[Place, str, int]]] = defaultdict(list)

    def slur(self, element: Element, event: Event) -> None:
        kind = element.get("type")
        if kind in ("start", "stop"):
            self._slurs[element.get("number", "1")].append((kind == "start", event))

    def line(self, element: Element, place: Place, staff: int) -> None:
        """Note an end of a `<wedge>` or a `<pedal>`. An empty kind stands for a stop."""
        kind, ends = element.get("type"), self._lines[element.tag, element.get("number", "1")]
        if kind in ("stop", "change", "discontinue"):
            ends.append((place, "", staff))
        if kind in ("crescendo", "diminuendo"):
            ends.append((place, kind, staff))
        elif kind in ("start", "change", "resume", "sostenuto"):
            ends.append((place, "pedal", staff))

    def close(self) -> None:
        for slur_ends in self._slurs.values():
            self._pair_slurs(slur_ends)
        for line_ends in self._lines.values():
            self._pair_lines(line_ends)

    def _pair_slurs(self, ends: list[tuple[bool, Event]]) -> None:
        # Voices reuse a number, so one slur may be open in each.
        open_in: dict[int, Event] = {}
        ends.sort(key=_slur_order)
        for starts, event in ends:
            if starts:
                open_in[event.voice] = event
            elif open_in:
                first = open_in.pop(event.voice, None) or open_in.popitem()[1]
                self._draft.slurs.append(Slur(first, event))

    def _pair_lines(self, ends: list[tuple[Place, str, int]]) -> None:
        open_on: dict[int, tuple[Place, str]] = {}
        for place, kind, staff in sorted(ends, key=lambda end: (end[0], bool(end[1]))):
            if open_on and (not kind or staff in open_on):
                on = staff if staff in open_on else next(iter(open_on))
                start, opened = open_on.pop(on)
                over = None if opened == "pedal" else on
                self._draft.lines.append(Line(opened, start, place, self._part, over))
            if kind:
                open_on[staff] = place, kind


def _slur_order(end: tuple[bool, Event]) -> tuple[Place, bool, bool]:
    """Grace notes come first, as written. On a main note, one slur ends before the next begins."""
    starts, event = end
    return event.place, bool(event.duration), starts and bool(event.duration)
