"""RomanText to a harmony, with its `Form:`, `Cadence:` and `Phrase:` lines as further layers."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import groupby

from cesura.files.input_file import InputFile
from cesura.formats.labels.common.bar_matching import BarMatching, BarName, Position
from cesura.formats.labels.common.marks import Mark, harmony_layer, span_layer
from cesura.formats.labels.common.pedals import with_pedals
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.common.whole_labels import restored
from cesura.formats.labels.layer import Layer
from cesura.formats.labels.romantext.beats import beat_length, counts_short_beats, parse_beat
from cesura.formats.labels.romantext.chords import (
    Downbeats,
    choose_keys_of_copies,
    chords_of,
    placed_chords,
)
from cesura.formats.labels.romantext.syntax import BarLine, Header, parse
from cesura.formats.labels.romantext.variants import take_variants, variant_layers
from cesura.music import Music

_PLACE = r"m(\d{1,6})([a-z]?)(?: b(\d{1,4}(?:\.\d{1,12})?))?"
_SPAN = re.compile(rf"(?:(.*?) )??{_PLACE}(?: {_PLACE})?", re.ASCII)


def read(file: InputFile, music: Music, report: Report) -> list[Layer]:
    bars, trailing = parse(file.text, report)
    downbeats = dict(downbeats_of(bars, report))
    chords = chords_of(bars, downbeats, music, report)
    if not any(chord.atom.is_readable for chord in chords):
        raise report.error(
            " ".join(("the file holds no chords, such as m1 C: I.", *report.notices))
        )
    chords[-1].comments += [header.value for header in trailing if header.name == "note"]
    readable = [(chord.position, chord.mark()) for chord in chords if chord.atom.is_readable]
    matching = BarMatching(readable, music, report)
    choose_keys_of_copies(chords, matching, music, report)
    placed = placed_chords(chords, bars, report)
    variants = take_variants(placed, chords, bars, downbeats)
    marks = list(restored(matching.place(placed)))
    if len(marks) > 1 and _closes(marks[-1], music):
        marks[-2:] = [replace(marks[-2], end=marks[-1].start)]
    final = matching.bar(bars[-1].name)
    harmony = harmony_layer("Harmony", marks, music, report, final.end if final else None)
    headers = [(downbeats[bar.line, bar.name], h) for bar in bars for h in bar.headers]
    headers += [(downbeats[bars[-1].line, bars[-1].name], header) for header in trailing]
    spans = _Spans(headers, downbeats, matching, report)
    harmony, pedals = with_pedals(harmony, spans.named("pedal"), report)
    return [
        harmony,
        span_layer("Form", spans.form(), music, report, role="form"),
        span_layer("Cadences", spans.named("cadence"), music, report, role="cadences"),
        span_layer("Phrases", spans.named("phrase"), music, report, role="phrases"),
        span_layer("Pedals", pedals, music, report, role="pedals"),
        *variant_layers(variants, matching, music, report),
    ]


def downbeats_of(
    bars: list[BarLine], report: Report
) -> Iterator[tuple[tuple[int, BarName], Position]]:
    """Beat 1 of each bar, knowing how long the beats of its stretch of one meter are."""
    for meter, stretch in groupby(bars, lambda bar: bar.meter):
        group = list(stretch)
        beats = [atom.beat for bar in group for atom in bar.atoms]
        all_short = bool(meter and counts_short_beats(meter[0], beats))
        for bar in group:
            position = Position(bar.name, in_beats=True)
            if meter:
                last = max((atom.beat for atom in bar.atoms), default=Fraction(1))
                beat = beat_length(meter[0], "slow" if all_short else meter[1], last)
                if not all_short and beat != beat_length(*meter):
                    heading = "Bars that count the short beats of a compound meter"
                    report.about(heading, "m{}{}".format(*bar.name), bar.line)
                position = replace(position, meter=meter[0], beat=beat)
            yield (bar.line, bar.name), position


def _closes(mark: Mark, music: Music) -> bool:
    """A last `NC` over notes is where an unfinished analysis stops."""
    return mark.roman == "NC" and bool(music.notes_between(mark.start, music.end))


class _Spans:
    """The headers that name a stretch of music, as `Pedal: G m3 b2 m6` does."""

    def __init__(
        self,
        headers: Sequence[tuple[Position, Header]],
        downbeats: Downbeats,
        matching: BarMatching,
        report: Report,
    ) -> None:
        self._headers, self._matching, self._report = headers, matching, report
        self._downbeats = {position.bar: position for position in downbeats.values()}

    def named(self, name: str) -> list[Mark]:
        return [*filter(None, (self._span(h) for _, h in self._headers if h.name == name))]

    def form(self) -> list[Mark]:
        """A part lasts until the next, unless an `Extent:` line follows with its level and ends."""
        marks = []
        followers = [*(header for _, header in self._headers[1:]), None]
        for (position, header), following in zip(self._headers, followers, strict=False):
            if header.name not in ("form", "forme"):
                continue
            if following and following.name == "extent" and (span := self._span(following)):
                level = {"level": span.label} if span.label else {}
                marks.append(replace(span, label=header.value, columns=level))
            else:
                marks += self._matching.place([(position, Mark(header.value, line=header.line))])
        return marks

    def _span(self, header: Header) -> Mark | None:
        """A last bar with no beat is included whole. One place alone is an instant or a bar."""
        if match := _SPAN.fullmatch(header.value):
            first = self._position(*match.group(2, 3, 4))
            last = self._position(*match.group(5, 6, 7)) if match[5] else first
            start, end = self._matching.time(first), self._matching.time(last)
            to_barline = not match[7] if match[5] else header.name == "pedal"
            if to_barline and (bar := self._matching.bar(last.bar)):
                end = last.last_moment(bar)
            if start is not None and end is not None and start <= end:
                return Mark(match[1] or "", start, end, line=header.line)
        cause = f"being no {header.name} with a place in this score, such as m3 b2 m6"
        self._report.left_out(cause, header.value, header.line)
        return None

    def _position(self, number: str, letter: str, beat: str | None) -> Position:
        name = int(number), letter
        earlier = (bar for bar in self._downbeats if bar <= name)
        known = name if name in self._downbeats else max(earlier, default=min(self._downbeats))
        offset = max(parse_beat(beat or "1"), Fraction(1)) - 1
        return replace(self._downbeats[known], bar=name, offset=offset)
