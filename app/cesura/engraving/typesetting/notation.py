"""What is handed to Verovio: the file's own notation, or notes that we write out."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from lxml import etree

from cesura.engraving.typesetting.bar_index import BarIndex
from cesura.engraving.typesetting.reduction import reduce_to_two_staves
from cesura.files.xml import Element
from cesura.music import Score
from cesura.source import Encoding


@dataclass(frozen=True)
class Notation:
    """`score` has the parts as they are written. `doublings` are those of a `Reduction`."""

    score: Score
    index: BarIndex
    is_original: bool = False
    doublings: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, score: Score, encoding: Encoding | None) -> Notation:
        return cls(
            score, BarIndex(encoding or Encoding("musicxml", _written(score))), bool(encoding)
        )

    @classmethod
    def reduced(cls, score: Score, hidden_parts: frozenset[int]) -> Notation:
        reduction = reduce_to_two_staves(score, hidden_parts)
        root = etree.fromstring(_written(reduction.score))
        if not reduction.keeps_voices:
            for bar in root.iter("measure"):
                _hide_needless_rests(bar)
        index = BarIndex(Encoding("musicxml", etree.tostring(root)))
        return cls(reduction.score, index, doublings=reduction.doublings)

    def staves(self, hidden_parts: frozenset[int]) -> dict[int, tuple[int, int]]:
        """Each one's part and number there, from 1 at the top. To hide all is to hide none."""
        parts = enumerate(self.score.parts)
        places = [(index, n + 1) for index, part in parts for n in range(part.staves)]
        shown = [place for place in places if place[0] not in hidden_parts]
        return dict(enumerate(shown or places, 1))


def _written(score: Score) -> bytes:
    from cesura.formats.scores.musicxml.write.score import to_musicxml

    return to_musicxml(score)


def _hide_needless_rests(bar: Element) -> None:
    """The voices of a keyboard reduction are no one's, so a rest means that the staff is silent."""
    time = 0
    rests, sounds = [], []
    for element in bar.iterchildren("note", "backup", "forward"):
        length = int(element.findtext("duration") or 0)
        if element.tag == "note" and element.find("chord") is not None:
            continue
        if element.find("rest") is not None:
            rests.append((element, time, time + length))
        elif element.tag == "note":
            sounds.append((element.findtext("staff"), time, time + length))
        time += -length if element.tag == "backup" else length
    for rest, start, end in rests:
        staff = rest.findtext("staff")
        if any(on == staff and onset < end and start < stop for on, onset, stop in sounds):
            rest.set("print-object", "no")
