"""What the hint line and the status bar say."""

from cesura import AbstractAnalysis, Document, MenuItem, Note, Score, SupervisedAnalysis
from cesura.editor.key_names import key_text
from cesura.editor.menus.items import flattened
from cesura.editor.relations import selected_relations
from cesura.editor.session import Session
from cesura.editor.widgets import DOT


def hint(session: Session) -> str:
    """The keys that matter now."""
    document, front = session.document, session.document.front
    keys = _keys(document, front)
    if front:
        items: list[MenuItem] = session.ask(front, lambda: list(flattened(front.menu_items())), [])
        own = [
            (item.key, item.label[:1].lower() + item.label[1:].rstrip("…"))
            for item in items
            if item.key and item.enabled
        ]
        keys = [each for each in keys if each[0] not in dict(own)]
        keys = keys + own if isinstance(front, SupervisedAnalysis) else own + keys
    if len(document.selection.segment_ids) > 1:
        keys.insert(0, ("k", "relate"))
    if len(document.analyses) > 1:
        keys.append(("Tab", "next analysis"))
    shown = [("?", "all keys"), *keys]
    return DOT.join(f"{_written(key)} {what}".strip() for key, what in shown)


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


def _written(key: str) -> str:
    is_plain = len(key) == 1 and not key.isupper()
    return key if is_plain or not key_text(key) else key_text(key).replace("Return", "Enter")


def _keys(document: Document, front: AbstractAnalysis | None) -> list[tuple[str, str]]:
    selection = document.selection
    playing = [("Space", "play"), *[("w", "switch recording")] * bool(document.recordings)]
    if selected_relations(document):
        return [("F2", "label"), ("K", "reverse"), ("Delete", "delete"), ("}", "next relation")]
    if isinstance(front, SupervisedAnalysis) and front.segments:
        if front.focus is None:
            return [("Backspace", "reopen"), ("Ctrl+E", "export"), ("Ctrl+S", "save")]
        keys = [("Return", "validate")]
        keys += [("1–9", "choose")] * front.overrides("proposals")
        keys += [("", "or type the label")] * bool(front.entry_starts)
        keys += [("Shift+←→", "move the end")]
        keys += [("x", "split"), ("j", "merge")] * bool(front.segment_kinds)
        keys += [("n", "next doubtful"), ("Backspace", "reopen")]
        return [*keys, ("h", "hear"), *playing]
    keys = []
    if front and not front.segments and (front.can_run or front.can_segment):
        keys.append(("Ctrl+R", "segment automatically"))
    if front and front.selected_segments:
        keys += [("F2", "label"), ("Delete", "delete")]
        if selection.notes:
            keys += [("+", "add the notes"), ("-", "take them out")]
        if front.can_analyse:
            keys += [("a", "analyse"), ("r", "reset")]
    if selection.notes or selection.cursor is not None:
        keys += [("s", "segment"), ("t", "time segment"), ("m", "marker")]
        if selection.notes and isinstance(document.music, Score):
            keys += [("^", "scale degree"), ("o", "circle"), ("T", "text"), ("f", "find")]
    else:
        keys.append(("", "click or drag over notes to select them"))
    if front and front.segments:
        keys += [("]", "next segment"), ("R", "start afresh")]
    return [*keys, *playing]
