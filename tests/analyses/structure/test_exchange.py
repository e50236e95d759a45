import pytest

import cesura
import cesura_resources
from cesura.cli import main

SONG = cesura_resources.path("examples", "song.musicxml")


def columns(analysis, *names):
    return [tuple(row.get(name) for name in ("start", "end", *names)) for row in analysis.rows()]


def exchanged(ternary, path):
    ternary.export(path)
    other = cesura.Document(ternary.music)
    return other, {each.role: each for each in other.import_annotations(path)}


@pytest.mark.parametrize("extension", ["rntxt", "dez", "jams", "tsv"])
def test_cadences_and_form_come_back_by_role(ternary, form, tmp_path, extension):
    form.rename("Shape")
    form.enter("period", form.group(form.segments[1]))
    _, back = exchanged(ternary, tmp_path / f"out.{extension}")
    assert columns(back["cadences"], "label") == columns(form.input("cadences"), "label")
    assert columns(back["form"], "label", "level") == columns(form, "label", "level")
    assert back["form"].name == "form"


def test_dcml_labels_are_taken_over_and_then_left_alone(ternary, form, tmp_path):
    other, back = exchanged(ternary, tmp_path / "out.harmonies.tsv")
    cadences, shape = other.attach("cadences"), other.attach("form")
    cadences.run()
    cadences.take_over(back["cadences"])
    shape.take_over(back["phrases"])
    assert cadences.title == "Cadences"
    assert [each.role for each in other.analyses] == ["harmony", "cadences", "form"]
    assert columns(cadences, "label") == columns(form.input("cadences"), "label")
    assert columns(shape, "level") == [row for row in columns(form, "level") if row[2] == "phrase"]

    cadences.remove(cadences.segments[0])
    before = columns(cadences, "label")
    back["harmony"].correct(back["harmony"].segment_at_time(28), roman="vi")
    assert columns(cadences, "label") == before
    shape.run()
    assert shape.rows()[0]["level"] == "section"
    assert all(row["label"] for row in shape.rows())


def test_one_command_runs_all_three(tmp_path):
    assert main(["analyse", str(SONG), "--full", "-o", str(tmp_path / "song.cesura")]) == 0
    analyses = cesura.open(tmp_path / "song.cesura").analyses
    assert [each.name for each in analyses if each.segments] == ["harmony", "cadences", "form"]
