"""Deciding how notes are written."""

from fractions import Fraction as F

import pytest

import cesura
from cesura import CesuraError
from cesura.music import KeySignature
from tests.analyses.quantization.playing import Pianist, quantized

# A bar that comes three times, between others.
FIGURE = [(0, 72, 1), (1, 76, F(1, 2)), (F(3, 2), 73, F(1, 2)), (2, 74, 1), (3, 67, 1)]
FIGURE += [(0, 48, 2), (0, 55, 2), (2, 43, 2), (2, 53, 2)]
OTHER = [(0, 71, 2), (2, 69, 2), (0, 41, 4)]
BARS = [OTHER, FIGURE] * 3 + [OTHER]
WRITTEN = [(4 * n + at, key, length) for n, bar in enumerate(BARS) for at, key, length in bar]
SHARP, AGAIN, LAST = (f"n{i}" for i, (_, key, _) in enumerate(WRITTEN) if key == 73)
PIANIST = Pianist(90, jitter=0.004)


@pytest.fixture
def analysis():
    return quantized(PIANIST.play(WRITTEN), PIANIST.markers("4/4", len(BARS)))


def written(analysis, id):
    return analysis.to_score().note(id)


WISHES = [
    ({"hand": "left"}, lambda note: note.staff == 2),
    ({"voice": 2}, lambda note: note.voice == 2),
    ({"name": "Db"}, lambda note: str(note.pitch) == "Db5"),
    ({"length": "3/2"}, lambda note: note.duration == F(3, 2)),
    ({"grace": True}, lambda note: note.is_grace and note.onset % 4 == 2),
    ({"ornament": "turn"}, lambda note: note.ornament and note.ornament.kind == "turn"),
    ({"fermata": True}, lambda note: note.fermata),
]


@pytest.mark.parametrize(("wish", "holds"), WISHES, ids=[next(iter(w)) for w, _ in WISHES])
def test_a_decision_is_learned_kept_saved_and_undone(analysis, tmp_path, wish, holds):
    before = analysis.note_rows()
    assert not holds(written(analysis, SHARP))
    analysis.write(SHARP, **wish)
    assert [
        note.id for note in analysis.to_score().notes if holds(note) and note.pitch.midi > 60
    ] == [
        SHARP,
        AGAIN,
        LAST,
    ]
    after = analysis.note_rows()
    analysis.document.undo()
    assert analysis.note_rows() == before
    analysis.document.redo()

    analysis.document.save(tmp_path / "a.cesura")
    again = cesura.open(tmp_path / "a.cesura").front
    assert again.note_rows() == after
    again.set_markers(PIANIST.markers("2/2", len(BARS)))
    again.configure(finest="eighth")
    assert holds(written(again, SHARP)) and holds(written(again, LAST))
    again.forget(SHARP)
    assert not any(holds(written(again, id)) for id in (SHARP, AGAIN, LAST))


def test_learning_spares_validated_segments_and_other_decisions(analysis):
    analysis.validate(analysis.segments[1])
    analysis.write(LAST, voice=1, alike=False)
    analysis.write(AGAIN, voice=2)
    assert [written(analysis, id).voice for id in (SHARP, AGAIN, LAST)] == [1, 2, 1]


def test_a_figure_is_known_at_another_pitch_but_its_names_are_not():
    higher = [(at + 28, key + 2, length) for at, key, length in WRITTEN]
    analysis = quantized(PIANIST.play(WRITTEN + higher), PIANIST.markers("4/4", 14))
    twin = f"n{int(AGAIN[1:]) + len(WRITTEN)}"
    name = written(analysis, twin).pitch
    analysis.write(AGAIN, voice=2, name="B##")
    assert (written(analysis, twin).voice, written(analysis, twin).pitch) == (2, name)


def test_a_note_that_leaves_a_voice_lets_the_one_before_it_last(analysis):
    analysis.write(SHARP, voice=2)
    assert written(analysis, f"n{int(SHARP[1:]) - 1}").duration == 1


def test_notes_that_are_put_in_one_voice_do_not_overlap(analysis):
    first = f"n{int(SHARP[1:]) - 1}"
    analysis.write(first, length=2)
    assert written(analysis, first).voice != written(analysis, SHARP).voice
    analysis.write([first, SHARP], voice=1)
    assert (written(analysis, first).duration, written(analysis, SHARP).voice) == (F(1, 2), 1)


def test_several_notes_become_one_sign_and_stay_in_the_table(analysis):
    run = [f"n{int(SHARP[1:]) + step}" for step in (-1, 0, 1)]
    analysis.write(run, ornament="turn")
    rows = {row["id"]: row for row in analysis.note_rows()}
    assert len(rows) == len(WRITTEN) == len(analysis.to_score().notes) + 6
    assert [(rows[id]["sign"], rows[id]["written_as"]) for id in run] == [("turn", run[-1])] * 3
    analysis.write(run, ornament=None)
    assert len(analysis.to_score().notes) == len(WRITTEN)


def test_a_key_signature_holds_up_to_the_next(analysis):
    def keys():
        signs = analysis.to_score().signs
        return [(sign.onset, sign.fifths) for sign in signs if isinstance(sign, KeySignature)]

    estimated = keys()
    analysis.set_key(-4, AGAIN)
    analysis.set_key(2)
    assert keys() == [(0, 2), (12, -4)]
    analysis.set_key(2, AGAIN)
    assert keys() == [(0, 2)]
    analysis.forget()
    assert keys() == estimated


def test_a_key_signature_that_is_taken_back_gives_way_to_the_estimated_one(analysis):
    estimated = analysis.to_score().key_signature_at(0).fifths
    analysis.set_key(5, "n0")
    analysis.set_key(-4, AGAIN)
    analysis.forget("n0")
    score = analysis.to_score()
    assert [score.key_signature_at(at).fifths for at in (0, 12)] == [estimated, -4]


def test_a_sign_that_the_user_asked_for_gives_way_to_a_grace_note(analysis):
    analysis.write(SHARP, ornament="trill")
    analysis.write(SHARP, grace=True)
    assert all(written(analysis, id).is_grace for id in (SHARP, AGAIN))


def test_an_ornament_that_is_made_shorter_lets_go_of_its_other_notes(analysis):
    run = [f"n{int(SHARP[1:]) + step}" for step in (-1, 0, 1)]
    analysis.write(run, ornament="turn", alike=False)
    analysis.write(run[1:], ornament="trill", alike=False)
    signs = {row["id"]: row["sign"] for row in analysis.note_rows()}
    assert [signs[id] for id in run] == ["", "trill", "trill"]


def test_a_key_acts_on_an_ornament_that_begins_before_a_marker():
    start = PIANIST.seconds(4)
    trill = [(start - 0.04 + 0.06 * n, 81 - 2 * (n % 2), 0.05) for n in range(12)]
    analysis = quantized(PIANIST.play(WRITTEN, trill), PIANIST.markers("4/4", len(BARS)))
    assert "x0" in analysis.segments[0].data.ids and not analysis.to_score().has_note("x0")
    analysis.document.select(cesura.Selection((analysis.music.note("x0"),)))
    items = {item.label: item for item in analysis.menu_items()[0].children}
    items["Fermata"].action()
    assert [note.fermata for note in analysis.to_score().notes if note.ornament] == [True]


def test_the_notes_are_named_after_the_key_signature():
    tritone = [(at, key + 6, length) for at, key, length in WRITTEN]
    analysis = quantized(PIANIST.play(tritone), PIANIST.markers("4/4", len(BARS)))
    for fifths, tonic in (6, "F#"), (-6, "Gb"):
        analysis.set_key(fifths)
        assert written(analysis, "n3").pitch.name == tonic


@pytest.mark.parametrize(
    ("notes", "wish", "complaint"),
    [
        ("x9", {"hand": "left"}, "no note 'x9'"),
        ([], {"hand": "left"}, "Select some notes"),
        (SHARP, {"hand": "third"}, "'right' or 'left'"),
        (SHARP, {"voice": 5}, "1, 2, 3 or 4"),
        (SHARP, {"name": "D"}, "cannot be written as D"),
        (SHARP, {"name": "H"}, "not the name of a note"),
        (SHARP, {"length": 0}, "cannot be 0 quarters"),
        (SHARP, {"length": "long"}, "not a length"),
        (SHARP, {"ornament": "shake"}, "no ornament 'shake'"),
        ([SHARP, AGAIN], {"ornament": "trill"}, "neighbouring notes"),
        (SHARP, {"colour": "red"}, "no 'colour'"),
    ],
)
def test_what_cannot_be_written_is_refused(analysis, notes, wish, complaint):
    with pytest.raises(CesuraError, match=complaint):
        analysis.write(notes, **wish)
    assert analysis.document.undo_label == "Set markers"
