"""Exports and imports that follow the order of playing: through repeats, or along a recording."""

from __future__ import annotations

from bisect import bisect_left, bisect_right, insort
from collections.abc import Callable, Sequence
from dataclasses import replace
from operator import itemgetter
from os import PathLike
from typing import Any

from cesura.errors import CesuraError, FileError
from cesura.files.input_file import InputFile
from cesura.formats.format import Format, WriterOption
from cesura.formats.identify import label_format
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.layer import Layer
from cesura.music import Music, Score, Time
from cesura.sound.beats import beats_of
from cesura.sound.recording import Recording
from cesura.sound.unfolding import REPEATS, Unfolding, as_recorded, with_repeats

REPEATS_OPTION = WriterOption(
    "repeats",
    "Repeats",
    dict(REPEATS.items()),
    "in WAV and MIDI, play every bar once as written (the default), or take or skip the repeats",
)
SOUNDING, TIMED = ("wav", "midi"), ("jams", "lab")
"""The formats that take `repeats`, and those that take `recording`."""
_START, _END = itemgetter("start"), itemgetter("end")
_MEASURING = ("alignment", "performance")
_ONLY_TIMED = "only JAMS and timed labels can be in a recording's time"


def unfolding_for(
    format: Format, music: Music, repeats: str, recording: Recording | None
) -> Unfolding | None:
    if recording and format.name not in TIMED:
        raise CesuraError(_ONLY_TIMED)
    if repeats != "written" and format.name not in SOUNDING:
        raise CesuraError("only WAV and MIDI can take or skip repeats")
    if not isinstance(music, Score):
        return None
    return as_recorded(music, recording.alignment) if recording else with_repeats(music, repeats)


def is_timed(path: str | PathLike[str]) -> bool:
    """Whether the file holds labels in seconds."""
    try:
        return label_format(InputFile.read(path)).name in TIMED
    except FileError:
        return False  # Importing it says why.


def read_along(path: str | PathLike[str], music: Music, recording: Recording) -> list[Layer]:
    """The layers of a file whose seconds are those of the recording."""
    from cesura.formats.importing import read_annotations

    assert isinstance(music, Score)
    unfolding = as_recorded(music, recording.alignment)
    if label_format(InputFile.read(path)).name not in TIMED:
        raise FileError(path, _ONLY_TIMED)
    layers = [_folded(layer, unfolding) for layer in read_annotations(path, unfolding.score)]
    if layers and not any(layer.rows for layer in layers):
        raise FileError(path, f"none of its labels lies in the music of {recording.name}")
    return layers


def measured_in(layer: Layer, recording: Recording) -> Layer:
    """Without the tempos of other recordings."""
    if layer.analysis != "performance":
        return layer
    return replace(layer, rows=[row for row in layer.rows if row["recording"] == recording.name])


def without_measurements(
    layers: list[Layer], format: Format, notify: Callable[[str], None]
) -> list[Layer]:
    """Times and tempos are no labels of the music. They go in tables, or in a file of their own."""
    kept = [layer for layer in layers if layer.role not in _MEASURING]
    if format.name in ("tsv", "csv", "json") or (format.kind != "music" and not kept):
        return layers
    if format.name not in SOUNDING and len(kept) < len(layers):
        titles = ", ".join(layer.title for layer in layers if layer.role in _MEASURING)
        notify(f"Left out, being measurements of a recording: {titles}.")
    return kept


def unfolded(layer: Layer, unfolding: Unfolding, notify: Callable[[str], None]) -> Layer:
    """Each row as often as it is played. One that spans a skipped ending stays in one piece."""
    rows: list[dict[str, Any]] = []
    report, final = Report(layer.title), unfolding.written.end
    for row in layer.rows:
        own: list[dict[str, Any]] = []
        left: Time | None = None
        for start, end, shift in unfolding.stretches:
            first, last = max(row["start"], start), min(row["end"], end)
            is_instant = row["start"] == row["end"] == first and (first < end or end == final)
            if first < last and left is not None and left <= first:
                own[-1]["end"] = last + shift
            elif first < last or (is_instant and first == last):
                own.append({**row, "start": first + shift, "end": last + shift})
            left = end if first < last == end else None
        if not own:
            report.left_out("not being played", row["label"])
        # A measurement belongs to one time through.
        rows += own[row["turn"] - 1 :][:1] if layer.analysis == "performance" else own
    for notice in report.notices:
        notify(notice)
    return replace(layer, rows=sorted(rows, key=_START), colors=())


def _folded(layer: Layer, unfolding: Unfolding) -> Layer:
    """Back in written order, with each edge on the nearest note or beat.

    A label that comes again with a repeat is kept once. Chords cannot overlap, so there the first
    time through prevails.
    """
    score, report = unfolding.score, Report(layer.title)
    grid = sorted({*score.boundaries, *beats_of(score), score.end})
    kept: list[dict[str, Any]] = []
    for row in layer.rows:
        start, end = (_nearest(grid, row[edge]) for edge in ("start", "end"))
        if start == end and row["start"] != row["end"]:
            report.left_out("being shorter than the notes", row["label"])
            continue
        spans = _written_spans(unfolding, start, end, bridged=not layer.is_harmony)
        if not spans and row["label"] not in ("N", ""):
            report.left_out("being outside the music of the recording", row["label"])
        for first, last in spans:
            piece = {**row, "start": first, "end": last}
            if layer.is_harmony:
                _add_chord(piece, kept, report)
            else:
                _add_span(piece, kept)
    return replace(layer, rows=kept, notices=(*layer.notices, *report.notices))


def _nearest(grid: Sequence[Time], time: Time) -> Time:
    index = bisect_left(grid, time)
    return min(grid[max(index - 1, 0) : index + 1], key=lambda each: abs(each - time))


def _written_spans(
    unfolding: Unfolding, start: Time, end: Time, bridged: bool
) -> list[tuple[Time, Time]]:
    """If `bridged`, a span that leaps over an ending includes it."""
    spans: list[tuple[Time, Time]] = []
    for stretch in unfolding.stretches:
        first = max(start - stretch.shift, stretch.start)
        last = min(end - stretch.shift, stretch.end)
        is_closed = stretch is unfolding.stretches[-1]
        if first < last or (start == end and first == last and (last < stretch.end or is_closed)):
            leaps = bridged and spans and spans[-1][1] <= first
            spans.append((spans.pop()[0] if leaps else first, last))
    return spans


def _add_span(piece: dict[str, Any], kept: list[dict[str, Any]]) -> None:
    first, last = (find(kept, piece["start"], key=_START) for find in (bisect_left, bisect_right))
    if twin := next(
        (other for other in kept[first:last] if other["label"] == piece["label"]), None
    ):
        twin["end"] = max(twin["end"], piece["end"])
    else:
        kept.insert(last, piece)


def _add_chord(piece: dict[str, Any], kept: list[dict[str, Any]], report: Report) -> None:
    """It fills the gaps between those that are there."""
    first = bisect_right(kept, piece["start"], key=_END)
    there = kept[first : bisect_left(kept, piece["end"], key=_START)]
    if any(other["chord"] != piece["chord"] for other in there):
        report.left_out("as another chord is there the first time through", piece["label"])
    gaps = zip(
        [piece["start"], *map(_END, there)], [*map(_START, there), piece["end"]], strict=True
    )
    for start, end in gaps:
        if start < end:
            insort(kept, {**piece, "start": start, "end": end}, key=_START)
