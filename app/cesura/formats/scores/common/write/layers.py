"""Writing one strand's bar: its notes cut into tied values, and rests in the gaps."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise

from cesura.formats.scores.common.write.noteheads import Heads
from cesura.formats.scores.common.write.voices import Strand
from cesura.formats.scores.common.write.written import Item, Layer
from cesura.music import Measure, Note, Rest
from cesura.music.events import grace_chords
from cesura.music.tuplets import Span, write_bar


def write_layer(
    strand: Strand, measure: Measure, events: Sequence[Note | Rest], heads: Heads
) -> Layer:
    """`events` are those of the strand that touch the bar."""
    start, end = measure.onset, measure.end
    notes = [(e.onset, e.end, e) for e in events if isinstance(e, Note) and e.duration]
    graces: dict[Fraction, list[Note]] = {}
    rests: dict[Fraction, Rest] = {}
    for event in events:
        if isinstance(event, Rest):
            if not any(a < event.end and b > event.onset for a, b, _ in notes):
                rests[max(event.onset, start)] = event
        elif event.is_grace:
            graces.setdefault(event.onset, []).append(event)

    times = {start, end, *graces, *rests, *(rest.end for rest in rests.values())}
    times.update(time for onset, stop, _ in notes for time in (onset, stop))
    edges = sorted(time for time in times if start <= time <= end)
    sounding: list[list[Note]] = [[] for _ in edges[1:]]
    for onset, stop, note in notes:
        for index in range(max(bisect_right(edges, onset) - 1, 0), len(sounding)):
            if edges[index] >= stop:
                break
            sounding[index].append(note)

    items: list[Item] = []
    silent = sounding == [[]] and not graces
    for item, index in _items(strand.staff, measure, edges, sounding, silent):
        if item.onset == edges[index]:
            items += _graces(graces.get(item.onset, []), strand.voice, heads)
        if chord := sorted(sounding[index], key=lambda note: note.pitch.diatonic):
            item.heads = [heads.add(note, strand.voice) for note in chord]
            item.staff = chord[0].staff
            item.fermata = any(note.fermata and note.end == item.end for note in chord)
        elif rest := rests.get(item.onset):
            item.id, item.fermata, item.staff = heads.rest_id(rest), rest.fermata, rest.staff
        items.append(item)
    items += _graces(graces.get(end, []), strand.voice, heads)
    return Layer(strand.voice, strand.staff, items)


def _items(
    staff: int, measure: Measure, edges: list[Fraction], sounding: list[list[Note]], silent: bool
) -> Iterator[tuple[Item, int]]:
    """Empty items, each with the index of the stretch between edges that it lies in."""
    signature, barline = measure.time_signature, measure.onset - measure.padding
    if silent and measure.duration == signature.bar_duration:
        yield Item(measure.onset, measure.duration, Fraction(4), staff, whole_bar=True), 0
        return
    offsets = [edge - barline for edge in edges]
    pairs = zip(pairwise(offsets), sounding, strict=True)
    index = 0
    for value in write_bar(signature, tuple(Span(a, b, not notes) for (a, b), notes in pairs)):
        index += value.offset == offsets[index + 1]
        item = Item(barline + value.offset, value.duration, value.written, staff, value.tuplets)
        yield item, index


def _graces(notes: list[Note], voice: int, heads: Heads) -> list[Item]:
    chords = grace_chords(notes)
    written = Fraction(1, 2 if len(chords) == 1 else 4)
    return [
        Item(c[0].onset, Fraction(0), written, c[0].staff, heads=[heads.add(n, voice) for n in c])
        for c in chords
    ]
