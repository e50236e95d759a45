"""Turning a finished draft into an immutable `Score`."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cache
from operator import attrgetter

from cesura.formats.scores.common.read.draft import (
    QUARTER,
    Draft,
    Event,
    Line,
    Place,
    Slur,
    Ticks,
    ticks,
)
from cesura.formats.scores.common.read.measures import lay_out
from cesura.formats.scores.common.read.order import settle_order
from cesura.formats.scores.common.read.silent_heads import drop_linked_tablature, sound_harmonics
from cesura.formats.scores.common.read.values import NotationError, bar_list
from cesura.music import Clef, Dynamic, KeySignature, Note, Rest, Score, Spanner, TempoMap

_Row = tuple[list[Ticks], list[Event]]


def assemble(draft: Draft) -> Score:
    if not draft.bars:
        raise NotationError("the score has no bars")
    _bound_ties(draft)
    settle_order(draft)
    sound_harmonics(draft)
    drop_linked_tablature(draft)
    score = _Assembly(draft).score()
    _name_overfull_bars(draft, score)
    return score


def _name_overfull_bars(draft: Draft, score: Score) -> None:
    overfull, has_meter = [], False
    for bar, measure in zip(draft.bars, score.measures, strict=True):
        has_meter |= bar.meter is not None
        if has_meter and not bar.free and measure.duration > measure.time_signature.bar_duration:
            overfull.append(measure.label)
    if overfull:
        bars = bar_list(overfull)
        draft.notice(f"Bars that hold more than their meter are read as written: {bars}.")


def _bound_ties(draft: Draft) -> None:
    """Merging takes quadratic time in the ties on one pitch, most of all within one bar."""
    tied = [(e.part, e.pitch.midi, e.bar) for e in draft.events if e.tie_start and e.pitch]
    draft.cover(sum(count**2 for count in Counter(tied).values()))
    draft.cover(sum(count**2 for count in Counter(tie[:2] for tie in tied).values()) // 300)


class _Assembly:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.measures = lay_out(draft.bars)
        self.barlines = [ticks(measure.onset) for measure in self.measures]
        self.barlines.append(ticks(self.measures[-1].end))
        self.quarters = cache(lambda time: Fraction(time, QUARTER))
        self.rows: dict[tuple[int, str], dict[int | None, _Row]] = {}
        self.notes: dict[int, list[Event]] = defaultdict(list)
        for event in draft.events:
            if event.pitch:
                self.notes[event.part].append(event)
        for notes in self.notes.values():
            notes.sort(key=attrgetter("bar", "offset"))

    def score(self) -> Score:
        draft = self.draft
        tempos = {self.onset(place): tempo for place, tempo in draft.tempos}
        return Score(
            events=tuple(map(self.event, draft.events)),
            parts=tuple(draft.parts),
            measures=self.measures,
            signs=self.signs(),
            spanners=tuple(sorted(self.spanners(), key=lambda spanner: float(spanner.onset))),
            tempo=TempoMap(tuple(sorted(tempos.items()))),
            title=draft.title,
            composer=draft.composer,
            expansions=tuple(draft.expansions),
        )

    def time(self, place: Place) -> Ticks:
        """A mark that is offset beyond its bar is kept at the barline."""
        bar, offset = place
        if offset <= 0 or bar == len(self.measures):
            return self.barlines[bar]
        return min(self.barlines[bar] + offset, self.barlines[bar + 1])

    def onset(self, place: Place) -> Fraction:
        return self.quarters(self.time(place))

    def end(self, event: Event) -> Fraction:
        return self.quarters(self.barlines[event.bar] + event.offset + event.duration)

    def event(self, event: Event) -> Note | Rest:
        onset = self.quarters(self.barlines[event.bar] + event.offset)
        duration = self.quarters(event.duration)
        if event.pitch is None:
            if event.fills_bar:
                duration = self.measures[event.bar].duration
            return Rest(
                event.id, onset, duration, event.part, event.staff, event.voice, event.fermata
            )
        return Note(
            event.id,
            onset,
            duration,
            event.pitch,
            event.part,
            event.staff,
            event.voice,
            event.tie_start,
            event.tie_stop,
            lyrics=event.lyrics,
            articulations=event.articulations,
            fermata=event.fermata,
            joins_grace=event.joins_grace,
        )

    def signs(self) -> tuple[Clef | KeySignature | Dynamic, ...]:
        ordered = sorted(self.draft.signs, key=lambda item: self.time(item[0]))
        # Of two key signatures in one place, the later one holds.
        distinct: dict[object, tuple[Ticks, Clef | KeySignature | Dynamic]] = {}
        for place, sign in ordered:
            time, is_key = self.time(place), isinstance(sign, KeySignature)
            distinct[time, (sign.part, sign.staff) if is_key else sign] = time, sign
        return tuple(replace(sign, onset=self.quarters(time)) for time, sign in distinct.values())

    def spanners(self) -> Iterator[Spanner]:
        marks: list[Slur | Line] = [*self.draft.slurs, *self.draft.lines]
        for mark in marks:
            notes = self.under_slur(mark) if isinstance(mark, Slur) else self.under_line(mark)
            self.draft.cover(len(notes))
            if notes:
                kind = "slur" if isinstance(mark, Slur) else mark.kind
                ids = tuple(note.id for note in notes)
                yield Spanner(
                    kind, self.onset(notes[0].place), self.end(notes[-1]), ids, notes[0].part
                )

    def under_slur(self, slur: Slur) -> list[Event]:
        first, last = slur.first, slur.last
        times, row = self.row(first.part, "voice", first.voice)
        start, stop = self.time(first.place), self.time(last.place)
        notes = row[bisect_left(times, start) : bisect_right(times, stop)]
        # Grace notes share their onset with a main note, and may lie outside the slur.
        if first in notes:
            before = notes[: notes.index(first)]
            notes = [n for n in before if n.duration and first.duration] + notes[len(before) :]
        if last in notes:
            return notes if last.duration else notes[: notes.index(last) + 1]
        inner = [note for note in notes if note is first or self.time(note.place) < stop]
        return [*inner, last] if last.pitch and stop >= start else inner

    def under_line(self, line: Line) -> list[Event]:
        times, row = self.row(line.part, "staff" if line.staff else "", line.staff)
        first, last = (
            bisect_left(times, self.time(line.start)),
            bisect_left(times, self.time(line.stop)),
        )
        if first >= last > 0:
            # A hairpin may lie wholly within one long note.
            held = row[bisect_left(times, times[last - 1]) : last]
            return [note for note in held if self.end(note) > self.onset(line.start)]
        return row[first:last]

    def row(self, part: int, field: str, value: int | None) -> _Row:
        """The times and the notes of one voice or staff, or of the whole part with no `field`."""
        if (part, field) not in self.rows:
            rows = self.rows[part, field] = defaultdict(lambda: ([], []))
            for note in self.notes[part]:
                times, notes = rows[getattr(note, field) if field else None]
                times.append(self.barlines[note.bar] + note.offset)
                notes.append(note)
        return self.rows[part, field][value]
