"""The keys that change how the selected notes are written."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

from cesura import CesuraError, Form, MenuItem, Note, Pitch, SupervisedAnalysis, parameter
from cesura.music import Ornament
from cesura_analyses.quantization.finishing.finisher import Finisher
from cesura_analyses.quantization.lane import Picture
from cesura_analyses.quantization.score_writing import Chain
from cesura_analyses.quantization.signs.ornaments import Figure, kind_of
from cesura_analyses.quantization.writer import Writer

_VOICES = {"Upper": 1, "Lower": 2, "Third": 3, "Fourth": 4}
_LENGTHS = {"Whole": "4", "Half": "2", "Quarter": "1", "Eighth": "1/2", "Sixteenth": "1/4"}
_LENGTHS |= {"32nd": "1/8", "Triplet quarter": "2/3", "Triplet eighth": "1/3"}


def _key_name(fifths: int) -> str:
    major, minor = (Pitch.from_fifths(fifths + by).name for by in (0, 3))
    major, minor = (
        name[0] + name[1:].replace("#", "♯").replace("b", "♭") for name in (major, minor)
    )
    signs = f"{abs(fifths)} {'♯' if fifths > 0 else '♭'}" if fifths else "none"
    return f"{major} major, {minor} minor ({signs})"


@dataclass(frozen=True)
class _Signature:
    key: int = parameter(
        0,
        help="It holds from the bar of the selected note up to the next change of key.",
        choices={_key_name(fifths): fifths for fifths in range(7, -8, -1)},
    )


@dataclass(frozen=True)
class _Length:
    length: Fraction = parameter(Fraction(1), help="In quarter notes, such as 3 or 5/4.")


class NoteCommands:
    """For notes that are selected in the performance or, with `in_score`, in its score.

    A key goes by what the user sees there, so it asks that engraving how a note is written.
    """

    def __init__(
        self,
        analysis: SupervisedAnalysis,
        finisher: Finisher,
        writer: Writer,
        selected: Sequence[Note],
        in_score: bool,
    ) -> None:
        self._analysis, self._finisher, self._writer = analysis, finisher, writer
        self._selected, self._in_score = selected, in_score

    def items(self) -> list[MenuItem]:
        def item(label: str, action: Callable[[], object], key: str = "") -> MenuItem:
            return MenuItem(label, action, key, bool(self._selected))

        def setting(label: str, word: str, value: Any) -> MenuItem:
            return item(label, partial(self._set, word, lambda _: value))

        kinds = [
            item(kind.replace("-", " ").capitalize(), partial(self._ornament, kind))
            for kind in Ornament.KINDS
        ]
        return [
            item("Other hand", partial(self._set, "hand", _other_hand), "d"),
            item("Other voice", self._other_voice, "v"),
            MenuItem("Voice", children=[setting(n, "voice", v) for n, v in _VOICES.items()]),
            item("Respell", partial(self._set, "name", _other_name), "e"),
            item("Half as long", partial(self._set, "length", partial(_scaled, "1/2")), "q"),
            item("Twice as long", partial(self._set, "length", partial(_scaled, "2")), "Q"),
            item("Dot", partial(self._set, "length", _dotted), "."),
            MenuItem(
                "Length",
                children=[
                    *(setting(name, "length", length) for name, length in _LENGTHS.items()),
                    item("Another…", self._ask_length),
                ],
            ),
            item("Grace note", partial(self._toggle, "grace", "is_grace"), "g"),
            item("Ornament or written out", partial(self._ornament, None), "i"),
            MenuItem("Ornament", children=kinds),
            item("Arpeggio", self._arpeggio, "I"),
            item("Fermata", partial(self._toggle, "fermata", "fermata"), "F"),
            MenuItem("Key signature…", self._ask_key, "E", bool(self._analysis.segments)),
            item("Only here", partial(self._forget, keep_own=True), "Z"),
            item("Leave to Cesura", partial(self._forget, keep_own=False), "z"),
        ]

    def _seen(self) -> Iterator[tuple[Note, Figure | None, Sequence[Note]]]:
        """Each selected note as it is written, with its ornament and its chord."""
        for played in self._finisher.played(self._selected):
            shown = self._engraving_with(played)
            note = shown.score.note(shown.notation.written_as(played.id))
            together = shown.score.attacks_between(note.onset, note.onset + Fraction(1, 1000))
            chord = [each for each in together if each.staff == note.staff]
            yield note, shown.notation.figures.get(played.id), chord

    def _engraving_with(self, played: Note) -> Picture | Chain:
        """A note that belongs to the chord at the next marker is not in its segment's lane."""
        segment = self._writer.segment_with(played)
        if not self._in_score:
            lane = self._writer.picture(segment)
            if lane.score.has_note(lane.notation.written_as(played.id)):
                return lane
        return self._writer.chain()

    def _written(self) -> list[Note]:
        return list({note.id: note for note, _, _ in self._seen()}.values())

    def _uncut(self, note: Note) -> Note:
        """A segment's engraving ends at its marker, and the note may go on."""
        if self._in_score:
            return note
        (played,) = self._finisher.played(note)
        lane = self._writer.picture(self._writer.segment_with(played)).score
        if lane.has_note(note.id) and note.end < lane.end:
            return note
        score = self._writer.chain().score
        return score.note(note.id) if score.has_note(note.id) else note

    def _set(self, word: str, value_for: Callable[[Note], Any]) -> None:
        groups: dict[Any, list[Note]] = {}
        for note in map(self._uncut, self._written()) if word == "length" else self._written():
            groups.setdefault(value_for(note), []).append(note)
        self._write(word, groups)

    def _write(self, word: str, groups: dict[Any, list[Note]]) -> None:
        write = self._finisher.write
        others = sum(write(notes, {word: value}, True) for value, notes in groups.items())
        if others:
            count = "1 more note" if others == 1 else f"{others} more notes"
            self._analysis.tell(
                f"Also changed {count} where the same figure returns. “Only here” takes that back."
            )

    def _toggle(self, word: str, attribute: str) -> None:
        notes = self._written()
        self._write(word, {not all(getattr(note, attribute) for note in notes): notes})

    def _other_voice(self) -> None:
        """Notes of several voices are joined in the upper one."""
        notes = self._written()
        self._write("voice", {2 if all(note.voice % 4 == 1 for note in notes) else 1: notes})

    def _arpeggio(self) -> None:
        """One note stands for its chord."""
        seen = list(self._seen())
        notes = [each for note, _, chord in seen for each in (chord if len(seen) == 1 else [note])]
        self._write("arpeggio", {not any(note.arpeggio for note in notes): notes})

    def _ornament(self, kind: str | None) -> None:
        """With no `kind`, signs are written out, and plain notes get the sign that fits them."""
        members = self._with_ornaments()
        if kind is None and all(figure for _, figure, _ in self._seen()):
            kind = ""
        elif kind is None:
            kind = kind_of([note.pitch.midi for note in members])
        self._write("ornament", {kind: members})

    def _with_ornaments(self) -> list[Note]:
        hidden = (each.note for _, figure, _ in self._seen() if figure for each in figure.members)
        return self._finisher.played([*self._selected, *hidden])

    def _ask_length(self) -> None:
        def accept(values: _Length) -> None:
            self._set("length", lambda _: values.length)

        self._analysis.show(
            Form("Length", _Length(self._written()[0].duration or Fraction(1)), accept)
        )

    def _ask_key(self) -> None:
        """With no note selected, it is that of the opening."""
        note = self._finisher.played(self._selected)[0] if self._selected else None
        chain = self._writer.chain()
        at = next((each.onset for each in chain.placed if each.note == note), 0)
        now = _Signature(chain.score.key_signature_at(at).fifths)
        title = f"Key signature from bar {chain.score.measure_at(at).label}"
        self._analysis.show(Form(title, now, lambda new: self._finisher.set_key(new.key, note)))

    def _forget(self, keep_own: bool) -> None:
        before = self._finisher.decisions
        self._finisher.forget(self._with_ornaments(), keep_own=keep_own)
        if self._finisher.decisions == before:
            nothing = "learned from" if keep_own else "decided about"
            raise CesuraError(f"Nothing was {nothing} these notes.")


def _other_hand(note: Note) -> str:
    return "left" if note.staff == 1 else "right"


def _other_name(note: Note) -> str:
    """The names of a key take turns, from the sharp side to the flat."""
    names = [fifths for fifths in range(19, -16, -1) if (fifths - note.pitch.fifths) % 12 == 0]
    # Double accidentals are offered only to a key that has no other second name.
    plain = [fifths for fifths in names if abs(Pitch.from_fifths(fifths).alter) < 2]
    names = plain if len(plain) > 1 else names
    flatter = (fifths for fifths in names if fifths < note.pitch.fifths)
    return Pitch.from_fifths(next(flatter, names[0])).name


def _scaled(factor: str, note: Note) -> Fraction:
    if note.is_grace:
        raise CesuraError("A grace note has no length; make it an ordinary note first.")
    return Fraction(factor) * Fraction(note.duration)


def _dotted(note: Note) -> Fraction:
    return _scaled("2/3" if note.duration.numerator == 3 else "3/2", note)
