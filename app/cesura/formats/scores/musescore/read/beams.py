"""Beams. MuseScore stores only where they depart from the habit of the meter."""

from cesura.files.xml import Element
from cesura.formats.scores.common.read.draft import QUARTER, Ticks
from cesura.formats.scores.common.read.values import integer
from cesura.formats.scores.musescore.timeline import Chord
from cesura.formats.scores.musicxml.names import NOTE_VALUES

_FLAGGED = frozenset(name for name, quarters in NOTE_VALUES.items() if quarters < 1)
_EIGHTH, _THIRTY_SECOND = QUARTER // 2, QUARTER // 8
_BEGIN, _CONTINUE, _END = (f'<beam number="1">{at}</beam>' for at in ("begin", "continue", "end"))
_UNEVEN = {(5, 8): (3,), (7, 8): (3, 5), (5, 4): (2, 4, 6, 8), (4, 4): (4,), (3, 4): (2, 4)}


class Habit:
    """Where a meter breaks beams of eighths, and where those of shorter notes."""

    def __init__(self, meter: tuple[int, int], signature: Element | None = None) -> None:
        count, unit = meter
        beat = 4 * QUARTER // unit * (3 if count % 3 == 0 and unit >= 8 else 1)
        self.short = self.eighths = set(
            range(0, 4 * QUARTER * count // unit, max(beat, QUARTER // 2))
        )
        if meter in _UNEVEN:
            self.eighths = {eighths * _EIGHTH for eighths in _UNEVEN[meter]}
            self.short = self.eighths if unit == 8 else self.short
        elif unit >= 8 and count in (2, 4):
            self.short = self.eighths = {2 * beat}
        elif unit <= 2:
            self.short = set(range(0, 4 * QUARTER * count // unit, QUARTER))
        if nodes := [] if signature is None else signature.findall("Groups/Node"):
            actions = {
                integer(n.get("pos")) * _THIRTY_SECOND: integer(n.get("action")) for n in nodes
            }
            self.eighths = {at for at, action in actions.items() if action & 0xF == 1}
            self.short = {at for at, action in actions.items() if action >> 4 & 0xF == 1}

    def breaks(self, before: Chord, chord: Chord, padding: Ticks) -> bool:
        at = chord.offset + padding
        if chord.value == before.value == "eighth" and not (chord.opens or before.closes):
            return at in self.eighths
        return at in self.short


def beams(voice: list[Chord], habit: Habit, padding: Ticks) -> dict[Chord, str]:
    """The `<beam>` of each chord that has one. `padding` is what an upbeat lacks."""
    groups: list[list[Chord]] = []
    group: list[Chord] = []
    graces: list[Chord] = []
    for chord in voice:
        mode = chord.fields["BeamMode"].text if "BeamMode" in chord.fields else "auto"
        flagged = chord.value in _FLAGGED and mode != "no"
        if chord.grace:
            if not (graces and flagged and mode != "begin"):
                groups.append(graces := [])
            if flagged:
                graces.append(chord)
            continue
        graces = []
        if not flagged or (mode == "auto" and not chord.notes):
            group = []
            continue
        if (
            not group
            or mode == "begin"
            or (mode == "auto" and _breaks_between(group[-1], chord, habit, padding))
        ):
            groups.append(group := [])
        group.append(chord)
        if mode == "end":
            group = []
    found = {}
    for group in groups:
        if len(group) > 1 and not any(c.tremolo and c.tremolo[0] != "single" for c in group):
            found.update(dict.fromkeys(group, _CONTINUE))
            found[group[0]], found[group[-1]] = _BEGIN, _END
    return found


def _breaks_between(before: Chord, chord: Chord, habit: Habit, padding: Ticks) -> bool:
    return before.offset + before.length < chord.offset or habit.breaks(before, chord, padding)
