"""The document of a score that an analysis has made, and its later versions."""

from __future__ import annotations

from dataclasses import replace
from hashlib import sha256
from pathlib import Path

from cesura.document.document import Document
from cesura.document.project import read_project, write_project
from cesura.document.settings import MadeBy
from cesura.errors import CesuraError
from cesura.framework import AbstractAnalysis, SupervisedAnalysis
from cesura.framework.editing import SegmentEditor, change
from cesura.framework.segment_kinds import in_order
from cesura.music import Music, Score
from cesura.source import Source

_NAME, _EARLIER = " (score)", " (earlier score)"


def maker_id(analysis: AbstractAnalysis) -> str:
    """It is the same after saving and opening, wherever the file has moved."""
    source = analysis.document.source
    digest = sha256(source.data or repr(source.music.notes).encode()).hexdigest()[:16]
    peers = [each for each in analysis.document.analyses if each.name == analysis.name]
    return f"{digest} {analysis.name} {peers.index(analysis)}"


def score_document(analysis: AbstractAnalysis, score: Music) -> Document:
    """Named after the music that was analysed, and not saved yet."""
    source = analysis.document.source
    name = Path(source.name).stem or source.music.title or "Untitled"
    document = Document(Source(score, name.replace("/", "-") + _NAME))
    document.change_setting(MadeBy(maker_id(analysis)))
    document.forget_history()
    document.mark_unsaved(None)
    return document


def later_version(old: Document, score: Music) -> Document | None:
    """`score` with the work that was done on `old`, or `None` if that would not fit it."""
    source = Source(score, old.source.name)
    if not (old.analyses or old.recordings):
        new = Document(source)
        for setting in old.snapshot.settings.values():
            new.change_setting(setting)
        new.forget_history()
    elif _keeps_its_places(old.music, score):
        path = (old.path or Path(old.name)).absolute()
        try:
            saved = write_project(old, path.parent)
            new, notices = read_project(saved, str(path), lambda _: Document(source))
            if notices:
                return None
            with new.edit("Open"):
                for before, after in zip(old.analyses, new.analyses, strict=True):
                    _follow_the_notes(before, after)
        except CesuraError:
            return None
        new.forget_history()
    else:
        return None
    new.mark_unsaved(old.path)
    return new


def set_aside(document: Document) -> None:
    """Make it a score like any other, which no analysis writes again."""
    document.source = replace(document.source, name=document.source.name.replace(_NAME, _EARLIER))
    document.change_setting(MadeBy())
    document.forget_history()


def _follow_the_notes(before: AbstractAnalysis, after: AbstractAnalysis) -> None:
    """Keep the segments on their notes, and analyse again those whose notes are not as they were.

    Chords are named by their indices, which shift when notes become graces or go into a sign.
    """
    old, music, editor = before.music, after.music, SegmentEditor(after)
    segments, changed = [], set()
    for was in before.segments:
        if (carried := was.carried_over(old, music)) is None:
            raise CesuraError("The notes of a segment are gone.")
        segments.append(editor.stored(was) if carried == was else carried.placed(music))
        if segments[-1].notes(music) != was.notes(old) and not (was.validated or was.corrected):
            changed.add(was.id)
    if tuple(segments) != after.segments:
        change(after, segments=tuple(in_order(segments, music)))
    if not isinstance(after, SupervisedAnalysis):
        editor.refresh(each for each in after.segments if each.id in changed)


def _keeps_its_places(old: Music, new: Music) -> bool:
    if not (isinstance(old, Score) and isinstance(new, Score)) or old.measures != new.measures:
        return False
    shared = (note for note in old.notes if new.has_note(note.id))
    return all(abs(new.note(note.id).onset - note.onset) < 1 for note in shared)
