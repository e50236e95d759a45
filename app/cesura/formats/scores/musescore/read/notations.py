"""What is attached to a chord: slurs, tuplets, articulations, ornaments and lyrics."""

from collections import deque
from collections.abc import Hashable

from cesura.files.xml import Element
from cesura.formats.scores.common.read.draft import Ticks
from cesura.formats.scores.common.read.values import integer
from cesura.formats.scores.musescore.bars import time
from cesura.formats.scores.musescore.read import signs
from cesura.formats.scores.musescore.read.text import escaped, words
from cesura.formats.scores.musescore.timeline import Chord
from cesura.music import Lyric

Spot = tuple[int, Ticks, int, int]
"""The bar, offset, staff and voice of a chord."""

_STROKES = {"8": 1, "16": 2, "32": 3, "64": 4}
_SYLLABIC = ("begin", "middle", "end")


class Slurs:
    """Gives both ends of a slur a number that no other slur has meanwhile."""

    def __init__(self) -> None:
        self._free = deque(range(1, 17))
        self._open: dict[Hashable, int] = {}

    def ends(self, chord: Chord, spot: Spot) -> str:
        found = []
        for element in chord.element.iterchildren("Spanner", "Slur"):
            if element.tag == "Slur":
                found.append((element.get("type") == "start", element.get("id")))
            elif element.get("type") == "Slur" and len(element) and len(link := element[-1]):
                starts, other = link.tag == "next", _moved(spot, link[0])
                found.append((starts, (spot, other) if starts else (other, spot)))
        found.sort(key=lambda end: end[0])
        return "".join(
            f'<slur type="{"start" if starts else "stop"}" number="{self._number(key, starts)}"/>'
            for starts, key in found
        )

    def _number(self, slur: Hashable, starts: bool) -> int:
        if (slur, not starts) in self._open:
            self._free.append(number := self._open.pop((slur, not starts)))
            return number
        number = self._free.popleft() if self._free else self._open.pop(next(iter(self._open)))
        self._open[slur, starts] = number
        return number


def _moved(spot: Spot, location: Element) -> Spot:
    by = {child.tag: child.text for child in location}
    return (
        spot[0] + integer(by.get("measures")),
        spot[1] + time(by.get("fractions", "0")),
        spot[2] + integer(by.get("staves")),
        spot[3] + integer(by.get("voices")),
    )


def tuplets(chord: Chord, around: list[Element]) -> str:
    """`around` are the tuplets that are open in the voice; it is kept up to date."""
    text = ""
    for tuplet in chord.opens:
        around.append(tuplet)
        style = {child.tag: child.text for child in tuplet}
        hidden, bracket = style.get("visible") == "0", style.get("bracketType")
        shown = ' show-number="none"' if hidden or style.get("numberType") == "2" else ""
        if shown or bracket in ("1", "2"):
            shown += f' bracket="{"yes" if bracket == "1" and not hidden else "no"}"'
        counts = "".join(
            f"<tuplet-{side}><tuplet-number>{integer(style.get(f'{side}Notes'))}</tuplet-number>"
            f"</tuplet-{side}>"
            for side in ("actual", "normal")
        )
        text += f'<tuplet type="start" number="{len(around)}"{shown}>{counts}</tuplet>'
    for _ in chord.closes:
        text += f'<tuplet type="stop" number="{len(around) or 1}"/>'
        del around[-1:]
    return text


def marks(chord: Chord, old_mordents: bool) -> str:
    groups: dict[str, str] = {}
    for mark in chord.element.iterchildren("Articulation", "Ornament"):
        fields = {child.tag: child.text for child in mark}
        if fields.get("visible") != "0":
            group, elements = signs.notation(fields.get("subtype") or "", old_mordents)
            groups[group] = groups.get(group, "") + elements
    return "".join(
        f"<{group}>{elements}</{group}>" if group else elements
        for group, elements in groups.items()
        if elements
    )


def tremolo(kind: str, played: str) -> str:
    if played not in _STROKES:
        return '<ornaments><tremolo type="unmeasured">0</tremolo></ornaments>'
    return f'<ornaments><tremolo type="{kind}">{_STROKES[played]}</tremolo></ornaments>'


def lyrics(chord: Chord) -> tuple[str, tuple[Lyric, ...]]:
    """As XML, and as values in the order of their verses."""
    xml, found = "", []
    for lyric in chord.element.iterchildren("Lyrics"):
        fields = {child.tag: child.text for child in lyric}
        if text := words(lyric):
            verse = max(integer(fields.get("no")), 0) + 1
            syllabic = fields["syllabic"] if fields.get("syllabic") in _SYLLABIC else "single"
            held = syllabic in ("single", "end") and ("ticks_f" in fields or "ticks" in fields)
            hidden = ' print-object="no"' if fields.get("visible") == "0" else ""
            found.append(Lyric(text, verse, syllabic))
            xml += (
                f'<lyric number="{verse}"{hidden}><syllabic>{syllabic}</syllabic>'
                f"<text>{escaped(text)}</text>{'<extend/>' if held else ''}</lyric>"
            )
    return xml, tuple(sorted(found, key=lambda lyric: lyric.verse))
