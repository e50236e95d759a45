"""The steps from bare notes to a readable score, in their order."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from cesura.music import KeySignature, Measure, Note, Part, Score, TempoMap
from cesura.music.base import in_reading_order
from cesura.music.signs import Sign
from cesura.transcription import hands, spelling
from cesura.transcription.arrays import Floats, Ints
from cesura.transcription.bars import Bars
from cesura.transcription.clefs import clefs
from cesura.transcription.fixed import OPEN, Fixed
from cesura.transcription.roll import QUARTER, Roll, ticks
from cesura.transcription.values import staccatos, written_ends
from cesura.transcription.voice_cues import Odds, voice_odds
from cesura.transcription.voicing import with_voices

_MOST_OF_IT = 0.7
_ZERO = Fraction(0)


def transcribe(
    notes: Iterable[Note],
    measures: Sequence[Measure],
    *,
    pedal: Iterable[tuple[float, float]] = (),
    tempo: TempoMap | None = None,
    key: int | None = None,
    title: str = "",
    fixed: Mapping[str, Fixed] | None = None,
    noncommercial: bool = True,
) -> Score:
    """Write down piano playing whose onsets have been quantized.

    Each note has an exact onset, and as its duration the quarters for which its key was down, or
    0 if it is a grace note. `pedal` is (down, up) in quarters. `tempo` tells staccato from short,
    and `key` (sharps, or flats if negative) fixes the signature. `fixed` has, by the id of a note,
    what is settled about it. Every note keeps its id and its onset; bars are added if `measures`
    end too soon. Without `noncommercial`, only weights that allow commercial use are read.

    >>> from cesura.music import Pitch, make_measures
    >>> keys = [(0, 50, 1.9), (0, 66, 0.2), (0.5, 67, 0.2), (1, 69, 0.8)]
    >>> played = [Note(f"n{m}", Fraction(at), held, Pitch.from_midi(m)) for at, m, held in keys]
    >>> score = transcribe(played, make_measures("2/4", Fraction(2)))
    >>> [f"{note.pitch} {note.duration} staff {note.staff}" for note in score.notes]
    ['D3 2 staff 2', 'F#4 1/2 staff 1', 'G4 1/2 staff 1', 'A4 1 staff 1']
    """
    played, tempo, fixed = in_reading_order(notes), tempo or TempoMap(), fixed or {}
    measures = _covering(measures, played)
    main = _written(
        [note for note in played if note.duration], measures, tempo, pedal, fixed, noncommercial
    )
    staves, following = _with_graces(played, [note.staff for note in main]), iter(main)
    written = [
        next(following)
        if note.duration
        else replace(note, duration=_ZERO, part=0, staff=fixed.get(note.id, OPEN).staff or staff)
        for note, staff in zip(played, staves, strict=True)
    ]
    score = Score((), (Part("Piano", 2),), measures, tempo=tempo, title=title)
    stated = {} if key is None else {measures[0].onset: key}
    for note in written:
        if (fifths := fixed.get(note.id, OPEN).key) is not None:
            stated[score.measure_at(note.onset).onset] = fifths
    odds = _voice_odds(played, written, measures, tempo) if noncommercial else {}
    voiced = with_voices(written, measures, fixed, odds)
    return _laid_out(score, voiced, _signatures(stated, score), fixed)


def arrange(score: Score) -> Score:
    """Spell the notes of `score`, and give them voices, clefs and key signatures.

    Times stay as they are. A part of two staves with all its notes on the first is shared out
    between the hands. Key signatures that the score has are kept, unless it has only one, of no
    sharps or flats, which the notes belie: that is what sequencers write when nobody chose a key.
    """
    notes, by_part = list(score.notes), defaultdict(list)
    for i, note in enumerate(notes):
        by_part[note.part].append(i)
    for index, part in enumerate(score.parts):
        own = by_part[index]
        if part.staves == 2 and all(notes[i].staff == 1 for i in own):
            main = [notes[i] for i in own if notes[i].duration]
            staves = hands.staves(Roll.of(main, score.tempo)).tolist() if main else []
            for i, staff in zip(own, _with_graces([notes[i] for i in own], staves), strict=True):
                notes[i] = replace(notes[i], staff=staff)
    stated = {
        score.measure_at(sign.onset).onset: sign
        for sign in score.signs
        if isinstance(sign, KeySignature) and sign.onset < score.end
    }
    keys = [replace(sign, onset=onset) for onset, sign in sorted(stated.items())]
    if keys and keys[0].onset > score.measures[0].onset:
        keys.insert(0, KeySignature(onset=score.measures[0].onset))
    if [key.fifths for key in keys] == [0]:
        midi, onsets = _columns(notes)
        guess = spelling.key_signatures(spelling.local_keys(midi), onsets, score.measures)
        if all(abs(key.fifths) > 1 for key in guess):
            keys = guess
    return _laid_out(score, with_voices(notes, score.measures), keys, {})


def _written(
    notes: Sequence[Note],
    measures: Sequence[Measure],
    tempo: TempoMap,
    pedal: Iterable[tuple[float, float]],
    fixed: Mapping[str, Fixed],
    noncommercial: bool,
) -> list[Note]:
    """Played notes with their staves, their written values and their staccato dots."""
    if not notes:
        return []
    roll = Roll.of(notes, tempo, pedal)
    hearing = roll.heard(measures) if noncommercial else None
    staves = hands.staves(roll, hearing)
    staves = np.array(
        [fixed.get(note.id, OPEN).staff or staff for note, staff in zip(notes, staves, strict=True)]
    )
    bars = Bars(measures)
    ends = written_ends(roll, staves, bars, hearing)
    ends = _through_ornaments(notes, roll, ends, bars)
    exact = {ticks(t): t for t in (*(n.onset for n in notes), *(bar.end for bar in measures))}
    for index, note in enumerate(notes):
        if length := fixed.get(note.id, OPEN).length:
            end = min(note.onset + length, measures[-1].end)
            ends[index], exact[ticks(end)] = ticks(end), end
    columns = zip(notes, staves.tolist(), ends.tolist(), staccatos(roll, staves, ends), strict=True)
    return [
        replace(
            note,
            duration=exact.get(end, Fraction(end, QUARTER)) - note.onset,
            part=0,
            staff=staff,
            articulations=note.articulations or ("staccato",) * dotted,
        )
        for note, staff, end, dotted in columns
    ]


def _through_ornaments(notes: Sequence[Note], roll: Roll, ends: Ints, bars: Bars) -> Ints:
    """A trill lasts as long as it is played: up to the attack or the beat nearest its end."""
    for index in (index for index, note in enumerate(notes) if note.ornament):
        onset, release = roll.onset[index], roll.release[index]
        if ends[index] - onset < _MOST_OF_IT * (release - onset):
            at = np.array([release])
            beat = release - bars.offset(at) % bars.beat(at)
            places = np.concatenate([roll.onset, beat, beat + bars.beat(at)])
            places = places[(places >= ends[index]) & (places <= bars.end)]
            ends[index] = min(places, key=lambda at: abs(at - release), default=ends[index])
    return ends


def _voice_odds(
    played: Sequence[Note], written: Sequence[Note], measures: Sequence[Measure], tempo: TempoMap
) -> dict[str, Odds]:
    odds: dict[str, Odds] = {}
    for staff in (1, 2):
        pairs = zip(played, written, strict=True)
        hand = [replace(key, staff=staff) for key, n in pairs if n.staff == staff and n.duration]
        found = voice_odds(hand, Bars(measures), tempo) if hand else []
        odds.update(zip((note.id for note in hand), found, strict=True))
    return odds


def _signatures(stated: Mapping[Fraction, int], score: Score) -> list[KeySignature]:
    """The first holds from the start, and one that changes nothing is left out."""
    keys: list[KeySignature] = []
    for onset, fifths in sorted(stated.items()):
        if not keys or keys[-1].fifths != fifths:
            keys.append(KeySignature(fifths, onset=onset if keys else score.start))
    return keys


def _covering(measures: Sequence[Measure], notes: Sequence[Note]) -> tuple[Measure, ...]:
    if not measures or (notes and notes[0].onset < measures[0].onset):
        raise ValueError("the first bar must begin at or before the first note")
    bars = list(measures)
    while notes and notes[-1].onset >= (last := bars[-1]).end:
        meter = last.time_signature
        bars.append(Measure(last.index + 1, last.number + 1, last.end, meter.bar_duration, meter))
    return tuple(bars)


def _with_graces(notes: Sequence[Note], staves: Sequence[int]) -> list[int]:
    """A staff for every note, from those of the main notes. Graces join the nearest of these."""
    main = [note for note in notes if note.duration]
    found, passed = [], 0
    for note in notes:
        if note.duration:
            found.append(staves[passed])
            passed += 1
            continue
        distances = [
            (
                abs(main[i].pitch.midi - note.pitch.midi) + 5 * (main[i].onset != note.onset),
                staves[i],
            )
            for i in range(max(passed - 4, 0), min(passed + 8, len(main)))
        ]
        found.append(min(distances)[1] if distances else 1 + (note.pitch.midi < 60))
    return found


def _laid_out(
    score: Score, notes: Sequence[Note], keys: Sequence[KeySignature], fixed: Mapping[str, Fixed]
) -> Score:
    """`notes` are in order of onset, and have their written values, staves and voices."""
    midi, onsets = _columns(notes)
    keys = keys or spelling.key_signatures(spelling.local_keys(midi), onsets, score.measures)
    in_force = np.searchsorted([float(key.onset) for key in keys], onsets, side="right") - 1
    local = spelling.local_keys(midi, np.array([key.fifths for key in keys])[in_force])
    events = tuple(
        replace(note, pitch=fixed.get(note.id, OPEN).pitch or pitch)
        for note, pitch in zip(notes, spelling.names(midi, onsets, local), strict=True)
    )
    staves = defaultdict(list)
    for note in events:
        staves[note.part, note.staff].append(note)
    signs: list[Sign] = []
    bars = Bars(score.measures)
    for index, part in enumerate(score.parts):
        signs += [replace(key, part=index) for key in keys]
        for staff in range(1, part.staves + 1):
            signs += clefs(staves[index, staff], score.measures, bars, index, staff, part.staves)
    return replace(score, events=events, signs=tuple(signs))


def _columns(notes: Sequence[Note]) -> tuple[Ints, Floats]:
    midi = np.array([note.pitch.midi for note in notes], dtype=int)
    return midi, np.array([float(note.onset) for note in notes])
