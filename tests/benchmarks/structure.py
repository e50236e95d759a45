"""Cadences, phrases and sections against published analyses, from the score and with no correction.

    python tests/benchmarks/structure.py [--every N] [--rules] [--sections] [--dozen]

Needs CESURA_CORPUS. Cadences and phrases are those of `dcml/measure-only`, and count within a
quarter. Sections are the top level of `form/`, on DCML's scores, and count within a bar.
"""

import argparse
import csv
import gc
import os
import re
import time
from collections import Counter
from fractions import Fraction
from pathlib import Path
from statistics import median

import cesura

KINDS = ("PAC", "IAC", "HC")


def read(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def count(total, name, ours, theirs, tolerance=1):
    left = sorted(theirs, reverse=True)
    total.update({(name, "ours"): len(ours), (name, "theirs"): len(theirs)})
    for place in sorted(ours):
        while left and left[-1] < place - tolerance:
            left.pop()
        if left and left[-1] <= place + tolerance:
            total[name, "matched"] += 1
            left.pop()


def f_measure(total, name):
    return 200 * total[name, "matched"] / max(total[name, "ours"] + total[name, "theirs"], 1)


def annotated(corpus):
    folders = {path.parent for path in (corpus / "dcml/measure-only").rglob("[cp]*es.tsv")}
    return sorted(folders)


def dozen(corpus):
    """The shortest movement of each of twelve collections, among those with both tables."""
    both = [f for f in annotated(corpus) if len([*f.glob("[cp]*es.tsv")]) == 2]
    both.sort(key=lambda folder: (len(read(folder / "notes.tsv")), folder.name))
    return sorted({folder.parent: folder for folder in reversed(both)}.values(), key=both.index)[
        :12
    ]


def analysed(folder, **parameters):
    document = cesura.open(folder / "score.mscz")
    (form := document.attach("form", **parameters)).run()
    return form


def add_scores(total, folder, form):
    if (path := folder / "cadences.tsv").exists():
        tables = form.input("cadences").rows(), read(path)
        for name in ("cadence", *KINDS):
            ours, theirs = (
                [Fraction(row["start"]) for row in rows if name in ("cadence", row["label"])]
                for rows in tables
            )
            count(total, name, ours, theirs)
    if (path := folder / "phrases.tsv").exists():
        ours = sorted(row["start"] for row in form.rows() if row["level"] == "phrase")
        theirs = [Fraction(row["start"]) for row in read(path) if "{" in row["mark"]]
        count(total, "phrase", ours[1:], theirs[1:])


def sonatas(corpus):
    for table in sorted((corpus / "form").rglob("*.csv")):
        work, movement = re.match(r"(?:K|sonata)(\d+).*vt(\d)", table.stem).groups()
        name = f"k{work}-{movement}" if table.stem[0] == "K" else f"{int(work):02}-{movement}"
        for folder in (corpus / "dcml").glob(f"*/*_piano_sonatas/{name}"):
            yield table, folder


def add_sections(total, table, form):
    """Bars are compared by their printed numbers, so both must end on about the same one."""
    with table.open(encoding="utf-8-sig", newline="") as file:
        rows = [row for row in csv.reader(file) if row and row[0].isdigit()]
    score = form.music
    if abs(int(rows[-1][0]) - score.measures[-1].number) > 2:
        return
    starts = [row["start"] for row in form.rows() if row["level"] == "section"][1:]
    ours = [score.measure_at(start).number for start in starts]
    for name, depth in (("section", 3), ("section or theme", 4)):
        count(total, name, ours, sorted({int(r[0]) for r in rows if any(r[2:depth])})[1:])
    total["movements", "ours"] += 1


def seconds_to_follow(form):
    """CPU time of cadences and form together, after a correction of the harmony."""
    harmony, document = form.input("harmony"), form.document
    document.interactive = True
    harmony.correct(harmony.segments[len(harmony.segments) // 2], roman="vi")
    harmony.catch_up()
    began = time.process_time()
    form.input("cadences").inputs_changed()
    form.inputs_changed()
    return time.process_time() - began


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--every", type=int, default=1)
    parser.add_argument("--without", metavar="PIECE", help="the name of a folder to leave out")
    for flag in ("--rules", "--sections", "--dozen"):
        parser.add_argument(flag, action="store_true")
    arguments, corpus = parser.parse_args(), Path(os.environ["CESURA_CORPUS"])
    gc.set_threshold(100_000)
    total, seconds = Counter(), []
    if arguments.sections:
        for table, folder in [*sonatas(corpus)][:: arguments.every]:
            add_sections(total, table, analysed(folder, noncommercial=not arguments.rules))
    else:
        folders = (dozen if arguments.dozen else annotated)(corpus)
        for folder in [f for f in folders if f.name != arguments.without][:: arguments.every]:
            add_scores(total, folder, form := analysed(folder, noncommercial=not arguments.rules))
            seconds.append(seconds_to_follow(form))
            total["movements", "ours"] += 1
        print(f"following: median {1000 * median(seconds):.0f} ms, most {1000 * max(seconds):.0f}")
    print(total.pop(("movements", "ours")), "movements")
    for name in dict.fromkeys(name for name, _ in total):
        counts = (total[name, part] for part in ("matched", "ours", "theirs"))
        print(
            name,
            f"{f_measure(total, name):.1f}",
            "({} of {} proposed, {} published)".format(*counts),
        )


if __name__ == "__main__":
    main()
