"""What the hint line and the status bar say."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from cesura import AbstractAnalysis, Document, KeepsScore, MenuItem, Note, Score, SupervisedAnalysis
from cesura.editor.key_map import commands, key_for
from cesura.editor.key_names import key_in_prose
from cesura.editor.menus.items import flattened
from cesura.editor.relations import selected_relations
from cesura.editor.session import Session
from cesura.editor.widgets import DOT


class _Hint(NamedTuple):
    """`key` is as it is written, and `None` for advice that needs none."""

    key: str | None
    what: str


def hint(session: Session, maker: AbstractAnalysis | None = None) -> str:
    """The keys that matter now. `maker` is the analysis that keeps this score up to date."""
    document, front = session.document, session.document.front
    hints = _hints(document, front)
    if front:
        own: list[_Hint] = session.ask(front, lambda: _own_hints(front, front.menu_items()), [])
        hints = [each for each in hints if each.key not in dict(own)]
        writes = isinstance(front, KeepsScore) and document.selection.notes
        hints = hints + own if isinstance(front, SupervisedAnalysis) and not writes else own + hints
    elif isinstance(maker, KeepsScore):
        offered = partial(maker.score_menu_items, document.selection.notes)
        hints = session.ask(maker, lambda: _own_hints(maker, offered()), []) + hints
    if len(document.selection.segment_ids) > 1:
        hints = _of("Relation", {"k": "relate"}) + hints
    if len(document.analyses) > 1:
        hints += _of("Analysis", {"Tab": "next analysis"})
    hints = _of("Help", {"?": "all keys"}) + hints
    return DOT.join(f"{key} {what}" if key else what for key, what in hints if key != "")


def describe_selection(session: Session) -> str:
    document = session.document
    music, selection = document.music, document.selection
    if len(selection.notes) == 1:
        return describe_note(session, selection.notes[0])
    if selection.notes:
        last = max(note.onset for note in selection.notes)
        span = f"{music.describe(selection.start)} to {music.describe(last)}"
        return f"{len(selection.notes)} notes, {span}"
    return "" if selection.cursor is None else f"Cursor at {music.describe(selection.cursor)}"


def describe_note(session: Session, note: Note) -> str:
    music, front = session.document.music, session.document.front
    facts = [str(note.pitch), music.describe(note.onset), music.parts[note.part].name]
    facts.append(note.lyric and f"“{note.lyric}”")
    if front:
        facts.append(session.ask(front, lambda: str(front.describe_note(note) or ""), ""))
    return DOT.join(filter(None, facts))


def _own_hints(owner: AbstractAnalysis, items: Sequence[MenuItem]) -> list[_Hint]:
    return [
        _Hint(key_in_prose(item.key), item.label[:1].lower() + item.label[1:].rstrip("…"))
        for item in flattened(commands(owner.name, items))
        if item.key and item.enabled
    ]


def _of(owner: str, by_default_key: dict[str, str]) -> list[_Hint]:
    """Hints for commands of a menu or an analysis, with the keys that the user has given them."""
    return [_Hint(key_in_prose(key_for(owner, key)), what) for key, what in by_default_key.items()]


def _correcting(defaults: Sequence[str], in_short: str, what: str) -> _Hint:
    """One hint for several keys of the Correct menu."""
    keys = [key_for("Correct", key) for key in defaults]
    return _Hint(in_short if keys == [*defaults] else " ".join(map(key_in_prose, keys)), what)


def _hints(document: Document, front: AbstractAnalysis | None) -> list[_Hint]:
    if selected_relations(document):
        editing = {"F2": "label", "K": "reverse", "Delete": "delete", "}": "next relation"}
        return _of("Relation", editing)
    playing = _of("Play", {"Space": "play"})
    if document.recordings:
        playing += _of("Play", {"w": "switch recording"})
    if not (isinstance(front, SupervisedAnalysis) and front.segments):
        return _segmenting_hints(document, front) + playing
    reopening = _of("Correct", {"Backspace": "reopen"})
    if front.focus is None:
        return reopening + _of("File", {"Ctrl+E": "export", "Ctrl+S": "save"})
    hints = _of("Correct", {"Return": "validate"})
    if front.overrides("proposals"):
        hints.append(_correcting("123456789", "1–9", "choose"))
    if front.entry_starts:
        hints.append(_Hint(None, "or type the label"))
    hints += [_correcting(("Shift+Left", "Shift+Right"), "Shift+←→", "move the end")]
    if front.segment_kinds:
        hints += _of("Correct", {"x": "split", "j": "merge"})
    hints += _of("Correct", {"n": "next doubtful"}) + reopening
    return hints + _of("Play", {"h": "hear"}) + playing


def _segmenting_hints(document: Document, front: AbstractAnalysis | None) -> list[_Hint]:
    selection, hints = document.selection, []
    if front and not front.segments and (front.can_run or front.can_segment):
        hints += _of("Analysis", {"Ctrl+R": "segment automatically"})
    if front and front.selected_segments:
        hints += _of("Segment", {"F2": "label", "Delete": "delete"})
        if selection.notes:
            hints += _of("Segment", {"+": "add the notes", "-": "take them out"})
        if front.can_analyse:
            hints += _of("Analysis", {"a": "analyse", "r": "reset"})
    if selection.notes or selection.cursor is not None:
        hints += _of("Segment", {"s": "segment", "t": "time segment", "m": "marker"})
        if selection.notes and isinstance(document.music, Score):
            hints += _of("marks", {"^": "scale degree", "o": "circle", "T": "text"})
            hints += _of("motifs", {"f": "find"})
    else:
        hints.append(_Hint(None, "click or drag over notes to select them"))
    if front and front.segments:
        hints += _of("Segment", {"]": "next segment"}) + _of("Analysis", {"R": "start afresh"})
    return hints
