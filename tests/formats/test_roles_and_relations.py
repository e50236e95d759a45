import pytest
from lxml import etree

import cesura
from cesura import AbstractAnalysis, TimeSegment
from cesura.cli import main
from cesura_analyses.harmony import Harmony

TUNE = "X:1\nM:4/4\nL:1/4\nK:C\n[CEG]2 [CFA]2 | [B,DG]2 [CEG]2 | [A,CE]4 | [G,B,D]4 |]\n"
LABELS = "mc\tmn\tmn_onset\tlabel\n1\t1\t0\tC.I{\n2\t2\t0\tV\n2\t2\t1/2\tI|PAC}\n"
WITH_RELATIONS = ["tsv", "csv", "json", "mei", "musicxml", "mxl"]


@pytest.fixture
def fresh(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "tune.abc").write_text(TUNE)
    (tmp_path / "labels.tsv").write_text(LABELS)
    return lambda: cesura.open("tune.abc")


@pytest.fixture
def related(fresh):
    document = fresh()
    harmony, *_ = document.import_annotations("labels.tsv")
    form = document.attach("segmentation", role="form")
    form.set_segments([TimeSegment(0, 4, label=name) for name in "BA"] + [TimeSegment(8, 12)])
    form.relate(form.segments[2], form.segments[1], "=echo", style="slur", color="#0072b2")
    form.relate(form.segments[0], harmony.segments[1], "leads to")
    return document


@pytest.fixture
def minors():
    class Minors(AbstractAnalysis):
        name = "minor-chords"
        needs = ("harmony",)

        def compute_segments(self, music):
            rows = self.input("harmony").rows()
            return [TimeSegment(row["start"], row["end"]) for row in rows if ":min" in row["chord"]]

    return Minors


def relations(document):
    def end(analysis, segment):
        return analysis.title, segment.start, segment.end, analysis.label_of(segment)

    return [
        (
            end(r.source_analysis, r.source),
            end(r.target_analysis, r.target),
            r.label,
            r.style,
            r.color,
        )
        for analysis in document.analyses
        for r in analysis.relations
    ]


@pytest.mark.parametrize("extension", [*WITH_RELATIONS, "dez", "jams"])
def test_roles_come_back_whatever_the_titles(fresh, extension):
    document, again = fresh(), fresh()
    for number, analysis in enumerate(document.import_annotations("labels.tsv")):
        analysis.rename(f"Mine {number}")
    plain = document.attach("segmentation")
    plain.add(TimeSegment(0, 4, label="A"))
    plain.rename("Form")
    document.export(f"out.{extension}")
    again.import_annotations(f"out.{extension}")
    assert {each.title: each.role for each in again.analyses} == {
        "Mine 0": "harmony",
        "Mine 1": "cadences",
        "Mine 2": "phrases",
        "Form": "segmentation",
    }


def test_a_file_that_states_no_roles_has_them_from_its_titles(fresh, tmp_path):
    table = "start\tend\tlabel\tanalysis\ttitle\n6\t6\tPAC\tsegmentation\tCadences\n"
    (tmp_path / "old.tsv").write_text(table)
    document = fresh()
    assert document.import_annotations("old.tsv")[0].role == "cadences"
    document.export("new.tsv")
    assert "role" not in (tmp_path / "new.tsv").read_text()


def test_dcml_goes_by_role_and_says_what_it_leaves_out(related, tmp_path):
    related.analysis("cadences").rename("Kadenzen")
    related.export("out.harmonies.tsv")
    assert "I|PAC" in (tmp_path / "out.harmonies.tsv").read_text()
    assert related.notices[-1].endswith("no form but phrases: B, A, a blank label.")


def test_a_harmony_whose_plugin_is_missing_is_still_a_harmony(fresh, tmp_path):
    class Mine(Harmony):
        name = "exchanged-harmony"

    document = fresh()
    document.attach(Mine).run()
    document.export("out.tsv")
    table = tmp_path / "out.tsv"
    table.write_text(table.read_text().replace(Mine.name, "not-installed"))
    (imported,) = fresh().import_annotations("out.tsv")
    assert imported.name == "harmony"
    assert [row["chord"] for row in imported.rows()] == [r["chord"] for r in document.front.rows()]


@pytest.mark.parametrize("chord", [{}, {"chord": "a nice one"}])
@pytest.mark.parametrize("extension", ["tsv", "mei", "musicxml", "dez", "jams", "lab"])
def test_a_harmony_without_chords_is_written_as_segments(fresh, extension, chord):
    class Pretender(AbstractAnalysis):
        name, role = "pretender", "harmony"

        def row(self, segment):
            return super().row(segment) | chord

    document = fresh()
    document.attach(Pretender).add(TimeSegment(0, 4, label="tonic"))
    document.export(f"out.{extension}")
    assert "no chords" in document.notices[-1]
    assert fresh().import_annotations(f"out.{extension}")[0].segments[0].label == "tonic"
    with pytest.raises(cesura.FileError, match="holds a harmony analysis, and there is none"):
        document.export("out.rntxt")


@pytest.mark.parametrize("extension", WITH_RELATIONS)
def test_relations_come_back(fresh, related, extension):
    related.export(f"out.{extension}")
    again = fresh()
    again.import_annotations(f"out.{extension}")
    assert len(relations(again)) == 2
    assert relations(again) == relations(related)


def test_a_second_export_keeps_the_relations_of_the_first(fresh, related):
    related.export("first.mei")
    document, again = cesura.open("first.mei"), fresh()
    more = document.attach("segmentation")
    more.rename("More")
    more.set_segments([TimeSegment(1, 2), TimeSegment(3, 4)])
    more.relate(*more.segments, "new")
    document.export("second.mei")
    again.import_annotations("second.mei")
    assert relations(again) == relations(document) + relations(related)


def test_a_relation_in_mei_points_to_its_segments(related):
    related.export("out.mei")
    root = etree.parse("out.mei")
    (relation,) = root.xpath("//*[@type='relation'][@label='leads to']")
    ends = [root.xpath("//*[@xml:id=$id]", id=relation.get(e)[1:]) for e in ("startid", "endid")]
    assert [each.get("label") for (each,) in ends] == [related.front.segments[0].label, "V"]


@pytest.mark.parametrize("extension", ["rntxt", "dez", "jams", "lab", "mid", "musicxml"])
def test_the_command_line_says_where_relations_have_no_place(related, capsys, extension):
    related.save("work.cesura")
    assert main(["export", "work.cesura", "-o", f"out.{extension}"]) == 0
    assert "has no place for relations" in capsys.readouterr().err


def test_a_relation_to_an_analysis_that_is_not_exported_is_reported(related, capsys):
    related.save("work.cesura")
    assert main(["export", "work.cesura", "-a", "form"]) == 0
    out, err = capsys.readouterr()
    assert "echo" in out and "leads to" not in out and "leads to" in err


@pytest.mark.parametrize("names", [["minor-chords", "harmony"], ["minor-chords"]])
@pytest.mark.parametrize("setting", ["harmony.method", "method"])
def test_a_needed_analysis_is_run_once_with_its_settings(fresh, minors, names, setting):
    document = fresh()
    assert [each.name for each in document.run(names, {setting: "harman"})] == names
    harmony, follower = document.analyses
    assert harmony.parameters.method == "harman"
    assert follower.input("harmony") is harmony and follower.segments


def test_an_import_brings_what_is_needed_only_once(fresh, minors):
    document, again = fresh(), fresh()
    document.export("out.tsv", document.run(["minor-chords", "harmony"], {"method": "harman"}))
    again.import_annotations("out.tsv")
    assert [each.name for each in again.analyses] == ["harmony", "minor-chords"]
    assert again.analysis("minor-chords").rows() == document.analysis("minor-chords").rows()
