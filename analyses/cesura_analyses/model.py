"""Analysis by modelling: a term is laid against the score, to see how much of it that explains."""

import re
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import count
from typing import Any, cast

import cesura.terms as terms
import cesura_resources
from cesura import (
    AbstractAnalysis,
    Audition,
    Canvas,
    CesuraError,
    MenuItem,
    Music,
    NewDocument,
    Note,
    Panel,
    Pitch,
    Score,
    Segment,
    TimeSegment,
    colors,
    parameter,
)
from cesura.music import TimeSignature

__all__ = ["Fit", "Model"]

_EXPLAINED, _MISSED, _ADDED = (colors.PALETTE[name] for name in ("Green", "Vermilion", "Blue"))
_PREVIEW_ROWS, _PREVIEW_NOTES = 3, 32


@dataclass(frozen=True)
class Fit:
    """How well the model fits one segment.

    `explained` has the id of each note that the model makes, with the definition that made it.
    `missed` has the ids of the others. `added` has the onset and pitch of each of the model's notes
    that the score lacks.
    """

    explained: tuple[tuple[str, str], ...]
    missed: tuple[str, ...]
    added: tuple[tuple[Fraction, Pitch], ...]

    @property
    def share(self) -> float:
        """The share of the segment's notes that the model explains, from 0 to 1."""
        return len(self.explained) / (len(self.explained) + len(self.missed) or 1)


@dataclass(frozen=True)
class _Text:
    text: str = parameter("", label="Model", widget="code")


class Model(AbstractAnalysis):
    """A formula laid against the score: the notes that it explains, misses and adds.

    `memory` is what the user has typed, while that is not yet a term.
    """

    name = "model"
    role = name

    @dataclass(frozen=True)
    class Parameters:
        text: str = parameter("", label="Model", widget="code", help="A term, such as [C, E, G]/8.")
        start: Fraction = parameter(Fraction(0), minimum=0, help="In quarter notes into the score.")
        bars: int = parameter(
            1, label="Bars in a segment", minimum=1, help="Each segment gets a figure of its own."
        )
        lengths: bool = parameter(
            False, label="Lengths must agree too", help="Otherwise onset and pitch suffice."
        )

    def compatible_with(self, music: Music) -> bool:
        return isinstance(music, Score)

    def compute_segments(self, music: Music) -> list[Segment]:
        start = self.parameters.start
        end = min(self._model().end, music.end)
        spans = ((max(a, start), min(b, end)) for a, b in music.windows(self.parameters.bars))
        return [TimeSegment(a, b) for a, b in spans if a < b]

    def analyse_one_segment(self, segment: Segment, music: Music) -> Fit:
        laid = self._model()
        # What runs on past the end of the score is counted in the last segment.
        end = segment.end if segment.end < music.end else laid.end + 1
        made = {self._identity(note): note for note in laid.attacks_between(segment.start, end)}
        real = [n for n in segment.notes(music) if n.onset >= segment.start and n.duration]
        twins = [(note, made.get(self._identity(note))) for note in real]
        makers, found = _makers(self.parameters.text), set(map(self._identity, real))
        return Fit(
            tuple((note.id, makers[twin.id]) for note, twin in twins if twin),
            tuple(note.id for note, twin in twins if not twin),
            tuple((note.onset, note.pitch) for key, note in made.items() if key not in found),
        )

    def parameters_changed(self) -> None:
        if self.segments:
            super().parameters_changed()
        else:
            self.run()

    def draw_segment(self, segment: Segment, canvas: Canvas) -> None:
        canvas.bracket(color=colors.MUTED, line_width=0.6)

    def draw_segment_data(self, segment: Segment, canvas: Canvas) -> None:
        fit, music = segment.data, self.music
        missed = [music.note(id) for id in fit.missed]
        canvas.color_notes((music.note(id) for id, _ in fit.explained), _EXPLAINED)
        canvas.color_notes(missed, _MISSED)
        marks = [(note.onset, "−", _MISSED) for note in missed]
        marks += [(min(onset, segment.end), "+", _ADDED) for onset, _ in fit.added]
        if here := {mark for mark in marks if canvas.start <= mark[0] < canvas.end}:
            top = canvas.place(0, 15).y
            for onset, sign, color in here:
                x, y = canvas.x(onset), top + (3 if sign == "−" else 10)
                canvas.line(x - 3, y, x + 3, y, color=color, line_width=1.6)
                if sign == "+":
                    canvas.line(x, y - 3, x, y + 3, color=color, line_width=1.6)
        canvas.text(self.label_of(segment), bold=True)
        if fit.missed:
            canvas.text(
                f"misses {_listed([note.pitch for note in missed])}", size=11, color=_MISSED
            )
        if fit.added:
            canvas.text(f"adds {_listed([pitch for _, pitch in fit.added])}", size=11, color=_ADDED)

    def label_of(self, segment: Segment) -> str:
        if segment.label or not (fit := segment.data):
            return segment.label
        return f"{min(fit.share, 0.99) if fit.missed else fit.share:.0%}"  # 100% means every note.

    def describe_note(self, note: Note) -> str:
        for segment in self.segments_between(note.onset, note.end):
            if segment.data and note.id in segment.data.missed:
                return "missed by the model"
            if segment.data and (maker := dict(segment.data.explained).get(note.id)):
                return f"made by {maker}"
        return ""

    def summary(self) -> str:
        fits = [segment.data for segment in self.segments if segment.data]
        if not fits:
            return "Type a term in the panel, or select notes and press i."
        explained, missed, added = (
            sum(len(getattr(fit, name)) for fit in fits)
            for name in ("explained", "missed", "added")
        )
        return f"Explains {explained} of {explained + missed} notes, and adds {added}"

    def row(self, segment: Segment) -> dict[str, Any]:
        if not (fit := segment.data):
            return super().row(segment)
        counts = {name: len(getattr(fit, name)) for name in ("explained", "missed", "added")}
        makers = "; ".join(dict.fromkeys(maker for _, maker in fit.explained))
        return super().row(segment) | {"share": round(fit.share, 3), **counts, "made_by": makers}

    def audition(self, segment: Segment) -> Audition:
        notes = self._model().notes_between(segment.start, segment.end)
        return Audition(segment.start, segment.end, (), notes)

    def panel(self) -> Panel:
        return Panel(
            _Text(self._entered), self._enter, _check, self._preview, self.menu_items()[:3]
        )

    def menu_items(self) -> list[MenuItem]:
        return [
            MenuItem("Insert the selection", self.insert_selection, "i"),
            MenuItem("Generalise the selection", lambda: self.insert_selection(general=True), "g"),
            MenuItem("Start at the selection", self._start_here, "b"),
            MenuItem("Open the model as a score", lambda: self.show(NewDocument(self.rendered()))),
            MenuItem("Load the model of Bach's prelude", self._load_example),
        ]

    def rendered(self) -> Score:
        """The model as a score, in the meter and key of the place where it starts."""
        return self._engraved(self.parameters.text)

    def insert_selection(self, *, general: bool = False) -> None:
        """Add a definition of the selected notes; if `general`, with the first of them variable."""
        notes = [note for note in self.selection.notes if note.duration]
        if not notes:
            raise CesuraError("Select some notes first.")
        term, text = terms.from_notes(notes), self._entered.rstrip()
        if general:
            first = min(notes, key=lambda note: (note.onset, note.pitch.midi))
            term = terms.abstract(term, terms.Tone(first.pitch))
        names = (f"{'figure' if general else 'theme'}{number}" for number in count(1))
        name = next(name for name in names if not re.search(rf"\b{name}\b", text))
        with self.edit("Insert the selection"):
            if text:
                self._enter(_Text(f"{name} := {term}\n{text}\n"))
            else:
                self._start_here()
                played = f"{name} {term.prototype}" if isinstance(term, terms.Lambda) else name
                self._enter(_Text(f"{name} := {term}\n\n[{played}]\n"))

    @property
    def _entered(self) -> str:
        return cast(str, self.parameters.text if self.memory is None else self.memory)

    def _enter(self, values: _Text) -> None:
        """Make typed text the model or, while it is not yet a term, only remember it."""
        try:
            _check(values)
        except CesuraError:
            self.memory = values.text
            return
        self.configure(text=values.text)
        if self.memory is not None:
            self.memory = None

    def _start_here(self) -> None:
        if self.selection.start is None:
            raise CesuraError("Select the note at which the model starts.")
        self.configure(start=self.selection.start)

    def _load_example(self) -> None:
        self._enter(_Text(cesura_resources.path("examples", "prelude.model").read_text("utf-8")))

    def _model(self) -> Score:
        return _laid_on_score(self.parameters.text, self.parameters.start)

    def _identity(self, note: Note) -> tuple[object, ...]:
        """What a note of the model and one of the score must share to be the same."""
        return note.onset, note.pitch.midi, self.parameters.lengths and note.duration

    def _engraved(self, text: str) -> Score:
        score, start = cast(Score, self.music), self.parameters.start
        bar = score.measure_at(start)
        pickup = max(bar.end - start, 0) % bar.time_signature.bar_duration
        return _rendered(text, bar.time_signature, score.key_signature_at(start).fifths, pickup)

    def _preview(self, values: _Text, canvas: Canvas) -> None:
        score = self._engraved(values.text)
        if not score.notes:
            canvas.text("For example: [C, E, G, {E, C5}*2]/8", color=colors.MUTED)
            return
        first_bars = len(score.attacks_between(0, score.measures[:2][-1].end))
        rows = score.windows(2 if first_bars * 2 > _PREVIEW_NOTES else 4)
        for start, end in rows[:_PREVIEW_ROWS]:
            canvas.snippet(score.take_time(start, end).shift(-start))
        if len(rows) > _PREVIEW_ROWS:
            canvas.text(f"… {len(score.measures)} bars in all", size=11, color=colors.MUTED)


@lru_cache(maxsize=8)
def _played(text: str) -> terms.Played:
    """The model's sounds. Everything else reads them from here, so the term is evaluated once."""
    is_blank = not re.sub("%.*", "", text).strip()
    return terms.perform(terms.Seq() if is_blank else terms.parse(text))


@lru_cache(maxsize=8)
def _rendered(text: str, meter: TimeSignature, key: int, pickup: Fraction) -> Score:
    return terms.to_score(_played(text), meter, key=key, pickup=pickup)


@lru_cache(maxsize=2)
def _laid_on_score(text: str, start: Fraction) -> Score:
    """The model's notes in the time of the score, with their index among its sounds as their id."""
    notes = []
    for index, sound in enumerate(_played(text).sounds):
        onset, velocity = start + 4 * sound.onset, min(max(sound.intensity, 1), 127)
        notes.append(Note(str(index), onset, 4 * sound.duration, sound.pitch, velocity=velocity))
    return Score(tuple(notes))


@lru_cache(maxsize=2)
def _makers(text: str) -> dict[str, str]:
    """For the id of each of the model's notes, the names of the definitions that made it."""

    def maker(sound: terms.Sound) -> str:
        through = " in ".join(sound.made_by)
        return ", from ".join(filter(None, (through, sound.written_in))) or "the model"

    return {str(index): maker(sound) for index, sound in enumerate(_played(text).sounds)}


def _check(values: _Text) -> str:
    notes = len(_played(values.text).sounds)
    return "1 note." if notes == 1 else f"{notes} notes."


def _listed(pitches: list[Pitch]) -> str:
    names = [str(pitch) for pitch in dict.fromkeys(pitches)]
    return " ".join(names) if len(names) <= 3 else f"{len(pitches)} notes"
