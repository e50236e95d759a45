"""Bars that seem too long only because a silent part has too many rests."""

from collections import defaultdict

from cesura.formats.scores.common.read.draft import Draft, Event, Ticks, ticks
from cesura.formats.scores.common.read.values import bar_list


def drop_surplus_rests(draft: Draft) -> None:
    """The parts that keep the meter decide, or else they would all pause for the silent one."""
    overfull: dict[int, Ticks] = {}
    full: Ticks = 0
    for index, bar in enumerate(draft.bars):
        full = ticks(bar.meter.bar_duration) if bar.meter else full
        if bar.length > full > 0 and not bar.free:
            overfull[index] = full
    events: dict[int, list[Event]] = defaultdict(list)
    for event in draft.events if overfull else ():
        if event.bar in overfull:
            events[event.bar].append(event)
    surplus: set[Event] = set()
    labels = []
    for index, full in overfull.items():
        bar, reach = draft.bars[index], _reaches(events[index])
        too_long = [event for event in events[index] if reach[event.part] > full]
        if {full, bar.length} <= {*reach.values()} and not any(e.pitch for e in too_long):
            bar.length = full
            labels.append(bar.label or str(index + 1))
            surplus.update(rest for rest in too_long if rest.offset >= full)
            for rest in too_long:
                rest.duration = min(rest.duration, full - rest.offset)
    if labels:
        draft.events = [event for event in draft.events if event not in surplus]
        bars = bar_list(labels)
        draft.notice(f"Bars that a silent part overfills with rests keep their meter: {bars}.")


def _reaches(events: list[Event]) -> dict[int, Ticks]:
    reach: dict[int, Ticks] = {}
    for event in events:
        reach[event.part] = max(reach.get(event.part, 0), event.offset + event.duration)
    return reach
