"""How many played notes the quantizer puts where the printed score has them.

python tests/benchmarks/quantization_accuracy.py [--each] [--open] [FIGURE...]

bars, phrases: onsets, with a marker of known meter on every downbeat or every fourth.
values: note values, with a marker on every downbeat.
tapped: as bars, but each marker is off by a normal error of 30 ms.
bare: intervals between chords, up to one factor, with every downbeat marked by its time alone.
free: the same with no marker. With it come the shares of excerpts whose bars are right up to a
factor of two, and of downbeats that fall on a barline or, in bars twice as long, halfway.

Only excerpts of pieces that trial weights have not heard are taken (see the manual).
--open leaves out the non-commercial weights.
"""

import csv
import random
import sys
import zlib
from collections import Counter, defaultdict
from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from statistics import median, median_low

from scores import corpus

import cesura

FIGURES = ("bars", "phrases", "tapped", "bare", "free")
FACTORS = [Fraction(f) for f in ("1/4", "1/3", "1/2", "2/3", "1", "3/2", "2", "3", "4")]


def table(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8") as stream:
        return list(csv.DictReader(stream, delimiter="\t"))


def is_held_out(folder: Path) -> bool:
    """Whether the piece is in the fold that `fitting/rhythm` leaves out."""
    return zlib.crc32(folder.name.encode()) % 4 == 0


def markers(bars: list[dict[str, str]], figure: str) -> list[dict]:
    tapping = random.Random(len(bars))
    times = [float(bar["downbeat_s"]) for bar in bars]
    if figure == "tapped":
        times = [max(time + tapping.gauss(0, 0.03), 0) for time in times]
    if figure in ("bare", "free"):
        return [{"time": time} for time in times if figure == "bare"]
    places = sorted({*range(0, len(bars), 4 if figure == "phrases" else 1), len(bars) - 1})
    stated = [
        {"time": times[a], "meter": bars[a]["meter"], "bars": b - a} for a, b in pairwise(places)
    ]
    return [*stated, {"time": times[-1]}]


def measure(folder: Path, figure: str) -> tuple[Counter, Counter]:
    """What is right, and out of how many."""
    bars = table(folder / "bars.tsv")
    options = {"noncommercial": False} if "--open" in sys.argv else {}
    analysis = cesura.open(folder / "performance.mid").attach("quantization", **options)
    analysis.set_markers(markers(bars, figure))
    by_pitch = defaultdict(list)
    for row in analysis.note_rows():
        by_pitch[row["midi"]].append(row)
    pairs = [
        (
            note,
            min(
                by_pitch[int(note["midi"])],
                key=lambda r: abs(r["onset_s"] - float(note["onset_s"])),
            ),
        )
        for note in table(folder / "notes.tsv")
        if note["score_onset"]
    ]
    right, total = Counter(), Counter()

    def count(name: str, outcomes: list[bool]) -> None:
        right[name], total[name] = sum(outcomes), len(outcomes)

    if figure == "bars":
        count(
            "values", [Fraction(note["score_duration"]) == row["duration"] for note, row in pairs]
        )
    if figure not in ("bare", "free"):
        count(figure, [Fraction(note["score_onset"]) == row["onset"] for note, row in pairs])
        return right, total

    chords = defaultdict(list)
    for note, row in pairs:
        chords[Fraction(note["score_onset"])].append(row["onset"])
    ours = {true: median_low(onsets) for true, onsets in sorted(chords.items())}
    steps = [(b - a, ours[b] - ours[a]) for a, b in pairwise(ours)]
    count(figure, max(([true == step * f for true, step in steps] for f in FACTORS), key=sum))
    if figure == "free":
        bar = analysis.segments[0].data.signature.bar_duration
        size = median(step / true for true, step in steps) * Fraction(bars[1]["score_onset"]) / bar
        count("meter", [size in (Fraction(1, 2), 1, 2)])
        downbeats = [ours[at] for b in bars if (at := Fraction(b["score_onset"])) in ours]
        count("downbeats", [at % (bar / 2 if size < 1 else bar) == 0 for at in downbeats])
    return right, total


def main() -> None:
    folders = sorted(path.parent for path in (corpus() / "performances").rglob("bars.tsv"))
    for figure in [word for word in sys.argv[1:] if word in FIGURES] or FIGURES:
        rights, totals = Counter(), Counter()
        for folder in filter(is_held_out, folders):
            right, total = measure(folder, figure)
            rights.update(right)
            totals.update(total)
            if "--each" in sys.argv:
                print(" ", folder.name, *(f"{k} {100 * right[k] / total[k]:.0f}" for k in total))
        print(*(f"{name} {100 * rights[name] / totals[name]:.1f}" for name in totals), sep="  ")


if __name__ == "__main__":
    main()
