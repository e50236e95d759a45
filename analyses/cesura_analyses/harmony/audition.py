"""A chord as notes to listen to."""

from cesura.music import Note, Pitch, Time
from cesura.tonal import ChordLabel

_LOWEST_BASS, _LOWEST_UPPER, _VELOCITY = 40, 55, 60


def voiced(chord: ChordLabel, start: Time, end: Time) -> tuple[Note, ...]:
    """The bass, and the chord in close position around middle C."""
    if chord.bass_tone is None:
        return ()
    pitches = [_above(chord.bass_tone, _LOWEST_BASS)]
    pitches += [_above(tone, _LOWEST_UPPER) for tone in chord.tones]
    return tuple(
        Note(f"chord-tone-{index}", start, end - start, pitch, velocity=_VELOCITY)
        for index, pitch in enumerate(pitches)
    )


def _above(tone: int, lowest: int) -> Pitch:
    octaves = (lowest - Pitch.from_fifths(tone, 0).midi + 11) // 12
    return Pitch.from_fifths(tone, octaves)
