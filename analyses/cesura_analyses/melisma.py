"""Melismas: the case study of Ariza and Cuthbert, "The music21 Stream" (2011)."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, cast

from cesura import (
    AbstractAnalysis,
    Canvas,
    Music,
    Note,
    NotesSegment,
    Pitch,
    Score,
    Segment,
    colors,
    parameter,
)
from cesura.music import Lyric

__all__ = ["Melisma", "SungSyllable"]


@dataclass(frozen=True)
class SungSyllable:
    """A syllable, the pitch and beat on which it starts, its quarters and its count of notes."""

    text: str
    pitch: Pitch
    beat: Fraction
    length: Fraction
    count: int


class Melisma(AbstractAnalysis):
    """Syllables sung to several notes, with the starting beat, pitch and length of each."""

    name = "melisma"
    role = name
    display_title = "Melismas"
    segment_class = NotesSegment

    @dataclass(frozen=True)
    class Parameters:
        part: int | None = parameter(None, widget="part", help="Otherwise every part with lyrics.")
        verse: int | None = parameter(None, minimum=1, help="Otherwise any verse's syllable.")
        fewest_notes: int = parameter(
            2, minimum=2, help="A syllable on fewer notes is passed over."
        )

    def compatible_with(self, music: Music) -> bool:
        return isinstance(music, Score)

    def compute_segments(self, music: Music) -> list[Segment]:
        runs = (run for line in self._sung_lines(music) for run in self._syllables(line))
        return [NotesSegment(run) for run in runs if len(run) >= self.parameters.fewest_notes]

    def analyse_one_segment(self, segment: Segment, music: Music) -> SungSyllable | None:
        notes = segment.notes(music)
        if not notes:
            return None
        first = next(filter(self._text, notes), notes[0])
        beat, length = cast(Score, music).beat_at(first.onset), segment.end - segment.start
        return SungSyllable(self._text(first), first.pitch, beat, length, len(notes))

    def draw_segment(self, segment: Segment, canvas: Canvas) -> None:
        """Colour the notes on screen. In print, rings around them would only repeat the slur."""
        if canvas.print_style == "screen":
            super().draw_segment(segment, canvas)
        else:
            canvas.span(segment.label)

    def draw_segment_data(self, segment: Segment, canvas: Canvas) -> None:
        sung = segment.data
        pitch = sung.pitch.step + str(sung.pitch)[1:].replace("#", "♯").replace("b", "♭")
        canvas.text(f"{pitch}, {sung.length} ♩", size=11)
        canvas.text(f"beat {round(float(sung.beat), 2):g}", size=10, color=colors.MUTED)

    def label_of(self, segment: Segment) -> str:
        return segment.label or (segment.data.text if segment.data else "")

    def summary(self) -> str:
        if not self.segments and not self._sung_lines(self.music):
            chosen = self.parameters.part is not None or self.parameters.verse is not None
            return "No lyrics in that part or verse" if chosen else "The score has no lyrics"
        return "1 melisma" if len(self.segments) == 1 else f"{len(self.segments)} melismas"

    def row(self, segment: Segment) -> dict[str, Any]:
        sung, score = segment.data, cast(Score, self.music)
        if sung is None:
            return super().row(segment)
        return super().row(segment) | {
            "part": score.part_name(segment.notes(score)[0].part),
            "measure": score.measure_at(segment.start).label,
            "beat": sung.beat,
            "pitch": str(sung.pitch),
            "length": sung.length,
            "count": sung.count,
        }

    def _lyrics(self, note: Note) -> list[Lyric]:
        return [lyric for lyric in note.lyrics if self.parameters.verse in (None, lyric.verse)]

    def _text(self, note: Note) -> str:
        return next((lyric.text for lyric in self._lyrics(note)), "")

    def _in_word(self, note: Note) -> bool:
        return any(lyric.syllabic in ("begin", "middle") for lyric in self._lyrics(note))

    def _sung_lines(self, music: Music) -> list[list[Note]]:
        part = self.parameters.part
        wanted = None if part is None else music.part_index(part)
        voices: dict[tuple[int, int], list[Note]] = {}
        for note in music.notes:
            if wanted in (None, note.part):
                voices.setdefault((note.part, note.voice), []).append(note)
        return [line for line in voices.values() if any(n.lyrics and self._text(n) for n in line)]

    def _syllables(self, line: list[Note]) -> Iterator[list[Note]]:
        """The notes of each syllable, one for each attack.

        A syllable lasts until the next, or until a rest unless its word goes on after that.
        """
        attacks: dict[Fraction, list[Note]] = {}
        for note in line:
            attacks.setdefault(note.onset, []).append(note)
        run: list[Note] = []
        for notes in attacks.values():
            note = next(filter(self._text, notes), notes[-1])
            if self._text(note):
                yield run
                run = [note, notes[-1]] if note.is_grace and not notes[-1].is_grace else [note]
            elif run and (run[-1].is_grace or note.onset <= run[-1].end or self._in_word(run[0])):
                run.append(note)
            else:
                yield run
                run = []
        yield run
