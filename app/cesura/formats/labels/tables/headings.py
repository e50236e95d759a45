"""What the headings of a spreadsheet mean: `From bar`, `Length (beats)` or `Remarks`."""

from __future__ import annotations

import re
from collections.abc import Sequence

from cesura.tables.reader import column_name


def _meaning(**synonyms: str) -> dict[str, str]:
    return {word: name for name, words in synonyms.items() for word in (name, *words.split())}


_EDGES = _meaning(
    start="starts starting onset begin begins beginning from first position von anfang début",
    end="ends stop stops to until finish last final bis ende fin",
    duration="length dur len dauer länge durée",
)
_UNITS = _meaning(
    bar="bars measure measures m mm mn takt takte mesure mesures",
    beat="beats schlag zählzeit temps",
    seconds="s sec secs second",
    milliseconds="ms",
    quarters="quarter crotchets qb ql",
)
_HOW_MANY = re.compile(r"(n|no|nr|num|number) (of )?(bar|measure|beat)s|(bar|measure|beat) count")
_FILLERS = {"no", "nr", "number", "num", "in", "at", "of", "time", "note", "notes"}
_NAMES = _meaning(
    start="time timestamp",
    label="labels tag name text annotation section segment marker bezeichnung étiquette",
    comment="comments note remark remarks description observation observations "
    "kommentar anmerkung bemerkung commentaire",
    roman="numeral numerals roman_numeral roman_numerals rn harmony",
    chord="chords chord_symbol",
    key="tonality local_key tonart tonalité",
    color="colour",
)
# Where no other column has the label, the first of these that is there has it.
_LABELS_AT_NEED = ("title", "cadence", "form", "phrase", "function", "motif", "theme", "type")
_KIND_OF_LABEL = re.compile(r"\w+_(label|name)s?")
_OUR_OWN = {"start", "end", "label", "analysis"}

STARTS = ("start", "start_seconds", "start_milliseconds", "bar", "bar_beat")


def meanings(headings: Sequence[str]) -> list[str]:
    """The name of each column. One with no meaning, or with one that is taken, keeps its own.

    >>> meanings(["From (bar)", "From (beat)", "Length in bars", "Section", "Remarks", "Mood"])
    ['bar', 'beat', 'duration_bar', 'label', 'comment', 'mood']
    """
    plain = [*map(column_name, headings)]
    wanted = [
        _place(heading) or _NAMES.get(name, name)
        for heading, name in zip(headings, plain, strict=True)
    ]
    if set(plain) >= _OUR_OWN:
        # The other columns of a table of ours belong to its analyses.
        wanted = [
            new if new in ("comment", "color") else old
            for old, new in zip(plain, wanted, strict=True)
        ]
    if "offset" in wanted:
        # It is the end beside an onset, and otherwise the start, as in music21.
        edge = "end" if any(name.startswith("start") for name in wanted) else "start"
        index = wanted.index("offset")
        wanted[index] = _place(re.sub("(?i)offset", edge, headings[index])) or edge
    if "bar" in wanted and "bars" in plain and wanted.count("bar") > 1:
        wanted[plain.index("bars")] = "duration_bar"
    if not {"label", "roman", "chord"} & set(wanted):
        spare = [index for index, name in enumerate(wanted) if _KIND_OF_LABEL.fullmatch(name)]
        spare += [wanted.index(name) for name in _LABELS_AT_NEED if name in wanted]
        spare += [index for index, name in enumerate(plain) if name in ("description", "analysis")]
        if spare:
            wanted[spare[0]] = "label"
    taken = {old for old, new in zip(plain, wanted, strict=True) if old == new}
    names = []
    for old, new in zip(plain, wanted, strict=True):
        names.append(old if new in taken else new)
        taken.add(new)
    return names


def _place(heading: str) -> str:
    """The name of a column that says where or how long, or nothing for any other."""
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).casefold())
    edges = [_EDGES[word] for word in words if word in _EDGES]
    units = [_UNITS[word] for word in words if word in _UNITS]
    known = all(word in _EDGES or word in _UNITS or word in _FILLERS for word in words)
    is_time = words[:1] == ["time"] and not units[1:]
    if _HOW_MANY.fullmatch(" ".join(words)):
        return f"duration_{units[0]}"
    if not known or edges[1:] or not (edges or is_time or units[:1] in (["bar"], ["beat"])):
        return ""
    if not units and {"note", "notes"} & set(words):
        return ""
    edge, unit = edges[0] if edges else "start", units[0] if units else "quarters"
    if "seconds" in units:
        unit = "seconds"
    if units == ["bar", "beat"] and edge != "duration":
        return "bar_beat" if edge == "start" else "end_bar_beat"
    if unit == "quarters":
        return edge
    return unit if edge == "start" and unit in ("bar", "beat") else f"{edge}_{unit}"
