"""The five pages of docs/guide/gallery.md, made with the mouse and the keys as it describes."""

import importlib.util
from dataclasses import asdict
from pathlib import Path

import pytest
from PySide6.QtTest import QTest

from cesura import PageTexts, ScoreLayout
from tests.editor.driver import CTRL, LEFT, SHIFT
from tests.engraving.printing.test_printing import pdf_text

_spec = importlib.util.spec_from_file_location(
    "gallery", Path(__file__).parents[2] / "docs" / "pictures" / "gallery.py"
)
gallery = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(gallery)


def enter(user, text):
    user.type(text)
    user.press("Return")


def type_chords(user, chords):
    harmony = user.add("Harmony")
    for label, end in gallery.chords_in(harmony.music, chords):
        while harmony.current.end != end:
            user.press("Shift+Right" if harmony.current.end < end else "Shift+Left")
        if harmony.label_of(harmony.current) != label:
            user.type(label)
        user.press("Return")
    assert harmony.current is None


def draw_form(user, units):
    form, score = user.add("Form diagram"), user.document.music
    for first, last, label in units:
        notes = score.attacks_between(*gallery.span_of(score, first, last))
        user.click_note(gallery.top_note(score, first))
        user.click_note(max(notes, key=lambda note: (note.end, note.onset)), SHIFT)
        user.press("s")
        enter(user, label)
    return form


def name_cadences(user, cadences):
    user.add("Cadence labels")
    for bar, label in cadences:
        user.click_note(gallery.top_note(user.document.music, bar))
        user.press(label[0].lower())


def join(user, first, second, label):
    user.click(first())
    user.click(second(), SHIFT)
    user.press("k", "F2")
    enter(user, label)


def on_box(user, segment):
    """A point on the left side of the box round a segment's notes."""
    user.reveal(segment.start)
    row = user.view.page.row_at(segment.start)
    box = next(group.box for _, group in row.sheet.floating if group.owner == segment.id)
    return user.view.to_viewport(row, box.left, box.center[1])


def pages_of(path):
    return pdf_text(path.read_bytes()).split("\f")[:-1]


@pytest.fixture
def printed(user, tmp_path):
    """Exports by the dialog, checks that the script prints the same, and gives the text."""

    def printed(page, texts=None):
        document, options = page()
        user.press("Ctrl+E")
        dialog = user.dialog
        dialog.fields["style"].widget.setCurrentText(options["style"].capitalize())
        if options.get("diagram"):
            dialog.fields["diagram"].widget.click()
        for name, text in asdict(texts or PageTexts()).items():
            QTest.keyClicks(dialog.text_fields[name].widget, text)
        QTest.mouseClick(dialog.export_button, LEFT)
        user.pick_file(tmp_path / "by hand.pdf")
        document.export(tmp_path / "by script.pdf", **options)
        assert pages_of(tmp_path / "by hand.pdf") == pages_of(tmp_path / "by script.pdf")
        assert spans(user.document) == spans(document)
        assert user.document.setting(ScoreLayout) == document.setting(ScoreLayout)
        return pages_of(tmp_path / "by hand.pdf")

    return printed


def spans(document):
    return [[(s.start, s.end, a.label_of(s)) for s in a.segments] for a in document.analyses]


def test_a_classical_theme(user, printed):
    score = user.open("theme.abc").music
    type_chords(user, gallery.THEME_CHORDS)
    for nth, place in enumerate(gallery.THEME_DEGREES):
        user.click_note(gallery.top_note(score, *place), *[CTRL] * bool(nth))
    user.press("^", "Return")
    form = draw_form(user, gallery.THEME_FORM)
    units = {each.label: each for each in form.segments}
    idea, sequence = units["contrasting idea"], units["sequence"]
    join(user, lambda: user.point_in(idea), lambda: user.point_in(sequence), "expanded")
    name_cadences(user, gallery.THEME_CADENCES)
    for bar in (5, 7):
        user.click_note(gallery.top_note(score, bar))
        user.press("Ctrl+B")
    (page,) = printed(gallery.theme, gallery.THEME_TEXTS)
    assert all(word in page for word in ("basic idea", "expanded", "ped.", "HC", "Example 1."))
    assert "Harmony" not in page


def test_a_chorale_and_its_worksheet(user, printed):
    user.open("chorale.krn")
    user.press("Ctrl+Shift+R")
    type_chords(user, gallery.CHORALE_CHORDS)
    user.choose("Analysis", "Mark non-chord tones")
    name_cadences(user, gallery.CHORALE_CADENCES)
    (page,) = printed(gallery.chorale)
    assert (page.count("C:"), page.count("PAC"), page.count("HC")) == (1, 2, 3)
    questions, answers = printed(gallery.worksheet, gallery.WORKSHEET_TEXTS)
    assert "G:" in questions
    assert not any(word in questions for word in ("PAC", "IV", "vi"))
    assert all(word in answers for word in ("answer key", "PAC", "IV", "vi"))


def test_the_exposition_of_a_fugue(user, printed):
    score = user.open("fugue.abc").music
    for name, (part, first, last) in gallery.FUGUE_MOTIFS.items():
        user.click_note(gallery.top_note(score, *first, part))
        user.click_note(gallery.top_note(score, *last, part), SHIFT)
        user.press("f", "N")
        enter(user, name)
    user.choose("Analysis", "Draw motifs as", "Boxes around the notes")
    for name, label in gallery.FUGUE_ARROWS.items():
        one, other = user.front.occurrences_of(name)[:2]
        join(user, lambda s=one: on_box(user, s), lambda s=other: on_box(user, s), label)
    (page,) = printed(gallery.fugue)
    assert all(word in page for word in ("answer", "countersubject", "a fifth higher"))


def test_a_movement_on_one_line(user, printed):
    score = user.open("prelude.musicxml").music
    draw_form(user, gallery.PRELUDE_FORM)
    keys = user.add("Keys")
    user.press("R")
    for bar in gallery.PRELUDE_KEY_CHANGES:
        user.click_note(gallery.top_note(score, bar))
        user.press("m")
    user.press("A")
    assert [keys.label_of(each) for each in keys.segments] == ["C", "G", "C"]
    name_cadences(user, gallery.PRELUDE_CADENCES)
    user.press("Ctrl+Shift+D")
    drawing = user.dialog.drawing
    assert drawing.minimumHeight() <= drawing.parentWidget().height(), "the ruler is out of sight"
    user.answer("Close")
    (page,) = printed(gallery.movement)
    assert all(word in page for word in ("Coda", "dominant pedal", "IAC", "34"))
