from fractions import Fraction

import pytest

import cesura
from cesura import CesuraError, TimeSegment
from cesura.music import build_score
from cesura.testing import check_analysis
from tests.formats.labels.pieces import block_chords, column, imported

TEACHER = "m1 C: I\nm2 IV\nm3 V b3 V7\nm4 vi"
STUDENT = "m1 C: I6\nm2 ii6\nm3 V\nm4 a: i"


@pytest.fixture
def compared(tmp_path):
    document = imported(tmp_path, block_chords(["I", "IV", "V", "vi"]), TEACHER)
    (tmp_path / "student.txt").write_text(STUDENT)
    document.import_annotations(tmp_path / "student.txt")[0].rename("student.txt")
    return document.run(["comparison"])[0]


def test_figures_and_disagreements(compared):
    assert compared.figures() == {
        "root": 12 / 16,
        "chord": 10 / 16,
        "inversion": 6 / 16,
        "key": 12 / 16,
        "numeral": 2 / 16,
        "boundaries": 8 / 9,
        "overlap": 1,
    }
    assert column(compared, "start", "label") == [
        "0 I | I6",
        "4 IV | ii6",
        "10 V7 | V",
        "12 C: vi | a: i",
    ]
    assert column(compared, "differs") == ["inversion", "root", "chord", "key"]
    compared.configure(level="root")
    assert compared.summary() == "Harmony (above) and student.txt: 75% agreement, 1 difference"


def test_taking_a_reading_is_one_step_of_undo(compared):
    teacher, student = compared.pair()
    compared.take("first", compared.segments[2])
    assert column(student, "start", "end", "roman")[2:4] == ["8 10 V", "10 12 V7"]
    compared.take("second")
    assert column(teacher, "key", "roman")[-1] == "a i"
    assert len(compared.segments) == 2
    compared.document.undo()
    assert (len(compared.segments), column(teacher, "roman")[-1]) == (3, "vi")


def test_it_follows_edits_also_after_reopening(compared, tmp_path):
    compared.document.save(tmp_path / "both.cesura")
    document = cesura.open(tmp_path / "both.cesura")
    _, student, comparison = document.analyses
    document.front = student
    assert not document.modified
    student.correct(roman="I")
    assert len(comparison.segments) == 3
    document.undo()
    assert len(comparison.segments) == 4
    assert document.redo()
    assert len(comparison.segments) == 3


def test_nested_spans_and_instants():
    document = cesura.Document(block_chords(["I", "IV", "V", "I"]))
    spans = (
        [(0, 16, "A"), (0, 8, "a"), (12, 12, "PAC")],
        [(0, 16, "A"), (0, 4, "a"), (12, 12, "HC")],
    )
    for own in spans:
        document.attach("segmentation").set_segments(TimeSegment(a, b, label=c) for a, b, c in own)
    comparison = document.run(["comparison"])[0]
    assert column(comparison, "start", "end", "label") == ["4 8 A, a | A", "12 12 PAC | HC"]
    for segment in comparison.segments:
        comparison.take("first", segment)
    assert document.analyses[0].rows() == document.analyses[1].rows()
    with pytest.raises(CesuraError, match="no disagreements"):
        comparison.go(1)


def test_it_is_a_well_behaved_plugin():
    check_analysis("comparison", [block_chords(["I"])])


def test_going_through_the_disagreements_in_the_editor(user, compared, tmp_path):
    compared.document.save(tmp_path / "both.cesura")
    user.open(tmp_path / "both.cesura")
    user.press("]", "]")
    assert "2 of 4, bar 2, beat 1: Harmony has IV, student.txt has ii6" in user.status
    user.press("1", "[")
    assert column(user.document.analyses[1], "roman")[1] == "IV"
    assert "1 of 3" in user.status
    user.choose("Analysis", "Agreement figures…")


@pytest.mark.parametrize(
    ("start", "end", "agreement"), [(Fraction(1599, 100), 16, "99%"), (16, 16, "0%")]
)
def test_agreement_is_never_full_while_there_is_a_difference(start, end, agreement):
    document = cesura.Document(build_score("C4:16 D4:4"))
    for last in "BC":
        form = document.attach("segmentation")
        form.add(TimeSegment(0, start, label="A"))
        form.add(TimeSegment(start, end, label=last))
    summary = document.run(["comparison"])[0].summary()
    assert summary.endswith(f": {agreement} agreement, 1 difference")
