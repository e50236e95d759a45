"""A student's or a colleague's project, brought beside one's own analysis."""

import pytest

from cesura import FileError, TimeSegment
from cesura.testing import example


def test_a_project_of_the_same_score_gives_its_analyses(tmp_path):
    theirs, mine = example("chorale.krn"), example("chorale.krn")
    harmony = theirs.run(["harmony"])[0]
    harmony.enter("G: bVI")
    form = theirs.attach("segmentation")
    one, other = (form.add(TimeSegment(start, start + 3, label="a")) for start in (1, 7))
    form.relate(one, other, "again")
    theirs.attach("marks")
    theirs.save(tmp_path / "ana.cesura")
    mine.run(["harmony"])

    imported, segments = mine.import_annotations(tmp_path / "ana.cesura")
    assert imported.title == "Harmony (ana.cesura)"
    assert [row["label"] for row in imported.rows()] == [row["label"] for row in harmony.rows()]
    assert [each.label for each in segments.relations] == ["again"]
    assert mine.run(["comparison"])[0].segments[0].start == 0


def test_a_project_of_another_score_is_refused(tmp_path):
    theirs, mine = example("song.musicxml"), example("chorale.krn")
    theirs.attach("segmentation").add(TimeSegment(0, 3))
    theirs.save(tmp_path / "song.cesura")
    with pytest.raises(FileError, match=r"song\.cesura: this project has other notes"):
        mine.import_annotations(tmp_path / "song.cesura")
    assert not mine.analyses
