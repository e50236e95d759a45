"""A pedal is typed on one chord, and lies under several."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from itertools import takewhile

from cesura import CesuraError, Segment, SupervisedAnalysis
from cesura_analyses.harmony.details import Details, pedal_note, pedal_numeral


def complete(harmony: SupervisedAnalysis, segment: Segment, details: Details) -> None:
    """Carry a pedal on while the bass holds it or, where it was closed, back to its start."""
    if segment.data.pedal_end:
        _close(harmony, segment)
    elif (note := pedal_note(segment.data)) is not None:
        later = harmony.segments[harmony.index(segment) + 1 :]
        held = takewhile(lambda s: not (s.data and s.data.pedal_end), later)
        held = takewhile(lambda s: details.bass(s.start, s.end) == note, held)
        _lay(harmony, [each for each in held if each.data], note)


def toggle(harmony: SupervisedAnalysis, segment: Segment, details: Details) -> None:
    """Begin a pedal on the segment's lowest note, or take its pedal away from there on."""
    if (note := pedal_note(segment.data)) is not None:
        later = harmony.segments[harmony.index(segment) :]
        for each in takewhile(lambda s: s.data and pedal_note(s.data) == note, later):
            data = replace(each.data, pedal="", pedal_end=False)
            harmony.update(each, data=data, corrected=each.corrected or not each.validated)
            if each.data.pedal_end:
                break
        return
    bass = details.bass(segment.start, segment.end)
    if bass is None or not (numeral := pedal_numeral(bass, segment.data.tonality)):
        raise CesuraError("A pedal needs a key and a note in the bass.")
    data = replace(segment.data, pedal=numeral)
    corrected = segment.corrected or not segment.validated
    complete(harmony, harmony.update(segment, data=data, corrected=corrected), details)


def _close(harmony: SupervisedAnalysis, segment: Segment) -> None:
    index = harmony.index(segment)
    if not segment.data.pedal:
        earlier = [at for at, s in enumerate(harmony.segments[:index]) if s.data and s.data.pedal]
        last = harmony.segments[earlier[-1]].data if earlier else None
        if last is None or last.pedal_end or (note := pedal_note(last)) is None:
            raise CesuraError("No pedal is open here: begin one with 'V ped.' or 'V['.")
        over = harmony.segments[earlier[-1] + 1 : index + 1]
        for each in _lay(harmony, [each for each in over if each.data], note):
            harmony.update(each, corrected=each.corrected or not each.validated)
    note = pedal_note(harmony.segments[index].data)
    later = harmony.segments[index + 1 :]
    for each in takewhile(lambda s: s.data and pedal_note(s.data) == note, later):
        harmony.update(each, data=replace(each.data, pedal="", pedal_end=False))


def _lay(harmony: SupervisedAnalysis, segments: Iterable[Segment], note: int) -> list[Segment]:
    return [
        harmony.update(s, data=replace(s.data, pedal=pedal_numeral(note, s.data.tonality)))
        for s in segments
    ]
