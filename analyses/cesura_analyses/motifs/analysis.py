"""The `motifs` analysis: several motifs, whose occurrences the user accepts or rejects."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from functools import lru_cache, partial
from itertools import count, product
from string import ascii_lowercase
from typing import Any, cast

from cesura import (
    AbstractAnalysis,
    Canvas,
    CesuraError,
    Figure,
    Form,
    LaneStyle,
    MenuItem,
    Music,
    Note,
    NotesSegment,
    Pointer,
    Score,
    Segment,
    colors,
    parameter,
    with_changes,
)
from cesura_analyses.motifs.chart import Entry, chart
from cesura_analyses.motifs.discovery import salient_patterns
from cesura_analyses.motifs.freedom import Freedom
from cesura_analyses.motifs.search import occurrences
from cesura_analyses.motifs.wording import Derivation, derivation, is_automatic

_SHAPES = {"Brackets along the staff": "brackets", "Boxes around the notes": "boxes"}


@dataclass(frozen=True)
class Motif:
    """A named motif: its notes, what may vary in it, and the occurrences that were rejected."""

    name: str
    note_ids: tuple[str, ...]
    freedom: Freedom
    color: str
    rejected: frozenset[frozenset[str]] = frozenset()


@dataclass(frozen=True)
class _Name:
    name: str = parameter("", help="The answers to a motif called subject are labelled answer.")


class Motifs(AbstractAnalysis):
    """Select notes and find them everywhere, or see the piece's most salient repeated patterns.

    `memory` holds the motifs. The data of an occurrence is the name of its motif, and it is
    `validated` once the user has accepted it.
    """

    name = "motifs"
    role = name
    segment_class = NotesSegment
    segment_kinds = ()
    lane_style = LaneStyle(tint=False, name=False)

    @dataclass(frozen=True)
    class Parameters(Freedom):
        proposals: int = parameter(
            3,
            label="Motifs to propose",
            minimum=1,
            maximum=12,
            help="How many patterns to look for if no notes are given.",
        )
        notes: tuple[str, ...] = parameter((), label="Note ids", help="A motif to start from.")

    def __init__(self) -> None:
        self._derivation = lru_cache(1024)(derivation)

    @property
    def motifs(self) -> tuple[Motif, ...]:
        """The motifs, oldest first."""
        return self.memory or ()

    def compatible_with(self, music: Music) -> bool:
        return isinstance(music, Score)

    def compute_and_analyse_segments(self, music: Music) -> list[Segment]:
        if not self.motifs:
            if unknown := [id for id in self.parameters.notes if not music.has_note(id)]:
                raise CesuraError(f"there is no note {unknown[0]!r}; `cesura notes` lists the ids")
            given = [music.note(id) for id in self.parameters.notes] or self._selected_notes()
            found = [given] if len(given) > 1 else []
            # A proposal is what repeats exactly; near matches are for the user's own motifs.
            freedom = replace(self._usual_freedom(), near=bool(found) and self.parameters.near)
            for notes in found or salient_patterns(cast(Score, music), self.parameters.proposals):
                self._define(notes, freedom)
        return self._searched_again(self.motifs)

    def configure(self, **changes: Any) -> None:
        """Set parameters. Those that change go to every motif; the rest of its freedom stays."""
        old, new = self.parameters, with_changes(self.parameters, changes)
        names = (field.name for field in fields(Freedom))
        changed = {n: getattr(new, n) for n in names if getattr(new, n) != getattr(old, n)}
        with self.edit("Change parameters"):
            for motif in self.motifs if changed else ():
                self._store_motif(replace(motif, freedom=replace(motif.freedom, **changed)))
            super().configure(**changes)

    def parameters_changed(self) -> None:
        self.run()

    def find(self, notes: Iterable[Note], **freedom: Any) -> list[Segment]:
        """Make a motif of some notes, and return its occurrences. Keywords are `Freedom`'s.

        Near matches come after the exact ones, unless `changed` or `inserted` says how near.
        """
        if counted := bool(freedom.keys() & {"changed", "inserted"}):
            freedom.setdefault("near", False)
        with self.edit("Find motif"):
            motif = self._define(list(notes), with_changes(self._usual_freedom(), freedom))
            self.set_segments(self._searched_again([motif]))
        found = self.occurrences_of(motif.name)
        return found if counted else sorted(found, key=self._differences)

    def vary(self, name: str, **freedom: Any) -> None:
        """Change what is variable in one motif, and search again. Decisions stay."""
        motif = self._motif(name)
        motif = replace(motif, freedom=with_changes(motif.freedom, freedom))
        with self.edit("Vary motif"):
            self._store_motif(motif)
            self.set_segments(self._searched_again([motif]))

    def rename_motif(self, name: str, new_name: str) -> None:
        """Give a motif another name, which its occurrences' labels then show."""
        motif, new = self._motif(name), new_name.strip()
        if not new or any(each.name == new for each in self.motifs if each is not motif):
            raise CesuraError("Each motif needs a name of its own.")
        with self.edit("Name the motif"):
            self.memory = tuple(replace(m, name=new) if m is motif else m for m in self.motifs)
            for each in self.occurrences_of(name):
                is_own = is_automatic(each.label, name)
                label = new + each.label.removeprefix(name) if is_own else each.label
                self.update(each, data=new, label=label)

    def derivation(self, segment: Segment) -> Derivation | None:
        """How an occurrence comes from its motif: `str` of it is a phrase for a musician."""
        score = self.document.music
        for motif in self.motifs:
            if motif.name == segment.data:
                model, notes = tuple(self._notes_of(motif)), segment.notes(score)
                return self._derivation(motif.name, model, segment.label, notes, score)
        return None

    def forget(self, name: str) -> None:
        """Remove a motif and all its occurrences."""
        with self.edit("Remove motif"):
            self.memory = tuple(motif for motif in self.motifs if motif.name != name)
            self.set_segments(segment for segment in self.segments if segment.data != name)

    def occurrences_of(self, name: str) -> list[Segment]:
        """The segments in which a motif occurs, in order of time."""
        return [segment for segment in self.segments if segment.data == name]

    def accept(self, segment: Segment) -> None:
        """Accept an occurrence, so that it stays whatever a later search finds."""
        self.update(segment, validated=True)

    def remove(self, *segments: Segment) -> None:
        """Reject occurrences: no later search brings them back."""
        with self.edit("Reject"):
            for motif in self.motifs:
                if gone := {self._ids(each) for each in segments if each.data == motif.name}:
                    self._store_motif(replace(motif, rejected=motif.rejected | gone))
            super().remove(*segments)

    def chart(self) -> Figure:
        """The paradigmatic chart of all motifs."""
        columns = {
            motif.name: [
                Entry(each, self._in_words(each))
                for each in sorted(self.occurrences_of(motif.name), key=self._differences)
            ]
            for motif in self.motifs
        }
        if not any(columns.values()):
            raise CesuraError("There are no occurrences to chart.")
        return chart(columns, cast(Score, self.music))

    def init_segment(self, segment: Segment, music: Music) -> Segment | None:
        """Make notes that the user adds an occurrence of the selected or the newest motif."""
        if segment.data is not None or segment.label or not self.motifs:
            return None
        motif = self._motif_in_hand()
        return replace(
            segment, data=motif.name, label=f"{motif.name} var", color=motif.color, validated=True
        )

    def draw_segment(self, segment: Segment, canvas: Canvas) -> None:
        notes, shape, label = segment.notes(self.music), canvas.lane_style.shape, segment.label
        if (how := self.derivation(segment)) and is_automatic(label, segment.data):
            label = how.short(segment.data)
        label += " ✓" * (segment.validated and not canvas.printing)
        if canvas.print_style == "screen" or shape == "none":
            canvas.color_notes(notes)
        if shape in ("bands", "none"):
            canvas.span(label)
        else:
            (canvas.box_notes if shape == "boxes" else canvas.bracket_notes)(notes, label)

    def draw_segment_data(self, segment: Segment, canvas: Canvas) -> None:
        """Draw nothing more: the label has the motif's name."""

    def describe_note(self, note: Note) -> str:
        around = self.segments_between(note.onset, note.end)
        return "; ".join(
            f"{each.data}: {self._in_words(each)}" if each.data else each.label
            for each in around
            if note.id in self._ids(each)
        )

    def summary(self) -> str:
        counts = Counter(segment.data for segment in self.segments)
        listed = ", ".join(f"{motif.name}: {counts[motif.name]}" for motif in self.motifs)
        return f"Occurrences of {listed}" if listed else "Select notes and press f."

    def row(self, segment: Segment) -> dict[str, Any]:
        score = cast(Score, self.music)
        parts = dict.fromkeys(score.part_name(note.part) for note in segment.notes(score))
        place = {"part": ", ".join(parts), "measure": score.measure_at(segment.start).label}
        return super().row(segment) | {
            "motif": segment.data,
            **place,
            "accepted": segment.validated,
            "derivation": self._in_words(segment),
        }

    def on_double_click(self, segment: Segment, pointer: Pointer) -> None:
        self._ask_freedom()

    def note_menu_items(self) -> list[MenuItem]:
        return [MenuItem("Find as a motif", self._find_selected, "f")]

    def menu_items(self) -> list[MenuItem]:
        some = bool(self.motifs)
        shapes = [MenuItem(title, partial(self.restyle, shape=s)) for title, s in _SHAPES.items()]
        return [
            MenuItem("Find the selected notes", self._find_selected, "f"),
            MenuItem("Name the motif…", self._ask_name, "N", some),
            MenuItem("What is variable…", self._ask_freedom, "v", some),
            MenuItem("Accept", lambda: self._decide(accepted=True), "y", some),
            MenuItem("Reject", lambda: self._decide(accepted=False), "x", some),
            MenuItem("Chart", lambda: self.show(self.chart()), "g", some),
            MenuItem("Remove the motif", lambda: self.forget(self._motif_in_hand().name), "", some),
            MenuItem("Draw motifs as", children=shapes),
        ]

    def segment_menu_items(self, segment: Segment) -> list[MenuItem]:
        return self.menu_items()[1:]

    def _differences(self, segment: Segment) -> int:
        return how.differences if (how := self.derivation(segment)) else 0

    def _in_words(self, segment: Segment) -> str:
        if not (how := self.derivation(segment)):
            return ""
        is_model = self._ids(segment) >= set(self._motif(segment.data).note_ids)
        return "the motif" if is_model else str(how)

    def _usual_freedom(self) -> Freedom:
        return Freedom(**{f.name: getattr(self.parameters, f.name) for f in fields(Freedom)})

    def _selected_notes(self) -> list[Note]:
        return [note for note in self.selection.notes if self.music.has_note(note.id)]

    def _ids(self, segment: Segment) -> frozenset[str]:
        return frozenset(note.id for note in segment.notes(self.document.music))

    def _motif(self, name: str) -> Motif:
        for motif in self.motifs:
            if motif.name == name:
                return motif
        raise CesuraError(f"There is no motif {name!r}.")

    def _motif_in_hand(self) -> Motif:
        """The motif of the selected occurrence, or else the newest."""
        if not self.motifs:
            raise CesuraError("There is no motif yet: select notes and press f.")
        names = {segment.data for segment in self.selected_segments}
        return next((motif for motif in self.motifs if motif.name in names), self.motifs[-1])

    def _define(self, notes: list[Note], freedom: Freedom) -> Motif:
        names = (
            "".join(word) for size in count(1) for word in product(ascii_lowercase, repeat=size)
        )
        taken = {motif.name for motif in self.motifs}
        number, name = next((i, name) for i, name in enumerate(names) if name not in taken)
        color = colors.palette_color(max(number, len(taken)))
        motif = Motif(name, tuple(note.id for note in notes), freedom, color)
        self.memory = (*self.motifs, motif)
        return motif

    def _store_motif(self, motif: Motif) -> None:
        self.memory = tuple(motif if each.name == motif.name else each for each in self.motifs)

    def _searched_again(self, motifs: Iterable[Motif]) -> list[Segment]:
        """All segments, with these motifs' undecided occurrences found anew."""
        segments = list(self.segments)
        for motif in motifs:
            own = {self._ids(each): each for each in segments if each.data == motif.name}
            segments = [each for each in segments if each.data != motif.name or each.validated]
            for match in occurrences(self._notes_of(motif), self.music, motif.freedom):
                ids = frozenset(note.id for note in match.notes)
                known = own.get(ids) or NotesSegment(
                    match.notes, color=motif.color, data=motif.name
                )
                if ids not in motif.rejected and not known.validated:
                    is_named = known.label and not is_automatic(known.label, motif.name)
                    label = known.label if is_named else motif.name + match.suffix
                    segments.append(replace(known, label=label))
        return segments

    def _notes_of(self, motif: Motif) -> list[Note]:
        return [self.document.music.note(id) for id in motif.note_ids]

    def _find_selected(self) -> None:
        if not (notes := self._selected_notes()):
            if self.motifs:
                raise CesuraError("Select the notes of a motif first.")
            self.run()
            return
        found = self.find(notes)
        self.visible, self.document.front = True, self
        near = sum(map(bool, map(self._differences, found)))
        count = f"{len(found) - near} exact and {near} near" if near else len(found)
        self.select(each for each in found if self._ids(each) == {note.id for note in notes})
        self.tell(
            f"Found {count}. Press y to accept one, x to reject it, v to say what is variable."
        )

    def _ask_name(self) -> None:
        name = self._motif_in_hand().name
        self.show(Form("Name the motif", _Name(name), lambda v: self.rename_motif(name, v.name)))

    def _ask_freedom(self) -> None:
        motif = self._motif_in_hand()

        def count(freedom: Freedom) -> str:
            return f"{len(occurrences(self._notes_of(motif), self.music, freedom))} found."

        def accept(freedom: Freedom) -> None:
            self.vary(motif.name, **vars(freedom))

        self.show(Form(f"What is variable in motif {motif.name}", motif.freedom, accept, count))

    def _decide(self, *, accepted: bool) -> None:
        """Accept or reject the selected occurrences, and select the next, exact ones first."""
        if not (chosen := self.selected_segments):
            raise CesuraError("Select an occurrence first: click it, or press ].")
        index = self.index(chosen[-1])
        onward = self.segments[index + 1 :] + self.segments[:index]
        if accepted:
            for segment in chosen:
                self.accept(segment)
        else:
            self.remove(*chosen)
        open_ones = (
            s for s in onward if s.data == chosen[-1].data and not s.validated and s not in chosen
        )
        self.select(filter(None, [min(open_ones, key=self._differences, default=None)]))
