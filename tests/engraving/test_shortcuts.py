"""The quick ways of engraving give what the plain way does."""

from itertools import pairwise

import pytest

from cesura.engraving.layout import Layout, Room
from cesura.engraving.typesetting.typesetter import Typesetter
from cesura.engraving.typesetting.whole_piece import typesetter_for
from cesura.music import build_score
from cesura.source import Source
from cesura.worker.process import Worker, shared


@pytest.fixture
def typesetter():
    return typesetter_for(Source(build_score("C5 D5 F#5 G5 E5:2 D5:2 " * 50)))


def wide_labels(start, end):
    return [Room(time, time + 2, 70) for time in range(int(start), int(end), 2)]


def test_a_long_print_has_every_bar_in_full_systems_and_is_engraved_about_once(
    typesetter, monkeypatch
):
    engraved, call = [], Worker.call

    def counting(worker, job, *passage, **limit):
        engraved.extend(bar for each in passage for bar in range(each.first, each.stop))
        return call(worker, job, *passage, **limit)

    monkeypatch.setattr(Worker, "call", counting)
    systems = list(typesetter.all_systems(Layout(800), wide_labels))
    assert [bar for system in systems for bar in system.bars] == list(range(149))
    assert len(engraved) < 190
    plain = list(Typesetter.all_systems(typesetter, Layout(800), wide_labels))
    assert 15 < len(systems) <= 1.1 * len(plain)
    for system in systems:
        places = [system.x(time) for time in range(int(system.start), int(system.end), 2)]
        assert min(b - a for a, b in pairwise(places)) >= 69.5
        assert system.right > 790


def test_a_wrong_forecast_is_mended_before_it_is_printed(typesetter):
    typesetter._widths[40:60] = [20.0] * 20
    systems = list(typesetter.all_systems(Layout(800)))
    assert [bar for system in systems for bar in system.bars] == list(range(149))
    assert max(len(system.bars) for system in systems) <= len(systems[1].bars) + 1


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
