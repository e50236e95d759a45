"""Building a score in code."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction

from cesura.errors import ParseError
from cesura.music.bars import Meters, make_measures
from cesura.music.clefs import CLEFS, best_clef
from cesura.music.events import Lyric, Note, Rest
from cesura.music.pitch import Pitch
from cesura.music.rhythm_tree import RhythmTree
from cesura.music.score import Score
from cesura.music.signs import Clef, Dynamic, KeySignature, Part, Sign, Spanner
from cesura.music.tempo import TempoMap

Length = Fraction | int | float | str
_ITEM = re.compile(r"(\[[^\]]*\]|[^\s:]+)(?::(\S*))?")
_LENGTH = re.compile(r"[0-9]{1,4}(\.[0-9]{1,8}|/[1-9][0-9]{0,5})?")


class ScoreBuilder:
    """Makes a score in code: add parts, write notes into them, and call `build`.

    `meter` is one meter or a list with one for each bar. `key` counts sharps, or flats if negative.
    `pickup` is in quarters, and `tempo` in quarters per minute.

    >>> builder = ScoreBuilder("3/4", key=-1)
    >>> voice = builder.part("Voice")
    >>> builder.spanner("slur", voice.add("F4 G4:1/2 A4 [F4 C5]:2")[:3])
    >>> [str(note.onset) for note in builder.build().notes]
    ['0', '1', '3/2', '2', '2']
    """

    def __init__(
        self,
        meter: Meters = "4/4",
        *,
        key: int = 0,
        pickup: Length = 0,
        tempo: float | None = None,
        title: str = "",
        composer: str = "",
    ) -> None:
        self._meter, self._key, self._pickup = meter, key, _exact(pickup)
        changes = ((Fraction(0), float(tempo)),) if tempo is not None else ()
        self._blank = Score(tempo=TempoMap(changes), title=title, composer=composer)
        self._parts: list[Part] = []
        self._lines: list[Line] = []
        self._events: list[Note | Rest] = []
        self._signs: list[Sign] = []
        self._spanners: list[Spanner] = []

    def part(self, name: str = "", *, clef: str = "", staves: int = 1) -> Line:
        """Add a part, and return its first voice. `clef` is a name that `Line.clef` takes."""
        self._parts.append(Part(name, staves))
        line = Line(self, len(self._parts) - 1, 1)
        line.key_signature(self._key)
        if clef:
            line.clef(clef)
        return line

    def spanner(self, kind: str, notes: Iterable[Note]) -> None:
        """Put a `slur`, `crescendo`, `diminuendo` or `pedal` over notes."""
        under = sorted(notes, key=lambda note: note.onset)
        if not under:
            raise ValueError(f"a {kind} needs notes")
        ids, end = tuple(note.id for note in under), max(note.end for note in under)
        self._spanners.append(Spanner(kind, under[0].onset, end, ids, under[0].part))

    def build(self) -> Score:
        """The score so far, laid out in bars, with a suitable clef on each staff that lacks one."""
        end = max((event.end for event in self._events), default=0)
        return replace(
            self._blank,
            events=tuple(self._events),
            parts=tuple(self._parts) or (Part(),),
            measures=make_measures(self._meter, end, self._pickup),
            signs=(*self._missing_clefs(), *self._signs),
            spanners=tuple(self._spanners),
        )

    def _missing_clefs(self) -> Iterable[Clef]:
        """One for each staff that has notes before its first clef."""
        clefs = sorted((s for s in self._signs if isinstance(s, Clef)), key=lambda s: -s.onset)
        first = {(clef.part, clef.staff): clef.onset for clef in clefs}
        pitches: dict[tuple[int, int], list[Pitch]] = {}
        for event in self._events:
            place = event.part, event.staff
            if isinstance(event, Note) and (place not in first or event.onset < first[place]):
                pitches.setdefault(place, []).append(event.pitch)
        for part, staff in sorted(pitches):
            yield replace(best_clef(pitches[part, staff]), part=part, staff=staff)


class Line:
    """One voice being written, as `ScoreBuilder.part` returns it.

    What is added begins at `time`, on `staff`; both may be set. Lengths are in quarters.
    """

    def __init__(self, builder: ScoreBuilder, part: int, staff: int) -> None:
        if not 1 <= staff <= builder._parts[part].staves:
            raise ValueError(f"the part has no staff {staff}")
        self._builder, self._part = builder, part
        self._voice = 1 + sum(line._part == part for line in builder._lines)
        self._in_word = False
        self.time, self.staff = Fraction(0), staff
        builder._lines.append(self)

    def voice(self, staff: int = 1) -> Line:
        """Begin another voice of the same part."""
        return Line(self._builder, self._part, staff)

    def note(
        self,
        pitch: Pitch | str | int,
        duration: Length = 1,
        *,
        lyric: str = "",
        articulations: Sequence[str] = (),
        fermata: bool = False,
    ) -> Note:
        """Add a note; a duration of 0 makes a grace note. End a syllable with `-` within a word."""
        events, length = self._builder._events, _exact(duration)
        if isinstance(pitch, int):
            pitch = Pitch.from_midi(pitch, self._builder._key)
        note = Note(
            f"n{len(events) + 1}",
            _exact(self.time),
            length,
            Pitch.parse(pitch) if isinstance(pitch, str) else pitch,
            self._part,
            self.staff,
            self._voice,
            lyrics=(self._syllable(lyric),) if lyric else (),
            articulations=tuple(articulations),
            fermata=fermata,
        )
        events.append(note)
        self.time = note.end
        return note

    def chord(self, pitches: Iterable[Pitch | str | int], duration: Length = 1) -> list[Note]:
        """Add notes that are struck together, given as a list or as text such as `C4 E4 G4`."""
        onset, notes = self.time, []
        for pitch in pitches.split() if isinstance(pitches, str) else pitches:
            self.time = onset
            notes.append(self.note(pitch, duration))
        return notes

    def rest(self, duration: Length = 1) -> Rest:
        """Add a rest."""
        events, place = self._builder._events, (self._part, self.staff, self._voice)
        rest = Rest(f"r{len(events) + 1}", _exact(self.time), _exact(duration), *place)
        events.append(rest)
        self.time = rest.end
        return rest

    def add(self, text: str, lyrics: str = "") -> list[Note]:
        """Add `C4:2 D4:1/3 r [C4 E4]:1`: notes, rests and chords, each with its quarters.

        A length holds until the next is given. `lyrics` has a syllable, or `_`, for each single
        note. `|` may be put anywhere for the eye. Raises `ParseError`.
        """
        notes: list[Note] = []
        length, syllables = Fraction(1), iter(lyrics.split())
        for item in _ITEM.finditer(text.replace("|", " ")):
            if item[2] is not None and not _LENGTH.fullmatch(item[2]):
                raise ParseError("expected a length such as 2 or 1/3", text, item.start(2))
            length = Fraction(item[2] or length)
            try:
                if item[1] == "r":
                    self.rest(length)
                elif item[1].startswith("[") and item[1].endswith("]"):
                    notes += self.chord(item[1][1:-1], length)
                else:
                    notes.append(self.note(item[1], length, lyric=next(syllables, "").strip("_")))
            except ValueError as error:
                raise ParseError(str(error), text, item.start()) from None
        return notes

    def rhythm(self, tree: RhythmTree | str, pitches: Sequence[Pitch | str | int]) -> list[Note]:
        """Add the notes of a rhythm tree, going round `pitches`."""
        tree = RhythmTree.parse(tree) if isinstance(tree, str) else tree
        pitches = pitches.split() if isinstance(pitches, str) else pitches
        origin, notes = self.time, []
        for index, (onset, duration) in enumerate(tree.notes()):
            self.time = origin + onset
            notes.append(self.note(pitches[index % len(pitches)], duration))
        self.time = origin + tree.duration
        return notes

    def clef(self, name: str) -> None:
        """Change the clef from here on.

        The names are `treble`, `treble-8`, `soprano`, `alto`, `tenor`, `bass` and `percussion`.
        """
        if name not in CLEFS:
            raise ValueError(f"there is no clef {name!r}; choose from {', '.join(CLEFS)}")
        clef = replace(CLEFS[name], onset=_exact(self.time), part=self._part, staff=self.staff)
        self._builder._signs.append(clef)

    def key_signature(self, fifths: int, mode: str = "") -> None:
        """Change the part's key signature from here on. `fifths` is negative for flats."""
        self._builder._signs.append(KeySignature(fifths, mode, _exact(self.time), self._part))

    def dynamic(self, mark: str) -> None:
        """Add a dynamic mark such as `p` or `sfz`."""
        self._builder._signs.append(Dynamic(mark, _exact(self.time), self._part, self.staff))

    def _syllable(self, text: str) -> Lyric:
        began, self._in_word = self._in_word, text.endswith("-")
        syllabic = (("single", "begin"), ("end", "middle"))[began][self._in_word]
        return Lyric(text.removesuffix("-"), syllabic=syllabic)


def build_score(
    *parts: str, meter: Meters = "4/4", key: int = 0, pickup: Length = 0, title: str = ""
) -> Score:
    """A score with one part for each text, written as for `Line.add`.

    >>> build_score("E4:1/2 D4 C4:2", "C3:3", meter="3/4")
    <Score '': 2 parts, 1 bars>
    """
    builder = ScoreBuilder(meter, key=key, pickup=pickup, title=title)
    for text in parts:
        builder.part().add(text)
    return builder.build()


def _exact(value: Length) -> Fraction:
    exact = Fraction(value)
    if exact < 0:
        raise ValueError(f"a time or a length cannot be negative: {value}")
    return exact.limit_denominator(10_000) if isinstance(value, float) else exact
