"""Marks on notes, made as a user makes them."""

import pytest

import cesura
from cesura import CesuraError, Selection
from cesura_analyses.marks.kinds import KINDS
from tests.editor.driver import CTRL, example


def listed(marks):
    return [(r["start"], r["kind"], r["label"], r["notes"]) for r in marks.rows()]


def written(marks):
    return {(segment.data, segment.label) for segment in marks.segments}


def test_keys_mark_notes_while_harmony_stays_in_front(user):
    melody = user.open("chorale.krn").music.melody("Soprano")
    harmony = user.add("Harmony")
    before = harmony.segments
    user.click_note(melody[0])
    user.press("^")
    marks = user.document.analysis("marks")
    offered = marks.degree_of(melody[0])
    assert offered and user.dialog.fields["degrees"].widget.text() == offered[1:]
    user.press("Return")
    user.click_note(melody[1])
    user.press("^", "b", "6", "Return", "o", "T", "P", "Return")
    user.click_note(melody[3], CTRL)
    user.press("u", "U", "L", "W", "X")
    assert user.front is harmony and harmony.segments is before
    joined = {(kind, "") for kind in ("slur", "dashed-slur", "line", "arrow", "box")}
    everything = {("degree", offered), ("degree", "^b6"), ("circle", "P"), *joined}
    assert written(marks) == everything
    user.press("u")
    assert written(marks) == everything - {("slur", "")}
    user.press("Ctrl+Z")
    assert written(marks) == everything
    assert not user.window.problems.failures


def test_a_mark_is_retyped_refused_and_removed(user):
    melody = user.open("chorale.krn").music.melody("Soprano")
    user.press("o")
    assert not user.document.analyses and "Select" in user.status
    user.document.select(Selection(melody[:3]))
    user.press("^", *"3", "Space", *"2", "Return")
    assert "2 degrees for 3" in user.dialog.verdict.text()
    user.fill(degrees="^3 ^2^1")
    user.answer()
    assert [each.label for each in user.front.segments] == ["^3", "^2", "^1"]
    user.click_note(melody[1])
    user.press("^", "Backspace", "Return")
    assert [each.label for each in user.front.segments] == ["^3", "^1"]
    user.press("o", "O")
    assert ("parentheses", "") in written(user.front) and len(user.front.segments) == 3
    user.press("Delete")
    assert len(user.front.segments) == 2


@pytest.mark.parametrize("suffix", [".cesura", ".tsv", ".csv", ".json", ".dez", ".jams"])
def test_every_kind_comes_back(tmp_path, suffix):
    document = cesura.open(example("chorale.krn"))
    marks, melody, path = document.attach("marks"), document.music.melody("Alto"), tmp_path / "a"
    for index, kind in enumerate(KINDS):
        label = "b6" if kind == "degree" else "x" * (index % 2)
        marks.mark(kind, melody[index : index + 3], label)
    if suffix == ".cesura":
        document.save(path.with_suffix(suffix))
        again = cesura.open(path.with_suffix(suffix)).analysis("marks")
    else:
        document.export(path.with_suffix(suffix))
        [again] = cesura.open(example("chorale.krn")).import_annotations(path.with_suffix(suffix))
    assert again.name == "marks" and listed(again) == listed(marks)
    assert written(again) == written(marks)


@pytest.mark.parametrize("wrong", [("degree", "0"), ("star", ""), ("slur", ""), ("text", " ")])
def test_a_wrong_mark_is_refused(wrong):
    document = cesura.open(example("chorale.krn"))
    marks = document.attach("marks")
    with pytest.raises(CesuraError):
        marks.mark(wrong[0], document.music.notes[0], wrong[1])
    assert not marks.segments


def test_a_cancelled_first_mark_leaves_no_analysis(user):
    user.click_note(user.open("chorale.krn").music.notes[0])
    user.press("^", "Esc")
    assert not user.document.analyses


def test_a_click_selects_a_mark_whichever_analysis_is_in_front(user):
    notes = user.open("chorale.krn").music.melody("Soprano")
    user.add("Form diagram")
    user.click_note(notes[2])
    user.press("^", "5", "Return", "Esc")
    marks, row = user.document.analyses[-1], user.view.page.rows[0]
    ((_, drawn),) = row.sheet.floating
    user.click(user.view.to_viewport(row, *drawn.box.center))
    assert [each.label for each in marks.selected_segments] == ["^5"]
    user.press("Delete")
    assert not marks.segments


def test_an_accidental_may_be_typed_before_the_caret(user):
    user.click_note(user.open("chorale.krn").music.notes[0])
    user.press("^")
    user.fill(degrees="b^6")
    user.answer()
    assert written(user.front) == {("degree", "^b6")}
