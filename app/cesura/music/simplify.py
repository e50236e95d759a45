"""Plainer scores with the same notes and ids, after the design of AMADS."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from cesura.music.contents import AnyScore, ScoreContents, derive
from cesura.music.events import Note, Rest
from cesura.music.excerpts import in_part
from cesura.music.signs import Clef, Part


def merge_ties(score: AnyScore) -> AnyScore:
    notes = (
        replace(note, tie_start=False, tie_stop=False) if note.tie_start or note.tie_stop else note
        for note in score.notes
    )

    def merged(ids: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(score.note(id).id for id in ids if score.has_note(id)))

    spanners = (replace(s, note_ids=merged(s.note_ids)) for s in score.spanners if s.kind != "tie")
    rests = (event for event in score.events if isinstance(event, Rest))
    return derive(score, events=(*notes, *rests), spanners=tuple(spanners))


def remove_rests(score: AnyScore) -> AnyScore:
    notes = tuple(event for event in score.events if isinstance(event, Note))
    return derive(score, events=notes)


def lower_chord_notes(score: ScoreContents) -> Iterator[tuple[Note, int]]:
    """Each notehead that shares its attack and voice with higher ones, and how many those are."""
    above: Counter[tuple[int, int, float]] = Counter()
    for note in reversed(score.written_notes):
        if note.duration:
            stem = note.part, note.voice, float(note.onset)
            if above[stem]:
                yield note, above[stem]
            above[stem] += 1


def expand_chords(score: AnyScore) -> AnyScore:
    highest: Counter[int] = Counter()
    for event in score.events:
        highest[event.part] = max(highest[event.part], event.voice)
    lower = list(lower_chord_notes(score))
    voices = {}
    for part, voice, rank in sorted({(note.part, note.voice, rank) for note, rank in lower}):
        highest[part] += 1
        voices[part, voice, rank] = highest[part]
    moved = {n.id: replace(n, voice=voices[n.part, n.voice, rank]) for n, rank in lower}
    return derive(score, events=tuple(moved.get(e.id, e) for e in score.events))


def collapse_staves(score: AnyScore) -> AnyScore:
    """One staff for each part. Voices that shared a number on different staves become one."""
    return derive(
        score,
        events=tuple(e if e.staff == 1 else replace(e, staff=1) for e in score.events),
        parts=tuple(replace(part, staves=1) for part in score.parts),
        signs=tuple(
            replace(sign, staff=1) if sign.staff else sign
            for sign in score.signs
            if sign.staff in (None, 1) or not isinstance(sign, Clef)
        ),
    )


def flatten(score: AnyScore) -> AnyScore:
    flat = expand_chords(collapse_staves(remove_rests(merge_ties(score))))
    return derive(flat, score)


def collapse_parts(score: AnyScore) -> AnyScore:
    flat = flatten(score)
    old_voices = sorted({(event.part, event.voice) for event in flat.events})
    voices = {old: new for new, old in enumerate(old_voices, 1)}
    return derive(
        flat,
        score,
        events=tuple(replace(e, part=0, voice=voices[e.part, e.voice]) for e in flat.events),
        parts=(Part(", ".join(part.name for part in score.parts if part.name)),),
        signs=tuple(sign for sign in flat.signs if sign.part == 0 and not isinstance(sign, Clef)),
        spanners=tuple(in_part(spanner, 0) for spanner in flat.spanners),
    )
