"""From layers to whole DCML labels at their places."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from cesura.formats.labels.common.numerals import numeral_of, readings, signature_key
from cesura.formats.labels.common.pedals import Pedal, pedals_of
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.common.steps import steps
from cesura.formats.labels.common.whole_labels import UNANALYSED, own_label, whole_label
from cesura.formats.labels.dcml.chords import CHAIN, DcmlChord, keys_along
from cesura.formats.labels.dcml.endings import KeysThroughEndings
from cesura.formats.labels.dcml.naming import dcml_chord
from cesura.formats.labels.dcml.syntax import CADENCE
from cesura.formats.labels.layer import Layer, LayerRow, first_harmony, report_left_out
from cesura.music import Score
from cesura.tonal import ChordLabel, HarmonyLabel, Key, Numeral

HELD = ("pivot", "changes", "figures", "pedal", "alternative")
_BARS_AFTER_A_CADENCE = 2


@dataclass
class Entry:
    """What stands at one time. `label` is all of it but the `other` reading."""

    start: Fraction
    end: Fraction
    key: Key | None = None
    chord: DcmlChord | None = None
    row: LayerRow | None = None
    own_label: str = ""
    other: str = ""
    pedal: str = ""
    cadence: str = ""
    phrase: str = ""
    label: str = ""


def entries(layers: Sequence[Layer], score: Score, report: Report) -> tuple[Key, list[Entry]]:
    """The global key, and the first harmony with the cadences and the phrases, in order."""
    harmony = first_harmony(layers)
    chords = readings(harmony, score) if harmony else []
    home = chords[0][2] if chords else signature_key(score)
    found = {entry.start: entry for entry in _chords(chords, home, score, report)}
    for layer in layers:
        if layer.role == "cadences":
            _add_cadences(found, layer, report)
    for layer in layers:
        if layer.role in ("phrases", "form"):
            _add_phrases(found, layer, score, report)
        elif layer is not harmony and layer.role != "cadences":
            report_left_out([layer], report)
    ordered = [entry for _, entry in sorted(found.items())]
    _spell(ordered, home, pedals_of(row for row, *_ in chords), score)
    return home, ordered


def _chords(
    chords: Sequence[tuple[LayerRow, ChordLabel, Key, str]], home: Key, score: Score, report: Report
) -> Iterator[Entry]:
    starts = [*(row["start"] for row, *_ in chords[1:]), None]
    for (row, chord, key, figure), following in zip(chords, starts, strict=False):
        label = whole_label(row, key, figure)
        assert label.numeral
        moves = steps(label.numeral, key, row["start"], row["end"], score)
        ends = [*(move.start for move in moves[1:]), row["end"]]
        spelled = [_spelled(move.numeral, key, None if moves[1:] else chord) for move in moves]
        first, *rest = (
            Entry(Fraction(move.start), end, key, each)
            for move, end, each in zip(moves, ends, spelled, strict=True)
        )
        first.row = {**row, "chord": chord, "roman": figure}
        first.own_label = own_label(label, [*map(str, spelled)])
        first.other = _other_reading(label, key, home)
        if label.pivot and label.alternative:
            report.about("No room for a pivot beside another reading", str(label))
        if chord.root is not None and chord.bass_tone not in chord.tones:
            report.about("DCML has no figure for the bass of", chord.symbol)
        yield from (first, *rest)
        if following is not None and row["end"] < following:
            yield Entry(
                row["end"], following, key, DcmlChord("@none"), own_label=f"@none = {UNANALYSED}"
            )


def _spelled(numeral: Numeral, key: Key, chord: ChordLabel | None = None) -> DcmlChord:
    return dcml_chord(chord or numeral.roman.chord(key), key, numeral.roman, numeral.changes)


def _other_reading(label: HarmonyLabel, key: Key, home: Key) -> str:
    """DCML has no pivots, but the reading in the key that is left can be the second one."""
    other = label.alternative or label.pivot
    if not (other and other.numeral):
        return ""
    own = other.key or key
    return f"{numeral_of(own, home)}." * (own != key) + str(_spelled(other.numeral, own))


def _at(found: dict[Fraction, Entry], time: Fraction) -> Entry:
    return found.setdefault(time, Entry(time, time))


def _add_cadences(found: dict[Fraction, Entry], layer: Layer, report: Report) -> None:
    for row in layer.rows:
        if not CADENCE.fullmatch(row["label"]):
            report.left_out("being no cadence that DCML knows", row["label"])
        elif _at(found, row["start"]).cadence not in ("", row["label"]):
            report.left_out("since another cadence has its place", row["label"])
        else:
            _at(found, row["start"]).cadence = row["label"]


def _add_phrases(found: dict[Fraction, Entry], layer: Layer, score: Score, report: Report) -> None:
    """A phrase that was imported from DCML has no name, and ends at its `}` already."""
    cadences = sorted(time for time, entry in found.items() if entry.cadence)
    for row in layer.rows:
        start, end = row["start"], row["end"]
        if layer.role == "form" and row.get("level") != "phrase":
            report.left_out("as DCML knows no form but phrases", row["label"])
        elif start < end:
            if row["label"] or layer.role == "form" or layer.analysis == "phrases":
                end = _structural_end(start, end, cadences, score)
            first, last = _at(found, start), _at(found, end)
            first.phrase = first.phrase.removesuffix("{") + "{"
            last.phrase = "}" + last.phrase.removeprefix("}")
            if row["label"] and layer.role == "form":
                report.left_out("as DCML's phrases have no names", row["label"])
        else:
            report.left_out("being a phrase of no length", row["label"])


def _structural_end(
    start: Fraction, end: Fraction, cadences: Sequence[Fraction], score: Score
) -> Fraction:
    """DCML closes a phrase on the arrival of its cadence, and not after its last note."""
    earliest = end - _BARS_AFTER_A_CADENCE * score.measure_at(start).time_signature.bar_duration
    return max((time for time in cadences if start < time <= end and time >= earliest), default=end)


def _spell(ordered: Sequence[Entry], home: Key, pedals: Sequence[Pedal], score: Score) -> None:
    """Give each entry its key, its pedal and its whole label."""
    key, endings = home, KeysThroughEndings(score)
    for index, entry in enumerate(ordered):
        before, key = key, entry.key or key
        entry.key, chord = key, str(entry.chord or "")
        if pedal := next((each for each in pedals if each.start <= entry.start < each.end), None):
            entry.pedal = _pedal_numeral(pedal, key)
            opens, closes = entry.start == pedal.start, entry.end == pedal.end
            chord = f"{entry.pedal}[" * opens + chord + "]" * closes
        is_implied = endings.inherited(entry.start, before) == key == before
        keys = f"{home}." * (not index) + f"{numeral_of(key, home)}." * (not is_implied)
        entry.label = keys + chord + f"|{entry.cadence}" * bool(entry.cadence) + entry.phrase


def _pedal_numeral(pedal: Pedal, key: Key) -> str:
    """DCML counts in the natural minor scale, so a numeral of ours may need another accidental."""
    if (
        re.fullmatch(CHAIN, pedal.numeral)
        and keys_along(pedal.numeral, key)[-1].tonic == pedal.note
    ):
        return pedal.numeral
    return numeral_of(Key(pedal.note, pedal.numeral.partition("/")[0][-1].islower()), key)
