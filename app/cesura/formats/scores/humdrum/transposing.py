"""Transposing instruments. `**kern` holds what sounds, and `*ITr` says how it is printed.

Verovio loses intervals beyond the octave and changes of instrument, so it is given the written
notes, and the MEI that it makes is told the intervals afterwards.
"""

import re
from dataclasses import dataclass

from cesura.files.xml import Element
from cesura.formats.scores.common.read import values
from cesura.formats.scores.humdrum.spines import carried
from cesura.formats.scores.mei.definitions import set_transposition
from cesura.formats.scores.mei.tree import MEI, XML_ID
from cesura.music import Interval, Pitch

Intervals = dict[tuple[int, int], Interval]
"""From sound to print, by the line and field of a token, both counted from 1."""

_UNISON = Interval(0, 0)
_INSTRUMENT = re.compile(r"\*ITrd(-?[0-9]{1,3})c(-?[0-9]{1,3})")
_PITCH = re.compile(r"(([A-Ga-g])\2*)(#+|-+|n)?")
_PLACE = re.compile(r"-L([0-9]+)F([0-9]+)")


@dataclass
class _Staff:
    """Shared by the spines that one spine splits into. `key_at` is a key that no note has met."""

    is_kern: bool
    interval: Interval = _UNISON
    wanted: Interval = _UNISON
    fifths: int | None = None
    key_at: tuple[list[str], int] | None = None
    in_bar: bool = False


def as_written(lines: list[str]) -> tuple[list[str], Intervals]:
    """A change of instrument within a bar is printed from the next barline."""
    if not any("*ITr" in line for line in lines):
        return lines, {}
    staves: list[_Staff] = []
    rows: list[list[str]] = []
    intervals: Intervals = {}
    for line in lines:
        fields = line.split("\t")
        if line.startswith("!"):
            rows.append([line])
            continue
        staves = staves or [_Staff(False) for _ in fields]
        if line.startswith("*"):
            rows.append(fields)
            for index, field in enumerate(fields):
                if field.startswith("**"):
                    staves[index] = _Staff(field == "**kern")
                _interpret(staves[index], fields, index)
            staves = carried(staves, fields)
        elif line.startswith("="):
            rows.append(fields)
            for staff in staves:
                staff.in_bar = False
        else:
            rows += _changes_of_instrument(staves)
            rows.append(fields)
            for index, staff in enumerate(staves):
                if staff.is_kern:
                    staff.in_bar, staff.key_at = True, None
                    intervals[len(rows), index + 1] = staff.interval
                    fields[index] = _transposed(fields[index], staff.interval)
    return ["\t".join(row) for row in rows], intervals


def _interpret(staff: _Staff, fields: list[str], index: int) -> None:
    field = fields[index]
    if match := _INSTRUMENT.fullmatch(field):
        staff.wanted = values.transposition(int(match[1]), int(match[2]))
        fields[index] = "*"
    elif field.startswith("*k["):
        staff.fifths, staff.key_at = field.count("#") - field.count("-"), (fields, index)
        if staff.interval.fifths:
            fields[index] = _signature(staff)


def _changes_of_instrument(staves: list[_Staff]) -> list[list[str]]:
    """Change where a bar begins. Returns a line of key signatures, if one is needed."""
    keys = ["*"] * len(staves)
    for index, staff in enumerate(staves):
        if staff.is_kern and staff.wanted != staff.interval and not staff.in_bar:
            staff.interval = staff.wanted
            if staff.fifths is not None:
                fields, place = staff.key_at or (keys, index)
                fields[place] = _signature(staff)
    return [keys] if set(keys) != {"*"} else []


def _signature(staff: _Staff) -> str:
    fifths = values.sounding_key(staff.fifths or 0, staff.interval)
    signs = [f"{step}#" for step in "fcgdaeb"] if fifths > 0 else [f"{s}-" for s in "beadgcf"]
    return f"*k[{''.join(signs[: abs(fifths)])}]"


def _transposed(token: str, by: Interval) -> str:
    def moved(match: re.Match[str]) -> str:
        letters, signs = match[1], match[3] or ""
        octave = 3 + len(letters) if letters.islower() else 4 - len(letters)
        alter = signs.count("#") - signs.count("-")
        pitch: Pitch = values.sounding(letters[0].upper(), alter, octave, by.steps, by.semitones)
        low = pitch.octave < 4
        name = pitch.step * (4 - pitch.octave) if low else pitch.step.lower() * (pitch.octave - 3)
        return name + ("#" * pitch.alter + "-" * -pitch.alter or "n" * (signs == "n"))

    return token if by == _UNISON or "r" in token else _PITCH.sub(moved, token)


def state_intervals(root: Element, intervals: Intervals) -> None:
    """Tell each staff of the converted piece how far it sounds from what it shows."""
    current: dict[str, Interval] = {}
    for staff in list(root.iterfind(f"{MEI}music//{MEI}staff")) if intervals else ():
        heads = staff.iter(f"{MEI}note", f"{MEI}rest", f"{MEI}mRest")
        places = (_PLACE.search(head.get(XML_ID, "")) for head in heads)
        found = (intervals.get((int(at[1]), int(at[2]))) for at in places if at)
        interval, number = next((each for each in found if each is not None), None), staff.get("n")
        if interval is not None and interval != current.get(number, _UNISON):
            current[number] = interval
            sounding = Interval(-interval.steps, -interval.semitones)
            set_transposition(staff.getparent(), number, sounding)
