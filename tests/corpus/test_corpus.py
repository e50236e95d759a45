import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import cesura_resources
from cesura import CesuraError
from cesura.corpus import analyse_corpus, find_scores
from cesura.corpus.files import output_names

SONG = cesura_resources.path("examples", "song.musicxml")
FRAGILE = """
import os
from cesura import AbstractAnalysis, TimeSegment


class Fragile(AbstractAnalysis):
    def compute_segments(self, music):
        if "crash" in self.document.name:
            os._exit(3)
        if "raise" in self.document.name:
            raise KeyError("oops")
        return [TimeSegment(0, 1, label=os.environ["OPENBLAS_NUM_THREADS"])]
"""


@pytest.fixture
def folder(tmp_path):
    for name in ("bach/score.musicxml", "wolf/score.musicxml", "wolf/SONG.XML", ".git/x.xml"):
        (tmp_path / "in" / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(SONG, tmp_path / "in" / name)
    (tmp_path / "in/bad.mxl").write_text("not a score")
    (tmp_path / "in/README.txt").write_text("Songs")
    return tmp_path / "in"


def test_a_bad_file_is_reported_and_equal_names_are_kept_apart(folder):
    with ThreadPoolExecutor(2) as executor:
        outcomes = analyse_corpus(folder, "phrases", folder / "out", "csv", executor=executor)
        assert executor.submit(int).result() == 0
    assert sorted(path.name for path in (folder / "out").iterdir()) == [
        "SONG.csv",
        "bach-score.csv",
        "wolf-score.csv",
    ]
    (error,) = [outcome.error for outcome in outcomes if outcome.error]
    assert error.startswith(f"{folder / 'bad.mxl'}: this is not MusicXML")


def test_resuming_does_what_is_missing_or_out_of_date(folder):
    out = folder / "out"
    analyse_corpus(folder, "segmentation", out, "musicxml")
    (out / "SONG.musicxml").unlink()
    os.utime(out / "bach-score.musicxml", (0, 0))
    outcomes = analyse_corpus(folder, "segmentation", out, "musicxml", resume=True)
    assert [outcome.output.name for outcome in outcomes if outcome.skipped] == [
        "wolf-score.musicxml"
    ]
    assert len(list(out.iterdir())) == 3


def test_a_score_is_never_overwritten_by_its_result(folder):
    (outcome,) = analyse_corpus(folder / "bach", "segmentation", folder / "bach", "musicxml")
    assert "would overwrite" in outcome.error
    assert outcome.source.read_bytes() == SONG.read_bytes()


def test_a_crashed_worker_costs_only_its_own_score(tmp_path, plugin_folder, monkeypatch):
    monkeypatch.delenv("OPENBLAS_NUM_THREADS", raising=False)
    (plugin_folder / "fragile.py").write_text(FRAGILE)
    files = [shutil.copy(SONG, tmp_path / f"{name}.xml") for name in ("a", "crash", "raise", "z")]
    a, crash, raised, z = analyse_corpus(files, "fragile", tmp_path / "out", jobs=2)
    assert "crashed" in crash.error
    assert "KeyError: 'oops'" in raised.error
    assert a.output.read_text() == z.output.read_text()
    assert a.output.read_text().splitlines()[1].startswith("0\t1\t1\t")
    assert "OPENBLAS_NUM_THREADS" not in os.environ


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(("harmonie", "tsv"), "harmonie"), (("phrases", "doc"), "extension")],
)
def test_a_mistake_that_would_fail_every_score_stops_the_run(folder, arguments, message):
    with pytest.raises(CesuraError, match=message):
        analyse_corpus(folder, arguments[0], folder / "out", arguments[1])
    assert not (folder / "out").exists()


def test_names_are_distinct_whatever_the_file_system():
    files = ["a/x.mxl", "a/x.mei", "b/X.mxl", "b-x.mxl", "c/d/y.krn", "e/d/y.krn"]
    assert output_names([Path(name) for name in files]) == [
        *("a-x-mxl", "a-x-mei", "b-X", "b-x~2", "c-d-y", "e-d-y")
    ]


def test_a_folder_that_cannot_be_read_is_reported(folder, monkeypatch):
    scandir = os.scandir

    def refusing(path):
        if Path(path).name == "wolf":
            raise PermissionError(13, "Permission denied", path)
        return scandir(path)

    monkeypatch.setattr(os, "scandir", refusing)
    errors = {o.source.name: o.error for o in analyse_corpus(folder, "phrases", folder / "out")}
    assert errors["wolf"].startswith(f"{folder / 'wolf'}: ") and not errors["score.musicxml"]


@pytest.mark.skipif(os.name == "nt", reason="Windows lets few users make links")
def test_linked_folders_are_searched_once(tmp_path):
    (elsewhere := tmp_path / "elsewhere").mkdir()
    (corpus := tmp_path / "corpus").mkdir()
    shutil.copy(SONG, elsewhere)
    (corpus / "songs").symlink_to(elsewhere)
    (elsewhere / "back").symlink_to(corpus)
    assert find_scores([corpus]) == [corpus / "songs" / "song.musicxml"]
