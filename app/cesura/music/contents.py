"""What a score holds. Excerpts, simplifications, transformations and views need no more."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import groupby
from typing import Any, TypeVar

from cesura.music.base import Music, in_reading_order
from cesura.music.events import Chord, Note, Rest
from cesura.music.signs import Expansion, Measure, Part, Sign, Spanner
from cesura.music.tempo import TempoMap
from cesura.music.ties import merge_tied

_USUAL_TEMPO = TempoMap()


@dataclass(frozen=True, eq=False, repr=False)
class ScoreContents(Music):
    """The fields of a `Score`, and the notes that they make."""

    events: tuple[Note | Rest, ...] = ()
    parts: tuple[Part, ...] = (Part(),)
    measures: tuple[Measure, ...] = ()
    signs: tuple[Sign, ...] = ()
    spanners: tuple[Spanner, ...] = ()
    tempo: TempoMap = _USUAL_TEMPO
    title: str = ""
    composer: str = ""
    expansions: tuple[Expansion, ...] = ()

    @cached_property
    def written_notes(self) -> tuple[Note, ...]:
        """One note for each notehead, so that tied notes are not merged."""
        return in_reading_order(event for event in self.events if isinstance(event, Note))

    @cached_property
    def notes(self) -> tuple[Note, ...]:
        return tuple(merge_tied(self.written_notes, self.measures))

    @cached_property
    def chords(self) -> tuple[Chord, ...]:
        sounding = (note for note in self.notes if note.duration)
        return tuple(
            Chord(onset, tuple(notes)) for onset, notes in groupby(sounding, lambda n: n.onset)
        )

    @cached_property
    def end(self) -> Fraction:
        if self.measures:
            return self.measures[-1].end
        return Fraction(max((event.end for event in self.events), default=0))

    @property
    def start(self) -> Fraction:
        """When the score begins: at 0, unless it is an excerpt."""
        return self.measures[0].onset if self.measures else Fraction(0)


AnyScore = TypeVar("AnyScore", bound=ScoreContents)


def derive(score: AnyScore, origin: AnyScore | None = None, /, **changes: Any) -> AnyScore:
    """A changed copy that remembers `score`, or `origin` if `score` was only a step from it."""
    derived = replace(score, **changes)
    object.__setattr__(derived, "derived_from", origin or score)
    return derived
