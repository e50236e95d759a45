import collections
import enum
import errno
import io
import json
import os
import random
import zipfile
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cesura
from cesura import (
    AbstractAnalysis,
    CesuraError,
    Document,
    FileError,
    MarkerSegment,
    Pitch,
    PropertySegment,
    TimeSegment,
)
from cesura.document.project.codec import Codec
from cesura.framework.appearance import ScoreLayout
from cesura.framework.inputs import role_of
from cesura.music import build_score
from cesura.testing import example
from tests.plugins import REMOVABLE

SAMPLES = Path(__file__).with_name("samples")


def members(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def rewrite(path, **changed):
    kept = members(path) | {name.replace("_", "."): data for name, data in changed.items()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in kept.items():
            archive.writestr(name, data)


def record(path):
    return json.loads(members(path)["project.json"])


@pytest.fixture
def saved(tmp_path):
    document = Document(build_score("C4 E4 G4 C5 [D4 F4]:4"))
    form = document.attach("segmentation")
    for segment in (TimeSegment(0, 2, label="A"), MarkerSegment(4), PropertySegment("beat == 1")):
        form.add(segment)
    document.attach("pitch-class-set").run()
    document.save(tmp_path / "work.cesura")
    return document.path


@pytest.mark.parametrize("name", ["song.musicxml", "chorale.krn", "performance.mid"])
def test_a_project_holds_the_music_the_source_and_the_work(name, tmp_path):
    document = example(name)
    form, key = document.attach("segmentation"), document.attach("key")
    form.add(TimeSegment(1, 3, label="é=<b>", comment="two\nlines", color="#009e73"))
    key.run()
    key.rename("Keys")
    key.visible, document.front = False, form
    document.save(tmp_path / "a.cesura")
    again = cesura.open(tmp_path / "a.cesura")
    assert again.music.notes == document.music.notes
    assert again.source.data == document.source.data
    assert [each.segments for each in again.analyses] == [form.segments, key.segments]
    assert [(each.title, each.visible) for each in again.analyses] == [
        (form.title, True),
        ("Keys", False),
    ]
    assert again.front is again.analyses[0]
    assert not (again.modified or document.modified or again.undo())


@pytest.mark.parametrize("sample", sorted(SAMPLES.glob("*.cesura")), ids=lambda path: path.stem)
def test_a_sample_of_each_format_version_opens_whole(sample):
    document = cesura.open(sample)
    expected = json.loads(sample.with_suffix(".json").read_text("utf-8"))
    assert document.notices == []
    assert [analysis.title for analysis in document.analyses] == list(expected)
    for analysis in document.analyses:
        for row, old in zip(analysis.rows(), expected[analysis.title], strict=True):
            assert {name: str(row[name]) for name in old} == old


def test_a_function_is_saved_as_the_notes_that_passed_it(tmp_path):
    document = example()
    segment = document.attach("segmentation").add(PropertySegment(lambda note: note.lyric))
    document.save(tmp_path / "a.cesura")
    again = cesura.open(tmp_path / "a.cesura")
    assert again.front.segments[0].notes(again.music) == segment.notes(document.music) != ()


class Mood(enum.Enum):
    DARK = "dark"


class Pair(NamedTuple):
    low: Pitch
    count: int


@dataclass(frozen=True)
class Finding:
    mood: Mood
    pair: Pair


class Plain:
    def __init__(self, size):
        self.size = size


class Holder(AbstractAnalysis):
    def analyse_one_segment(self, segment, music):
        return io.StringIO("cannot be stored")


def test_a_plugins_own_types_are_saved_and_the_rest_is_computed_again(tmp_path):
    document = example()
    holder, finding = document.attach(Holder), Finding(Mood.DARK, Pair(Pitch("C"), 2))
    values = [finding, collections.Counter("aab"), Plain(np.int64(3)), np.eye(2), None]
    for start, value in enumerate(values):
        holder.add(TimeSegment(start, start + 1, data=value))
    document.save(tmp_path / "a.cesura")
    data = [segment.data for segment in cesura.open(tmp_path / "a.cesura").front.segments]
    assert data[0] == finding
    assert (data[1].most_common(1), data[2].size) == ([("a", 2)], 3)
    assert data[3].tolist() == [[1, 0], [0, 1]]
    assert data[4].getvalue() == "cannot be stored"


def test_an_array_of_words_does_not_lock_the_analysis(tmp_path):
    document = example()
    document.attach(Holder).add(TimeSegment(0, 1, data=np.array(["I", "V"])))
    document.save(tmp_path / "a.cesura")
    again = cesura.open(tmp_path / "a.cesura")
    assert again.front.segments[0].data.getvalue() == "cannot be stored"


_KEYS = st.none() | st.integers() | st.text() | st.fractions(-99, 99, max_denominator=999)
_VALUES = st.recursive(
    _KEYS
    | st.floats(allow_nan=False)
    | st.binary()
    | st.builds(Pitch.from_midi, st.integers(0, 127)),
    lambda inner: (
        st.lists(inner)
        | st.tuples(inner, inner)
        | st.dictionaries(_KEYS, inner)
        | st.frozensets(_KEYS)
    ),
    max_leaves=12,
)


@given(_VALUES)
def test_values_come_back_equal(value):
    assert Codec().decode(json.loads(json.dumps(Codec().encode(value)))) == value


def test_work_of_a_missing_plugin_is_shown_and_written_back(plugin_folder, tmp_path):
    plugin, path = plugin_folder / "sizes.py", tmp_path / "a.cesura"
    plugin.write_text(REMOVABLE)
    document = example()
    document.attach("removable").run()
    document.save(path)
    original = record(path)["analyses"]
    plugin.unlink()

    without = cesura.open(path)
    assert "“removable” is not installed" in without.notices[0]
    assert [row["label"] for row in without.front.rows()] == [
        row["label"] for row in document.front.rows()
    ]
    with pytest.raises(CesuraError, match="cannot be edited"):
        without.front.reset()
    without.export(tmp_path / "a.png")
    without.save()
    assert record(path)["analyses"] == original

    plugin.write_text(REMOVABLE)
    assert cesura.open(path).front.segments == document.front.segments


@pytest.mark.parametrize(
    "name", ["pathlib:Path", "cesura.music.pitch:re.Scanner", "cesura.document:Document"]
)
def test_a_project_cannot_have_other_types_built(saved, name):
    project = record(saved)
    project["analyses"][0]["segments"][0]["data"] = {"type": name, "fields": {}}
    rewrite(saved, project_json=json.dumps(project))
    assert "is not one of the plugin's or of Cesura's" in cesura.open(saved).notices[0]


def test_a_newer_project_asks_for_an_upgrade(saved):
    rewrite(saved, project_json=json.dumps(record(saved) | {"version": 99}))
    with pytest.raises(FileError, match=r"work\.cesura: it was saved by a newer Cesura"):
        cesura.open(saved)


@pytest.mark.parametrize("keep", [0, 3, 100, -30])
def test_a_project_that_was_cut_short_says_so(saved, keep):
    saved.write_bytes(saved.read_bytes()[:keep])
    with pytest.raises(FileError, match=r"work\.cesura: the project is damaged"):
        cesura.open(saved)


def _mutated(value, chance):
    if isinstance(value, dict | list) and value and chance.random() < 0.9:
        copy, key = (
            value.copy(),
            chance.choice(list(value) if isinstance(value, dict) else range(len(value))),
        )
        copy[key] = _mutated(value[key], chance)
        if chance.random() < 0.05:
            del copy[key]
        return copy
    return chance.choice([None, -1, 10**30, 0.5, float("nan"), "", "1/0", "x", [], [[]], {}, True])


def test_a_mutated_project_opens_usably_or_is_refused(saved, tmp_path):
    chance, whole, refused = random.Random(1), members(saved), 0
    for _ in range(int(os.environ.get("CESURA_FUZZ", 250))):
        name = chance.choice(["project.json", "project.json", "music.json"])
        rewrite(saved, **whole | {name: json.dumps(_mutated(json.loads(whole[name]), chance))})
        try:
            document = cesura.open(saved)
        except FileError:
            refused += 1
        else:
            document.export(tmp_path / "again.cesura")
            document.export(tmp_path / "again.tsv")
    assert refused


@pytest.mark.parametrize(
    ("failing", "number", "cause"),
    [
        ("os.fsync", errno.ENOSPC, "the disk is full"),
        ("pathlib.Path.open", errno.EACCES, "read-only"),
    ],
)
def test_a_failed_save_leaves_the_old_file_whole(saved, monkeypatch, failing, number, cause):
    def fail(*arguments):
        raise OSError(number, os.strerror(number))

    document, old = cesura.open(saved), saved.read_bytes()
    document.analyses[0].add(TimeSegment(Fraction(1, 2), 1))
    with (
        monkeypatch.context() as patch,
        pytest.raises(FileError, match=rf"work\.cesura: .*{cause}"),
    ):
        patch.setattr(failing, fail)
        document.save()
    assert saved.read_bytes() == old
    assert list(saved.parent.iterdir()) == [saved]
    assert document.modified


def test_a_comparison_reopens_as_it_was_left(tmp_path):
    document = example()
    first, comparison, second = map(document.attach, ["segmentation", "comparison", "segmentation"])
    first.set_segments([TimeSegment(0, 3, label="A"), TimeSegment(6, 9, label="B")])
    second.add(TimeSegment(0, 3, label="C"))
    comparison.run()
    comparison.update(comparison.segments[0], comment="ask about this")
    comparison.remove(comparison.segments[1])
    document.save(tmp_path / "a.cesura")
    again = cesura.open(tmp_path / "a.cesura")
    assert again.analysis("comparison").segments == comparison.segments
    again.analyses[2].add(TimeSegment(12, 15, label="D"))
    assert again.analysis("comparison").segments[-1].start == 12


def test_version_1_gets_its_roles_and_inputs():
    document = cesura.open(SAMPLES / "version-1-titles.cesura")
    roles = {each.title: role_of(each) for each in document.analyses}
    assert roles == {
        "Cadences": "cadences",
        "FORM": "form",
        "Mine": "segmentation",
        "Phrases": "phrases",
        "Comparison": "comparison",
    }
    comparison, mine = document.analysis("comparison"), document.analysis("Mine")
    assert comparison.segments[0].comment == "ask"
    mine.rename("Meine")
    mine.update(mine.segments[0], label="A")
    assert comparison.segments == ()


def test_a_quantization_of_version_2_keeps_its_trill_written_out_until_asked():
    analysis = cesura.open(SAMPLES / "version-2-performance.cesura").front
    score = analysis.to_score()
    assert (len(score.notes), score.spanners) == (len(analysis.music.notes), ())
    analysis.configure(signs=True)
    assert analysis.to_score().note("n5").ornament.kind == "trill"


def test_version_3_keeps_the_decisions_about_notes():
    score = cesura.open(SAMPLES / "version-3-performance.cesura").front.to_score()
    note = score.note
    assert (note("n0").staff, note("n1").voice, note("n2").pitch.name) == (2, 2, "Fb")
    assert (note("n3").duration, note("n3").fermata, note("n9").is_grace) == (0.5, True, True)
    assert (note("n8").ornament.kind, note("n12").arpeggio) == ("mordent", True)
    assert score.key_signature_at(0).fifths == -1


def test_the_documents_settings_are_undone_and_saved(saved):
    document, layout = cesura.open(saved), ScoreLayout(forced_breaks=(1,), reduced=True)
    document.change_setting(layout)
    assert document.modified
    document.save_copy(saved)
    assert cesura.open(saved).setting(ScoreLayout) == layout
    document.undo()
    assert (document.setting(ScoreLayout), document.modified) == (ScoreLayout(), False)


def test_work_is_pending_only_in_a_supervised_analysis(tmp_path):
    document = cesura.Document(build_score("C4 D4"))
    document.attach("segmentation")
    document.save(path := tmp_path / "work.cesura")
    project = json.loads(members(path)["project.json"])
    project["analyses"][0]["pending"] = "1"
    rewrite(path, **members(path) | {"project.json": json.dumps(project)})
    assert cesura.open(path).behind == []
