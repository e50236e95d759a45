"""Joining tied noteheads into the notes that sound."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import replace
from operator import attrgetter

from cesura.music.events import Note, Time
from cesura.music.signs import Measure


def merge_tied(written: Iterable[Note], bars: Sequence[Measure] = ()) -> list[Note]:
    """Merge noteheads that come in order of onset. A tie that leads nowhere is ignored.

    Given the `bars`, a tie may pass over other notes, as from an arpeggio into its chord.
    """
    merged: list[Note] = []
    open_ties: dict[tuple[int, int], list[int]] = {}
    struck: dict[tuple[int, int], Time] = {}
    for note in written:
        key = (note.part, note.pitch.midi)
        if open_ties.get(key) and struck[key] != note.onset:
            # No tie passes over another note of its own pitch.
            open_ties[key] = [index for index in open_ties[key] if merged[index].end > struck[key]]
        struck[key] = note.onset
        index = _note_continued(note, merged, open_ties[key], bars) if open_ties.get(key) else None
        if index is None:
            index = len(merged)
            merged.append(note)
        else:
            open_ties[key].remove(index)
            first = merged[index]
            merged[index] = replace(
                first,
                duration=note.end - first.onset,
                tied_ids=(*first.tied_ids, note.id, *note.tied_ids),
                fermata=first.fermata or note.fermata,
                tie_start=False,
            )
        if note.tie_start and note.duration:
            open_ties.setdefault(key, []).append(index)
    return merged


def _note_continued(
    note: Note, merged: list[Note], waiting: list[int], bars: Sequence[Measure]
) -> int | None:
    """Which of the waiting notes `note` prolongs: one of its own voice if there is a choice."""
    if not (note.tie_stop and note.duration):
        return None
    touching = [index for index in waiting if merged[index].end == note.onset]
    ended = (index for index in waiting if merged[index].end < note.onset)
    reached = touching or [i for i in ended if _reaches(merged[i].end, note.onset, bars)]
    return min(reached, key=lambda index: merged[index].voice != note.voice, default=None)


def _reaches(end: Time, onset: Time, bars: Sequence[Measure]) -> bool:
    """Whether a tie can bridge the gap from `end` to `onset`.

    It can within a bar, and into the next unless the music may come to that bar from elsewhere.
    """
    if not bars:
        return False
    first = bars[max(bisect_left(bars, end, key=attrgetter("onset")) - 1, 0)]
    last = bars[bisect_right(bars, onset, key=attrgetter("onset")) - 1]
    if first is last:
        return True
    landing = any(sign.kind == "coda" for sign in last.navigation)
    return first.end == last.onset and not (first.repeat_end or landing)
