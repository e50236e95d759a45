"""Pedals, which files give as spans and a harmony keeps on each chord that stands over one."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from cesura.errors import ParseError
from cesura.formats.labels.common.marks import Mark
from cesura.formats.labels.common.numerals import target_numeral
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.layer import Layer, LayerRow, is_set
from cesura.music import Time
from cesura.tonal import Key, Roman, note_fifths
from cesura.tonal.spelling import SHARP, alteration, degree_fifths, interval_number

_DEGREES = {"tonic": "1", "dominant": "5"}


@dataclass(frozen=True)
class Pedal:
    """`note` is on the line of fifths, and `numeral` names it in the key of the first chord."""

    note: int
    numeral: str
    start: Time
    end: Time


def pedals_of(rows: Iterable[LayerRow]) -> list[Pedal]:
    found: list[Pedal] = []
    is_open = False
    for row in rows:
        numeral = str(row.get("pedal") or "")
        note = _note(numeral, Key.parse(str(row.get("key") or "C"))) if numeral else None
        if note is not None and is_open and (found[-1].note, found[-1].end) == (note, row["start"]):
            found[-1] = replace(found[-1], end=row["end"])
        elif note is not None:
            found.append(Pedal(note, numeral, row["start"], row["end"]))
        is_open = note is not None and not is_set(row, "pedal_end")
    return found


def with_pedals(harmony: Layer, pedals: Sequence[Mark], report: Report) -> tuple[Layer, list[Mark]]:
    """The harmony with the pedals that it can take, and the others.

    The label of each names a note (`Eb`), a scale degree (`5`) or a numeral (`V`).
    """
    rows, rest = [dict(row) for row in harmony.rows], []
    for pedal in pedals:
        end = pedal.start if pedal.end is None else pedal.end
        over = [row for row in rows if row["start"] < end and row["end"] > pedal.start]
        is_free = over and all(row["key"] and not row.get("pedal") for row in over)
        note = _note(pedal.label, Key.parse(over[0]["key"])) if is_free else None
        if note is None:
            rest.append(pedal)
            continue
        for row in over:
            key = Key.parse(row["key"])
            row["pedal"] = pedal_numeral(_triad_on(note, key), key, pedal.label)
        over[-1]["pedal_end"] = True
        if (over[0]["start"], over[-1]["end"]) != (pedal.start, end):
            report.about(
                "Pedals that were made to last as their chords do", pedal.label, pedal.line
            )
    return replace(harmony, rows=rows), rest


def pedal_numeral(triad: Key, key: Key, written: str = "") -> str:
    """The numeral in `key` of the triad on a pedal; the `written` one, if it names that note."""
    if re.fullmatch(r"[#bIViv/]*[IViv]", written) and _note(written, key) == triad.tonic:
        return written
    return target_numeral(triad, key)


def _triad_on(note: int, key: Key) -> Key:
    degree = interval_number(note - key.tonic)
    return Key(note, degree != 5 and key.degree(degree + 2) - note == degree_fifths("b3"))


def _note(text: str, key: Key) -> int | None:
    text = _DEGREES.get(text.casefold(), text)
    try:
        if re.fullmatch(r"[#b]?\^?[1-7]", text):
            return key.degree(int(text[-1])) + SHARP * alteration(text)
        if re.fullmatch(r"[A-Ga-g][-#b♯♭]{0,3}", text):
            return note_fifths(text)
        return Roman.parse(text).chord(key).root
    except ParseError:
        return None
