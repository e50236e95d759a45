"""Notes that do not belong to their chord, and the kind of each."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from cesura import Canvas, CesuraError, Segment, SupervisedAnalysis, changed_segments, colors
from cesura.music import Music, Note, Pitch
from cesura.tonal import Roman
from cesura_analyses.harmony.details import pedal_note
from cesura_analyses.harmony.drawing.six_four import is_both
from cesura_analyses.harmony.reading import Reading
from cesura_analyses.harmony.voice_leading import is_prepared

KINDS = {
    "P": "passing note",
    "N": "neighbour note",
    "S": "suspension",
    "APP": "appoggiatura",
    "ANT": "anticipation",
}
CHORD_TONE = "-"
"""What the analyst calls a note that is not to be marked."""


class ChosenKinds:
    """The kinds that the analyst has set, by note id, gathered once for each state."""

    def __init__(self) -> None:
        self._known: tuple[Sequence[Segment], dict[str, str]] = (), {}

    def of(self, segments: Sequence[Segment]) -> dict[str, str]:
        earlier, kinds = self._known
        if earlier is not segments:
            if any(map(_written, changed_segments(earlier, segments))):
                kinds = _read(_written(segments))
            self._known = segments, kinds
        return kinds


def _written(segments: Sequence[Segment]) -> str:
    return " ".join([s.data.non_chord_tones for s in segments if s.data and s.data.non_chord_tones])


def kinds_in(segment: Segment, music: Music, chosen: Mapping[str, str]) -> dict[Note, str]:
    """The non-chord tones, each with its kind, which is empty where it is none of the `KINDS`."""
    tones = _unmarked(segment.data) if segment.data else set()
    found = {}
    for note in music.notes_between(segment.start, segment.end):
        is_foreign = bool(tones) and note.pitch.pitch_class not in tones and not note.is_grace
        kind = _kind(note, segment, music) if is_foreign else ""
        if note.id in chosen:
            # A held note is marked where it is suspended: at its last notehead.
            kind = chosen[note.id]
            at_end = kind == "S" and note.tied_ids
            is_here = note.end <= segment.end if at_end else note.onset >= segment.start
            if is_here and kind != CHORD_TONE:
                found[note] = kind
        elif is_foreign and (note.onset >= segment.start or kind == "S"):
            found[note] = kind
    return found


def choose(harmony: SupervisedAnalysis, kinds: Mapping[str, str | None]) -> None:
    """Keep kinds, by note id, with the chords that their notes begin in. That decides those."""
    if wrong := set(kinds.values()) - {*KINDS, CHORD_TONE, None}:
        raise CesuraError(f"{wrong.pop()!r} is not a kind of note: use {', '.join(KINDS)} or -.")
    for segment in harmony.segments:
        if segment.data and (own := _read(segment.data.non_chord_tones)).keys() & kinds.keys():
            _store(harmony, segment, {id: own[id] for id in own if id not in kinds})
    for id, kind in kinds.items():
        if kind and harmony.music.has_note(id):
            home = harmony.segment_at_time(harmony.music.note(id).onset)
            if home is None or home.data is None:
                raise CesuraError("That note has no chord yet: run the analysis first.")
            _store(harmony, home, _read(home.data.non_chord_tones) | {id: kind})


def draw(canvas: Canvas, note: Note, kind: str, marks: str) -> None:
    if marks == "colour":
        canvas.color_notes([note], colors.PALETTE["Purple"])
    if kind == "S" and note.tied_ids:
        note = replace(note, id=note.tied_ids[-1], tied_ids=())
    if marks != "colour":
        canvas.circle_note(note, parentheses=marks == "parentheses", color=colors.INK)
    if kind:
        canvas.note_text(note, kind, side="beside", size=10.5, color=colors.INK)


def _unmarked(reading: Reading) -> set[int]:
    """The pitch classes of the chord, of its pedal and of its cadential six-four."""
    chord, key = reading.label, reading.tonality
    others = [note for note in (pedal_note(reading),) if note is not None]
    if key and is_both(reading):
        others += Roman.parse("Cad64" + "".join(reading.roman.partition("/")[1:])).chord(key).tones
    extra = {Pitch.from_fifths(note).pitch_class for note in others}
    return extra | chord.pitch_classes if chord.tones else set()


def _read(text: str) -> dict[str, str]:
    return {id: kind for id, _, kind in (pair.rpartition("=") for pair in text.split())}


def _store(harmony: SupervisedAnalysis, segment: Segment, kinds: Mapping[str, str]) -> None:
    text = " ".join(f"{id}={kind}" for id, kind in kinds.items())
    data = replace(segment.data, non_chord_tones=text)
    harmony.update(segment, data=data, corrected=segment.corrected or not segment.validated)


def _kind(note: Note, segment: Segment, music: Music) -> str:
    before, after = music.previous_note(note), music.next_note(note)
    into = note.pitch.diatonic - before.pitch.diatonic if before else None
    out = after.pitch.diatonic - note.pitch.diatonic if after else None
    if after is None or out is None:
        return ""
    if abs(out) == 1 and (note.onset < segment.start or is_prepared(music, note, note.onset)):
        return "S"
    if after.pitch == note.pitch:
        return "ANT" if after.onset >= segment.end else ""
    if abs(out) > 1:
        return ""
    if before is None or into is None or abs(into) > 1:
        return "APP"
    rises = (note.pitch.midi > before.pitch.midi, after.pitch.midi > note.pitch.midi)
    return "P" if rises[0] == rises[1] else "N"
