"""The reading that a segment gets from what the analyst types or chooses."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from cesura import CesuraError, ParseError
from cesura.tonal import ChordLabel, HarmonyLabel, Key, Roman
from cesura_analyses.harmony.details import pedal_note, pedal_numeral
from cesura_analyses.harmony.reading import Reading

_AUGMENTED_SECOND = 9


class Surroundings(NamedTuple):
    """The readings on either side, and the key to assume where the segment has none."""

    before: Reading | None
    after: Reading | None
    key: Key | None


def relabelled(old: Reading, given: Mapping[str, str], around: Surroundings) -> Reading:
    """`given` has any of `chord`, `key`, and `roman` or `label`."""
    key = Key.parse(given["key"]) if "key" in given else old.tonality
    if (text := given.get("label") or given.get("roman")) is None:
        chord = ChordLabel.parse(given["chord"]) if "chord" in given else old.label
        new = Reading.of(chord, key, around.after.label if around.after else None)
        return carried_over(old, new, around.before)
    label = HarmonyLabel.parse(text)
    if label.text:
        new = Reading.from_row(label.columns(key or around.key))
    elif label.numeral:
        new = _with_numeral(label, label.key or key or around.key, old, around)
    else:
        return _annotated(old, label, around)
    if (
        "chord" in given
        and ChordLabel.parse(given["chord"]).pitch_classes != new.label.pitch_classes
    ):
        name = Key.parse(new.key).name
        raise CesuraError(f"{new.roman} in {name} is {new.label.symbol}, not {given['chord']}.")
    return _in_context(old, new, around.before)


def carried_over(old: Reading, new: Reading, before: Reading | None) -> Reading:
    """A chord that was chosen or named again, with as much of the old label as still holds."""
    if new.names_the_same(old):
        return replace(old, confidence=new.confidence, fixed=new.fixed)
    if new.chord == old.chord:
        new = replace(new, figures=old.figures, changes=old.changes, text=old.text)
        new = replace(new, roman="") if new.text else new
    if not new.pedal and (note := pedal_note(old)) is not None:
        new = replace(new, pedal=pedal_numeral(note, new.tonality), pedal_end=old.pedal_end)
    new = replace(new, subordinate=old.subordinate, prolonged=old.prolonged)
    return _in_context(old, new, before)


def _in_context(old: Reading, new: Reading, before: Reading | None) -> Reading:
    """The function, the kinds of the notes and a pedal that goes on outlast a chord's label."""
    note = pedal_note(old)
    goes_on = before and note is not None and pedal_note(before) == note and not before.pedal_end
    if goes_on and note is not None and not new.pedal:
        new = replace(new, pedal=pedal_numeral(note, new.tonality))
    return replace(new, function=new.function or old.function, non_chord_tones=old.non_chord_tones)


def _annotated(old: Reading, label: HarmonyLabel, around: Surroundings) -> Reading:
    """A label without a numeral adds to the one that is there."""
    if label.key:
        old = relabelled(old, {"key": str(label.key)}, around)
    return replace(
        old,
        function=label.function or old.function,
        prolonged=label.prolonged or old.prolonged,
        pedal_end=label.pedal_end or old.pedal_end,
    )


def _with_numeral(
    label: HarmonyLabel, key: Key | None, old: Reading, around: Surroundings
) -> Reading:
    if key is None:
        raise CesuraError("A numeral needs a key here: type both, as in 'C: V7'.")
    left = around.before.tonality if around.before else old.tonality
    new = Reading.from_row(replace(label, key=key).columns(left))
    if label.numeral and label.numeral.is_common_tone:
        chord = _common_tone_chord(old.label, new.label, around)
        new = replace(new, chord=str(chord), roman=str(Roman.of(chord, key)))
    if new.pivot:
        _check_pivot(HarmonyLabel.parse(new.pivot), new)
    return replace(new, fixed=())


def _common_tone_chord(heard: ChordLabel, usual: ChordLabel, around: Surroundings) -> ChordLabel:
    """The diminished seventh that holds the root of the chord which it leads to."""
    if heard.quality == "dim7":
        return heard
    goal = next((each.label.root for each in (around.after, around.before) if each), None)
    return usual if goal is None else replace(usual, root=goal + _AUGMENTED_SECOND)


def _check_pivot(left: HarmonyLabel, new: Reading) -> None:
    if left.key is None or left.numeral is None or left.key == new.tonality:
        raise CesuraError("A pivot joins two keys: name both, as in 'C: vi = G: ii'.")
    one, other = left.numeral.roman.chord(left.key), new.label
    same_root = one.root is not None and other.root is not None and not (one.root - other.root) % 12
    if not (
        same_root
        or one.pitch_classes >= other.pitch_classes
        or one.pitch_classes <= other.pitch_classes
    ):
        raise CesuraError(
            f"A pivot is one chord in two keys, but {left} is {one.symbol} "
            f"and {new.key}: {new.roman} is {other.symbol}."
        )


def spells(text: str, reading: Reading) -> bool:
    """Whether the text is only another way to type the reading's numeral."""
    try:
        numeral = HarmonyLabel.parse(text).numeral
    except ParseError:
        return False
    return numeral is not None and numeral == reading.numeral
