"""The `marks` analysis: what an analyst pencils onto the notes."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from cesura import (
    AbstractAnalysis,
    Canvas,
    CesuraError,
    Form,
    LaneStyle,
    MenuItem,
    Music,
    Note,
    NotesSegment,
    Score,
    Segment,
    colors,
    parameter,
)
from cesura.tonal import Key
from cesura_analyses.marks import kinds
from cesura_analyses.marks.degrees import degree_of, parse_degree, split_degrees

_KEY_FOR_KIND = {
    "circle": "o",
    "parentheses": "O",
    "box": "X",
    "bracket": "",
    "slur": "u",
    "dashed-slur": "U",
    "line": "L",
    "arrow": "W",
}


@dataclass(frozen=True)
class _Degrees:
    degrees: str = parameter("", help="One for each note: 5, b6, #4. Leave it empty for none.")


@dataclass(frozen=True)
class _Text:
    text: str = parameter("", help="For example P, N or APP. Leave it empty for none.")


class Marks(AbstractAnalysis):
    """Scale degrees, text, circles, boxes, slurs and arrows on notes; see the Notes menu.

    The data of a segment is its kind of mark, and its label the text.
    """

    name = role = "marks"
    display_title = "Marks on notes"
    segment_class = NotesSegment
    segment_kinds = ()
    lane_style = LaneStyle(tint=False, name=False, worksheet="hidden")

    def compatible_with(self, music: Music) -> bool:
        return isinstance(music, Score)

    def mark(self, kind: str, notes: Note | Iterable[Note], label: str = "") -> list[Segment]:
        """Put a mark of that `kind` on notes, and return the marks that were made.

        Depending on the kind, it marks each note, all of them together, or the first and the last.
        It replaces a mark of that kind on the same notes.
        """
        label = parse_degree(label) if kind == "degree" else label
        if kind == "text" and not label.strip():
            raise CesuraError("A text needs some words.")
        made = []
        with self.edit(f"Add {kind}"):
            for group in _groups(kind, [notes] if isinstance(notes, Note) else list(notes)):
                if old := self._find(kinds.RINGS if kind in kinds.RINGS else [kind], group):
                    made.append(self.update(old, data=kind, label=label or old.label))
                else:
                    made.append(self.add(NotesSegment(group, data=kind, label=label)))
        return made

    def degree_of(self, note: Note) -> str:
        """The note's degree in the key that a harmonic analysis gives there, if there is one."""
        for analysis in reversed(self.document.analyses):
            segment = analysis.role in ("harmony", "key") and analysis.segment_at_time(note.onset)
            if segment and (key := analysis.row(segment).get("key")):
                return degree_of(note.pitch, Key.parse(key))
        return ""

    # Hooks

    def init_segment(self, segment: Segment, music: Music) -> Segment | None:
        return None if segment.data else replace(segment, data=_likely_kind(segment, music))

    def color_of(self, segment: Segment) -> str:
        return segment.color or colors.INK

    def draw_segment(self, segment: Segment, canvas: Canvas) -> None:
        if notes := segment.notes(self.music):
            kind = segment.data or _likely_kind(segment, self.music)
            kinds.draw_mark(canvas, kind, notes, segment.label)

    def draw_segment_data(self, segment: Segment, canvas: Canvas) -> None:
        """Draw nothing more: the mark itself shows its kind."""

    def describe_note(self, note: Note) -> str:
        around = self.segments_between(note.onset, note.end)
        return ", ".join(self.label_of(each) for each in around if note in each.notes(self.music))

    def summary(self) -> str:
        count = len(self.segments)
        return f"{count} mark{'s' * (count != 1)}. Select notes, and see the Notes menu."

    def row(self, segment: Segment) -> dict[str, Any]:
        return super().row(segment) | {"kind": segment.data}

    def segment_from_row(self, row: Mapping[str, Any], music: Music) -> Segment:
        segment = super().segment_from_row(row, music).placed(music)
        kind = next((each for each in (row.get("kind"), segment.label) if each in kinds.KINDS), "")
        return replace(segment, data=kind or _likely_kind(segment, music))

    def note_menu_items(self) -> list[MenuItem]:
        return [
            MenuItem("Scale degree…", self._ask_degrees, "^"),
            MenuItem("Text…", self._ask_text, "T"),
            *(
                MenuItem(kinds.KINDS[k], partial(self._toggle, k), key)
                for k, key in _KEY_FOR_KIND.items()
            ),
        ]

    def segment_menu_items(self, segment: Segment) -> list[MenuItem]:
        family = next((each for each in kinds.FAMILIES if segment.data in each), {})
        others = [
            MenuItem(title, partial(self.update, segment, data=kind), checked=kind == segment.data)
            for kind, title in family.items()
            if segment.label or kind not in ("degree", "text")
        ]
        return [MenuItem("Draw as", children=others)]

    # The keys

    def _selected_notes(self) -> list[Note]:
        if not (notes := [note for note in self.selection.notes if self.music.has_note(note.id)]):
            raise CesuraError("Select the notes to mark first.")
        return sorted(notes, key=_early_and_high)

    def _find(self, wanted: Collection[str], notes: Sequence[Note]) -> Segment | None:
        """The mark of one of the `wanted` kinds that is on exactly these notes."""
        near = self.segments_between(notes[0].onset, notes[0].onset + 1)
        same = (s for s in near if s.data in wanted and set(s.notes(self.music)) == set(notes))
        return next(same, None)

    def _toggle(self, kind: str) -> None:
        """Mark the selected notes or, if they have that mark already, take it away."""
        notes = self._selected_notes()
        there = [self._find([kind], group) for group in _groups(kind, notes)]
        if all(there):
            self.remove(*filter(None, there))
        else:
            self._show(self.mark(kind, notes))

    def _show(self, made: Sequence[Segment]) -> None:
        self.visible = True
        if self.document.front is self:
            self.select(made)

    def _ask_degrees(self) -> None:
        notes = self._selected_notes()
        old = [self._find(["degree"], [note]) for note in notes]
        offered = [s.label if s else self.degree_of(n) for n, s in zip(notes, old, strict=True)]

        def accept(values: _Degrees) -> None:
            if not (typed := split_degrees(values.degrees)):
                self.remove(*filter(None, old))
                return
            if len(typed) not in (1, len(notes)):
                raise CesuraError(f"There are {len(typed)} degrees for {len(notes)} selected.")
            pairs = zip(notes, typed * len(notes), strict=False)
            self._show([each for note, text in pairs for each in self.mark("degree", note, text)])

        text = " ".join(offered).replace("^", "") if all(offered) else ""
        self.show(Form("Scale degree", _Degrees(text), accept))

    def _ask_text(self) -> None:
        """Ask for a text. It goes to the slur, box or circle of the notes, if they have one."""
        notes = self._selected_notes()
        wholes = [self._find(kinds.AROUND_NOTES, notes)]
        wholes += [self._find(kinds.BETWEEN_NOTES, _ends(notes))] if len(notes) > 1 else []
        if whole := next(filter(None, wholes), None):
            targets: list[tuple[Note, Segment | None]] = [(notes[0], whole)]
        else:
            targets = [
                (n, self._find(["text"], [n]) or self._find(kinds.RINGS, [n])) for n in notes
            ]

        def accept(values: _Text) -> None:
            text, made = values.text.strip(), []
            for note, old in targets:
                if old and (text or old.data != "text"):
                    made.append(self.update(old, label=text))
                elif old:
                    self.remove(old)
                elif text:
                    made += self.mark("text", note, text)
            self._show(made)

        first = targets[0][1]
        self.show(Form("Text", _Text(first.label if first else ""), accept))


def _early_and_high(note: Note) -> tuple[float, int]:
    return float(note.onset), -note.pitch.midi


def _ends(notes: Sequence[Note]) -> list[Note]:
    """The top notes of the first and the last chord, or the outer notes of a single chord."""
    ordered = sorted(notes, key=_early_and_high)
    last = next(note for note in ordered if note.onset == ordered[-1].onset)
    return [ordered[0], ordered[-1] if last is ordered[0] else last]


def _groups(kind: str, notes: Sequence[Note]) -> list[list[Note]]:
    """The notes of each mark that a kind makes of these."""
    if kind not in kinds.KINDS:
        raise CesuraError(f"{kind!r} is no kind of mark: use {', '.join(kinds.KINDS)}.")
    if kind in kinds.ON_ONE_NOTE or not notes:
        return [[note] for note in notes]
    if kind in kinds.AROUND_NOTES:
        return [sorted(notes, key=_early_and_high)]
    if len(notes) < 2:
        raise CesuraError("Select two notes to join: click one, and Ctrl-click the other.")
    return [_ends(notes)]


def _likely_kind(segment: Segment, music: Music) -> str:
    if len(segment.notes(music)) > 1 or not segment.label:
        return "box"
    return "degree" if segment.label.startswith("^") else "text"
