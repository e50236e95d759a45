"""A harmony as RomanText, under the bar numbers of the score."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from cesura.formats.labels.common.bar_numbering import bar_names
from cesura.formats.labels.common.numerals import first_harmony, readings, score_of
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.layer import Layer, report_left_out
from cesura.formats.labels.romantext.beats import beat_text, meter_text, written_beat
from cesura.music import Score
from cesura.source import Source
from cesura.tonal import Key


@dataclass
class _Line:
    headers: list[str] = field(default_factory=list)
    words: list[str] = field(default_factory=list)


def write(source: Source, layers: list[Layer], report: Report) -> bytes:
    """The first harmony, with the labels of the form as `Form:` lines."""
    score = score_of(source.music, "RomanText")
    harmony = first_harmony(layers, "RomanText")
    report_left_out(
        [each for each in layers if each is not harmony and each.role != "form"], report
    )
    names = ["m{}{}".format(*name) for name in bar_names(score)]
    lines: dict[str, _Line] = defaultdict(_Line)
    meter = ""
    for name, measure in zip(names, score.measures, strict=True):
        if measure.onset < harmony.rows[-1]["end"] and meter != meter_text(measure.time_signature):
            meter = meter_text(measure.time_signature)
            lines[name].headers.append(f"Time Signature: {meter}")
    for layer in layers:
        for row in layer.rows if layer.role == "form" else ():
            name = names[score.measure_at(row["start"]).index]
            lines[name].headers.append(f"Form: {_one_line(row['label'])}")
    before: tuple[Key | None, str] = None, ""
    for time, key, figure, comment in _entries(harmony, score):
        measure = score.measure_at(time)
        line = lines[names[measure.index]]
        if offset := time - measure.onset + measure.padding:
            line.words.append(f"b{beat_text(1 + offset / written_beat(measure.time_signature))}")
        # The key is named again to keep two segments with the same chord apart.
        named = key != before[0] or figure == before[1]
        line.words += [f"{key}:", figure] if named else [figure]
        line.headers += [f"Note: {_one_line(text)}" for text in comment.splitlines() if text]
        before = key, figure
    # Naming the bar in which the last chord ends tells a reader how long it holds.
    last = max(m.index for m in score.measures if m.onset < harmony.rows[-1]["end"])
    lines.setdefault(names[last], _Line())
    text = [f"Composer: {_one_line(score.composer)}", f"Title: {_one_line(score.title)}"]
    first = score.measure_at(harmony.rows[0]["start"]).index
    # music21 fails on an empty bar before the first chord.
    silent = set(names[:first]) - {names[first]}
    for name in filter(lines.__contains__, dict.fromkeys(names)):
        if lines[name].headers:
            text += ["", *lines[name].headers]
        if name not in silent:
            text.append(" ".join([name, *lines[name].words]))
    return ("\n".join(text) + "\n").encode()


def _entries(harmony: Layer, score: Score) -> Iterator[tuple[Fraction, Key, str, str]]:
    """The chords, and `NC` wherever one ends before the next begins."""
    chords = readings(harmony, score)
    starts = [*(row["start"] for row, *_ in chords[1:]), score.end]
    for (row, _, key, figure), following in zip(chords, starts, strict=True):
        yield row["start"], key, figure, row.get("comment") or ""
        if row["end"] < following:
            yield row["end"], key, "NC", ""


def _one_line(text: str) -> str:
    return " ".join(text.split())
