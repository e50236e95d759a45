"""Bars that miss their meter only because the file rounds its durations."""

from cesura.formats.scores.common.read.draft import Draft, Ticks, ticks
from cesura.formats.scores.musicxml.read.cursor import ROUNDING


def fit_bars(draft: Draft) -> None:
    """Give such bars their full length, or else every later onset would be off."""
    fitted: dict[int, Ticks] = {}
    full: Ticks = 0
    for index, bar in enumerate(draft.bars):
        full = ticks(bar.meter.bar_duration) if bar.meter else full
        if full and bar.length != full and -ROUNDING <= bar.length - full <= ROUNDING:
            fitted[index] = full
    late = [event for event in draft.events if event.bar in fitted and event.duration]
    for event in late:
        if event.pitch and event.offset >= fitted.get(event.bar, event.offset + 1):
            del fitted[event.bar]
    for event in late:
        if event.bar in fitted:
            left, end = fitted[event.bar] - event.offset, event.offset + event.duration
            if left > 0 and (end == draft.bars[event.bar].length or event.duration > left):
                event.duration = left
    if fitted:
        draft.events = [
            e for e in draft.events if e.pitch or e.offset < fitted.get(e.bar, e.offset + 1)
        ]
    for index, length in fitted.items():
        draft.bars[index].length = length
