import ast
import importlib
import re
import subprocess
import sys
from pathlib import Path

import pytest

import cesura
import cesura_analyses
from cesura import AbstractAnalysis, TimeSegment
from cesura.music import build_score
from cesura.testing import check_analysis, example
from tests.test_api_reference import NAMED

PUBLIC = [
    "cesura",
    "cesura.corpus",
    "cesura.music",
    "cesura.notation",
    "cesura.query",
    "cesura.sound",
    "cesura.tables",
    "cesura.terms",
    "cesura.tonal",
    "cesura.transcription",
    "cesura_resources",
]
BUILT_INS = Path(cesura_analyses.__file__).parent


def test_importing_cesura_loads_nothing_heavy():
    script = "import sys, cesura; print(*{name.partition('.')[0] for name in sys.modules})"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"PySide6", "verovio", "numpy", "music21", "cesura_analyses"} & set(loaded)


def test_the_built_ins_import_only_what_any_plugin_may():
    private = []
    for path in BUILT_INS.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                modules = [alias.name for alias in node.names if alias.name.startswith("cesura.")]
                private += [f"{path.name}: {module}" for module in modules if module not in PUBLIC]
            elif isinstance(node, ast.ImportFrom) and str(node.module).split(".")[0] == "cesura":
                public = (
                    importlib.import_module(node.module).__all__ if node.module in PUBLIC else ()
                )
                names = [alias.name for alias in node.names if alias.name not in public]
                private += [f"{path.name}: {node.module}.{name}" for name in names]
    assert private == []


def unlisted_attributes(source):
    """Those of analyses, documents, canvases, segments and colours that the reference lacks."""
    owners = {
        "self|super|analysis|source|target|first|second": cesura.SupervisedAnalysis,
        "document": cesura.Document(build_score("C4")),
        "canvas": cesura.Canvas,
        "segment": cesura.Segment,
        "colors": cesura.colors,
    }
    tree, found = ast.parse(source), set()
    classes = [node for node in ast.walk(tree) if isinstance(node, ast.ClassDef)]
    bases = " ".join(ast.unparse(base) for each in classes for base in each.bases)
    has_analysis = re.search("Analysis|Harmony|Segmentation", bases)
    for node in (each for each in ast.walk(tree) if isinstance(each, ast.Attribute)):
        holder = ast.unparse(node.value).removesuffix("()").rpartition(".")[2].lstrip("_")
        is_public = node.attr in NAMED or node.attr.startswith("__")
        if not is_public and (has_analysis or holder not in ("self", "super")):
            for names, owner in owners.items():
                if re.fullmatch(names, holder) and hasattr(owner, node.attr):
                    found.add(ast.unparse(node))
    return found


def test_the_built_ins_use_only_attributes_that_the_reference_lists():
    privileged = "class A(AbstractAnalysis):\n def f(self): self.state, self.document.snapshot"
    assert unlisted_attributes(privileged) == {"self.state", "self.document.snapshot"}
    found = {path: unlisted_attributes(path.read_text("utf-8")) for path in BUILT_INS.rglob("*.py")}
    assert {path.name: names for path, names in found.items() if names} == {}


@pytest.mark.parametrize("name", sorted(cesura.installed_analyses().analyses))
def test_each_built_in_passes_the_check_for_plugins(name):
    check_analysis(name)


class Whole(AbstractAnalysis):
    def compute_segments(self, music):
        return [TimeSegment(0, music.end)]


class BadDrawing(Whole):
    def draw_segment_data(self, segment, canvas):
        canvas.txt("x")


class Forgetful(Whole):
    def analyse_one_segment(self, segment, music):
        self.kept_outside = "something"

    def label_of(self, segment):
        return getattr(self, "kept_outside", "")


@pytest.mark.parametrize(
    ("kind", "complaint"), [(BadDrawing, "txt"), (Forgetful, "differ after saving and reopening")]
)
def test_the_check_finds_faults(kind, complaint):
    with pytest.raises((AssertionError, cesura.CesuraError), match=complaint):
        check_analysis(kind)


def test_a_document_shows_as_its_annotated_score_in_a_notebook():
    document = example()
    document.attach("segmentation").add(TimeSegment(0, 3, label="Antecedent"))
    html = document._repr_html_()
    assert "<svg" in html
    assert "Antecedent" in html
