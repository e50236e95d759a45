from dataclasses import dataclass, replace
from enum import Enum
from fractions import Fraction
from typing import Literal

import pytest

from cesura import (
    AbstractAnalysis,
    CesuraError,
    Performance,
    Pitch,
    TimeSegment,
    parameter,
    with_changes,
)


class Shape(Enum):
    ROUND = 1
    SQUARE = 2


class Windows(AbstractAnalysis):
    @dataclass(frozen=True)
    class Parameters:
        size: Fraction = parameter(Fraction(4), minimum=1)
        count: Literal["notes", "attacks"] = "notes"
        limit: int | None = None
        loud: bool = False
        shape: Shape = Shape.ROUND
        divisions: tuple[int, ...] = ()
        lowest: Pitch | None = None

    def compute_segments(self, music):
        size = self.parameters.size
        return [TimeSegment(i * size, (i + 1) * size) for i in range(int(music.end / size))]

    def analyse_one_segment(self, segment, music):
        if self.parameters.count == "attacks":
            return len(music.attacks_between(segment.start, segment.end))
        return len(segment.notes(music))


def data(analysis):
    return [segment.data for segment in analysis.segments]


def test_segmenting_and_analysing_are_separate_steps(document):
    windows = document.attach(Windows)
    windows.segment()
    assert data(windows) == [None] * 4
    windows.analyse(windows.segments[1:2])
    assert data(windows) == [None, 3, None, None]
    windows.analyse()
    windows.reset(windows.segments[:1])
    assert data(windows) == [None, 3, 5, 2]
    windows.reset()
    assert windows.segments == ()


def test_abilities_follow_from_what_is_overridden(document):
    class OneGo(AbstractAnalysis):
        def compute_and_analyse_segments(self, music):
            yield TimeSegment(0, 1, data="x")

    def abilities(kind):
        analysis = document.attach(kind)
        return analysis.can_segment, analysis.can_analyse, analysis.can_run

    assert abilities(Windows) == (True, True, True)
    assert abilities("segmentation") == (False, False, False)
    assert abilities(OneGo) == (False, False, True)
    document.front.run()
    assert document.front.rows() == [{"start": 0, "end": 1, "label": "x"}]


def test_init_segment_sees_computed_and_added_segments(document):
    class Tinted(Windows):
        def init_segment(self, segment, music):
            return replace(segment, color="#112233")

    tinted = document.attach(Tinted)
    tinted.run()
    tinted.add(TimeSegment(1, 2))
    assert [segment.color for segment in tinted.segments] == ["#112233"] * 5


def test_an_incompatible_analysis_is_refused(document):
    class Played(AbstractAnalysis):
        def compatible_with(self, music):
            return isinstance(music, Performance)

    with pytest.raises(CesuraError, match="played does not work on this score"):
        document.attach(Played)
    assert document.analyses == ()


def test_new_parameters_cut_again_unless_the_user_has_edited(document):
    windows = document.attach(Windows)
    windows.run()
    windows.configure(size=8)
    assert data(windows) == [8, 7]
    windows.move_edge(windows.segments[0], "start", 1)
    windows.configure(size=2, count="attacks")
    assert data(windows) == [6, 7]


def test_parameters_are_read_from_text(document):
    texts = {"size": "3/2", "limit": "7", "loud": "Yes", "shape": "square", "divisions": "3, 5"}
    values = document.attach(Windows, **texts, lowest="C#2").parameters
    expected = Fraction(3, 2), "notes", 7, True, Shape.SQUARE, (3, 5), Pitch("C", 1, 2)
    assert values == Windows.Parameters(*expected)


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ({"size": "wide"}, "size must be a fraction, not 'wide'"),
        ({"size": "1/0"}, "size must be a fraction"),
        ({"size": 0}, "size must be at least 1"),
        ({"limit": "1.5"}, "a whole number"),
        ({"limit": "1e999999999"}, "a whole number"),
        ({"count": "bars"}, "one of notes, attacks"),
        ({"lowest": "H4"}, "lowest: .* not a pitch"),
        ({"sise": 2}, "no parameter 'sise'; the parameters are size, count"),
    ],
)
def test_a_wrong_parameter_is_explained(document, setting, message):
    with pytest.raises(CesuraError, match=message):
        document.attach(Windows, **setting)


def test_one_analysis_takes_the_segments_of_another(document):
    form = document.attach("segmentation")
    form.add(TimeSegment(0, 6, label="A"))
    (windows,) = document.run(["windows"], {"segments": "segmentation", "count": "attacks"})
    assert [(s.start, s.end, s.label, s.data) for s in windows.segments] == [(0, 6, "A", 7)]
    windows.move_edge(windows.segments[0], "end", 4)
    assert form.segments[0].end == 6


@pytest.mark.parametrize(("given", "taken"), [("c", "c"), ("C", "C"), ("eb", "Eb")])
def test_choices_that_differ_only_in_case_are_told_apart(given, taken):
    @dataclass(frozen=True)
    class Tonic:
        key: Literal["C", "c", "Eb"] = "C"

    assert with_changes(Tonic(), {"key": given}).key == taken
