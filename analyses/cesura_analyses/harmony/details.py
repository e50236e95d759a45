"""Suspensions, pedals and pivots, added to the chords that a method has found."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby
from operator import attrgetter

from cesura import ParseError, Segment
from cesura.music import Music, Time
from cesura.tonal import ChordLabel, Key, Roman
from cesura_analyses.harmony.method import Span
from cesura_analyses.harmony.reading import Reading
from cesura_analyses.harmony.tiles import LastTime
from cesura_analyses.harmony.voice_leading import suspended_figures

_FEWEST_OVER_A_PEDAL = 3
_LEADING_TONE = 5
_DEGREES = ("I", "V", "II", "VI", "III", "VII", "IV")
_SPANS_KEPT = 50_000


@dataclass(slots=True)
class _Seen:
    """What the notes say of a span. `detailed` has that, and the pivot and pedal of `context`."""

    span: Span
    bass: int | None
    figures: str
    detailed: Span
    context: tuple[str, str] | None = None


class Details:
    """It never changes a span's chord, key or numeral, and looks at the notes of a span once."""

    def __init__(self, music: Music) -> None:
        self.music = music
        self._basses: dict[tuple[float, float], int | None] = {}
        self._figures: dict[tuple[float, float, str, str], str] = {}
        self._seen: dict[int, _Seen] = {}
        self._last = LastTime[Span]()

    def added_to(self, spans: Sequence[Span], before: Segment | None) -> list[Span]:
        """`before` is the decided segment that the spans go on from."""
        known = self._last.tail(spans)
        # The details are as they were from the next change of bass on, which no pedal crosses.
        changes = (
            index
            for index in range(len(spans) - len(known) + 1, len(spans))
            if self.bass(*spans[index - 1][:2]) != self.bass(*spans[index][:2])
        )
        fresh = next(changes, len(spans))
        detailed = self._detailed(spans[:fresh], before)
        detailed += known[len(known) - len(spans) + fresh :]
        self._last.keep(spans, detailed)
        return detailed

    def _detailed(self, spans: Sequence[Span], before: Segment | None) -> list[Span]:
        if len(self._seen) > _SPANS_KEPT:
            self._seen = {}
        seen = [self._seen.get(id(span)) or self._look_at(span) for span in spans]
        key = before.data.key if before else ""
        for each, pedal in zip(seen, _pedals(seen, before), strict=True):
            start, end, reading = each.span
            pivot = _pivot(reading.chord, key, reading.key) if key != reading.key else ""
            if (pivot, pedal) != each.context:
                each.context, each.detailed = (pivot, pedal), each.span
                if each.figures or pivot or pedal:
                    detailed = replace(reading, figures=each.figures, pivot=pivot, pedal=pedal)
                    each.detailed = Span(start, end, detailed)
            key = reading.key
        return [each.detailed for each in seen]

    def _look_at(self, span: Span) -> _Seen:
        start, end, reading = span
        # Fractions are slow to hash.
        chord = float(start), float(end), reading.chord, reading.roman
        if (figures := self._figures.get(chord)) is None:
            figures = self._figures[chord] = suspended_figures(self.music, start, end, reading)
        seen = self._seen[id(span)] = _Seen(span, self.bass(start, end), figures, span)
        return seen

    def over_the_pedal_of(self, before: Segment | None, spans: Iterable[Span]) -> Iterator[Span]:
        """With no detail but the pedal that the analyst has begun, while the bass holds it."""
        note = pedal_note(before.data) if before and not before.data.pedal_end else None
        for start, end, reading in spans:
            if note is not None and self.bass(start, end) == note:
                yield Span(
                    start, end, replace(reading, pedal=pedal_numeral(note, reading.tonality))
                )
            else:
                note = None
                yield Span(start, end, reading)

    def bass(self, start: Time, end: Time) -> int | None:
        """The lowest note of that time, on the line of fifths."""
        place = float(start), float(end)
        if place not in self._basses:
            pitches = (n.pitch for n in self.music.notes_between(*place) if not n.is_grace)
            lowest = min(pitches, key=lambda pitch: pitch.midi, default=None)
            self._basses[place] = lowest.fifths if lowest else None
        return self._basses[place]


def _pedals(spans: Sequence[_Seen], before: Segment | None) -> list[str]:
    pedals: list[str] = []
    going_on = pedal_note(before.data) if before and not before.data.pedal_end else None
    for bass, run in groupby(spans, attrgetter("bass")):
        readings = [each.span.reading for each in run]
        if bass is not None and (bass == going_on or _is_pedal(bass, readings)):
            pedals += [pedal_numeral(bass, each.tonality) for each in readings]
        else:
            pedals += [""] * len(readings)
        going_on = None
    return pedals


def pedal_note(reading: Reading) -> int | None:
    """The note that is held under the chord, on the line of fifths."""
    return _root(reading.pedal, reading.key) if reading.pedal and reading.key else None


@lru_cache(maxsize=1024)
def _root(numeral: str, key: str) -> int | None:
    try:
        return Roman.parse(numeral).chord(Key.parse(key)).root
    except ParseError:
        return None


@lru_cache(maxsize=1024)
def pedal_numeral(note: int, key: Key | None) -> str:
    if key is None:
        return ""
    numeral = _DEGREES[(note - key.tonic) % 7]
    if note == key.tonic and key.minor:
        return "i"
    candidates = (sign + numeral for sign in ("", "b", "#"))
    return next((c for c in candidates if Roman.parse(c).chord(key).root == note), "")


def _is_pedal(bass: int, readings: Sequence[Reading]) -> bool:
    """A tonic or dominant that begins as a root, and stays under a chord that it is foreign to."""
    if len(readings) < _FEWEST_OVER_A_PEDAL or not (key := readings[0].tonality):
        return False
    return (
        bass - key.tonic in (0, 1)
        and any(each.label.root == bass for each in readings[:2])
        and any((tones := each.label.tones) and bass not in tones for each in readings[1:])
    )


@lru_cache(maxsize=4096)
def _pivot(chord: str, left: str, entered: str) -> str:
    if not (left and entered):
        return ""
    label, keys = ChordLabel.parse(chord), (Key.parse(left), Key.parse(entered))
    if keys[0].tonic == keys[1].tonic or not all(_belongs(label, key) for key in keys):
        return ""
    return f"{left}: {Roman.of(label, keys[0])}"


def _belongs(chord: ChordLabel, key: Key) -> bool:
    scale = {*map(key.degree, range(1, 8)), key.tonic + _LEADING_TONE}
    return bool(chord.tones) and scale.issuperset(chord.tones)
