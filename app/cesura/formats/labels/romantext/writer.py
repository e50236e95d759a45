"""A harmony as RomanText, under the bar numbers of the score, with the form and the cadences."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

from cesura.errors import ParseError
from cesura.formats.labels.common.numerals import readings, required_harmony, score_of
from cesura.formats.labels.common.pedals import pedals_of
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.common.steps import steps
from cesura.formats.labels.common.whole_labels import (
    ONLY_IN_OWN_LABELS,
    UNANALYSED,
    own_label,
    report_parts,
    whole_label,
)
from cesura.formats.labels.layer import Layer, report_left_out
from cesura.formats.labels.romantext.bars import WrittenBar, WrittenBars
from cesura.formats.labels.romantext.figures import figure_of
from cesura.formats.labels.romantext.variants import VARIANTS
from cesura.music import Score, Time
from cesura.source import Source
from cesura.tonal import ChordLabel, HarmonyLabel, Key, note_name

_HELD = ("pivot", "changes", "figures", "pedal", "alternative", "comment")
_HEADERS = {"cadences": "Cadence", "phrases": "Phrase", "pedals": "Pedal"}

_Reading = tuple[Key, str]


@dataclass(frozen=True)
class _Entry:
    start: Time
    reading: _Reading
    pivot: _Reading | None = None
    alternative: _Reading | None = None
    comment: str = ""
    own_label: str = ""


def write(source: Source, layers: list[Layer], report: Report) -> bytes:
    score = score_of(source.music, "RomanText")
    harmony = required_harmony(layers, "RomanText")
    report_parts(harmony, report, _HELD, ONLY_IN_OWN_LABELS)
    bars = WrittenBars(score, min(row["start"] for row in harmony.rows))
    headers: dict[WrittenBar, list[str]] = defaultdict(list)
    for time, header in _spans(layers, harmony, bars, report):
        headers[bars.at(time)].append(header)
    entries: dict[WrittenBar, list[_Entry]] = defaultdict(list)
    for entry in _entries(harmony, score, report):
        entries[bars.at(entry.start)].append(entry)
    if any(later.name[0] > earlier.name[0] + 1 for earlier, later in pairwise(bars.all)):
        report.say("The score skips bar numbers; a reader that lacks it will fill those bars in.")
    text = [f"Composer: {_one_line(score.composer)}", f"Title: {_one_line(score.title)}"]
    has_alternatives = any(each.alternative for own in entries.values() for each in own)
    variants = _variants(layers, bars, 1 + has_alternatives, report)
    return "\n".join([*text, *_lines(bars.all, headers, entries, variants), ""]).encode()


def _lines(
    bars: Sequence[WrittenBar],
    headers: dict[WrittenBar, list[str]],
    entries: dict[WrittenBar, list[_Entry]],
    variants: dict[WrittenBar, list[str]],
) -> Iterator[str]:
    meter = ""
    held: _Reading | None = None
    variant_key: Key | None = None
    for bar in bars:
        own = entries.get(bar, [])
        above = [f"Time Signature: {bar.meter}"] * (bar.meter != meter) + headers.get(bar, [])
        above += _remarks(bar, own)
        meter = bar.meter
        if above:
            yield from ("", *above)
        if own:
            main = [(each.start, r) for each in own for r in (each.pivot, each.reading) if r]
            yield " ".join([str(bar), *_words(bar, main, held)])
        elif held and (above or bar.name[1] or bar is bars[-1] or bar in variants):
            # music21 gives an empty bar the length of an earlier one.
            yield f"{bar} {held[1]}"
        if any(each.alternative for each in own):
            other = [(each.start, each.alternative or each.reading) for each in own]
            goes_on = held and variant_key in (None, held[0])
            yield " ".join([f"{bar}var1", *_words(bar, other, held if goes_on else None)])
            variant_key = other[-1][1][0]
        else:
            variant_key = None
        yield from variants.get(bar, ())
        held = own[-1].reading if own else held


def _variants(
    layers: Sequence[Layer], bars: WrittenBars, first: int, report: Report
) -> dict[WrittenBar, list[str]]:
    """The lines of each layer of other readings, which are numbered from `first`."""
    lines: dict[WrittenBar, list[str]] = defaultdict(list)
    for number, layer in enumerate((each for each in layers if each.role == VARIANTS), first):
        report_parts(layer, report, held=())
        chords: dict[WrittenBar, list[tuple[Time, _Reading]]] = defaultdict(list)
        for row in layer.rows:
            if reading := _keyed_reading(row["label"]):
                chords[bars.at(row["start"])].append((row["start"], reading))
            else:
                report.left_out("being no reading such as G: ii6", row["label"])
        for bar, own in chords.items():
            lines[bar].append(" ".join([f"{bar}var{number}", *_words(bar, own, None)]))
    return lines


def _keyed_reading(text: str) -> _Reading | None:
    with suppress(ParseError):
        label = HarmonyLabel.parse(text)
        return _reading(label, label.key) if label.key else None
    return None


def _words(
    bar: WrittenBar, chords: Sequence[tuple[Time, _Reading]], held: _Reading | None
) -> Iterator[str]:
    now: Time = bar.downbeat
    for time, (key, figure) in chords:
        if time != now:
            yield bar.beat_at(time)
        # The key is named again to keep two segments with the same chord apart.
        if not held or key != held[0] or figure == held[1]:
            yield f"{key}:"
        yield figure
        now, held = time, (key, figure)


def _remarks(bar: WrittenBar, entries: Sequence[_Entry]) -> Iterator[str]:
    for entry in entries:
        beat = bar.beat_at(entry.start)
        place = "" if entry is entries[0] else f"({beat}) "
        yield from (f"Note: {place}{_one_line(t)}" for t in entry.comment.splitlines() if t.strip())
        if entry.own_label:
            yield f"Cesura: {beat} {entry.own_label}"


def _entries(harmony: Layer, score: Score, report: Report) -> Iterator[_Entry]:
    """The chords, and `NC` wherever there is none."""
    chords = readings(harmony, score)
    reached: Time = score.start
    key = chords[0][2]
    for row, chord, new_key, figure in chords:
        if reached < row["start"]:
            yield _Entry(reached, (key, "NC"), own_label=f"NC = {UNANALYSED}")
        key, reached = new_key, row["end"]
        label = whole_label(row, key, figure)
        assert label.numeral
        moves = steps(label.numeral, key, row["start"], row["end"], score)
        figures = [figure_of(move.numeral, key) for move in moves]
        if not (label.numeral.changes or label.numeral.figures):
            figures = [figure]
            named = label.numeral.roman.chord(key)
            if _sound(named) != _sound(chord):
                report.about(
                    "Written as figures that do not say all", f"{chord.symbol} as {figure}"
                )
        seconds = _reading(label.pivot, key), _reading(label.alternative, key)
        comment, own = row.get("comment") or "", own_label(label, figures)
        yield _Entry(row["start"], (key, figures[0]), *seconds, comment, own)
        for move, text in zip(moves[1:], figures[1:], strict=True):
            yield _Entry(move.start, (key, text))
    if reached < score.end:
        yield _Entry(reached, (key, "NC"))


def _sound(chord: ChordLabel) -> tuple[frozenset[int], int]:
    return chord.pitch_classes, (chord.bass_tone or 0) % 12


def _reading(label: HarmonyLabel | None, key: Key) -> _Reading | None:
    if not (label and label.numeral):
        return None
    return label.key or key, figure_of(label.numeral, label.key or key)


def _spans(
    layers: Sequence[Layer], harmony: Layer, bars: WrittenBars, report: Report
) -> Iterator[tuple[Time, str]]:
    """The headers that name a stretch of music, each with the time at which it starts."""
    for pedal in pedals_of(harmony.rows):
        yield pedal.start, f"Pedal: {note_name(pedal.note)} {bars.span(pedal.start, pedal.end)}"
    for layer in layers:
        if layer.role == "form":
            report_parts(layer, report, ("level", "notes"))
            yield from _form(layer, bars, report)
        elif layer.role in _HEADERS:
            report_parts(layer, report, ("notes",))
            for row in layer.rows:
                text = f"{report.one_line(row['label'])} {bars.span(row['start'], row['end'])}"
                yield row["start"], f"{_HEADERS[layer.role]}: {_one_line(text)}"
        elif layer is not harmony and layer.role != VARIANTS:
            report_left_out([layer], report)


def _form(layer: Layer, bars: WrittenBars, report: Report) -> Iterator[tuple[Time, str]]:
    """`Form:` alone says that a part starts with the bar and lasts until the next one."""
    ends = [*(row["start"] for row in layer.rows[1:]), bars.all[-1].end]
    for row, usual_end in zip(layer.rows, ends, strict=False):
        start, end, level = row["start"], row["end"], row.get("level") or ""
        yield start, f"Form: {report.one_line(row['label'])}"
        if level or start == end or (start, end) != (bars.at(start).start, usual_end):
            yield start, f"Extent: {_one_line(f'{level} {bars.span(start, end)}')}"


def _one_line(text: str) -> str:
    return " ".join(text.split())
