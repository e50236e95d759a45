"""Reading MuseScore files, importing their labels and writing them back.

    python tests/benchmarks/musescore.py songs|dcml|speed [EVERY] [--no-export]

EVERY takes only every so many pieces. Each piece that falls short gets a line. The DCML movements
come in a shuffled order with running totals, so a run that is cut short is still a fair sample.
"""

import csv
import gc
import io
import os
import random
import re
import sys
import time
import zipfile
from bisect import bisect_right
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

import cesura
from cesura.formats.exporting import write
from cesura.formats.importing import layers_in_score
from cesura.formats.registry import BY_NAME
from cesura.tonal import ChordLabel

CORPUS = Path(os.environ["CESURA_CORPUS"])
COLUMNS = ("start", "end", "chord", "key", "roman", "changes", "pedal")


def table(path):
    return list(csv.DictReader(path.read_text().splitlines(), delimiter="\t"))


def notes_agree(music, path):
    rows = (row for row in table(path) if Fraction(row.get("duration", 1)))
    theirs = {(Fraction(row["onset"]), int(row["midi"])) for row in rows}
    ours = {(note.onset, note.pitch.midi) for note in music.notes if note.duration}
    classes = [{(onset, midi % 12) for onset, midi in each} for each in (ours, theirs)]
    return [len(a & b) >= 0.99 * len(a | b) for a, b in ((ours, theirs), classes)]


def root_agreement(layers, path):
    ours = next(layer for layer in layers if layer.is_harmony).rows
    starts = [row["start"] for row in ours]
    agreed = total = 0
    for row in table(path):
        start, end = Fraction(row["start"]), Fraction(row["end"])
        if not row["root_pc"].isdecimal():
            continue
        inner = starts[bisect_right(starts, start) : bisect_right(starts, end)]
        for a, b in pairwise([start, *inner, end]):
            own = ours[max(bisect_right(starts, a) - 1, 0)]
            root = ChordLabel.parse(own["chord"]).root if own["start"] <= a < own["end"] else None
            # Augmented sixths have no agreed root, so there the kind of chord decides.
            is_sixth = row["quality"] == "aug6" and own["roman"].startswith(("It", "Ger", "Fr"))
            same = root is not None and (is_sixth or 7 * root % 12 == int(row["root_pc"]))
            agreed += (b - a) * same
            total += b - a
    return agreed / total


def content(layers, roles):
    return [
        [
            [row.get(name) or "" for name in COLUMNS]
            if layer.is_harmony
            else (row["start"], row["end"], row["label"])
            for row in layer.rows
        ]
        for layer in layers
        if layer.role in roles
    ]


def round_trips(source, layers):
    """Into the file itself, where nothing may change, and into a copy that has no labels."""
    yield "unchanged", write(BY_NAME["mscz"], source, layers)[0] == source.data
    text = zipfile.ZipFile(io.BytesIO(source.data)).read("score.mscx")
    bare = replace(source, data=re.sub(rb"(?s)<Harmony>.*?</Harmony>", b"", text), encoding=None)
    for kind, roles in (("dcml", ("harmony", "cadences", "phrases")), ("roman", ("harmony",))):
        data, _ = write(BY_NAME["mscx"], bare, layers, labels=kind)
        again = layers_in_score(replace(bare, data=data))
        yield kind, content(again, roles) == content(layers, roles)


def judge(path):
    source = cesura.open(path).source
    yield "opened", True
    is_song = path.name != "score.mscz"
    notes = path.with_name(f"{path.name}.attacks.tsv" if is_song else "notes.tsv")
    yield from zip(("notes", "pitch classes"), notes_agree(source.music, notes), strict=True)
    if not is_song:
        layers = layers_in_score(source)
        yield "roots", root_agreement(layers, path.with_name("labels.tsv")) >= 0.97
        if "--no-export" not in sys.argv:
            yield from round_trips(source, layers)


def sweep(paths):
    random.Random(0).shuffle(paths)
    tally = Counter()
    for count, path in enumerate(paths, 1):
        try:
            for measure, passed in judge(path):
                tally[measure] += passed
                if not passed:
                    print(f"{measure}: {path.relative_to(CORPUS)}", flush=True)
        except cesura.CesuraError as error:
            print(error, flush=True)
        if count % 25 == 0 or count == len(paths):
            print(f"Of {count}:", ", ".join(f"{n} {name}" for name, n in tally.items()), flush=True)


def seconds(path):
    gc.collect()
    start = time.process_time()
    cesura.open(path)
    return time.process_time() - start


def speed(paths):
    """The best of three each, taken in turn, against MuseScore's own export."""
    times = []
    for path in paths:
        runs = [(seconds(path), seconds(path.with_suffix(".mxl"))) for _ in range(3)]
        times.append([min(each) for each in zip(*runs, strict=True)])
    ratios = sorted(ours / theirs for ours, theirs in times)
    total = sum(ours for ours, _ in times) / sum(theirs for _, theirs in times)
    print(f"{len(paths)} songs: {total:.2f} times MusicXML in all;", end=" ")
    print(f"median {ratios[len(ratios) // 2]:.2f}, at most {ratios[-1]:.2f}")


if __name__ == "__main__":
    task, every = sys.argv[1], int(sys.argv[2]) if sys.argv[2:] else 1
    found = sorted(CORPUS.glob("dcml/**/score.mscz" if task == "dcml" else "musescore/*.mscz"))
    (speed if task == "speed" else sweep)(found[::every])
