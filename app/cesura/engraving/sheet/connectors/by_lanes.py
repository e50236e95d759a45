"""Routing connectors between spans: out of one lane, along a track beside it, and into the other.

Tracks are planned first, from left to right only, which tells the sheet how much room to leave.
They are then traced between wherever the sheet has put the lanes, above the staves or below.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cesura.engraving.graphics.drawing import SPACE, Box
from cesura.engraving.graphics.geometry import Point
from cesura.engraving.sheet.connectors.route import Route, curve, label_box
from cesura.engraving.sheet.connectors.stretch import Joint, Stretch
from cesura.engraving.sheet.lane import Lane
from cesura.engraving.sheet.marks import Label
from cesura.engraving.system import System

_FIRST_TRACK, _BARE, _CAPTION = 9.0, 3.5, 7.5
_LEG_GAP, _AIR, _CORNER, _SLUR_CORNER, _SHORTEST = 9.0, 2.5, 6.0, 70.0, 16.0
_FARTHEST_SLIDE = 120


@dataclass
class _Leg:
    """The way from a track to a notehead, or to a piece that lies from `left` to `right`."""

    lane: Lane
    segment_id: int | None
    left: float
    right: float
    x: float
    head: Box | None = None


@dataclass
class _Track:
    """`depth` is its distance from the lane that it runs beside."""

    stretch: Stretch
    first: _Leg | None
    last: _Leg | None
    left: float = 0.0
    right: float = 0.0
    depth: float = 0.0
    label: Box | None = None


class Gutter(NamedTuple):
    """The room beside a lane, from `edge` on: downward if `outward` is 1, upward if it is -1."""

    edge: float
    outward: int


class Tracks:
    """`lanes` are in order from the staves outward. A track runs beside its nearer end's lane."""

    def __init__(self, stretches: Iterable[Stretch], system: System, lanes: Sequence[Lane]) -> None:
        self._system, self._lanes = system, {lane.analysis: lane for lane in lanes}
        self._beside: dict[Lane, list[_Track]] = defaultdict(list)
        self.room: dict[Lane, float] = {}
        for stretch in stretches:
            spans = [j.end.analysis for j in (stretch.first, stretch.last) if not j.note]
            first = self._leg(stretch.first) if stretch.has_first else None
            last = self._leg(stretch.last) if stretch.has_last else None
            host = next(lane for lane in lanes if lane.analysis in spans)
            self._beside[host].append(_Track(stretch, first, last))
        self._spread_legs([track for tracks in self._beside.values() for track in tracks])
        for lane, tracks in self._beside.items():
            self.room[lane] = self._stack(tracks)

    def routes(self, tops: Mapping[Lane, float], gutters: Mapping[Lane, Gutter]) -> list[Route]:
        return [
            _traced(track, gutters[lane], tops)
            for lane, tracks in self._beside.items()
            for track in tracks
        ]

    def _leg(self, joint: Joint) -> _Leg:
        system, end, lane = self._system, joint.end, self._lanes[joint.end.analysis]
        if head := joint.head(system):
            return _Leg(lane, None, head.center[0], head.center[0], head.center[0], head)
        left, right = system.edge(end.start), system.edge(end.end)
        return _Leg(lane, end.segment_id, left, right, (left + right) / 2)

    def _spread_legs(self, tracks: list[_Track]) -> None:
        """The legs at one piece stand side by side, in the order in which they do not cross."""
        at_piece: dict[object, list[tuple[tuple[bool, float], _Leg]]] = defaultdict(list)
        for track in tracks:
            first, last = track.stretch.first, track.stretch.last
            for leg, far in ((track.first, last), (track.last, first)):
                if leg and not leg.head:
                    order = far is last, -float(far.end.start + far.end.end)
                    at_piece[leg.lane, leg.left, leg.right].append((order, leg))
        for legs in at_piece.values():
            for index, (_, leg) in enumerate(sorted(legs, key=lambda each: each[0])):
                gap = min(_LEG_GAP, max((leg.right - leg.left) / len(legs), 4))
                leg.x += gap * (index - (len(legs) - 1) / 2)
        for track in tracks:
            if track.first and track.last:
                _line_up(track.first, track.last)
        standing: list[float] = []
        for track in tracks:
            legs_here = [leg for leg in (track.first, track.last) if leg]
            is_straight = len({leg.x for leg in legs_here}) < len(legs_here)
            for together in [legs_here] if is_straight else [[leg] for leg in legs_here]:
                standing.append(self._step_aside(together, standing))

    def _step_aside(self, legs: list[_Leg], standing: list[float]) -> float:
        """Off the legs of other pieces, and off the words of other segments, if there is room."""
        x, own = legs[0].x, {leg.segment_id for leg in legs}
        left, right = max(leg.left for leg in legs) + 3, min(leg.right for leg in legs) - 3
        words = [
            mark.box.moved(group.dx, 0)
            for lane in {leg.lane for leg in legs}
            for group in lane.groups
            if group.owner not in own and group.box.left < right and left < group.box.right
            for mark in group.marks
            if isinstance(mark, Label)
        ]
        for shift in sorted(range(-36, 37, 3), key=abs):
            at = x + shift
            is_free = all(abs(at - other) > _LEG_GAP - 1 for other in standing)
            if (
                left <= at <= right
                and is_free
                and not any(box.left - _AIR < at < box.right + _AIR for box in words)
            ):
                x = at
                break
        for leg in legs:
            leg.x = x
        return x

    def _stack(self, tracks: list[_Track]) -> float:
        """Each lies outside the shorter ones that it meets. Gives the room that they take."""
        system = self._system
        for track in tracks:
            track.left = track.first.x if track.first else system.left - SPACE
            track.right = track.last.x if track.last else system.right
            if not track.first:
                track.left = min(track.left, track.right - _SHORTEST)
            if not track.last:
                track.right = max(track.right, min(track.left + _SHORTEST, system.width))
        taken: list[Box] = []
        ordered = sorted(tracks, key=_length)
        for index, track in enumerate(ordered):
            left, right = sorted((track.left, track.right))
            claims = [Box(left - 1.5, -_BARE, right + 1.5, _BARE)]
            if label := self._label(track, ordered[index + 1 :]):
                claims.append(Box(label.left - 4, label.top, label.right + 4, label.bottom + 2))
            below = (
                other.bottom - claim.top
                for claim in claims
                for other in taken
                if other.left < claim.right and claim.left < other.right
            )
            track.label, track.depth = label, max([_FIRST_TRACK, *below])
            taken += [claim.moved(0, track.depth) for claim in claims]
        return max(box.bottom for box in taken) + 1

    def _label(self, track: _Track, outer: list[_Track]) -> Box | None:
        """From the track, outward: in a gap of the line if that is long enough, else beyond it."""
        if not (caption := track.stretch.caption):
            return None
        width, (left, right) = self._system.width, sorted((track.left, track.right))
        if left == right:
            aside = caption.width / 2 + 5
            shifts, y = [aside, -aside] if right + 2 * aside < width else [-aside], 0.0
        else:
            play = (right - left - caption.width) / 2 - 14
            reach = int(min(play if play >= 0 else caption.width / 2, _FARTHEST_SLIDE))
            shifts = [0, *sorted(range(-reach, reach + 1, 4), key=abs)]
            y = _CAPTION + 2 if play < 0 or _is_slur(track) else 0
        boxes = (label_box(caption, (left + right) / 2 + shift, y, width) for shift in shifts)
        legs = [leg for each in outer for leg in _reach_of_legs(each)]
        return min(boxes, key=lambda box: sum(box.left < b and a < box.right for a, b in legs))


def _reach_of_legs(track: _Track) -> Iterator[tuple[float, float]]:
    """From where to where each leg cuts through the tracks inside its own."""
    sweep = _SLUR_CORNER / 2 if _is_slur(track) else 0
    if track.first:
        yield track.first.x - 5, track.first.x + 5 + sweep
    if track.last:
        yield track.last.x - 5 - sweep, track.last.x + 5


def _length(track: _Track) -> tuple[int, float]:
    """Ranked so that tracks keep their order from one system to the next."""
    first, last = track.stretch.first.end, track.stretch.last.end
    is_open = (not track.first) + (not track.last)
    return is_open, float(last.start + last.end - first.start - first.end)


def _is_slur(track: _Track) -> bool:
    return track.stretch.connector.style.endswith("slur")


def _line_up(one: _Leg, other: _Leg) -> None:
    """Pieces that face each other across lanes are joined straight. In one lane, legs part."""
    left, right = max(one.left, other.left), min(one.right, other.right)
    if one.lane is not other.lane or one.head or other.head:
        narrower = min(one, other, key=lambda leg: leg.right - leg.left)
        if left <= narrower.x <= right:
            one.x = other.x = narrower.x
    elif abs(one.x - other.x) < _SHORTEST:
        middle, half = (one.x + other.x) / 2, _SHORTEST / 2
        one.x, other.x = middle - half, middle + half


def _traced(track: _Track, gutter: Gutter, tops: Mapping[Lane, float]) -> Route:
    y = gutter.edge + gutter.outward * track.depth
    left, right = track.left, track.right
    start = (left, _foot(track.first, y, tops) if track.first else y)
    end = (right, _foot(track.last, y, tops) if track.last else y)
    points = [start, end]
    if left != right:
        run = (right - left) / (bool(track.first) + bool(track.last) or 1)
        turn = _SLUR_CORNER if _is_slur(track) else _CORNER
        turn = max(min(run, turn), -turn)
        bow = _is_slur(track)
        points = [*_corner(start, y, turn, bow), *reversed(_corner(end, y, -turn, bow))]
    label = track.label
    if label:
        label = label.moved(0, y + (gutter.outward - 1) * label.center[1])
    return Route(track.stretch, points, label)


def _corner(foot: Point, y: float, turn: float, bow: bool) -> list[Point]:
    x, drop = foot[0], foot[1] - y
    if not drop:
        return [foot]
    if bow:
        return curve(
            foot, (x + turn * 0.12, y + drop * 0.3), (x + turn * 0.45, y), (x + turn, y), 14
        )
    drop = max(min(drop, abs(turn)), -abs(turn))
    bends = (x, y + 0.45 * drop), (x + 0.45 * turn, y)
    return [foot, *curve((x, y + drop), *bends, (x + turn, y), 6)]


def _foot(leg: _Leg, y: float, tops: Mapping[Lane, float]) -> float:
    """Where a leg that comes from the track at `y` stops: just short of its segment's ink."""
    lane, top = leg.lane, tops[leg.lane]
    if leg.head:
        boxes = [leg.head]
    else:
        own = [
            mark.box.moved(group.dx, group.dy + top)
            for group in lane.groups
            if group.owner == leg.segment_id is not None
            for mark in group.marks
        ]
        met = [box for box in own if box.left - 4 <= leg.x <= box.right + 4]
        boxes = met or own or [Box(0, top, 0, top + lane.height)]
    if y > boxes[0].center[1]:
        return max(box.bottom for box in boxes) + _AIR
    return min(box.top for box in boxes) - _AIR
