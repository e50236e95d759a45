"""Second thoughts on grace notes, which the quantizer tells by their timing alone."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction

from cesura_analyses.quantization.signs.placed import Placed

_REACH = 14  # semitones from a grace note to its main note
_BEFORE, _BRIEF = 0.02, 0.11  # seconds by which a crushed note leads, and that it is held


def regraced(placed: Iterable[Placed]) -> Iterator[Placed]:
    """The notes that are better written the other way.

    A brief note just before its neighbour is a grace note, and no part of a cluster. One that
    leads to nothing within its hand's reach is an ordinary note.
    """
    chords: dict[Fraction, list[Placed]] = defaultdict(list)
    for each in placed:
        chords[each.onset].append(each)
    for chord in chords.values():
        for each in chord:
            key = each.note.pitch.midi
            if each.grace:
                if all(other.grace or abs(other.note.pitch.midi - key) > _REACH for other in chord):
                    yield each._replace(grace=False)
            elif each.note.duration < _BRIEF and any(_is_crushed(each, other) for other in chord):
                yield each._replace(grace=True)


def _is_crushed(one: Placed, other: Placed) -> bool:
    is_neighbour = abs(one.note.pitch.midi - other.note.pitch.midi) <= 2
    return is_neighbour and not other.grace and other.note.onset - one.note.onset >= _BEFORE
