"""How an occurrence derives from its motif, in a musician's words."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from cesura import Note, Score
from cesura_analyses.motifs.texture import voice_of

_LABEL_SUFFIX = re.compile(
    r"(?:[+-]\d+(?P<steps>d)?)?(?:\*(?P<slower>\d+(?:/\d+)?)|/(?P<faster>\d+))?"
    r"(?P<words>(?: (?:tonal|rhythm|pitches|inv|retro|var))*)(?: ~(?P<differences>\d+))?"
)
_INTERVALS = ("", "a second", "a third", "a fourth", "a fifth", "a sixth", "a seventh")
_NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
_SHORTEST_SUBJECT = 5


@dataclass(frozen=True)
class Derivation:
    """How an occurrence differs from its motif. `str` says it in words.

    `role` is `answer`, `tonal answer` or empty. `steps` is the transposition along the scale, and
    `scale` the factor of the note values.
    """

    role: str = ""
    steps: int = 0
    scale: Fraction = Fraction(1)
    words: tuple[str, ...] = ()
    changed: int = 0
    added: int = 0
    left_out: int = 0
    is_chromatic: bool = False

    @property
    def differences(self) -> int:
        """How many notes are changed, added or left out."""
        return self.changed + self.added + self.left_out

    def __str__(self) -> str:
        counts = {"changed": self.changed, "added": self.added, "left out": self.left_out}
        facts = [
            self.role,
            "the rhythm alone" if "rhythm" in self.words else interval_text(self.steps),
            "with other accidentals" * (self.is_chromatic and not self.steps),
            "inverted" * ("inv" in self.words),
            "backwards" * ("retro" in self.words),
            "in free rhythm" * ("pitches" in self.words),
            "" if self.scale == 1 else f"note values × {self.scale}",
            *(f"{_counted(n, 'note')} {what}" for what, n in counts.items() if n),
        ]
        return ", ".join(filter(None, facts)) or "the same"

    def short(self, name: str) -> str:
        """A label for the score, where there is room for a word or two."""
        if self.role and name.lower() == "subject":
            return "Answer" if name[0].isupper() else "answer"
        marks = {
            "inv.": "inv" in self.words,
            "retr.": "retro" in self.words,
            "aug.": self.scale > 1,
            "dim.": self.scale < 1,
            "rhythm": "rhythm" in self.words,
        }
        varied = self.differences or {"var", "pitches"} & set(self.words)
        return " ".join([name + "′" * bool(varied), *(mark for mark in marks if marks[mark])])


def is_automatic(label: str, name: str) -> bool:
    """Whether a search wrote that label, and not the user."""
    return label.startswith(name) and bool(_LABEL_SUFFIX.fullmatch(label.removeprefix(name)))


def interval_text(steps: int) -> str:
    """A transposition by steps of the scale, in words."""
    octaves, rest = divmod(abs(steps), 7)
    whole = "an octave" if octaves == 1 else _counted(octaves, "octave") * bool(octaves)
    size = " and ".join(filter(None, (whole, _INTERVALS[rest])))
    return size and f"{size} {'higher' if steps > 0 else 'lower'}"


def derivation(
    name: str, motif: Sequence[Note], label: str, notes: Sequence[Note], score: Score
) -> Derivation:
    """Work out a derivation: the form from the label, and the differences from the notes."""
    found = _LABEL_SUFFIX.fullmatch(label.removeprefix(name)) or _LABEL_SUFFIX.fullmatch("")
    assert found
    words = tuple(found["words"].split())
    scale = Fraction(found["slower"] or 1) / int(found["faster"] or 1)
    motif = sorted((n for n in motif if n.duration), key=lambda n: (n.onset, n.pitch.midi))
    if "rhythm" in words or not notes:
        return Derivation(scale=scale, words=words)
    wanted, there = _points(motif, words, scale), _points(notes, set(words) & {"pitches"})
    offsets = Counter((t - u, h - g) for u, g in wanted for t, h in there)
    (delay, steps), hits = offsets.most_common(1)[0]
    stated = int(found["differences"] or 0)
    # An exact transposition may be spelled in another way.
    is_exact = not (stated or "var" in words) and is_automatic(label, name)
    missed, others = (0, 0) if is_exact else (len(wanted) - hits, len(there) - hits)
    changed = min(missed, others)
    added = max(others - changed, stated - missed)
    role = ""
    is_plain = scale == 1 and not {"inv", "retro"} & set(words)
    if is_plain and steps % 7 in (3, 4) and _is_answer(name, motif, notes, score):
        head = [(u + delay, g + steps) for u, g in wanted[: len(wanted) // 2]]
        is_tonal = any((t, h) not in there and {(t, h - 1), (t, h + 1)} & {*there} for t, h in head)
        role = "tonal answer" if is_tonal and changed else "answer"
    if "inv" in words:
        steps = notes[0].pitch.diatonic - motif[0].pitch.diatonic
    chromatic = "tonal" in words or (not steps and bool(re.match(r"[+-]", found[0])))
    return Derivation(role, steps, scale, words, changed, added, missed - changed, chromatic)


def _points(
    notes: Sequence[Note], words: Sequence[str] | set[str], scale: Fraction = Fraction(1)
) -> list[tuple[float, int]]:
    sign = -1 if "inv" in words else 1
    times = [-note.end if "retro" in words else note.onset for note in notes]
    order = sorted(set(times))
    ticks = [order.index(t) if "pitches" in words else round(t * scale * 5040) for t in times]
    return [(tick, sign * note.pitch.diatonic) for tick, note in zip(ticks, notes, strict=True)]


def _is_answer(name: str, motif: Sequence[Note], notes: Sequence[Note], score: Score) -> bool:
    """Whether the motif is a subject: one so named, or the line with which its voice enters."""
    if name.lower() == "subject":
        return True
    voice = voice_of(motif[0])
    is_line = len({note.onset for note in motif}) == len(motif) >= _SHORTEST_SUBJECT
    entry = next(note for note in score.notes if voice_of(note) == voice and note.duration)
    # Keyboard scores number their voices loosely, so there a lone opening stands for a fugue.
    is_fugal = len(score.notes_between(entry.onset, motif[len(motif) // 2].onset)) <= len(motif) / 2
    is_fugal &= len(score.notes_between(notes[0].onset, notes[-1].end)) > len(notes)
    return is_line and entry.onset == motif[0].onset and (is_fugal or voice_of(notes[0]) != voice)


def _counted(number: int, noun: str) -> str:
    return f"{_NUMBERS[number] if number < len(_NUMBERS) else number} {noun}{'s' * (number != 1)}"
