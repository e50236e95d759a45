"""From the file of a recording, audio or MIDI, to its alignment with a score."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from pathlib import Path

from cesura.errors import CesuraError, FileError
from cesura.files.disk import read_file
from cesura.formats.labels.lab.taps import read_taps
from cesura.formats.opening import read_music
from cesura.music import Music, Score
from cesura.sound.alignment.aligner import Aligner
from cesura.sound.alignment.by_hand import from_taps, stretched
from cesura.sound.alignment.result import Alignment, Anchor
from cesura.sound.envelope import envelope_of_audio, envelope_of_notes
from cesura.sound.recording import STEPS_PER_SECOND, Recording, checksum_of

# In seconds: two times that are this near are the same moment.
_SAME = 0.002


def score_of(music: Music) -> Score:
    if not isinstance(music, Score):
        raise CesuraError("a recording is aligned with a score, and this is a performance")
    return music


def listen(score: Score, path: Path) -> Aligner:
    return _aligner(score, path.resolve(), checksum_of(path))


def notes_in(path: Path) -> Music | None:
    """The notes of a MIDI file, as they were played; `None` for audio."""
    return _notes(path, checksum_of(path))


def align(score: Score, path: Path) -> Alignment:
    return recording_of(score, path).alignment


def recording_of(score: Score, path: Path, beats: Path | None = None) -> Recording:
    """The file aligned by ear or, given a file of tapped `beats`, by those."""
    checksum = checksum_of(path)
    if beats:
        notes = _notes(path, checksum)
        envelope = envelope_of_notes(notes) if notes else envelope_of_audio(path)
        alignment = tapped(score, beats, len(envelope.peaks) / STEPS_PER_SECOND)
    else:
        aligner = _aligner(score, path.resolve(), checksum)
        try:
            alignment, envelope = aligner.align(), aligner.envelope
        except CesuraError as error:
            raise FileError(path, str(error)) from None
    return Recording(path.stem, path.resolve(), checksum, alignment, envelope)


def tapped(score: Score, path: Path, seconds: float, heard: Alignment | None = None) -> Alignment:
    times, places = read_taps(path, score)
    if times[-1] > seconds + 1:
        raise FileError(path, f"its beats go on to {times[-1]:g} s, past the end of the recording")
    route = [(each.onsets[0], each.onsets[-1]) for each in heard.passes] if heard else None
    try:
        return from_taps(score, times, places, route)
    except CesuraError as error:
        raise FileError(path, str(error)) from None


def corrected(
    score: Score, recording: Recording, anchor: Anchor, keep: Sequence[Fraction]
) -> Alignment:
    """Found again by ear. Tapped beats, or a missing file, only give way to the anchor evenly."""
    old, passes = recording.alignment, recording.alignment.passes
    if not 0 <= anchor.time <= recording.seconds:
        raise CesuraError("That is outside the recording.")

    def places(onsets: Sequence[Fraction]) -> list[Anchor]:
        return [
            Anchor(index, onset, each.time_of(onset))
            for index, each in enumerate(passes)
            for onset in onsets
            if each.onsets[0] <= onset <= each.onsets[-1]
        ]

    was = passes[anchor.index].time_of(anchor.onset)
    others = [each for each in old.anchors if abs(each.time - was) > _SAME]
    held = sorted([*others, *places(keep)], key=lambda each: each.time)
    near = [each for each in held if each.time < was - _SAME][-1:]
    near += [each for each in held if each.time > was + _SAME][:1]
    if any((each.time < was) != (each.time < anchor.time) for each in near):
        raise CesuraError("That would move the barline past one that you have set or validated.")
    anchors = tuple(sorted([*others, anchor], key=lambda each: each.time))
    is_heard = bool(passes[anchor.index].confidence)
    if is_heard and not recording.trouble:
        # Listening cannot place a barline that no note follows, or that lies among rests.
        with suppress(CesuraError):
            new = listen(score, recording.path).realign(replace(old, anchors=tuple(near)), anchor)
            if len(new.passes) == len(passes) and all(
                abs(new.passes[each.index].time_of(each.onset) - each.time) <= _SAME
                for each in (anchor, *near)
            ):
                return replace(new, anchors=anchors)
    grid = [bar.onset for bar in score.measures] if is_heard else passes[anchor.index].onsets
    fixed = [each for each in (*near, *places(grid)) if abs(each.time - was) > _SAME]
    new = stretched(old, anchor, [(each.index, each.onset) for each in fixed])
    return replace(new, anchors=anchors)


# Correcting an alignment needs what was heard in the file, which takes seconds to work out.
@lru_cache(maxsize=2)
def _aligner(score: Score, path: Path, checksum: str) -> Aligner:
    return Aligner(score, _notes(path, checksum) or path)


@lru_cache(maxsize=2)
def _notes(path: Path, checksum: str) -> Music | None:
    if not _is_midi(path):
        return None
    return read_music(read_file(path), str(path), midi_as="performance").music


def _is_midi(path: Path) -> bool:
    """Audio may be far larger than any score, so it is told by its first bytes alone."""
    try:
        with path.open("rb") as stream:
            return b"MThd\0\0\0" in stream.read(512)
    except OSError:
        return False  # Decoding says why.
