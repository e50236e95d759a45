"""How much of a connector lies on one system."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from cesura.engraving.graphics.drawing import Box
from cesura.engraving.sheet.connectors.connector import LABEL_SIZE, Connector, End
from cesura.engraving.sheet.lettering import Lettering
from cesura.engraving.system import System
from cesura.music import Music, Note, Score, Time

# Between ends that are further apart, a line through every system would only be in the way.
_NEAR_BARS, _NEAR_SECONDS = 16, 40
_LONGEST_LABEL = 0.45


class Joint(NamedTuple):
    """Where an end is joined. With `closes`, a time at a break belongs to the system before."""

    end: End
    time: Time
    closes: bool = False
    note: Note | None = None

    def side(self, system: System, music: Music) -> int:
        """-1 if it is on an earlier system, 1 if on a later one, and 0 if on this."""
        if self.note and self.note.id in system.noteheads:
            return 0
        if self.note and not self.note.duration:  # A grace note may stand before the barline.
            return -1 if self.time <= system.start else int(self.time >= system.end)
        if self.closes or self.time >= music.end:
            return -1 if self.time <= system.start else int(self.time > system.end)
        return -1 if self.time < system.start else int(self.time >= system.end)

    def head(self, system: System) -> Box | None:
        return system.noteheads.get(self.note.id) if self.note else None


class Stretch(NamedTuple):
    """`first` is the earlier joint. One that is on another system leaves that side open."""

    connector: Connector
    first: Joint
    last: Joint
    has_first: bool
    has_last: bool
    is_backward: bool
    caption: Lettering | None

    @property
    def joins_notes(self) -> bool:
        return bool(self.first.note and self.last.note)


def stretches(connectors: Iterable[Connector], system: System, opens: bool) -> Iterator[Stretch]:
    """A label stands at the earlier end or, if that is left out, on the system that `opens`."""
    start, end = float(system.start), float(system.end)
    for connector in connectors:
        source, target = connector.source, connector.target
        if float(max(source.end, target.end)) < start:
            continue
        if float(min(source.start, target.start)) > end:
            continue
        if stretch := _stretch(connector, system, opens):
            yield stretch


def _stretch(connector: Connector, system: System, opens: bool) -> Stretch | None:
    music = connector.analysis.document.music
    source, target = (_shown(end, system, music) for end in (connector.source, connector.target))
    if not (source and target) or source.key == target.key:
        return None
    first, last = sorted(_joints(source, target), key=lambda joint: (joint.time, not joint.closes))
    before, after = first.side(system, music), last.side(system, music)
    if before > 0 or after < 0:
        return None
    is_backward, is_far = first.end is target, _are_far(first.time, last.time, music)
    if before and after and is_far:
        return None
    parts = connector.label.parts if (opens or not before) and str(connector.label) else ()
    if is_far and (before or after):
        word = "to" if bool(after) != is_backward else "from"
        hint = f"{word} {_place(last if after else first, music)}"
        parts = (*parts, f" ({hint})") if parts else (hint,)
    caption = Lettering(parts, LABEL_SIZE, False, True).shortened(_LONGEST_LABEL * system.width)
    return Stretch(
        connector, first, last, not before, not after, is_backward, caption if parts else None
    )


def _shown(end: End, system: System, music: Music) -> End | None:
    """Without the notes of hidden parts. A segment that has no others is joined in its lane."""
    if not (end.notes and isinstance(music, Score)):
        return end
    notes = tuple(note for note in end.notes if note.part in system.parts)
    return end._replace(notes=notes) if notes or end.segment_id else None


def _joints(source: End, target: End) -> tuple[Joint, Joint]:
    """Where the two face each other or, if they overlap, where they begin to."""
    early, late = sorted((source, target), key=lambda end: (end.start, end.end))
    apart = early.start < early.end <= late.start
    if early.notes:
        leaving = _at_note(early, last=apart)
    else:
        leaving = Joint(early, early.end, closes=True) if apart else Joint(early, late.start)
    return leaving, _at_note(late, last=False) if late.notes else Joint(late, late.start)


def _at_note(end: End, last: bool) -> Joint:
    note = max(end.notes, key=lambda n: (n.onset if last else -n.onset, n.pitch.midi))
    return Joint(end, note.onset, note=note)


def _are_far(early: Time, late: Time, music: Music) -> bool:
    if isinstance(music, Score):
        return music.measure_at(late).index - music.measure_at(early).index > _NEAR_BARS
    return bool(late - early > _NEAR_SECONDS)


def _place(joint: Joint, music: Music) -> str:
    time = joint.end.start
    if isinstance(music, Score):
        return f"bar {music.measure_at(time).label}"
    return music.describe(time)
