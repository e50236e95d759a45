"""Noteheads that are no notes of their own: the fingering of harmonics, and linked tablature."""

from collections import defaultdict

from cesura.formats.scores.common.read.draft import Draft, Event, Ticks
from cesura.music import Interval, Pitch

# By the semitones between the stopped and the touched note, how far the sound is above the former.
_HARMONICS = {
    3: Interval(18, 31),
    4: Interval(16, 28),
    5: Interval(14, 24),
    7: Interval(11, 19),
    9: Interval(16, 28),
    12: Interval(7, 12),
    16: Interval(16, 28),
    19: Interval(11, 19),
    24: Interval(14, 24),
}
_SHARE_DOUBLED = 0.9


def sound_harmonics(draft: Draft) -> None:
    """Leave one note of each harmonic, at the pitch that is heard."""
    if not draft.harmonics:
        return
    stems: dict[tuple[object, ...], list[Event]] = {_stem(event): [] for event in draft.harmonics}
    for event in draft.events:
        if event.pitch and _stem(event) in stems:
            stems[_stem(event)].append(event)
    silent: dict[Event, Event] = {}
    for heads in stems.values():
        draft.cover(len(heads) ** 2)
        silent |= _silent_heads(sorted(heads, key=_key), draft)
    if silent:
        draft.notice("Harmonics are read at the pitch that sounds.")
    _drop(silent, draft)


def _silent_heads(heads: list[Event], draft: Draft) -> dict[Event, Event]:
    """The heads of one chord that only show fingers, each with the head that sounds."""
    role = draft.harmonics.get
    if stated := [head for head in heads if role(head) == "sounding"]:
        fingered = any(role(head) in ("touching", "diamond") for head in heads)
        return {h: stated[0] for h in heads if h not in stated and (role(h) or fingered)}
    silent: dict[Event, Event] = {}
    bases = [head for head in heads if role(head) in ("base", None)]
    for touch in [head for head in heads if role(head) in ("touching", "diamond")]:
        below = [base for base in bases if _key(touch) - _key(base) in _HARMONICS]
        base = min(below, key=lambda base: _key(touch) - _key(base) != 5, default=None)
        if base and base.pitch:
            heard = base.pitch.transpose(_HARMONICS[_key(touch) - _key(base)])
            bases.remove(base)
            shown = next((head for head in bases if _key(head) == heard.midi), None)
            if shown:
                bases.remove(shown)
                silent |= {base: shown, touch: shown}
            # A diamond has other meanings too, so its chord must be nothing but harmonics.
            elif role(touch) == "touching" or len(heads) == 2 * len(_diamonds(heads, draft)):
                base.pitch, silent[touch] = heard, base
        elif role(touch) == "touching":
            draft.notice("A harmonic that names no string is read at the pitch that is touched.")
    return silent


def _diamonds(heads: list[Event], draft: Draft) -> list[Event]:
    return [head for head in heads if draft.harmonics.get(head) == "diamond"]


def drop_linked_tablature(draft: Draft) -> None:
    """Tablature that doubles a staff of its part, or a whole neighbouring part, is read once."""
    if not draft.tablatures:
        return
    staves: dict[tuple[int, int], list[Event]] = defaultdict(list)
    for event in draft.events:
        if event.pitch:
            staves[event.part, event.staff].append(event)
    doubles: dict[Event, Event] = {}
    for staff in sorted(draft.tablatures & staves.keys()):
        heads = staves[staff]
        for part in (staff[0], staff[0] - 1, staff[0] + 1):
            others = [
                event
                for other, events in staves.items()
                if other[0] == part and other not in draft.tablatures
                for event in events
            ]
            # Guitar music is written an octave above its sound, and not every file says so.
            near = {_sound(event, 12): event for event in others}
            exact = {_sound(event, 128): event for event in others}
            twins = {
                head: twin
                for head in heads
                if (twin := exact.get(_sound(head, 128)) or near.get(_sound(head, 12)))
            }
            needed = len(heads) * _SHARE_DOUBLED if part == staff[0] else len(others)
            if len(twins) >= needed and (part == staff[0] or len(twins) == len(heads) == needed):
                doubles |= twins
                break
    if doubles:
        draft.notice("Tablature that shows the notes of another staff is not analysed again.")
    _drop(doubles, draft)


def _drop(silent: dict[Event, Event], draft: Draft) -> None:
    if not silent:
        return
    draft.events = [event for event in draft.events if event not in silent]
    draft.stand_ins |= {head.id: kept.id for head, kept in silent.items()}
    for head, kept in silent.items():
        kept.lyrics = kept.lyrics or head.lyrics
    for slur in draft.slurs:
        slur.first, slur.last = silent.get(slur.first, slur.first), silent.get(slur.last, slur.last)
    draft.slurs = list({(slur.first, slur.last): slur for slur in draft.slurs}.values())


def _stem(event: Event) -> tuple[object, ...]:
    return event.part, event.voice, event.place, bool(event.duration)


def _sound(event: Event, modulus: int) -> tuple[int, Ticks, bool, int]:
    return event.bar, event.offset, bool(event.duration), _key(event) % modulus


def _key(event: Event) -> int:
    assert isinstance(event.pitch, Pitch)
    return event.pitch.midi
