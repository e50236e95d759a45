import random
from itertools import combinations

import pytest

from cesura import AbstractAnalysis, CesuraError, Document, NotesSegment, TimeSegment
from cesura.engraving.graphics.geometry import holds, overlap
from cesura.engraving.layout import Layout
from cesura.engraving.sheet import annotate, connectors_of, draw_lane, illustrate
from cesura.engraving.sheet.marks import Path
from cesura.engraving.typesetting.whole_piece import engrave
from cesura.framework.canvas import CONNECTOR_STYLES
from cesura.framework.inputs import MissingInputError
from cesura.music import build_score
from cesura.source import Source
from cesura.testing import check_analysis


def sheets_of(systems, *analyses):
    connectors = [each for one in analyses for each in connectors_of(one, printing=True)]
    return [annotate(s, analyses, connectors, opens=s is systems[0]) for s in systems]


def captions(sheet):
    return [str(route.stretch.caption) for route in sheet.routes if route.label]


def arrow_tips(sheet):
    heads = (m for m in sheet.connector_marks if isinstance(m, Path) and len(m.points) == 4)
    return [head.points[0] for head in heads if head.fill == "ink"]


def spans(document, *times):
    analysis = document.attach("segmentation")
    return analysis, *(analysis.add(TimeSegment(start, end)) for start, end in times)


def drawing(document, hook):
    analysis = document.attach(type("Trial", (AbstractAnalysis,), {"draw_segment": hook}))
    analysis.set_segments([TimeSegment(0, 1)])
    return analysis


@pytest.fixture(scope="module")
def narrow(qapp, score):
    systems = list(engrave(Source(score), Layout(450)))
    assert len(systems) > 2
    return systems


@pytest.mark.parametrize("backward", [False, True])
def test_an_arrow_runs_through_every_system_with_one_head_and_one_label(narrow, document, backward):
    form, *ends = spans(document, (0, 2), (30, 32))
    form.relate(*(ends[::-1] if backward else ends), label="again")
    first, *middle, last = sheets = sheets_of(narrow, form)
    assert [len(sheet.routes) for sheet in sheets] == [1] * len(sheets)
    assert [text for sheet in sheets for text in captions(sheet)] == ["again"]
    assert first.routes[0].points[-1][0] == first.system.right
    assert not any(map(arrow_tips, [*middle, last if backward else first]))
    arriving = first if backward else last
    ((x, y),), (piece,) = arrow_tips(arriving), arriving.lanes[0].pieces
    assert holds(piece.box.moved(0, arriving.tops[0]), x, y, 4)


def join_the_outer_notes(canvas, notes):
    canvas.connect(notes[-1], notes[0], "far", color="ink")


def test_a_hook_reaches_systems_that_its_segment_is_not_on(narrow, document, score):
    analysis = drawing(document, lambda _, s, canvas: join_the_outer_notes(canvas, score.notes))
    (last,) = sheets_of(narrow[-1:], analysis)
    assert captions(last) == ["far"]
    x, _ = last.routes[0].points[-1]
    assert x == pytest.approx(last.system.noteheads[score.notes[-1].id].center[0], abs=3)


def test_a_plugin_that_connects_nothing_is_not_asked_twice(document):
    calls = []
    analysis = drawing(document, lambda _, segment, canvas: calls.append(segment))
    assert connectors_of(analysis, printing=True) == calls == []


def test_what_both_ends_ask_for_is_drawn_once(systems, document):
    analysis = drawing(document, lambda self, _, canvas: canvas.connect(*self.segments, "one"))
    analysis.add(TimeSegment(2, 3))
    assert captions(sheets_of(systems, analysis)[0]) == ["one"]


def test_sets_of_notes_are_joined_at_their_notes(systems, document, score):
    analysis, melody = document.attach("segmentation"), [n for n in score.notes if not n.part]
    analysis.relate(
        analysis.add(NotesSegment(melody[:3])), analysis.add(NotesSegment(melody[8:10]))
    )
    sheet = sheets_of(systems, analysis)[0]
    ((x, y),) = arrow_tips(sheet)
    assert holds(sheet.system.noteheads[melody[8].id], x, y, 40)
    assert y < sheet.tops[0]


def test_a_relation_needs_the_lanes_of_both_its_ends(systems, document):
    (form, a), (other, b) = spans(document, (0, 2)), spans(document, (4, 6))
    form.relate(a, b, label="across")
    assert captions(sheets_of(systems, form, other)[0]) == ["across"]
    assert not sheets_of(systems, form)[0].routes
    assert not sheets_of(systems, other)[0].routes


def test_far_ends_name_each_other_and_leave_the_systems_between_clear(qapp):
    score = build_score("C4 D4 E4 F4 " * 24)
    form, a, b = spans(Document(score), (0, 4), (92, 96))
    form.relate(a, b, label="reprise")
    first, *middle, last = sheets_of(list(engrave(Source(score), Layout(700))), form)
    assert (captions(first), captions(last)) == (["reprise (to bar 24)"], ["from bar 1"])
    assert middle
    assert not any(sheet.routes for sheet in middle)


@pytest.mark.parametrize("seed", range(6))
def test_labels_keep_clear_and_everything_stays_on_the_sheet(narrow, document, score, seed):
    chance, analysis = random.Random(seed), document.attach("segmentation")
    ends = [analysis.add(TimeSegment(t, t + chance.randint(1, 5))) for t in range(0, 27, 4)]
    ends += [analysis.add(NotesSegment([note])) for note in chance.sample(score.notes, 9)]
    for number in range(12):
        style = chance.choice(CONNECTOR_STYLES)
        analysis.relate(*chance.sample(ends, 2), label=f"label {number}", style=style)
    sheets = sheets_of(narrow, analysis)
    assert len([text for sheet in sheets for text in captions(sheet)]) == 12
    for sheet in sheets:
        labels = [route.label for route in sheet.routes if route.label]
        others = [box.moved(0, sheet.tops[0]) for _, box in sheet.lanes[0].labels()]
        others += sheet.system.noteheads.values()
        assert not any(overlap(*pair) for pair in combinations(labels, 2))
        assert not any(overlap(label, other) for label in labels for other in others)
        for mark in sheet.connector_marks:
            assert sheet.top - 1 <= mark.box.top <= mark.box.bottom <= sheet.height + 1


def test_a_shorter_arrow_lies_inside_a_longer(systems, document):
    form, a, b, c = spans(document, (0, 2), (2, 4), (4, 6))
    form.relate(a, c, label="long")
    form.relate(a, b, label="in")
    boxes = {str(r.stretch.caption): r.box for r in sheets_of(systems, form)[0].routes}
    assert boxes["long"].left < boxes["in"].left
    assert boxes["in"].bottom < boxes["long"].bottom - 7


@pytest.mark.parametrize("bars", ["1-2", "4-5", "7-8"])
def test_an_excerpt_keeps_the_label_when_an_end_is_cut_off(document, tmp_path, bars):
    form, a, b = spans(document, (0, 4), (28, 32))
    form.relate(a, b, label="restated")
    document.export(tmp_path / "a.svg", bars=bars, greyscale=True)
    assert (tmp_path / "a.svg").read_text(encoding="utf-8").count("restated") == 1


def test_a_canvas_without_staves_connects_by_time(qapp):
    def draw(canvas):
        canvas.start, canvas.end = 0, 8
        canvas.connect(TimeSegment(0, 2), TimeSegment(6, 8), "then")

    assert illustrate(draw, 200).texts == ["then"]


@pytest.mark.parametrize(
    ("slip", "cause"),
    [
        (lambda canvas, s: canvas.connect(s, s, style="wavy"), "no style"),
        (lambda canvas, s: canvas.connect(s, 4), "notes and segments"),
    ],
)
def test_a_slip_names_the_plugins_line(systems, document, slip, cause):
    analysis = drawing(document, lambda _, segment, canvas: slip(canvas, segment))
    with pytest.raises(CesuraError, match=rf"{cause}.*test_connectors.py, line \d+"):
        sheets_of(systems, analysis)


def test_one_colour_for_every_note_is_kept(systems, document, score):
    analysis = drawing(document, lambda _, s, canvas: canvas.color_notes(s.notes(score)))
    analysis.set_segments([TimeSegment(t, t + 1) for t in range(32)])
    assert annotate(systems[0], [analysis]).note_colors.keys() == systems[0].noteheads.keys()


def test_a_colour_that_is_none_is_reported_once(systems, document):
    analysis = drawing(document, lambda _, s, canvas: canvas.text("a", color="reddish"))
    for _ in range(2):
        annotate(systems[0], [analysis])
    (notice,) = document.notices
    assert "'reddish'" in notice
    with pytest.warns(UserWarning, match="reddish"):
        check_analysis(type(analysis), [document.music])


def test_a_missing_input_is_no_fault(systems, document):
    def draw(self, segment, canvas):
        raise MissingInputError("Add a harmony first.")

    lane = draw_lane(systems[0], drawing(document, draw), None, pytest.fail)
    assert len(lane.pieces) == len(lane.groups) == 1
