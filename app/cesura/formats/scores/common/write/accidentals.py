"""Which noteheads show an accidental."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from cesura.formats.scores.common.write.written import Bar, Head
from cesura.music import Interval, Pitch

_Place = tuple[int, int]  # a staff, and a height on it


def mark_accidentals(bars: Iterable[Bar]) -> None:
    """An accidental lasts for its bar and octave. Its end is recalled in the bar that follows."""
    before: dict[_Place, int | None] = {}
    for bar in bars:
        altered: dict[_Place, int | None] = {}
        items = (item for layer in bar.layers for item in layer.items)
        for item in sorted(items, key=lambda item: (float(item.onset), bool(item.duration))):
            for head in item.heads:
                pitch, staff = head.note.pitch, head.note.staff
                place = staff, pitch.diatonic
                fifths = bar.key_at(item.onset, staff).fifths
                usual = key_alteration(pitch, fifths)
                differs = pitch.alter != altered.get(place, usual)
                differs |= bool(bar.key_changes) and pitch.alter != usual
                if not head.tied_from:
                    recalled = place not in altered and before.get(place, usual) != pitch.alter
                    head.accidental = differs or recalled
                    altered[place] = pitch.alter
                    if head.ornament:
                        above, below = (_neighbour(head, by, fifths, altered) for by in (1, -1))
                        head.neighbours = above, below
                elif differs:
                    altered[place] = None  # whatever comes next at this height says what it is
        before = altered


def _neighbour(head: Head, step: int, fifths: int, altered: dict[_Place, int | None]) -> int | None:
    """The accidental of the note above or below that an ornament plays, if it is not in force."""
    played = head.ornament.played if head.ornament else ()
    semitones = Counter(by for _, by in played if 0 < by * step <= 2).most_common(1)
    if not semitones:
        return None
    pitch = head.note.pitch.transpose(Interval(step, semitones[0][0]))
    in_force = altered.get((head.note.staff, pitch.diatonic), key_alteration(pitch, fifths))
    return None if pitch.alter == in_force else pitch.alter


def key_alteration(pitch: Pitch, fifths: int) -> int:
    """The semitones by which a key signature alters the letter of `pitch`."""
    return pitch.alter - (pitch.fifths - fifths + 1) // 7
