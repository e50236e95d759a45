"""What the user's edits make of the markers and their settings. Nothing is stored here."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from cesura import CesuraError, Note, Segment, with_changes
from cesura_analyses.quantization.engine.grid import Meter
from cesura_analyses.quantization.markers import Marker, Markers
from cesura_analyses.quantization.notated_rhythm import Reading
from cesura_analyses.quantization.proposer import Proposer
from cesura_analyses.quantization.settings import Grain, SegmentForm, Settings

_NUDGE = 0.15  # the share by which a stretch may grow or shrink and keep its stated bars
_SAME_PLACE = 0.15  # seconds


def changed(settings: Settings, changes: Mapping[str, Any], general: Grain) -> Settings:
    return with_changes(SegmentForm.of(settings, general), changes).applied_to(settings, general)


def stated_markers(proposer: Proposer, stated: Iterable[float | Mapping[str, Any]]) -> list[Marker]:
    """In order, and with at most one beyond the music."""
    made, end = {}, proposer.music.end
    for each in stated:
        values = dict(each) if isinstance(each, Mapping) else {"time": each}
        time = float(values.pop("time"))
        made[time] = Marker(time, changed(Settings(), values, proposer.grain), whole=True)
    ordered = [made[time] for time in sorted(made)]
    if ordered and not 0 <= ordered[0].time < end:
        raise CesuraError("The first marker must be within the performance.")
    return ordered[: sum(marker.time < end for marker in ordered) + 1]


def stated_in_rows(rows: Sequence[Mapping[str, Any]], end: float) -> list[dict[str, Any]]:
    """What a table of segments says of the markers. `end` is when the music is over."""
    kept = ("meter", "bars", "pickup")
    markers = [
        {"time": row["start"]}
        | {name: row[name] for name in kept if row.get(name) not in (None, "", "0", 0)}
        for row in rows
    ]
    if rows and float(rows[-1]["end"]) < end - 0.01:
        markers.append({"time": rows[-1]["end"]})
    elif rows:
        markers[-1].pop("bars", None)
    return markers


def with_marker(proposer: Proposer, time: float, cut: Segment | None) -> Markers:
    """`cut` is the segment in which the new marker falls."""
    markers, marker = proposer.markers, proposer.marker_at(time)
    if not 0 <= time < proposer.music.end:
        raise CesuraError("A marker must be within the performance.")
    if marker.metrical and markers.at(time):
        raise CesuraError("There is a marker here already.")
    if cut and cut.validated:
        raise CesuraError("This segment is validated; reopen it to set a marker in it.")
    return _cut_short(markers, cut).with_(replace(marker, metrical=True))


def _cut_short(markers: Markers, segment: Segment | None) -> Markers:
    """The bars and pins that were stated of a whole segment do not hold for a part of it."""
    if segment and (marker := markers.at(segment.start)):
        return markers.with_(replace(marker, settings=replace(marker.settings, bars=None, pins=())))
    return markers


def with_start_moved(proposer: Proposer, segment: Segment, start: float) -> Markers:
    moved = replace(proposer.marker_at(segment.start), time=start, metrical=True)
    covered = [marker.time for marker in proposer.markers.between(start, segment.start)]
    markers = proposer.markers.without([segment.start, *covered]).with_(moved)
    return replace(markers, origin=start) if markers.origin == segment.start else markers


def with_end_moved(proposer: Proposer, segment: Segment, end: float) -> Markers:
    if end <= segment.start:
        raise CesuraError("A segment must end after it starts.")
    if end == segment.end:
        return proposer.markers
    markers, own = proposer.markers, proposer.marker_at(segment.start)
    shift = abs(end - segment.end)
    following, moved = proposer.segment_from(segment.end), proposer.markers.at(segment.end)
    bars = own.settings.bars if shift < _NUDGE * (segment.end - segment.start) else None
    settings = Settings()
    if following and end == following.end:
        if own.settings.bars and moved and moved.settings.bars:
            bars = own.settings.bars + moved.settings.bars
    elif (
        following
        and moved
        and end < following.end
        and not (following.validated and end < segment.end)
    ):
        nudged = shift < _NUDGE * (following.end - following.start)
        settings = replace(moved.settings, bars=moved.settings.bars if nudged else None, pins=())
        if markers.origin == moved.time:
            markers = replace(markers, origin=end)
    gone = [marker.time for marker in markers.between(segment.start, end)]
    if following and not following.validated:
        gone.append(segment.end)
    markers = markers.without(gone)
    if end < proposer.music.end and not markers.at(end):
        markers = markers.with_(Marker(end, settings, whole=bool(moved and moved.whole)))
    pins = own.settings.pins if end > segment.end else ()
    return markers.with_(
        replace(own, settings=replace(own.settings, bars=bars, pins=pins), whole=True)
    )


def with_pin(
    proposer: Proposer, segment: Segment, note: Note, bar: int, beat: Fraction
) -> Settings:
    """The settings of the segment, with the note fixed to that beat."""
    reading: Reading = segment.data
    settings, position = proposer.marker_at(segment.start).settings, reading.position(bar, beat)
    if not (1 <= beat < len(reading.signature.beat) + 1 and 0 <= position <= reading.length):
        raise CesuraError(f"This segment has no beat {beat} in bar {bar}.")
    pulse = Meter.of(reading.signature).pulse
    parts = ((reading.offset + position) / pulse).denominator
    if all(most % parts for most in (settings.grain or proposer.grain).divisions(pulse)):
        raise CesuraError(f"Beat {beat} needs a division in {parts}; impose it first.")
    # The new pin wins over older ones that it contradicts.
    key, key_of = proposer.playing.key_of[note.id], proposer.playing.key_of
    kept = [
        (id, at)
        for id, at in settings.pins
        if key_of.get(id, key) != key and (key_of[id] - key) * (at - position) >= 0
    ]
    return replace(settings, pins=(*kept, (note.id, position)))


def with_tapped(markers: Markers, tapped: Sequence[Marker], segments: Sequence[Segment]) -> Markers:
    """They take the place of the markers among them, but for those of validated `segments`."""
    first, last = tapped[0].time, tapped[-1].time
    cut = next((s for s in segments if s.start < first < s.end and not s.validated), None)
    spared = {each.start for each in segments if each.validated}
    among = markers.between(first - _SAME_PLACE, last + _SAME_PLACE)
    gone = [each for each in among if each.time not in spared]
    if any(each.settings.meter for each in gone) and not any(m.settings.meter for m in tapped):
        tapped = [each.in_meter(markers.meter_at(each.time + _SAME_PLACE)) for each in tapped]
    kept = _cut_short(markers, cut).without(each.time for each in gone)
    ordered = sorted([*kept.all, *tapped], key=lambda marker: marker.time)
    origin = kept.origin if kept.origin is not None and kept.at(kept.origin) else None
    return replace(kept, all=tuple(ordered), origin=origin)
