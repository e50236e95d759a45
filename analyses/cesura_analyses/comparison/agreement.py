"""Where two lists of rows differ, and how much they agree.

Agreement is the share of time on which they say the same, as in mir_eval's chord measures
(Raffel and others, ISMIR 2014).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Any

from cesura import Time
from cesura.tonal import ChordLabel, Key

Row = Mapping[str, Any]

LEVELS = ("root", "chord", "inversion", "key", "numeral")
_WITHOUT_EXTENSIONS = {
    f"{prefix}{number}": f"{prefix}7" for prefix in ("", "maj", "min") for number in (9, 11, 13)
}


@dataclass(frozen=True)
class Difference:
    """What each of two analyses says at one place; an empty text if it says nothing.

    `differs` is the gravest of `root`, `chord`, `inversion` and `key`, or else `label`.
    """

    first: str
    second: str
    differs: str = "label"


@dataclass(frozen=True)
class Result:
    """Where two analyses differ, and their agreement by several measures, each from 0 to 1."""

    differences: list[tuple[Time, Time, Difference]]
    figures: dict[str, float]


def is_harmony(rows: Sequence[Row]) -> bool:
    return bool(rows) and all("chord" in row and "roman" in row for row in rows)


def compare(first: Sequence[Row], second: Sequence[Row], level: str) -> Result:
    """Compare the rows of two analyses.

    Harmonies are compared where both have a chord, and differ at the `level` given. Other rows are
    compared by their labels.

    >>> form = [{"start": 0, "end": 6, "label": "A"}, {"start": 6, "end": 8, "label": "B"}]
    >>> compare(form, [{"start": 0, "end": 8, "label": "A"}], "chord").figures["label"]
    0.75
    """
    harmonic = is_harmony(first) and is_harmony(second)
    differences: list[tuple[Time, Time, Difference]] = []
    agreed: dict[str, float] = defaultdict(float)
    either = both = 0.0
    for start, end, ours, theirs in _stretches(first, second):
        length = float(end - start)
        either, both = either + length, both + length * bool(ours and theirs)
        if harmonic and not (ours and theirs):
            continue
        if harmonic:
            verdicts, difference = _compare_chords(ours[0], theirs[0], level)
        else:
            difference = Difference(_labels(ours), _labels(theirs))
            verdicts = {"label": difference.first == difference.second}
        for name, same in verdicts.items():
            agreed[name] += length * same
        if not verdicts[level if harmonic else "label"]:
            if differences and differences[-1][1:] == (start, difference):
                start = differences.pop()[0]
            differences.append((start, end, difference))
    figures = {name: time / (both if harmonic else either) for name, time in agreed.items()}
    instants = list(_instants(first, second))
    if instants:
        figures["instants"] = sum(d.first == d.second for _, d in instants) / len(instants)
        differences += [(time, time, d) for time, d in instants if d.first != d.second]
    if either:
        figures |= {"boundaries": _boundary_agreement(first, second), "overlap": both / either}
    return Result(differences, figures)


def _stretches(
    first: Sequence[Row], second: Sequence[Row]
) -> Iterator[tuple[Time, Time, list[Row], list[Row]]]:
    """The time between each boundary and the next, with the rows of each that cover it."""
    starting: dict[Time, list[tuple[int, Row]]] = defaultdict(list)
    for side, rows in enumerate((first, second)):
        for row in rows:
            starting[row["start"]].append((side, row))
            starting.setdefault(row["end"], [])
    covering: list[tuple[int, Row]] = []
    for start, end in pairwise(sorted(starting, key=float)):
        covering = [each for each in (*covering, *starting[start]) if each[1]["end"] > start]
        if covering:
            ours, theirs = ([row for side, row in covering if side == own] for own in (0, 1))
            yield start, end, ours, theirs


def _instants(first: Sequence[Row], second: Sequence[Row]) -> Iterator[tuple[Time, Difference]]:
    at: dict[Time, tuple[list[Row], list[Row]]] = defaultdict(lambda: ([], []))
    for side, rows in enumerate((first, second)):
        for row in rows:
            if row["start"] == row["end"]:
                at[row["start"]][side].append(row)
    return ((time, Difference(*map(_labels, sides))) for time, sides in at.items())


def _labels(rows: list[Row]) -> str:
    return ", ".join(sorted(str(row["label"]) or "(no label)" for row in rows))


def _compare_chords(ours: Row, theirs: Row, level: str) -> tuple[dict[str, bool], Difference]:
    one, other = (_aspects(row["chord"], row["key"] or "") for row in (ours, theirs))
    root, quality, bass, key = (a == b for a, b in zip(one, other, strict=True))
    chord = root and quality
    verdicts = dict(
        zip(LEVELS, (root, chord, chord and bass, key, chord and bass and key), strict=True)
    )
    if level == "key":
        return verdicts, Difference(ours["key"] or "", theirs["key"] or "", "key")
    texts = [row["roman"] or ChordLabel.parse(row["chord"]).symbol for row in (ours, theirs)]
    differs = next((name for name, same in verdicts.items() if not same), "")
    if not key:
        keys = (ours["key"], theirs["key"])
        texts = [f"{own}: {text}" if own else text for own, text in zip(keys, texts, strict=True)]
    return verdicts, Difference(texts[0], texts[1], differs)


@lru_cache(maxsize=4096)
def _aspects(harte: str, key: str) -> tuple[object, str, object, object]:
    """A chord's root, quality, bass and key, whatever its spelling or added and omitted notes."""
    chord = ChordLabel.parse(harte)
    root, bass = (None if note is None else note % 12 for note in (chord.root, chord.bass_tone))
    quality = chord.augmented_sixth or _WITHOUT_EXTENSIONS.get(chord.quality, chord.quality)
    tonality = Key.parse(key) if key else None
    return root, quality, bass, tonality and (tonality.pitch_class, tonality.minor)


def _boundary_agreement(first: Sequence[Row], second: Sequence[Row]) -> float:
    """The F-measure of the times at which segments start."""
    ours, theirs = ({row["start"] for row in rows} for rows in (first, second))
    return 2 * len(ours & theirs) / (len(ours) + len(theirs))
