"""Results for each note, and notes as an array. The music itself is never changed."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from cesura.music.events import Note, Time

if TYPE_CHECKING:
    from numpy.typing import NDArray

T = TypeVar("T")


class HasNotes(Protocol):
    """A score or a performance."""

    @property
    def notes(self) -> tuple[Note, ...]: ...

    def note(self, id: str) -> Note: ...


class NoteValues(Mapping[Any, T]):
    """A value for some notes, looked up by the note or by the id of any of its noteheads.

    Keys are ids, so the values hold for every score derived from this one.
    """

    def __init__(self, music: HasNotes, values: Mapping[str, T]) -> None:
        self._music = music
        self._values = {music.note(id).id: value for id, value in values.items()}

    def __getitem__(self, note: Note | str) -> T:
        return self._values[self._music.note(note.id if isinstance(note, Note) else note).id]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def to_array(self, missing: object = float("nan")) -> NDArray[Any]:
        """The values as a numpy array, with one for each row of `music.note_array()`."""
        import numpy as np

        return np.array([self._values.get(note.id, missing) for note in self._music.notes])


def note_array(
    notes: Sequence[Note],
    seconds: Callable[[Time], float],
    extra: Mapping[str, tuple[str, list[Any]]],
) -> NDArray[Any]:
    """Notes as a structured array. `extra` maps further columns to their type and values."""
    import numpy as np

    columns: dict[str, tuple[str, list[Any]]] = {
        "id": (f"U{max((len(note.id) for note in notes), default=1)}", [n.id for n in notes]),
        "onset": ("f8", [float(note.onset) for note in notes]),
        "duration": ("f8", [float(note.duration) for note in notes]),
        "seconds": ("f8", [seconds(note.onset) for note in notes]),
        "midi": ("i2", [note.pitch.midi for note in notes]),
        "fifths": ("i2", [note.pitch.fifths for note in notes]),
        "part": ("i2", [note.part for note in notes]),
        "staff": ("i2", [note.staff for note in notes]),
        "voice": ("i4", [note.voice for note in notes]),
        "velocity": ("i2", [note.velocity or 0 for note in notes]),
        **extra,
    }
    array = np.zeros(len(notes), [(name, kind) for name, (kind, _) in columns.items()])
    for name, (_, values) in columns.items():
        array[name] = values
    return array
