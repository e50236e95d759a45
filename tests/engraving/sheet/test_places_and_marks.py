"""Where lanes stand, their shapes, marks on notes, and the room that labels ask for."""

from itertools import combinations

import pytest

from cesura import AbstractAnalysis, CesuraError, LaneStyle, TimeSegment
from cesura.engraving.sheet import annotate, room_needed
from cesura.engraving.sheet.marks import Blank, overlap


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
