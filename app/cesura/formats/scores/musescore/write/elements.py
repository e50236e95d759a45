"""Adding, rewording and removing the `<Harmony>` elements of a score."""

from bisect import bisect_right
from fractions import Fraction

from cesura.files.xml import Element
from cesura.formats.scores.common.read.draft import QUARTER, Place, Ticks
from cesura.formats.scores.musescore import harmony
from cesura.formats.scores.musescore.bars import lay_out, time
from cesura.formats.scores.musescore.container import MuseScoreFile
from cesura.formats.scores.musescore.parts import Staff
from cesura.formats.scores.musescore.read.text import escaped
from cesura.formats.scores.musescore.timeline import Chord, Timeline
from cesura.formats.scores.musescore.version2 import division, timeline
from cesura.formats.scores.musescore.write.splice import Splice

_WITH_HARMONY_INFO = (4, 60)


class Inserter:
    """Labels go on the first of `staves` that has a note or a rest in their bar."""

    def __init__(self, file: MuseScoreFile, staves: list[Staff], splice: Splice) -> None:
        self._file, self._staves, self._splice = file, staves, splice
        self._bars = lay_out(file.score.find("Staff"))
        self._timelines: dict[int, Timeline] = {}

    def insert(self, place: Place, name: str) -> bool:
        """Between two attacks, the file's position moves to the label and back."""
        index, offset = place
        for staff in self._staves:
            if staff.index not in self._timelines:
                self._timelines[staff.index] = timeline(staff.music, self._bars, self._file.version)
            if voices := self._timelines[staff.index].content[index].voices:
                chord = _chord_at(voices[min(voices)], offset)
                lines = self._harmony(name)
                if chord.offset != offset:
                    there = self._move(index, chord.offset, offset)
                    lines = [*there, *lines, *self._move(index, offset, chord.offset)]
                self._splice.insert_before(chord.element, lines)
                return True
        return False

    def _harmony(self, name: str) -> list[str]:
        inner = [name_element(name)]
        if self._file.version >= _WITH_HARMONY_INFO:
            inner = _nested("harmonyInfo", inner)
        if self._file.version[0] > 2:
            inner.insert(0, f"<harmonyType>{harmony.ROMAN}</harmonyType>")
        return _nested("Harmony", inner)

    def _move(self, index: int, start: Ticks, to: Ticks) -> list[str]:
        if self._file.version[0] == 2:
            quarters = Fraction(self._bars[index].start + to, QUARTER)
            return [f"<tick>{round(quarters * division(self._file.score))}</tick>"]
        above, below = Fraction(to - start, 4 * QUARTER).as_integer_ratio()
        return _nested("location", [f"<fractions>{above}/{below}</fractions>"])


def name_element(name: str) -> str:
    return f"<name>{escaped(name)}</name>"


def remove(label: Element, splice: Splice) -> None:
    """With it go the moves to its place and back, if they served it alone."""
    splice.remove(label)
    moves = label.getprevious(), label.getnext()
    if any(move is None or splice.is_removed(move) for move in moves):
        return
    if all(
        move.tag == "location" and [each.tag for each in move] == ["fractions"] for move in moves
    ):
        if sum(time(move[0].text) for move in moves) == 0:
            for move in moves:
                splice.remove(move)
    elif all(move.tag == "tick" for move in moves):
        splice.remove(moves[0])


def _chord_at(voice: list[Chord], offset: Ticks) -> Chord:
    """The last to begin by then, or the first of its grace notes."""
    index = max(bisect_right(voice, offset, key=lambda chord: chord.offset) - 1, 0)
    while index and voice[index - 1].grace:
        index -= 1
    return voice[index]


def _nested(tag: str, lines: list[str]) -> list[str]:
    """MuseScore indents the closing tag with the content."""
    return [f"<{tag}>", *(f"  {line}" for line in [*lines, f"</{tag}>"])]
