"""The markers that the user has set, each with what is stated of the segment that it opens."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from os import PathLike

from cesura import CesuraError, FileError
from cesura.tables import Row, read_table
from cesura_analyses.quantization.finishing.decisions import Decisions
from cesura_analyses.quantization.settings import FASTEST, MOST_BARS, SLOWEST, Settings, parse_meter

_ALIASES = {
    **dict.fromkeys(("seconds", "start", "onset", "time_s", "onset_s", "downbeat_s"), "time"),
    **dict.fromkeys(("metre", "time_signature", "signature"), "meter"),
    "measures": "bars",
    "bpm": "tempo",
}
_NEAREST = 0.05  # seconds between two markers


@dataclass(frozen=True)
class Marker:
    """No further markers are proposed in a segment that is `whole`.

    A marker is a barline, or the start of its pickup. One that is not `metrical` stands at the
    first note of the music, and only holds the settings.
    """

    time: float
    settings: Settings = field(default_factory=Settings)
    whole: bool = False
    metrical: bool = True

    def in_meter(self, meter: str | None) -> Marker:
        return replace(self, settings=replace(self.settings, meter=meter))


@dataclass(frozen=True)
class Markers:
    """In order. `origin` is the time of the first one imported, from which onsets are counted.

    This is the analysis's memory, so it also holds the `decisions` about single notes.
    """

    all: tuple[Marker, ...] = ()
    origin: float | None = None
    decisions: Decisions = field(default_factory=Decisions)

    def at(self, time: float) -> Marker | None:
        index = bisect_left(self.all, time, key=_time)
        return next((marker for marker in self.all[index : index + 1] if marker.time == time), None)

    def between(self, start: float, end: float) -> tuple[Marker, ...]:
        """Those after `start` and before `end`."""
        return self.all[
            bisect_right(self.all, start, key=_time) : bisect_left(self.all, end, key=_time)
        ]

    def meter_at(self, time: float) -> str | None:
        """The meter that was last stated."""
        earlier = reversed(self.all[: bisect_right(self.all, time, key=_time)])
        return next((marker.settings.meter for marker in earlier if marker.settings.meter), None)

    def with_(self, marker: Marker) -> Markers:
        others = self.without([marker.time]).all
        return replace(self, all=tuple(sorted([*others, marker], key=_time)))

    def without(self, times: Iterable[float]) -> Markers:
        gone = set(times)
        return replace(self, all=tuple(marker for marker in self.all if marker.time not in gone))


def _time(marker: Marker) -> float:
    return marker.time


def read_markers(path: str | PathLike[str], end: float) -> tuple[list[Marker], list[str]]:
    """The markers of a table or of a bare column of times, and notices on how it was read.

    `end` is when the music is over.
    """
    table = read_table(path, ["time"], aliases=_ALIASES, headerless=["time"])
    markers: list[Marker] = []
    for row in table:
        marker = _marker(row)
        if markers and marker.time < markers[-1].time + _NEAREST:
            raise row.error(f"the time {row['time']} is not clearly after the one before it")
        markers.append(marker)
    if not markers:
        raise FileError(path, "there are no markers in it")
    if markers[0].time >= end:
        raise FileError(path, f"the first marker comes after the music, which ends at {end:.1f} s")
    notices = list(table.notices)
    if unused := sum(marker.time >= end for marker in markers[:-1]):
        notices.append(
            f"{unused} of the markers come after the end of the music, and are left out."
        )
    return markers[: len(markers) - unused], notices


def _marker(row: Row) -> Marker:
    time, tempo = row.required_number("time"), row.number("tempo")
    bars, pickup = row.number("bars"), row.number("pickup")
    if not 0 <= time < 10**7:
        raise row.error(f"the time {row['time'][:20]} is not within the performance")
    if tempo is not None and not SLOWEST <= tempo <= FASTEST:
        raise row.error(f"the tempo must be from {SLOWEST} to {FASTEST}, not {row['tempo'][:20]}")
    if bars is not None and not 0 < bars <= MOST_BARS:
        raise row.error(f"bars must be above 0 and at most {MOST_BARS}, not {row['bars'][:20]}")
    try:
        meter = parse_meter(row["meter"]) if row["meter"] else None
    except CesuraError as error:
        raise row.error(str(error).rstrip(".")) from None
    if pickup and not 0 < pickup < (meter.bar_duration if meter else Fraction(64)):
        raise row.error(f"a pickup of {row['pickup'][:20]} quarters does not fit in a bar")
    settings = Settings(
        float(tempo) if tempo else None, str(meter) if meter else None, bars, pickup
    )
    return Marker(float(time), settings, whole=True)
