import pytest
from PySide6.QtTest import QTest

import cesura
from cesura import Document, ParseError, TimeSegment
from cesura.editor.examples import EXAMPLES
from cesura.music import build_score
from cesura_analyses.model import Fit
from tests.editor.driver import SHIFT


def test_notes_are_explained_missed_or_added():
    score = build_score("r:4 C4:1 D4 E4:2 F4:1 G4 B4:2")
    text = "up := λx:C.[x, x+2, x+4*2]; tonics := [C, F]; ([up] tonics)/4"
    model = Document(score).attach("model", text=text, start=4)
    model.run()
    first, second = model.rows()
    assert (first["start"], first["label"], first["made_by"]) == (4, "100%", "up, from tonics")
    assert [second[name] for name in ("label", "explained", "missed", "added")] == ["67%", 2, 1, 1]
    assert model.describe_note(score.notes[-1]) == "missed by the model"
    assert model.describe_note(score.notes[0]) == "made by up, from tonics"


def test_lengths_count_only_if_asked():
    model = Document(build_score("C4:2 D4")).attach("model", text="[C, _, D*2]/4")
    model.run()
    assert model.segments[0].data.share == 1
    model.configure(lengths=True)
    assert model.segments[0].data.share == 0.5


def test_a_script_hears_of_a_wrong_term():
    with pytest.raises(ParseError, match="never closed"):
        Document(build_score("C4")).attach("model", text="[C").run()


def test_the_example_explains_the_opening_of_the_prelude(user):
    user.window.files.open_example(next(each for each in EXAMPLES if each.analysis == "model"))
    user.settle()
    model = user.front
    model.configure(lengths=True)
    assert model.summary() == "Explains 176 of 176 notes, and adds 0"
    user.click_note(model.music.notes[2])
    assert "made by ripple in half in figure, from tonic" in user.status


def test_the_panel_engraves_what_is_typed_and_keeps_an_unfinished_term(user, tmp_path):
    user.open("prelude.musicxml")
    model, panel = user.add("Model"), user.window.plugin_panel
    body = panel.content.body
    QTest.keyClicks(body.fields["text"].widget, "[C, E, G]/16")
    user.wait_until(lambda: model.segments and body.preview.is_ready)
    assert (len(model.segments[0].data.explained), body.verdict.text()) == (3, "3 notes.")
    assert body.preview.illustration.height > 30
    QTest.keyClicks(body.fields["text"].widget, " + [")
    user.wait_until(body.place.isVisible)
    user.press("Ctrl+S")
    user.pick_file(tmp_path / "a.cesura")
    again = cesura.open(tmp_path / "a.cesura").front
    assert (again.panel().values.text, again.segments) == ("[C, E, G]/16 + [", model.segments)
    user.press("Ctrl+Z")
    assert panel.content.body.fields["text"].read() == "[C, E, G]/16"
    user.add("Segmentation")
    assert not panel.isVisible()


@pytest.mark.parametrize(("key", "sign"), [("i", "theme1 := ["), ("g", "figure1 := λx:F.")])
def test_the_selection_becomes_a_term(user, key, sign):
    melody = [note for note in user.open("song.musicxml").music.notes if note.part == 0]
    model = user.add("Model")
    user.click_note(melody[1])
    user.click_note(melody[4], SHIFT)
    chosen = {note.id for note in user.document.selection.notes}
    user.press(key)
    assert user.window.plugin_panel.content.body.fields["text"].read().startswith(sign)
    assert chosen <= {id for segment in model.segments for id, _ in segment.data.explained}
    assert not any(segment.data.added for segment in model.segments)


def test_the_lane_and_the_preview_share_one_evaluation(monkeypatch):
    evaluated, perform = [], cesura.terms.perform

    def counted(term):
        evaluated.append(term)
        return perform(term)

    for module in ("terms", "terms.scores", "terms.evaluation"):
        monkeypatch.setattr(f"cesura.{module}.perform", counted)
    model = Document(build_score("C4:1 D4")).attach("model", text="[C, D, _]/4 % counted")
    model.run()
    assert (len(model.rendered().notes), model.rows()[0]["explained"]) == (2, 2)
    assert len(evaluated) == 1


def test_only_a_segment_that_is_explained_whole_is_labelled_100_percent():
    model = Document(build_score("C4:1 D4")).attach("model", text="[C]/4")
    fit = Fit((("id", "maker"),) * 299, ("last",), ())
    assert model.label_of(TimeSegment(0, 2, data=fit)) == "99%"
