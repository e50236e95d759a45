"""Sorting a part's events into strands, each of which one written voice can hold."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import count, groupby

from cesura.music import Note, Rest

# Beyond these, overlapping notes are tied into chords: notation programs hold four to a staff.
_STRANDS_PER_VOICE = 2
_STRANDS_PER_STAFF = 4


@dataclass(eq=False)
class Strand:
    """`notes` are in order of onset. Where they overlap, they are written as tied chords."""

    voice: int
    staff: int
    notes: list[Note] = field(default_factory=list)
    rests: list[Rest] = field(default_factory=list)
    end: Fraction = Fraction(0)
    _held: dict[int, Fraction] = field(default_factory=dict)

    def holds_any(self, chord: Sequence[Note]) -> bool:
        return any(self._held.get(note.pitch.midi, 0) > note.onset for note in chord)

    def add(self, chord: Sequence[Note]) -> None:
        self.notes += chord
        self.end = max(self.end, chord[0].end)
        self._held.update((note.pitch.midi, note.end) for note in chord if note.duration)


def make_strands(events: Sequence[Note | Rest], tied_from: Mapping[str, str]) -> list[Strand]:
    """The strands of one part, by staff. `tied_from` gives the notehead that each prolongs."""
    taken = {event.voice for event in events}
    numbers = (number for number in count(1) if number not in taken)
    voices: dict[int, Strand] = {}
    members = []
    for voice, staff, own in _voices(events):
        number = next(numbers) if voice in voices or voice < 1 else voice
        voices[number] = Strand(number, staff, rests=[e for e in own if isinstance(e, Rest)])
        members.append([event for event in own if isinstance(event, Note)])
    strands = list(voices.values())
    for main, notes in zip(voices.values(), members, strict=True):
        family = [main]
        placed: dict[str, Strand] = {}
        for chord in _chords(notes, tied_from):
            tied = [placed[id] for n in chord if (id := tied_from.get(n.id, "")) in placed]
            strand = next((s for s in (*tied, *family) if s.end <= chord[0].onset), None)
            if strand is None and _is_crowded(family, strands):
                strand = next((s for s in reversed(family) if not s.holds_any(chord)), None)
            if strand is None:
                strand = Strand(next(numbers), main.staff)
                family.append(strand)
                strands.append(strand)
            strand.add(chord)
            placed.update((note.id, strand) for note in chord)
    return sorted(strands, key=lambda strand: strand.staff)


def _is_crowded(family: list[Strand], strands: list[Strand]) -> bool:
    on_staff = sum(strand.staff == family[0].staff for strand in strands)
    return len(family) >= _STRANDS_PER_VOICE or on_staff >= _STRANDS_PER_STAFF


def _voices(events: Sequence[Note | Rest]) -> Iterator[tuple[int, int, list[Note | Rest]]]:
    """Each voice with its home staff. One that plays both hands' parts is cut in two."""
    by_voice: dict[int, list[Note | Rest]] = {}
    for event in sorted(events, key=lambda event: float(event.onset)):
        by_voice.setdefault(event.voice, []).append(event)
    homes = {v: Counter(e.staff for e in own).most_common(1)[0][0] for v, own in by_voice.items()}
    for voice, own in sorted(by_voice.items()):
        staves = sorted({event.staff for event in own})
        if set(staves) - set(homes.values()) and _staves_overlap(own):
            for staff in staves:
                yield voice, staff, [event for event in own if event.staff == staff]
        else:
            yield voice, homes[voice], own


def _staves_overlap(events: list[Note | Rest]) -> bool:
    ends: dict[int, Fraction] = {}
    for event in events:
        if any(end > event.onset for staff, end in ends.items() if staff != event.staff):
            return True
        ends[event.staff] = max(event.end, ends.get(event.staff, event.end))
    return False


def _chords(notes: list[Note], tied_from: Mapping[str, str]) -> Iterator[list[Note]]:
    """At each onset the grace notes one by one, then the notes of each length, highest first."""
    for _, together in groupby(notes, lambda note: note.onset):
        chords: dict[tuple[Fraction, int], list[Note]] = {}
        unisons: Counter[tuple[Fraction, int]] = Counter()
        for note in together:
            if note.is_grace:
                yield [note]
                continue
            # Two notes of one pitch cannot share a stem.
            unisons[note.duration, note.pitch.midi] += 1
            key = note.duration, unisons[note.duration, note.pitch.midi]
            chords.setdefault(key, []).append(note)
        yield from sorted(
            chords.values(),
            key=lambda chord: (
                not any(note.id in tied_from for note in chord),
                -max(note.pitch.midi for note in chord),
            ),
        )
