"""The sounding pitch of MEI notes, which may rest on a tie, an earlier accidental or the key."""

from bisect import bisect_right
from collections import defaultdict
from itertools import accumulate

from cesura.formats.scores.common.read import values
from cesura.formats.scores.common.read.draft import Draft, Place, Ticks
from cesura.formats.scores.common.read.values import NotationError, integer
from cesura.formats.scores.mei.read.layers import Head
from cesura.music import Pitch


def settle(heads: list[Head], draft: Draft) -> None:
    """Give every head's event its pitch."""
    heads = sorted(heads, key=lambda h: (h.event.bar, h.event.offset, bool(h.event.duration)))
    _link_ties(heads, draft)
    accidentals: dict[tuple[int, int, str, int], tuple[Place, float]] = {}
    key_places: dict[int, list[Place]] = {}
    for head in heads:
        staff, place = head.staff, head.event.place
        if id(staff) not in key_places:
            staff.keys.sort(key=lambda change: change[0])
            key_places[id(staff)] = [at for at, _ in staff.keys]
        line = id(staff), head.event.bar, head.step, head.octave
        if head.printed is not None:
            accidentals[line] = place, head.printed
        index = bisect_right(key_places[id(staff)], place) - 1
        key_place, key = staff.keys[index] if index >= 0 else ((0, 0), None)
        if head.performed is not None:
            head.alter = head.performed
        elif head.tied_from and head.printed is None:
            head.alter = head.tied_from.alter
        elif line in accidentals and accidentals[line][0] >= key_place:
            head.alter = accidentals[line][1]
        else:
            head.alter = key.alters.get(head.step, 0) if key else 0
        if head.alter % 1:
            draft.notice(values.MICROTONES)
        head.event.pitch = _sounding(head)


def _link_ties(heads: list[Head], draft: Draft) -> None:
    """Join each tie to the note on the same line that begins as it ends, marked or not.

    A marked end that is left over belongs to the last note on its line.
    """
    barlines = list(accumulate((bar.length for bar in draft.bars), initial=0))
    waiting: dict[tuple[int, str, int, Ticks], list[Head]] = defaultdict(list)
    onsets = [barlines[head.event.bar] + head.event.offset for head in heads]
    for head, onset in zip(heads, onsets, strict=True):
        if head.event.tie_start and head.event.duration:
            waiting[head.event.part, head.step, head.octave, onset + head.event.duration].append(
                head
            )
    for marked in (True, False):
        for head, onset in zip(heads, onsets, strict=True):
            event = head.event
            tied = waiting.get((event.part, head.step, head.octave, onset))
            if tied and event.duration and event.tie_stop == marked:
                draft.cover(len(tied))
                own = [other for other in tied if other.event.voice == event.voice]
                if own or marked:
                    first = (own or tied)[0]
                    tied.remove(first)
                    head.tied_from, event.tie_stop = head.tied_from or first, True
    latest: dict[tuple[int, str, int], Head] = {}
    for head in heads:
        line, event = (head.event.part, head.step, head.octave), head.event
        before = latest.get(line)
        if (
            event.tie_stop
            and before
            and before.event.tie_start
            and event.bar <= before.event.bar + 1
        ):
            head.tied_from = head.tied_from or before
        latest[line] = head


def _sounding(head: Head) -> Pitch:
    note, by = head.element, head.transposition
    octave = integer(note.get("oct.ges"), head.octave + head.octave_shift)
    alter = values.nearest_semitone(head.alter)
    performed = note.get("pname.ges", "").upper()
    try:
        if performed not in ("", "NONE", head.step):
            # The file states the sounding note itself, as for scordatura.
            return values.sounding(performed, values.nearest_semitone(head.performed or 0), octave)
        return values.sounding(head.step, alter, octave, by.steps, by.semitones)
    except NotationError as error:
        raise NotationError(error.cause, note.sourceline) from error
