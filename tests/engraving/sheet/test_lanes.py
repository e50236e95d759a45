from fractions import Fraction
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cesura import AbstractAnalysis, CesuraError, Document, Figures, MarkerSegment, TimeSegment
from cesura.engraving.graphics.geometry import overlap
from cesura.engraving.sheet import annotate, draw_lane
from cesura.framework.styling import nudge
from cesura.music import build_score

EIGHTH = Fraction(1, 2)


def lane_of(system, document, segments, **hooks):
    analysis = document.attach(type("Trial", (AbstractAnalysis,), hooks))
    analysis.set_segments(segments)
    return annotate(system, [analysis]).lanes[0]


def eighths(label, count=16):
    return [TimeSegment(n * EIGHTH, (n + 1) * EIGHTH, label=label) for n in range(count)]


def tops(lane):
    return {piece.segment.label: piece.box.top for piece in lane.pieces}


def test_labels_that_fit_share_a_line_under_their_notes(systems, document, score):
    lane = lane_of(systems[0], document, eighths("I"))
    boxes = [box for _, box in lane.labels()]
    assert len({box.top for box in boxes}) == 1
    for box, chord in zip(boxes, score.chords, strict=False):
        assert box.left == pytest.approx(systems[0].x(chord.onset), abs=3)


def test_labels_that_do_not_fit_are_staggered_and_their_brackets_stay(systems, document):
    lane = lane_of(systems[0], document, eighths("tonic"))
    assert [text for text, _ in lane.labels()] == ["tonic"] * 16
    assert len({box.top for _, box in lane.labels()}) == 2
    brackets = [group for group in lane.groups if group.box.height < 8]
    assert len(brackets) == 16
    assert len({group.box.top for group in brackets}) == 1


def test_long_labels_are_shortened_only_where_they_are_crowded(systems, document):
    label = "a remarkably long label"
    crowded = lane_of(systems[0], document, eighths(label))
    assert crowded.labels()[0][0].endswith("…")
    assert crowded.height < 130
    assert lane_of(systems[0], document, eighths(label, 1)).labels()[0][0] == label


spans = st.tuples(st.integers(0, 63), st.integers(0, 12), st.text("IVm ♭7", max_size=200))


@given(spans=st.lists(spans, min_size=1, max_size=25), own=st.booleans())
def test_nothing_is_overprinted_or_leaves_its_lane(systems, score, spans, own):
    def draw(self, segment, canvas):
        canvas.pitch_class_circle([0, 4, 7])

    kind = type("Circles", (AbstractAnalysis,), {"draw_segment_data": draw})
    analysis = Document(score).attach(kind if own else "segmentation")
    analysis.set_segments(
        TimeSegment(start * EIGHTH, min(start + length, 64) * EIGHTH, label=label)
        for start, length, label in spans
    )
    for system in systems:
        sheet = annotate(system, [analysis])
        lane = sheet.lanes[0]
        assert sheet.tops[0] > system.bottom
        boxes = [box for _, box in lane.labels()]
        assert not any(
            overlap(a, b._replace(top=b.top + 0.6)) and overlap(b, a._replace(top=a.top + 0.6))
            for a, b in combinations(boxes, 2)
        )
        assert all(box.left >= 0 and box.right <= system.width + 0.1 for box in boxes)
        assert all(0 <= group.box.top <= group.box.bottom <= lane.height for group in lane.groups)


def test_spans_stack_under_those_that_enclose_them(systems, document):
    spans = {"A": (0, 5), "X": (4, 8), "a": (0, 2), "b": (2, 4), "x": (6, 7)}
    segments = [TimeSegment(*span, label=label) for label, span in spans.items()]
    top = tops(lane_of(systems[0], document, segments))
    assert top["A"] < top["a"] == top["b"] == top["X"] < top["x"]


def test_a_segment_across_a_break_is_drawn_in_pieces_and_labelled_once(systems, document):
    segment = TimeSegment(systems[0].end - 1, systems[0].end + 1, label="bridge")
    first, second = (lane_of(system, document, [segment]) for system in systems[:2])
    assert [(p.is_first, p.is_last) for p in first.pieces + second.pieces] == [
        (True, False),
        (False, True),
    ]
    assert first.pieces[0].box.right == systems[0].right
    assert second.pieces[0].box.left == systems[1].left
    assert [text for text, _ in first.labels() + second.labels()] == ["bridge"]


def test_an_instant_at_the_very_end_is_drawn(systems, document, score):
    lane = lane_of(systems[-1], document, [MarkerSegment(score.end, instant=True, label="fine")])
    assert [text for text, _ in lane.labels()] == ["fine"]


def test_segments_go_under_a_curve_and_beside_a_note_in_the_margin(systems, document):
    def curve(self, canvas):
        canvas.path([(canvas.left, 30), (canvas.right, 0)])

    def reminder(self, canvas):
        canvas.text("F:", canvas.left - 14, 7, size=11)

    segments = eighths("I", 2)
    assert tops(lane_of(systems[0], document, segments, draw_lane=curve))["I"] > 30
    lane = lane_of(systems[0], document, segments, draw_lane=reminder)
    (_, key), (_, first), _ = lane.labels()
    assert key.top == pytest.approx(first.top)


def test_a_click_finds_the_segment_and_the_tag(systems, document):
    def draw(self, segment, canvas):
        canvas.text("more", tag=("more", segment.start))

    lane = lane_of(systems[0], document, eighths("", 6), draw_segment_data=draw)
    for piece, (_, box) in zip(lane.pieces, lane.labels(), strict=True):
        assert lane.hit(*box.center)[:2] == (piece.segment.id, ("more", piece.segment.start))
        assert lane.hit(piece.box.center[0], piece.box.top + 2)[:2] == (piece.segment.id, None)
    assert lane.hit(systems[0].right, 5).segment_id is None


def test_figures_stack_so_two_are_as_wide_as_one(systems, document):
    texts = iter([["V", Figures("7")], ["V", Figures("6", "5")], "V65"])

    def draw(self, segment, canvas):
        canvas.text(next(texts))

    segments = [TimeSegment(n, n + 1) for n in range(3)]
    labels = lane_of(systems[0], document, segments, draw_segment_data=draw).labels()
    assert [text for text, _ in labels] == ["V7", "V65", "V65"]
    one, stacked, plain = (box.width for _, box in labels)
    assert one == pytest.approx(stacked)
    assert stacked < plain


def test_snippets_have_twins_and_their_staves_line_up(systems, document):
    scores = {0: build_score("C4 E4:3"), 4: build_score("C7 E4:3")}

    def draw(self, segment, canvas):
        canvas.snippet(scores[segment.start], width=canvas.right - canvas.left)

    segments = [TimeSegment(0, 4), TimeSegment(4, 8)]
    lane = lane_of(systems[0], document, segments, draw_segment_data=draw)
    id = scores[0].notes[1].id
    one, other = lane.twins[id]
    assert one.top == pytest.approx(other.top, abs=0.5)
    assert lane.hit(*other.center) == (lane.pieces[1].segment.id, None, id)


def test_what_is_drawn_at_noteheads_takes_no_room_in_the_lane(systems, document):
    def draw(self, segment, canvas):
        canvas.circle(*canvas.note_position(self.music.notes[1]), 7)

    plain = lane_of(systems[0], document, eighths("", 1))
    ringed = lane_of(systems[0], document, eighths("", 1), draw_segment_data=draw)
    assert len(ringed.above) == 1
    assert ringed.height == plain.height


def test_an_empty_lane_takes_no_room_in_print_but_can_be_clicked_on_screen(systems, document):
    analysis = document.attach("segmentation")
    assert annotate(systems[0], [analysis]).height == systems[0].height
    assert draw_lane(systems[0], analysis, None, pytest.fail).height > 20


@pytest.mark.parametrize(
    "slip",
    [
        lambda canvas: 1 / 0,
        lambda canvas: canvas.line(0, 0, float("nan"), 1),
        lambda canvas: canvas.circle(0, 1e30, 4),
        lambda canvas: canvas.text("a", anchor="left"),
        lambda canvas: canvas.text("a", size=-3),
        lambda canvas: canvas.snippet("C4"),
    ],
)
def test_a_slip_costs_one_segment_on_screen_and_is_named_in_print(systems, document, slip):
    class Slipping(AbstractAnalysis):
        def draw_segment_data(self, segment, canvas):
            slip(canvas) if segment.start == 0 else canvas.text("fine")

    analysis, errors = document.attach(Slipping), []
    analysis.set_segments(eighths("", 2))
    lane = draw_lane(systems[0], analysis, lambda score, width: None, errors.append)
    assert len(errors) == 1
    assert len(lane.pieces) == 2
    assert [text for text, _ in lane.labels()] == ["fine"]
    with pytest.raises(CesuraError, match="slipping failed while drawing"):
        annotate(systems[0], [analysis])


@pytest.mark.parametrize("title", ["Form", "Pitch-class sets", "A second reading of the form"])
def test_a_title_is_whole_and_clear_of_the_segments(systems, document, title):
    analysis = document.attach("segmentation")
    analysis.add(TimeSegment(0, 32, label="A"))
    analysis.rename(title)
    lane = annotate(systems[1], [analysis]).lanes[0]
    assert " ".join(str(label.lettering) for label in lane.title) == title
    assert not any(overlap(label.box, group.box) for label in lane.title for group in lane.groups)


def test_a_nudged_snippet_is_waited_for_and_keeps_its_twins(systems, document):
    score = build_score("C4 E4:3")

    def draw(self, segment, canvas):
        canvas.snippet(score)

    lane = lane_of(systems[0], document, [TimeSegment(0, 4)], draw_segment_data=draw)
    analysis, id = lane.analysis, score.notes[0].id
    nudge(analysis, (analysis.segments[0].id, "label"), 5, 7)
    assert not draw_lane(systems[0], analysis, lambda score, width: None, pytest.fail).is_complete
    assert annotate(systems[0], [analysis]).lanes[0].twins[id] == [
        pytest.approx(lane.twins[id][0].moved(5, 7))
    ]


def test_figures_need_no_list_round_them(systems, document):
    def draw(self, segment, canvas):
        canvas.text(Figures("6", "4"))

    lane = lane_of(systems[0], document, [TimeSegment(0, 4)], draw_segment_data=draw)
    assert [text for text, _ in lane.labels()] == ["64"]


def test_a_lane_that_cannot_show_every_level_says_so(systems, document):
    nested = [TimeSegment(0, 4 + Fraction(n, 100), label="a") for n in range(200)]
    lane = lane_of(systems[0], document, nested)
    assert len(lane.labels()) < 200
    assert "Trial has more segments at once than its lane shows." in document.notices
