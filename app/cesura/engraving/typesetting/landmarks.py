"""Where each moment is in an engraved system.

The places come from the drawing and the times from the score. Verovio's own times are meant for
playback, and differ from the written ones.
"""

from __future__ import annotations

from collections.abc import Mapping

from cesura.engraving.graphics.drawing import SPACE, Drawing, Landmark
from cesura.music import Note, Rest, Score

_CLEARANCE = 0.35 * SPACE


def find_landmarks(
    drawing: Drawing, score: Score, events: Mapping[str, Note | Rest]
) -> list[Landmark]:
    """In order of time and of place. A barline has two: the end of a bar, the start of the next."""
    columns = _columns(drawing, events)
    marks: list[Landmark] = []
    for index, (opening, barline) in drawing.bars.items():
        measure = score.measures[index]
        start, end = float(measure.onset), float(measure.end)
        edge = marks[-1].x if marks else opening + _CLEARANCE
        x = columns.get(start, (opening + SPACE,))[0]
        marks.append(Landmark(start, min(max(x, edge), barline), min(edge, barline)))
        for time in sorted(time for time in columns if start < time < end):
            x, left = columns[time]
            # In a file whose voices do not add up, Verovio may draw a later note further left.
            if marks[-1].x < x < barline:
                marks.append(Landmark(time, x, max(left - _CLEARANCE, (marks[-1].x + x) / 2)))
        marks.append(Landmark(end, barline, barline))
    return marks


def _columns(
    drawing: Drawing, events: Mapping[str, Note | Rest]
) -> dict[float, tuple[float, float]]:
    """For each onset, the left of its noteheads and that of their accidentals and grace notes."""
    heads: dict[float, float] = {}
    rests: dict[float, float] = {}
    lefts: dict[float, float] = {}
    for id, left in drawing.lefts.items():
        if (event := events.get(id)) is None:
            continue
        time = float(event.onset)
        lefts[time] = min(left, lefts.get(time, left))
        if id not in drawing.boxes:
            rests[time] = min(left, rests.get(time, left))
        elif event.duration:
            x = drawing.boxes[id].left
            heads[time] = min(x, heads.get(time, x))
    return {time: (x, lefts[time]) for time, x in (rests | heads).items()}
