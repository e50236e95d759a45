"""The quick ways of engraving give what the plain way does."""

from itertools import pairwise

import pytest

from cesura.engraving.blocking import typesetter_for
from cesura.engraving.layout import Layout, Room
from cesura.engraving.typesetter import Typesetter
from cesura.music import build_score
from cesura.source import Source
from cesura.worker.process import shared

LAYOUT = Layout(500)


@pytest.fixture
def typesetter():
    return typesetter_for(Source(build_score("C5 D5 F#5 G5 E5:2 D5:2 " * 50)))


def wide_labels(start, end):
    return [Room(time, time + 2, 70) for time in range(int(start), int(end), 2)]


def test_two_workers_set_the_same_systems_as_one(typesetter):
    def placed(systems):
        return [(system.bars, system.noteheads) for system in systems]

    alone = placed(Typesetter.all_systems(typesetter, LAYOUT, wide_labels))
    assert len(alone) > 30
    assert placed(typesetter.all_systems(LAYOUT, wide_labels)) == alone


def test_after_the_first_a_passage_is_engraved_once_with_room_for_its_labels(
    typesetter, monkeypatch
):
    layout, calls, call = Layout(1000), [], shared.call
    typesetter.quick_systems(layout, range(100), 2, wide_labels)
    monkeypatch.setattr(shared, "call", lambda *a, **k: calls.append(a) or call(*a, **k))
    first, second = typesetter.quick_systems(layout, range(50, 100), 2, wide_labels)
    assert (len(calls), first.bars.start, first.bars.stop) == (1, 50, second.bars.start)
    places = [first.x(time) for time in range(int(first.start), int(first.end), 2)]
    assert min(b - a for a, b in pairwise(places)) >= 69.5
