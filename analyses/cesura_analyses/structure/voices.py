"""Which part has the tune, even where its accompaniment lies higher."""

from functools import lru_cache

from cesura import Score


@lru_cache(maxsize=2)
def accompanied_voices(score: Score) -> frozenset[int]:
    """The one part with words, among others without. Its notes count as an octave higher."""
    sung = frozenset(note.part for note in score.notes if note.lyrics)
    return sung if len(sung) == 1 < len(score.parts) else frozenset()
