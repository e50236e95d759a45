"""A piece of music with its analyses: what the editor, the command line and scripts all drive."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from cesura.document.layers import attach_layers, layers_of
from cesura.document.running import run_analyses
from cesura.document.timing import (
    measured_in,
    read_along,
    unfolded,
    unfolding_for,
    without_measurements,
)
from cesura.document.workspace import Workspace
from cesura.errors import CesuraError, FileError
from cesura.files.disk import read_file, write_atomically
from cesura.files.input_file import InputFile
from cesura.formats.exporting import write
from cesura.formats.identify import score_format
from cesura.formats.labels.layer import Layer
from cesura.formats.opening import parse
from cesura.formats.registry import Format, format_for
from cesura.framework import AbstractAnalysis
from cesura.music import Music, Score
from cesura.sound.recording import Recording
from cesura.source import Source

Pathname = str | PathLike[str]
Analyses = Iterable[AbstractAnalysis | str] | None


class Document(Workspace):
    """Use `cesura.open` for a file, and `Document(music)` for music made in code.

    `path` is the project file, once there is one. `notices` say how files were read, and what
    an export left out.
    """

    def __init__(self, source: Source | Music) -> None:
        super().__init__(source)
        self.path: Path | None = None
        self.notices = list(self.source.notices)
        self._saved: object = {}

    @property
    def name(self) -> str:
        """The name of the project file or, until there is one, of the score."""
        if self.path:
            return self.path.name
        return Path(self.source.name).name or self.music.title or "Untitled"

    @property
    def modified(self) -> bool:
        """Whether it has changes that are not saved."""
        return self.snapshot != self._saved

    def save(self, path: Pathname | None = None) -> None:
        """Write the project, to `path` or to where it was last saved."""
        target = Path(path) if path else self.path
        if target is None:
            raise CesuraError("This document has no project file yet; give a path.")
        self._follow_lazy_analyses()
        with self.edit("Save"):
            self.save_copy(target)
            self.path = target
            self.mark_saved()

    def mark_saved(self) -> None:
        """Treat the document as it is now as nothing that could be lost."""
        self._follow_lazy_analyses()
        self._saved = self.snapshot

    def mark_unsaved(self, path: Path | None) -> None:
        """Treat what was opened as unsaved work that belongs in `path`."""
        self.path, self._saved = path, None

    def save_copy(self, path: Pathname) -> None:
        """Write the project, and leave `path` and `modified` as they are."""
        from cesura.document.project import write_project

        self.require_whole()
        self._follow_lazy_analyses()
        with self.edit("Save"):
            write_atomically(Path(path), write_project(self, Path(path).parent))

    def export(self, path: Pathname, analyses: Analyses = None, **options: Any) -> list[Path]:
        """Write the visible analyses, or the given ones, in the format of the extension.

        Returns the files written: pictures of several pages may need one each.
        WAV and MIDI can `take` or `skip` the `repeats=`, and timed labels follow a `recording=`.
        """
        path, format = Path(path), format_for(path)
        if format.kind == "project":
            self.catch_up()
            self.save_copy(path)
            return [path]
        try:
            pages = self.render(format, analyses, **options)
        except CesuraError as error:
            raise error if isinstance(error, FileError) else FileError(path, str(error)) from None
        if format.name in ("svg", "png"):
            from cesura.engraving.printing.page_files import write_page_files

            return write_page_files(path, pages, self.notify)
        write_atomically(path, pages[0])
        return [path]

    def render(self, format: Format, analyses: Analyses = None, **options: Any) -> list[bytes]:
        """What `export` writes."""
        self.require_whole()
        chosen = self._chosen(analyses)
        with self.edit("Export"):
            if format.kind == "picture":
                from cesura.engraving.printing import write_pages

                return write_pages(format.name, self, chosen, **options)
            if format.kind == "music" and (made := self._score_made_by(chosen)):
                source, layers = Source(made, self.source.name), []
            else:
                source = self.source
                layers = without_measurements(self.layers(chosen), format, self.notify)
            repeats, which = options.pop("repeats", "written"), options.pop("recording", None)
            recording = None if which is None else self.recordings[which]
            layers = [measured_in(layer, recording) for layer in layers] if recording else layers
            if unfolding := unfolding_for(format, source.music, repeats, recording):
                source = Source(unfolding.score, source.name)
                layers = [unfolded(layer, unfolding, self.notify) for layer in layers]
            data, notices = write(format, source, layers, **options)
        for notice in notices:
            self.notify(notice)
        return [data]

    def layers(self, analyses: Analyses = None) -> list[Layer]:
        """The visible analyses, or the given ones, as plain rows."""
        return layers_of(self._chosen(analyses))

    def import_annotations(
        self, path: Pathname | None = None, recording: Recording | str | int | None = None
    ) -> list[AbstractAnalysis]:
        """Make analyses of an annotation file, a project or, with no path, the score's own labels.

        Given a `recording`, the seconds of JAMS or of timed labels are those of its file.
        """
        from cesura.formats.importing import layers_in_score, read_annotations

        if path and Path(path).suffix.lower() == ".cesura":
            layers = self._layers_of_project(Path(path))
        elif path and recording is not None:
            layers = read_along(path, self.music, self.recordings[recording])
        else:
            layers = read_annotations(path, self.music) if path else layers_in_score(self.source)
        if not layers:
            raise FileError(path or self.name, "there are no labels in it")
        try:
            with self.edit("Import"):
                imported = attach_layers(self, layers, Path(path).name if path else "in the score")
        except CesuraError as error:
            raise FileError(path or self.name, str(error)) from error
        self.notices += [notice for layer in layers for notice in layer.notices]
        return imported

    def run(
        self, names: Sequence[str], settings: Mapping[str, str] | None = None
    ) -> list[AbstractAnalysis]:
        """Attach and run analyses in order, as `cesura analyse` does.

        A setting `KEY` goes to each that has such a parameter, and `NAME.KEY` to that one alone.
        What an analysis needs is run before it, and can be given settings by its role.
        `segments=OTHER` takes the segments of another analysis, which is run if it is not there.
        """
        with self.edit("Run"):
            return run_analyses(self, names, settings or {})

    def _repr_html_(self) -> str:
        """In a notebook, the annotated score."""
        from cesura.engraving.printing import notebook_html

        return notebook_html(self, self._chosen(None))

    def __repr__(self) -> str:
        titles = ", ".join(analysis.title for analysis in self.analyses) or "no analyses"
        return f"<Document {self.name!r}: {titles}>"

    def _follow_lazy_analyses(self) -> None:
        """The editor saves at once, and the project says what has yet to follow."""
        if not self.interactive:
            self.catch_up()

    def _layers_of_project(self, path: Path) -> list[Layer]:
        other = open(path)
        if _sounding(other.music) != _sounding(self.music):
            advice = "open it, and export its labels as RomanText, which goes by bar and beat"
            raise FileError(path, f"this project has other notes; {advice}")
        return [layer for layer in other.layers() if layer.rows]

    def _chosen(self, analyses: Analyses) -> list[AbstractAnalysis]:
        if analyses is None:
            analyses = [analysis for analysis in self.analyses if analysis.visible]
        elif isinstance(analyses, str | AbstractAnalysis):
            analyses = [analyses]
        self.catch_up()
        return [self.analysis(each) if isinstance(each, str) else each for each in analyses]

    def _score_made_by(self, analyses: list[AbstractAnalysis]) -> Music | None:
        """Among other analyses of a score, the user's own notation comes first."""
        if isinstance(self.music, Score) and len(analyses) > 1:
            return None
        front_first = sorted(analyses, key=lambda analysis: analysis is not self.front)
        return next(filter(None, (analysis.to_score() for analysis in front_first)), None)


class FirstBars(Document):
    """The editor's document from when the first bars of a long score are read."""

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self._is_partial, self.notices = True, []

    def complete(self, whole: Source, ids: Mapping[str, str]) -> None:
        """`ids` are those of `first_bars.ids_in_the_whole`."""
        self._take_whole(whole, ids)


def open(
    path: Pathname, movement: int = 1, midi_as: Literal["auto", "score", "performance"] = "auto"
) -> Document:
    """Open a score, a MIDI file or a project. `movement` counts the file's tunes from 1."""
    path = Path(path)
    file, format = _identified(path)
    if format.kind == "project":
        from cesura.document.project import read_project

        document, notices = read_project(file.data, str(path), Document)
        document.notices = notices
        document.path = path
        document.mark_saved()
        return document
    return Document(replace(parse(file, format, movement, midi_as=midi_as), name=str(path)))


def _sounding(music: Music) -> list[tuple[object, ...]]:
    """With the ids, by which marks and motifs name their notes."""
    return [(note.id, note.onset, note.pitch.midi) for note in music.notes]


def _identified(path: Path) -> tuple[InputFile, Format]:
    data = read_file(path)
    try:
        file = InputFile(data, str(path))
        return file, score_format(file)
    except FileError as error:
        if path.suffix.lower() == ".cesura" and "limit" not in error.cause:
            raise FileError(path, f"the project is damaged: {error.cause}") from error
        raise
