import ast
import inspect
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
from docs.site import public

PUBLIC = set(public.MODULES) - {"cesura.server", "cesura.testing"}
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
                names = [f"{node.module}.{alias.name}" for alias in node.names]
                allowed = public.names() if node.module in PUBLIC else ()
                private += [f"{path.name}: {name}" for name in names if name not in allowed]
    assert private == []


def listed(owner):
    if inspect.ismodule(owner):
        return public.module_members(owner)
    return public.all_members(owner if inspect.isclass(owner) else type(owner))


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
        if not node.attr.startswith("__") and (has_analysis or holder not in ("self", "super")):
            for names, owner in owners.items():
                is_owners = re.fullmatch(names, holder) and hasattr(owner, node.attr)
                if is_owners and node.attr not in listed(owner):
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
