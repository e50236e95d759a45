"""Where lanes stand, their shapes, marks on notes, and the room that labels ask for."""

from itertools import combinations

import pytest

from cesura import AbstractAnalysis, CesuraError, Document, LaneStyle, MarkerSegment, TimeSegment
from cesura.engraving.graphics.drawing import Shape, Text
from cesura.engraving.graphics.geometry import bounds, overlap
from cesura.engraving.layout import Layout
from cesura.engraving.sheet import annotate, connectors_of, room_needed
from cesura.engraving.sheet.marks import Blank
from cesura.engraving.typesetting.whole_piece import engrave
from cesura.formats.opening import read_music
from cesura.music import build_score


class Plain(AbstractAnalysis):
    """It knows nothing of styles."""

    def draw_segment(self, segment, canvas):
        canvas.tint_staves()
        canvas.rectangle(canvas.left, 0, canvas.right - canvas.left, 4)
        canvas.text(segment.label)


def spans(document, *labelled, **style):
    analysis = document.attach(Plain)
    analysis.set_segments(TimeSegment(a, b, label=label) for a, b, label in labelled)
    analysis.restyle(**style)
    return analysis


def boxes(sheet):
    return {str(label.lettering): label.box for label in sheet.labels()}


def test_brackets_above_have_the_smaller_unit_nearer_to_the_staff(document, systems):
    units = (0, 8, "phrase"), (0, 4, "idea"), (7, 16, "elided")
    sheet = annotate(systems[0], [spans(document, *units, place="above", shape="brackets")])
    found = boxes(sheet)
    assert sheet.top + sheet.system.top <= found["phrase"].top
    assert found["phrase"].bottom < found["idea"].top < found["idea"].bottom < sheet.system.top
    assert 0 < found["phrase"].top - found["elided"].top < 6


def test_a_lane_at_a_staff_moves_the_next_staff_and_its_notes_down(document, systems):
    analysis = spans(document, (0, 4, "between"), place="below staff", staff=1)
    sheet, system = annotate(systems[0], [analysis]), systems[0]
    upper, lower = (staff.box for staff in sheet.system.staves)
    label = boxes(sheet)["between"]
    assert upper.bottom < label.top < label.bottom < lower.top
    assert not any(overlap(label, box) for box in sheet.system.symbols())
    shift, bass = lower.top - system.staves[1].box.top, document.music.notes_between(0, 1)
    id = min(bass, key=lambda note: note.pitch.midi).id
    assert sheet.system.noteheads[id] == system.noteheads[id].moved(0, shift)
    with pytest.raises(CesuraError, match="no staff 7"):
        analysis.restyle(staff=7)


def test_the_users_style_overrules_that_of_the_class(document, systems):
    class Above(Plain):
        lane_style = LaneStyle(place="above", name=False)

    analysis = document.attach(Above)
    analysis.add(TimeSegment(0, 4, label="a"))
    sheet = annotate(systems[0], [analysis])
    assert list(boxes(sheet)) == ["a"] and sheet.tops[0] < 0 and sheet.lanes[0].tints
    analysis.restyle(place="below", tint=False)
    sheet = annotate(systems[0], [analysis])
    assert list(boxes(sheet)) == ["a"] and sheet.tops[0] > 0 and not sheet.lanes[0].tints


@pytest.mark.parametrize("side", ["auto", "above", "below", "beside"])
def test_texts_on_notes_keep_clear_of_the_ink_and_of_each_other(document, systems, side):
    class Crowd(AbstractAnalysis):
        def draw_lane(self, canvas):
            for note in self.music.notes:
                canvas.note_text(note, "^b6", side=side)
                canvas.note_text(note, "APP", side=side)
            canvas.box_notes(self.music.notes[:9], "subject")
            canvas.bracket_notes(self.music.notes[3:30], "x")

    sheet = annotate(systems[0], [document.attach(Crowd)])
    labels, ink = sheet.labels(), list(sheet.system.symbols())
    assert len(labels) == 2 * len(sheet.system.noteheads) + 2
    assert not any(overlap(a.box, b.box) for a, b in combinations(labels, 2))
    assert not any(
        overlap(label.box, head) for label in labels for head in sheet.system.noteheads.values()
    )
    assert not any(overlap(label.box, box) for label in labels for box in ink if box.width < 20)
    assert any(next(label.lettering.carets(), None) for label in labels)


def test_a_label_asks_for_its_own_width_up_to_the_next(qapp, document):
    analysis = spans(document, (0, 1, "I"), (1, 2, "a much longer label"), (2, 4, "V"))
    short, long, _ = room_needed(analysis)
    assert (short[:2], long[:2]) == ((0, 1), (1, 2))
    assert short.width < 15 and 100 < long.width < 125
    assert room_needed(analysis, 1, 2) == [long]
    assert room_needed(analysis, 1, 2, print_style="worksheet")[0].width == 50


def test_a_worksheet_gives_the_first_answer_and_has_blanks_for_the_rest(document, systems):
    analysis = spans(document, (0, 2, "I"), (2, 4, "IV"), (4, 6, "V"))
    sheet = annotate(systems[0], [analysis], print_style="worksheet")
    marks = [mark for group in sheet.lanes[0].groups for mark in group.marks]
    assert list(boxes(sheet)) == ["I"] and not sheet.lanes[0].tints
    assert sum(isinstance(mark, Blank) for mark in marks) == 2
    analysis.restyle(worksheet="given")
    assert list(boxes(annotate(systems[0], [analysis], print_style="worksheet"))) == [
        "I",
        "IV",
        "V",
    ]


def test_a_boxed_cadence_stands_close_under_its_numeral_whichever_came_first(document, systems):
    cadences, harmony = document.attach("cadence-labels"), document.attach("harmony")
    for time, label in ((0, "HC"), (6, "PAC")):
        cadences.add(MarkerSegment(time, label=label))
    harmony.load_rows(
        [
            {"start": 0, "end": 6, "key": "C", "roman": "V"},
            {"start": 6, "end": 8, "key": "G", "roman": "ii", "pivot": "C: vi"},
        ]
    )
    found = boxes(annotate(systems[0], [cadences, harmony], print_style="journal"))
    assert 0 < found["HC"].top - found["V"].bottom < 12
    assert 0 < found["PAC"].top - found["ii"].bottom < 12
    assert found["HC"].bottom < found["PAC"].top


@pytest.mark.parametrize(("label", "carets"), [("^5", 1), ("from ^b6 to ^5", 2), ("x^2", 0)])
def test_a_scale_degree_has_its_caret_in_any_label(document, systems, label, carets):
    form, harmony = document.attach("form-diagram"), document.attach("harmony")
    form.relate(*(form.add(TimeSegment(t, t + 4, label=label)) for t in (0, 4)), label=label)
    harmony.load_rows([{"start": 0, "end": 8, "chord": "X", "text": label}])
    arrows = connectors_of(form, printing=True)
    labels = annotate(systems[0], [form, harmony], arrows, print_style="journal").labels()
    assert [len([*each.lettering.carets()]) for each in labels] == [carets] * 4


def test_the_name_of_a_function_asks_for_room(qapp, document):
    harmony = document.attach("harmony")

    def room(**more):
        harmony.load_rows(
            {"start": n / 2, "end": n / 2 + 0.5, "key": "C", "roman": "I", **more} for n in range(3)
        )
        return max(each.width for each in room_needed(harmony) if each.start == 0.5)

    assert room(function="PD") > room() + 8


def test_an_excerpt_names_the_chord_that_it_begins_in(document, systems):
    harmony = document.attach("harmony")
    harmony.load_rows([{"start": 0, "end": 32, "key": "C", "roman": "vi"}])
    assert "vi" in boxes(annotate(systems[1], [harmony], opens=True, print_style="journal"))
    assert "vi" not in boxes(annotate(systems[1], [harmony], print_style="journal"))


@pytest.mark.parametrize("upbeat", ["r:4", "G4:4"])
def test_a_worksheet_gives_the_first_real_chord(qapp, upbeat):
    document = Document(build_score(f"{upbeat} A4:4 B4:4"))
    harmony = document.attach("harmony")
    harmony.load_rows(
        [
            {"start": 0, "end": 4, "chord": "N"},
            {"start": 4, "end": 8, "key": "C", "roman": "vi"},
            {"start": 8, "end": 12, "key": "C", "roman": "V"},
        ]
    )
    (system,) = engrave(document.source, Layout(800))
    found = boxes(annotate(system, [harmony], print_style="worksheet"))
    assert {"C:", "vi"} <= found.keys()
    assert "V" not in found


def test_an_arrow_between_boxed_notes_joins_the_boxes(document, systems):
    marks, notes = document.attach("marks"), document.music.melody(0)
    marks.relate(*marks.mark("box", notes[:3]), *marks.mark("box", notes[5:8]))
    sheet = annotate(systems[0], [marks], connectors_of(marks, printing=True))
    first, second = (group.box for _, group in sheet.floating)
    (route,) = sheet.routes
    assert route.points[0] == pytest.approx((first.right, first.top), abs=6)
    assert route.points[-1] == pytest.approx((second.left, second.top), abs=6)


def test_verses_and_their_hyphens_stay_with_the_voice_when_staves_move_apart(qapp):
    verses = "w:Hal-le-lu-ja\n" * 3
    abc = f"X:1\nM:4/4\nL:1/2\nK:C\nV:1\ncd|ec|]\n{verses}V:2\ncd|ec|]\n"
    source = read_music(abc.encode(), "hymn.abc")
    (system,) = engrave(source, Layout(500, heading=False))
    lane = spans(Document(source), (0, 4, "between"), place="below staff", staff=1)
    apart = annotate(system, [lane]).system

    def words_and_hyphens(system):
        boxes = (bounds(i) for i in system._drawing.items if isinstance(i, Text | Shape))
        return [box.top for box in boxes if box.height < 20 and box.width < 40]

    assert apart.height > system.height
    assert len(words_and_hyphens(system)) >= 3 * (4 + 3)
    assert words_and_hyphens(apart) == pytest.approx(words_and_hyphens(system))
