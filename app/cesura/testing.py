"""A check that any analysis can be put through, for plugin authors' tests."""

from __future__ import annotations

import tempfile
import warnings
from collections.abc import Iterable
from dataclasses import fields
from os import PathLike
from pathlib import Path
from typing import Any

import cesura
import cesura_resources
from cesura import (
    AbstractAnalysis,
    Document,
    FollowsRecordings,
    Music,
    Selection,
    SupervisedAnalysis,
    colors,
)
from cesura.document.project.records import record_of, restore_into
from cesura.framework.inputs import inputs_of, needs_of

__all__ = ["check_analysis", "example"]

_EXAMPLES = ("song.musicxml", "performance.mid")


def example(name: str = "song.musicxml") -> Document:
    """Open a bundled example: also `chorale.krn`, `prelude.musicxml` or `performance.mid`.

    `cesura_resources.path("examples", name)` is its file.
    """
    return cesura.open(cesura_resources.path("examples", name))


def check_analysis(
    analysis: type[AbstractAnalysis] | str,
    music: Iterable[Music | str | PathLike[str]] | None = None,
    **parameters: Any,
) -> None:
    """Run, edit, draw, save, reload and undo an analysis. Raises if any of it goes wrong.

    By default on a bundled song and a bundled performance, where it is compatible with them.
    One that follows recordings gets the score's own MIDI export as a recording.
    What is probably a mistake, such as a misspelt hook or an invalid colour, gives a warning.
    """
    kind = cesura.installed_analyses().analyses[analysis] if isinstance(analysis, str) else analysis
    if music is None:
        documents = [example(name) for name in _EXAMPLES]
    else:
        documents = [Document(m) if isinstance(m, Music) else cesura.open(m) for m in music]
    documents = [each for each in documents if kind.attached_to(each).compatible_with(each.music)]
    _require(
        documents, f"{kind.name} is compatible with none of the music; pass some that suits it"
    )
    said: list[str] = []
    for document in documents:
        document.notices.clear()
        try:
            with tempfile.TemporaryDirectory() as folder:
                _check_on(document, kind, parameters, Path(folder))
        finally:
            for notice in (each for each in document.notices if each not in said):
                said.append(notice)
                warnings.warn(notice, stacklevel=2)


def _check_on(
    document: Document, kind: type[AbstractAnalysis], parameters: dict[str, Any], folder: Path
) -> None:
    if issubclass(kind, FollowsRecordings) and not document.recordings:
        document.export(folder / "played.mid", [])
        document.recordings.add(folder / "played.mid")
        document.forget_history()
    before, analysis = document.snapshot, document.attach(kind, **parameters)
    analysis.run()
    if not analysis.segments and not analysis.can_run:
        document.select(Selection(analysis.music.notes[:4]))
        analysis.make_segment()
    ran = _results(analysis)
    if analysis.segments:
        analysis.update(analysis.segments[0], comment="checked")
        if isinstance(analysis, SupervisedAnalysis):
            analysis.validate()
        analysis.segment_menu_items(analysis.segments[0])
    for segment in analysis.segments:
        if not colors.is_valid(color := analysis.color_of(segment)):
            document.notify(f"{analysis.title}: {color!r} is not a colour; write it like #0072b2.")
    for role in needs_of(kind).keys() - inputs_of(analysis).keys():
        if not analysis.overrides("pick_input"):
            document.notify(f"{analysis.title} needs {role!r}, which is no installed analysis.")
    analysis.menu_items()
    analysis.summary()
    document.export(folder / "drawn.svg", [analysis])
    _check_reloading(analysis, document, folder / "saved.cesura")

    edited, seen = _results(analysis), []
    while document.undo() and analysis in document.analyses:
        seen.append(_results(analysis))
    _require(document.snapshot == before, "undoing everything does not give back the start")
    _require(ran in (edited, *seen), "undo does not restore the results: is some data mutated?")
    while document.redo():
        pass
    _require(_results(analysis) == edited, "redo does not restore the results")


def _check_reloading(analysis: AbstractAnalysis, document: Document, path: Path) -> None:
    document.save_copy(path)
    reopened = cesura.open(path)
    saved = reopened.analyses[-1]
    # The class under test need not be the installed one of that name.
    twin = type(analysis).attached_to(reopened)
    restore_into(twin, record_of(saved), saved.state)
    _require(_results(twin) == _results(analysis), "the results differ after saving and reopening")
    for field in fields(analysis.parameters):
        same = getattr(twin.parameters, field.name) == getattr(analysis.parameters, field.name)
        _require(same, f"the parameter {field.name} differs after saving and reopening")
    reopened.export(path.with_suffix(".svg"), [twin])


def _results(analysis: AbstractAnalysis) -> list[dict[str, str]]:
    rows = analysis.rows()
    _require(
        all({"start", "end", "label"} <= row.keys() for row in rows),
        "a row lacks start, end or label",
    )
    return [{name: str(value) for name, value in row.items()} for row in rows]


def _require(condition: object, complaint: str) -> None:
    if not condition:
        raise AssertionError(complaint)
