"""Engraving from beginning to end, for print."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from cesura.engraving.layout import Layout, Rooms, no_rooms
from cesura.engraving.own_labels import OwnLabels
from cesura.engraving.system import System
from cesura.engraving.typesetting.chord_seq import ChordSeqTypesetter
from cesura.engraving.typesetting.score_typesetter import ScoreTypesetter
from cesura.engraving.typesetting.typesetter import Typesetter
from cesura.music import Performance, Score
from cesura.source import Source


def typesetter_for(source: Source) -> Typesetter:
    if isinstance(source.music, Performance):
        return ChordSeqTypesetter(source.music)
    assert isinstance(source.music, Score)
    return ScoreTypesetter(source.music, OwnLabels(source).encoding_without)


def engrave(
    source: Source,
    layout: Layout,
    notify: Callable[[str], object] = lambda notice: None,
    rooms: Rooms = no_rooms,
) -> Iterator[System]:
    """The systems in order, as they are ready. Raises `EngravingError`."""
    typesetter = typesetter_for(source)
    for system in typesetter.all_systems(layout, rooms):
        while typesetter.notices:
            notify(typesetter.notices.pop(0))
        yield system
