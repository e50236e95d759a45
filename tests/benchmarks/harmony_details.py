"""How well the proposed suspensions and pedals agree with the labels of DCML's annotators.

python tests/benchmarks/harmony_details.py measure-only --every 8

A proposed suspension is right if a label with a suspension, V(64) included, begins where it does.
Recall is over the labels that put a 2, 4, 6 or 9 in the place of a chord tone, V(64) left out,
since that is proposed as a chord. Pedals are compared by the time that they last.
"""

import argparse
import csv
import re
from collections import Counter
from fractions import Fraction

from scores import corpus

import cesura

SUSPENSION = re.compile(r"\([^)]*(?<![-+#b\d])[#b]*[2469][^)]*\)")


def annotated(folder):
    """The starts of all suspensions, of those that are no V(64), and the spans over pedals."""
    suspensions, sought, pedals, is_open = set(), set(), [], False
    with (folder / "labels.tsv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            start, label = Fraction(row["start"]), row["dcml"]
            if SUSPENSION.search(label):
                suspensions.add(start)
                if not re.search(r"(?<![Ii])V\(64\)", label):
                    sought.add(start)
            is_open = is_open or "[" in label
            if is_open:
                pedals.append((start, Fraction(row["end"])))
            is_open = is_open and "]" not in label
    return suspensions, sought, pedals


def count(folder):
    harmony = cesura.open(folder / "score.mscz").attach("harmony")
    harmony.run()
    rows = harmony.rows()
    suspensions, sought, pedals = annotated(folder)
    proposed = {row["start"] for row in rows if row.get("figures")}
    held = [(row["start"], row["end"]) for row in rows if row.get("pedal")]
    shared = sum(max(min(b, d) - max(a, c), 0) for a, b in held for c, d in pedals)
    return Counter(
        {
            ("suspensions", "proposed"): len(proposed),
            ("suspensions", "right"): len(proposed & suspensions),
            ("suspensions", "annotated"): len(sought),
            ("suspensions", "found"): len(proposed & sought),
            ("pedals", "proposed"): sum(end - start for start, end in held),
            ("pedals", "right"): shared,
            ("pedals", "annotated"): sum(end - start for start, end in pedals),
            ("pedals", "found"): shared,
        }
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("set", choices=("fit", "measure-only"))
    parser.add_argument("--every", type=int, default=1)
    arguments = parser.parse_args()
    files = sorted((corpus() / "dcml" / arguments.set).rglob("labels.tsv"))[:: arguments.every]
    total = Counter()
    for file in files:
        total.update(count(file.parent))
    print(f"{len(files)} movements")
    for kind in ("suspensions", "pedals"):
        proposed, known = (float(total[kind, name]) for name in ("proposed", "annotated"))
        print(
            f"{kind}: precision {total[kind, 'right'] / (proposed or 1):.0%} of {proposed:.0f}, "
            f"recall {total[kind, 'found'] / (known or 1):.0%} of {known:.0f}"
        )


if __name__ == "__main__":
    main()
