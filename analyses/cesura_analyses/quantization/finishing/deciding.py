"""What the user's wishes make of the decisions, here and wherever the same figure returns."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any

from cesura import CesuraError, Note, Pitch, Score
from cesura.music import KeySignature, Ornament
from cesura_analyses.quantization.finishing import same_figure
from cesura_analyses.quantization.finishing.decisions import (
    LONGEST,
    WRITTEN_OUT,
    Decision,
    Decisions,
)
from cesura_analyses.quantization.played_notes import PlayedNotes

_STAVES = {"right": 1, "left": 2}
_FINEST = 16 * 9 * 5 * 7  # parts of a quarter
_CHORD, _LONGEST_GAP = 0.03, 2.0  # seconds between two notes of one ornament
# By how many semitones a figure may be transposed and still be written alike.
_TRANSPOSITIONS: dict[str, Callable[[int], bool]] = {
    "staff": lambda by: abs(by) <= 5,
    "name": lambda by: by % 12 == 0,
    "fermata": lambda by: by == 0,
}
_IMPLIED: dict[str, dict[str, Any]] = {"length": {"grace": False}}


def stated(notes: Sequence[Note], wishes: Mapping[str, Any]) -> list[Decision]:
    """The keywords of `Quantization.write` as decisions. `notes` are in the order of playing."""
    decisions = []
    for word, wish in wishes.items():
        for note in notes:
            aspect, value = _checked(word, wish, note, notes)
            decisions.append(Decision(note.id, aspect, value))
            decisions += [Decision(note.id, *each) for each in _IMPLIED.get(aspect, {}).items()]
    return decisions


def _checked(word: str, wish: Any, note: Note, notes: Sequence[Note]) -> tuple[str, Any]:
    match word:
        case "hand" if wish in ("right", "left"):
            return "staff", _STAVES[wish]
        case "hand":
            raise CesuraError(f"The hand is 'right' or 'left', not {wish!r}.")
        case "voice" if wish in (1, 2, 3, 4):
            return "voice", int(wish)
        case "voice":
            raise CesuraError(f"The voice is 1, 2, 3 or 4, not {wish!r}.")
        case "name":
            return "name", _name(str(wish), note)
        case "length":
            return "length", _length(wish)
        case "ornament":
            return "ornament", _ornament(wish, notes)
        case "grace" | "arpeggio" | "fermata":
            return word, bool(wish)
    known = "hand, voice, name, length, grace, ornament, arpeggio and fermata"
    raise CesuraError(f"A note has no {word!r} to decide; it has {known}.")


def _name(text: str, note: Note) -> int:
    try:
        pitch = Pitch.parse(text if text[-1:].isdigit() else f"{text}4")
    except ValueError:
        raise CesuraError(f"{text!r} is not the name of a note, such as C# or Bb.") from None
    if pitch.pitch_class != note.pitch.pitch_class or abs(pitch.alter) > 2:
        raise CesuraError(f"The key {note.pitch} cannot be written as {text}.")
    return pitch.fifths


def _length(wish: Any) -> Fraction:
    try:
        length = Fraction(wish).limit_denominator(10_000)
    except (ValueError, TypeError, ArithmeticError):
        raise CesuraError(f"{wish!r} is not a length in quarters, such as 1/2.") from None
    if not 0 < length <= LONGEST or _FINEST % length.denominator:
        raise CesuraError(f"A note cannot be {length} quarters long.")
    return length


def _ornament(wish: Any, notes: Sequence[Note]) -> tuple[str, str]:
    if not wish:
        return WRITTEN_OUT
    if wish not in Ornament.KINDS:
        raise CesuraError(f"There is no ornament {wish!r}; there are {', '.join(Ornament.KINDS)}.")
    keys = [note.pitch.midi for note in notes]
    steps = [(b.onset - a.onset, abs(b.pitch.midi - a.pitch.midi)) for a, b in pairwise(notes)]
    is_broken = any(gap > _LONGEST_GAP or (gap < _CHORD and step > 2) for gap, step in steps)
    if max(keys) - min(keys) > 5 or is_broken:
        raise CesuraError("An ornament is a run of neighbouring notes: select only those.")
    return wish, notes[0].id


def overruled(decisions: Decisions, new: Sequence[Decision]) -> Decisions:
    """With the `new` ones, and without what was learned from those that they replace.

    An ornament goes whole when one of its notes joins another, or becomes a grace note.
    """
    decided, signs = {(each.note, each.aspect) for each in new}, decisions.values("ornament")
    leaving = (d.note for d in new if d.aspect == "ornament" or (d.aspect == "grace" and d.value))
    broken = {signs[note] for note in leaving if note in signs} - {WRITTEN_OUT}
    decided |= {(first, "ornament") for _, first in broken}
    kept = decisions.without(lambda d: (d.source, d.aspect) in decided or d.value in broken)
    return kept.with_(new)


@dataclass(frozen=True)
class Learner:
    """Repeats decisions on the notes for which `is_open` holds."""

    playing: PlayedNotes
    is_open: Callable[[Note], bool]

    def learned(self, new: Sequence[Decision], known: Decisions) -> list[Decision]:
        """What the user has decided of a note is never overruled."""
        twins: dict[str, list[int]] = {}
        found: dict[tuple[str, str], Decision] = {}
        for decision in new:
            if decision.note not in twins:
                key = self.playing.key_of[decision.note]
                twins[decision.note] = same_figure.twins(self.playing, key)
            for twin in twins[decision.note]:
                copies = list(self._copies(decision, twin, new))
                places = [(each.note, each.aspect) for each in copies]
                if not any(place in found or known.is_own(*place) for place in places):
                    found.update(zip(places, copies, strict=True))
        return list(found.values())

    def _copies(self, decision: Decision, twin: int, new: Sequence[Decision]) -> Iterator[Decision]:
        notes, key_of = self.playing.notes, self.playing.key_of
        by = notes[twin].pitch.midi - notes[key_of[decision.note]].pitch.midi
        aspect, value = decision.aspect, decision.value
        if not (self.is_open(notes[twin]) and _TRANSPOSITIONS.get(aspect, lambda _: True)(by)):
            return
        if aspect != "ornament" or value == WRITTEN_OUT:
            yield Decision(notes[twin].id, aspect, value, decision.note)
        elif value[1] == decision.note:
            figure = [key_of[each.note] for each in new if each.value == value]
            for key in same_figure.followed(self.playing, figure, twin, value[0] == "trill"):
                yield Decision(notes[key].id, aspect, (value[0], notes[twin].id), decision.note)


def with_key(decisions: Decisions, score: Score, note: Note, fifths: int) -> Decisions:
    """A signature from the bar of a written note up to the next change.

    The other signatures of `score` are recorded with it, so that they stay. Those further on
    that are like the one it replaces, and are not the user's, are replaced too.
    """
    if fifths not in range(-7, 8):
        raise CesuraError(f"A key signature has from -7 (flats) to 7 (sharps), not {fifths!r}.")
    bar, old = score.measure_at(note.onset), score.key_signature_at(note.onset)
    in_bar = {each.id for each in score.attacks_between(bar.onset, bar.end)}
    recorded = []
    for sign in (sign for sign in score.signs if isinstance(sign, KeySignature)):
        since = score.attacks_between(sign.onset, score.end)
        own = (each for each in since if each.onset < score.measure_at(sign.onset).end)
        if since and not any(decisions.is_own(each.id, "key") for each in own):
            returns = old.onset == bar.onset < sign.onset and sign.fifths == old.fifths
            value = fifths if returns else sign.fifths
            recorded.append(Decision(since[0].id, "key", value, note.id))
    kept = decisions.without(lambda each: each.aspect == "key" and bool(each.source))
    others = kept.with_(recorded).without(lambda d: d.aspect == "key" and d.note in in_bar)
    return others.with_([Decision(note.id, "key", int(fifths))])


def forgotten(decisions: Decisions, notes: set[str], *, keep_own: bool = False) -> Decisions:
    """Without what was learned from these notes, and without their own unless that is kept."""

    def is_gone(each: Decision) -> bool:
        if each.aspect == "key" and each.source:
            return False  # It was recorded, not learned: see `with_key`.
        return each.source in notes or (each.note in notes and not keep_own)

    return decisions.without(is_gone)
