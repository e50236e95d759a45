"""A score on two staves, at sounding pitch, whose notes keep their ids.

Up to four single lines, as in a chorale, stay the voices that they are. Anything fuller is set
as for a keyboard: a note that several parts play is written once, and a staff has two voices.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from statistics import fmean

from cesura.music import Clef, KeySignature, Note, Part, Pitch, Score, TempoMap

_MIDDLE_C = Pitch("C").midi
# How far a part may stray from its staff, in semitones past middle C, before it changes over.
_STRAY = 5

_Voice = tuple[int, int, int]


@dataclass(frozen=True)
class Reduction:
    """`doublings` gives, for each notehead that is not written, the one that stands for it."""

    score: Score
    doublings: Mapping[str, str]
    keeps_voices: bool


def reduce_to_two_staves(score: Score, hidden_parts: frozenset[int] = frozenset()) -> Reduction:
    parts = [n for n in range(len(score.parts)) if n not in hidden_parts] or [0]
    notes = [
        note
        for note in score.written_notes
        if note.part in parts
        and score.clef_at(note.onset, note.part, note.staff).sign != "percussion"
    ]
    voices = _by_voice(notes)
    doublings: dict[str, str] = {}
    is_closed = 1 < len(voices) <= 4 and all(map(_is_single_line, voices.values()))
    if is_closed:
        placed = list(_closed_score([voices[voice] for voice in sorted(voices)]))
    else:
        bars = groupby(notes, lambda note: score.measure_at(note.onset).index)
        placed = [note for _, bar in bars for note in _for_keyboard(list(bar), doublings)]
    keyed = _part_for_the_key(score, parts)
    keys = (s for s in score.signs if isinstance(s, KeySignature) and s.part == keyed)
    signs: tuple[Clef | KeySignature, ...] = (
        Clef("G", 2),
        Clef("F", 4, staff=2),
        *(replace(k, part=0, staff=None) for k in keys),
    )
    events = tuple(_with_one_fermata(placed))
    reduced = replace(
        score, events=events, parts=(Part(staves=2),), signs=signs, spanners=(), tempo=TempoMap()
    )
    return Reduction(reduced, doublings, is_closed)


def _voice(note: Note) -> _Voice:
    return note.part, note.staff, note.voice


def _by_voice(notes: Iterable[Note]) -> dict[_Voice, list[Note]]:
    voices: dict[_Voice, list[Note]] = defaultdict(list)
    for note in notes:
        voices[_voice(note)].append(note)
    return voices


def _is_single_line(notes: Sequence[Note]) -> bool:
    return all(before.end <= after.onset for before, after in pairwise(notes))


def _part_for_the_key(score: Score, parts: Sequence[int]) -> int:
    """The lowest part with the usual signature. Horns and drums are often written without."""
    fifths = [score.key_signature_at(score.start, part).fifths for part in parts]
    usual = max(fifths, key=lambda count: (fifths.count(count), abs(count)))
    return max(part for part, count in zip(parts, fifths, strict=True) if count == usual)


def _height(notes: Iterable[Note]) -> float:
    return fmean(note.pitch.midi for note in notes)


def _closed_score(voices: list[list[Note]]) -> Iterator[Note]:
    """Soprano and alto above, tenor and bass below. The words are those of the top voice."""
    voices = sorted(voices, key=lambda voice: -_height(voice))
    upper = 2 if len(voices) == 4 or _height(voices[1]) >= _MIDDLE_C else 1
    for number, voice in enumerate(voices):
        staff = 1 if number < upper else 2
        for note in voice:
            words = () if number else note.lyrics
            yield replace(note, part=0, staff=staff, voice=number + 1, lyrics=words)


def _for_keyboard(bar: list[Note], doublings: dict[str, str]) -> Iterator[Note]:
    staves: dict[int, list[Note]] = {1: [], 2: []}
    for voice in _by_voice(bar).values():
        is_high = _height(voice) >= _MIDDLE_C
        for note in voice:
            limit = _MIDDLE_C - _STRAY if is_high else _MIDDLE_C + _STRAY + 1
            staves[1 if note.pitch.midi >= limit else 2].append(note)
    for staff, notes in staves.items():
        yield from _on_one_staff(notes, staff, doublings)


def _on_one_staff(notes: list[Note], staff: int, doublings: dict[str, str]) -> Iterator[Note]:
    """Notes of one rhythm share a stem. A third rhythm joins a voice, and is cut short to fit."""
    outward = -1 if staff == 1 else 1
    notes = sorted(notes, key=lambda note: (note.onset, outward * note.pitch.midi, -note.duration))
    voices: tuple[list[list[Note]], ...] = [], []
    for onset, group in groupby(notes, lambda note: note.onset):
        together = list(group)
        graces = [note for note in together if note.is_grace]
        rhythms: dict[object, list[Note]] = defaultdict(list)
        for note in _once_each((n for n in together if not n.is_grace), doublings):
            rhythms[note.duration].append(note)
        chords = list(rhythms.values())
        free = [voice for voice in voices if not voice or voice[-1][0].end <= onset]
        if not free:
            free = [min(voices, key=lambda voice: voice[-1][0].end)]
        for voice, share in zip(free, _shared(chords, len(free)), strict=False):
            if voice and voice[-1][0].end > onset:
                voice[-1] = _cut(voice[-1], onset - voice[-1][0].onset)
            voice.append(_cut(share, min(note.duration for note in share)))
        leading = [note for note in graces if _voice(note) == _voice(graces[0])]
        for note in graces:
            twin = next((n for n in leading if n.pitch == note.pitch), leading[0])
            if note not in leading:
                doublings[note.id] = twin.id
        yield from (_placed(note, staff, 0 if free[0] is voices[0] else 1) for note in leading)
    for number, voice in enumerate(voices):
        yield from (_placed(note, staff, number) for chord in voice for note in chord)


def _once_each(notes: Iterable[Note], doublings: dict[str, str]) -> Iterator[Note]:
    """Of a unison the shortest note is written, since its part is the first to move on."""
    for _, group in groupby(notes, lambda note: note.pitch.midi):
        *others, kept = sorted(group, key=lambda note: (-note.duration, not note.tie_stop))
        doublings.update((other.id, kept.id) for other in others)
        yield replace(kept, fermata=True) if any(other.fermata for other in others) else kept


def _shared(chords: list[list[Note]], voices: int) -> list[list[Note]]:
    rest = [note for chord in chords[voices - 1 :] for note in chord]
    return [*chords[: voices - 1], *([rest] if rest else [])]


def _cut(chord: list[Note], duration: object) -> list[Note]:
    return [
        note if note.duration == duration else replace(note, duration=duration, tie_start=False)
        for note in chord
    ]


def _placed(note: Note, staff: int, voice: int) -> Note:
    number = 2 * staff - 1 + voice
    return replace(note, part=0, staff=staff, voice=number, lyrics=(), articulations=())


def _with_one_fermata(notes: list[Note]) -> Iterator[Note]:
    """A staff has one fermata for a chord, on its outer voice."""
    bearers: dict[tuple[int, object], Note] = {}
    for note in sorted(notes, key=lambda n: n.pitch.midi * (-1 if n.staff == 1 else 1)):
        if note.fermata:
            bearers.setdefault((note.staff, note.end), note)
    for note in notes:
        is_spare = note.fermata and bearers[note.staff, note.end] is not note
        yield replace(note, fermata=False) if is_spare else note
