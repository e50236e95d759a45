"""Putting the signs of a draft that direct the order of playing on their bars."""

from dataclasses import replace
from operator import attrgetter

from cesura.formats.scores.common.navigation import from_words, times_in
from cesura.formats.scores.common.read.draft import Draft, Place
from cesura.music import Navigation

_AT_THE_START = ("segno", "coda")


def read_words(draft: Draft, place: Place, text: str) -> None:
    if sign := from_words(text):
        draft.navigation.append((place, sign))
    elif times := times_in(text):
        draft.repeat_times[place[0]] = times


def settle_order(draft: Draft) -> None:
    """Parts repeat each other's signs, and a file may give one both in words and for playback."""
    bars = draft.bars
    for index, times in draft.repeat_times.items():
        if bars[index].repeat_end:
            bars[index].repeat_times = bars[index].repeat_times or times
    signs: dict[tuple[int, str], Navigation] = {}
    for (index, offset), sign in _with_coda_signs_paired(draft):
        if sign.kind in _AT_THE_START and offset >= bars[index].length > 0:
            index = min(index + 1, len(bars) - 1)
        known = signs.get((index, sign.kind), sign)
        signs[index, sign.kind] = Navigation(
            sign.kind,
            known.name or sign.name,
            known.until or sign.until,
            known.repeats or sign.repeats,
        )
    _name_signs_within_bars(draft)
    segnos = [index for index, kind in signs if kind == "segno"]
    for (index, kind), sign in sorted(signs.items()):
        bars[index].navigation += (sign,)
        if kind == "dal segno" and min(segnos, default=len(bars)) > index:
            label = bars[index].label or index + 1
            draft.notice(f"The dal segno in bar {label} has no segno to go back to.")


def _name_signs_within_bars(draft: Draft) -> None:
    """The order is one of whole bars. Words for a jump back stand wherever there is room."""
    if not any(sign.goes_back for _, sign in draft.navigation):
        return
    last_attacks = {
        e.bar: e.offset for e in sorted(draft.events, key=attrgetter("place")) if e.pitch
    }
    for (index, offset), sign in draft.navigation:
        last = last_attacks.get(index, 0)
        if (sign.kind == "segno" and 0 < offset <= last) or (
            sign.kind == "fine" and 0 < offset < last
        ):
            label = draft.bars[index].label or index + 1
            draft.notice(f"The {sign.kind} within bar {label} counts for the whole bar.")


def _with_coda_signs_paired(draft: Draft) -> list[tuple[Place, Navigation]]:
    """The place to leave for the coda often has the same sign as the coda itself."""
    signs = draft.navigation
    leaving = {index for (index, _), sign in signs if sign.kind == "to coda"}
    last_jump = max((index for (index, _), sign in signs if sign.goes_back), default=-1)
    first_jump = min((index for (index, _), sign in signs if sign.goes_back), default=-1)
    paired: list[tuple[Place, Navigation]] = []
    for (index, offset), sign in signs:
        if sign.kind == "coda" and index in leaving and (offset or index <= first_jump):
            continue
        if sign.kind == "coda" and index <= first_jump and not leaving and index < last_jump:
            place: Place = (index if offset or not index else index - 1), 0
            paired.append((place, replace(sign, kind="to coda")))
        else:
            paired.append(((index, offset), sign))
    return paired
