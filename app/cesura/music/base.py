"""The flat reading that scores and performances share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, Any, Literal, Self, TypeVar

from cesura.errors import CesuraError
from cesura.music.events import Chord, Note, Time
from cesura.music.lines import melodic_neighbours, outer_line, overlaps
from cesura.music.note_data import NoteValues, note_array
from cesura.music.part_names import find_part, shown_name
from cesura.music.signs import Part

if TYPE_CHECKING:
    from numpy.typing import NDArray

T = TypeVar("T")


class Music(ABC):
    """What a `Score` and a `Performance` share. An analysis that keeps to it takes either.

    Music never changes. It has a `title`, and `parts` from the top of the page down. Its times are
    quarter notes in a score, as `Fraction`s, and seconds in a performance, as floats.
    """

    title: str
    parts: tuple[Part, ...]

    @cached_property
    @abstractmethod
    def notes(self) -> tuple[Note, ...]:
        """The notes as they sound, ties merged, by onset and then from low to high."""

    @cached_property
    @abstractmethod
    def chords(self) -> tuple[Chord, ...]:
        """Simultaneous attacks across all parts, in order, without grace notes."""

    @cached_property
    @abstractmethod
    def end(self) -> Time:
        """When the music is over."""

    @abstractmethod
    def time(self, value: Time | int | str) -> Time:
        """`value` as this music counts time: an exact fraction, or seconds."""

    @abstractmethod
    def seconds(self, time: Time) -> float:
        """How many seconds from the beginning `time` is heard."""

    @abstractmethod
    def describe(self, time: Time) -> str:
        """A time as a musician says it: `bar 3, beat 2` or `4.25 s`."""

    @abstractmethod
    def only_parts(self, parts: Iterable[int | str]) -> Self:
        """The same music with the other parts silent. Ids, times and part indices stay."""

    @abstractmethod
    def windows(self, bars: int = 1) -> list[tuple[Time, Time]]:
        """The start and end of every so many bars. In a performance, two seconds make a bar."""

    @property
    def start(self) -> Time:
        """When the music begins."""
        return self.time(0)

    def note(self, id: str) -> Note:
        """The note that the notehead `id` belongs to. Raises `KeyError` if there is none."""
        return self._by_id[id]

    def has_note(self, id: str) -> bool:
        """Whether `id` is that of a note, or of one of its tied noteheads."""
        return id in self._by_id

    def notes_between(self, start: Time, end: Time) -> tuple[Note, ...]:
        """The notes that sound at some time from `start` up to `end`, held ones included."""
        start, end = float(start), float(end)
        first, last = bisect_left(self._latest_ends, start), bisect_left(self._onsets, end)
        return tuple(
            self.notes[index]
            for index in range(first, last)
            if self._ends[index] > start or self._onsets[index] >= start
        )

    def attacks_between(self, start: Time, end: Time) -> tuple[Note, ...]:
        """The notes that begin from `start` up to `end`."""
        onsets = self._onsets
        return self.notes[bisect_left(onsets, float(start)) : bisect_left(onsets, float(end))]

    @cached_property
    def boundaries(self) -> tuple[Time, ...]:
        """Every time at which a segment may begin or end: where notes do, and the two ends."""
        times = {float(self.start): self.start, float(self.end): self.end}
        for note, onset, end in zip(self.notes, self._onsets, self._ends, strict=True):
            times[onset] = note.onset
            if end not in times:
                times[end] = note.end
        return tuple(times[key] for key in sorted(times))

    def snap(self, time: Time) -> Time:
        """The boundary nearest to `time`."""
        index = bisect_left(self.boundaries, time)
        return min(self.boundaries[max(index - 1, 0) : index + 1], key=lambda t: abs(t - time))

    def previous_note(self, note: Note) -> Note | None:
        """The note before this one in its voice, rests and grace notes passed over."""
        return self._neighbours[0].get(self.note(note.id).id)

    def next_note(self, note: Note) -> Note | None:
        """The note after this one in its voice, rests and grace notes passed over."""
        return self._neighbours[1].get(self.note(note.id).id)

    def part_index(self, part: int | str) -> int:
        """The index in `parts` of a part, given by its index or its name in any case.

        Raises `CesuraError` if there is no such part.
        """
        return find_part(self.parts, part)

    def part_name(self, index: int) -> str:
        """The name of a part, or `Part 2` for one that has none."""
        return shown_name(self.parts, index)

    def is_monophonic(self, part: int | str | None = None) -> bool:
        """Whether one note sounds at a time, in a part or in all the music."""
        return self._first_overlap(self._chords_of(part)) is None

    def melody(
        self, part: int | str | None = None, take: Literal["highest", "lowest"] | None = None
    ) -> tuple[Note, ...]:
        """A part as one line, without grace notes.

        Where notes sound together this raises `CesuraError`, unless told which to `take`.
        """
        chords = self._chords_of(part)
        if take is None and (time := self._first_overlap(chords)) is not None:
            name = "The music" if part is None else self.part_name(self.part_index(part))
            raise CesuraError(f"{name} has more than one voice at {self.describe(time)}.")
        return tuple(outer_line(chords, take != "lowest"))

    def map_notes(self, function: Callable[[Note], T]) -> NoteValues[T]:
        """The result of `function` for each note, to be looked up by the note or its id."""
        return NoteValues(self, {note.id: function(note) for note in self.notes})

    def note_array(self) -> NDArray[Any]:
        """`notes` as a numpy structured array, with times as floats.

        The columns are `id`, `onset`, `duration`, `seconds`, `midi`, `fifths`, `part`, `staff`,
        `voice` and `velocity`. A score adds `measure`, `beat` and `accent`.
        """
        return note_array(self.notes, self.seconds, {})

    def _numbered(self, part: int | str) -> int:
        """The index of a part. Unlike `part_index`, this lets any number pass."""
        return self.part_index(part) if isinstance(part, str) else part

    def _chords_of(self, part: int | str | None) -> tuple[Chord, ...]:
        if part is None:
            return self.chords
        index = self.part_index(part)
        own = (tuple(note for note in chord.notes if note.part == index) for chord in self.chords)
        return tuple(Chord(notes[0].onset, notes) for notes in own if notes)

    @staticmethod
    def _first_overlap(chords: Iterable[Chord]) -> Time | None:
        pairs = pairwise(note for chord in chords for note in chord.notes)
        return next((later.onset for earlier, later in pairs if overlaps(earlier, later)), None)

    @cached_property
    def _neighbours(self) -> tuple[dict[str, Note], dict[str, Note]]:
        return melodic_neighbours(self.chords)

    @cached_property
    def _by_id(self) -> dict[str, Note]:
        return {id: note for note in self.notes for id in (note.id, *note.tied_ids)}

    # Searching floats is many times faster than searching fractions, and keeps their order.
    @cached_property
    def _onsets(self) -> list[float]:
        return [float(note.onset) for note in self.notes]

    @cached_property
    def _ends(self) -> list[float]:
        return [float(note.end) for note in self.notes]

    @cached_property
    def _latest_ends(self) -> list[float]:
        """For each note, the latest end of it and of all before it."""
        return list(accumulate(self._ends, max))


def in_reading_order(notes: Iterable[Note]) -> tuple[Note, ...]:
    """Notes sorted by onset: grace notes first and as given, then from low to high."""
    return tuple(sorted(notes, key=lambda n: (float(n.onset), n.pitch.midi if n.duration else -1)))
