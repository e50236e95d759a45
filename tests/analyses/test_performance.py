import pytest

import cesura
from cesura import TimeSegment
from tests.sound.studio import studio, times_in


@pytest.fixture
def files(tmp_path):
    return studio(tmp_path)


@pytest.fixture
def document(files):
    document = cesura.open(files.score)
    document.recordings.add(files.long)
    return document


def test_the_tempo_of_each_bar_is_that_which_was_played(document, files):
    rows = document.run(["performance"], {"by": "bar"})[0].rows()
    played = zip(times_in(files.truth, 4), times_in(files.truth, 8), strict=True)
    tempos = [row["tempo"] for row in rows if row["measure"] == "2"]
    assert tempos == pytest.approx([240 / (end - start) for start, end in played], rel=0.03)


def test_a_segment_with_two_endings_is_measured_twice(document):
    document.attach("segmentation").add(TimeSegment(0, 28, label="A"))
    rows = document.run(["performance"], {"segments": "segmentation"})[0].rows()
    assert [(row["label"], row["turn"]) for row in rows] == [("A", 1), ("A", 2)]
    assert [row["tempo"] * row["seconds"] / 60 for row in rows] == pytest.approx([24, 24], abs=0.1)


def test_it_follows_the_recordings_in_the_same_step(document, files):
    lane, performance = document.run(["alignment", "performance"], {"by": "bar"})
    before = performance.rows()
    lane.move_barline(4, times_in(files.truth, 4)[0] + 0.2)
    assert performance.rows()[0]["seconds"] == pytest.approx(before[0]["seconds"] + 0.2, abs=0.05)
    document.undo()
    assert performance.rows() == before
    document.recordings.add(files.short)
    performance.configure(recordings="long")
    document.recordings.rename("long", "first")
    assert {row["recording"] for row in performance.rows()} == {lane.title} == {"first"}
    document.recordings.remove("first")
    assert document.analyses == (performance,) and document.notices == []
