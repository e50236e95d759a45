"""Scoring the harmony against a published analysis, for the tests and the benchmark.

root, chord (root and quality), key and numeral (key, chord and bass) are percentages of labelled
time. Edits are per 100 labels, for an analyst who goes from left to right, and mends each proposal
that has another chord, bass or key, or runs past the published end.
"""

import csv
from bisect import bisect_left, bisect_right
from collections import Counter
from fractions import Fraction
from typing import NamedTuple

import cesura
from cesura.tonal import Key

SHARES = ("root", "chord", "key", "numeral")


class Label(NamedTuple):
    root: int
    quality: str
    bass: int
    key: tuple[int, bool]

    @property
    def chord(self):
        # Analysts do not agree on the root of an augmented sixth.
        return self.quality if self.quality == "aug6" else (self.root, self.quality)

    @property
    def numeral(self):
        return self.chord, self.bass, self.key


def published(row):
    key = Key.parse(row["key"])
    return Label(
        int(row["root_pc"]), row["quality"], int(row["bass_pc"]), (key.pitch_class, key.minor)
    )


def found(reading):
    chord, key = reading.label, (reading.tonality.pitch_class, reading.tonality.minor)
    if chord.root is None:
        return Label(-1, "none", -1, key)
    plain = {"7": "dom7", "9": "dom7", "maj9": "maj7", "min9": "min7"}
    quality = "aug6" if chord.augmented_sixth else plain.get(chord.quality, chord.quality)
    return Label(7 * chord.root % 12, quality, 7 * chord.bass_tone % 12, key)


class Tally:
    """`first` and `later` have a stated probability, whether it came true, and a weight: for the
    first proposals by time, and for each proposal as the analyst comes to it."""

    def __init__(self):
        self.counts, self.first, self.later = Counter(), [], []

    def add(self, folder, analysis="harmony", edits=True, **parameters):
        with (folder / "labels.tsv").open(encoding="utf-8", newline="") as file:
            rows = list(csv.DictReader(file, delimiter="\t"))
        harmony = cesura.open(min(folder.glob("score.m*"))).attach(analysis, **parameters)
        harmony.run()
        self._compare(harmony, rows)
        if edits:
            self._supervise(harmony, rows)

    def figures(self):
        figures = {name: 100 * self.counts[name] / self.counts["time"] for name in SHARES}
        labels = self.counts["labels"]
        return figures | ({"edits": 100 * self.counts["edits"] / labels} if labels else {})

    def _compare(self, harmony, rows):
        for row in rows:
            start, end, theirs = Fraction(row["start"]), Fraction(row["end"]), published(row)
            for segment in harmony.segments_between(start, end):
                ours = found(segment.data)
                time = float(min(end, segment.end) - max(start, segment.start))
                chord = ours.chord == theirs.chord
                hits = {
                    "time": True,
                    "root": chord or ours.root == theirs.root,
                    "chord": chord,
                    "key": ours.key == theirs.key,
                    "numeral": ours.numeral == theirs.numeral,
                }
                self.counts.update({name: time * hit for name, hit in hits.items()})
                self.first.append(
                    (segment.data.confidence, chord and ours.bass == theirs.bass, time)
                )

    def _supervise(self, harmony, rows):
        attacks, mended = [chord.onset for chord in harmony.music.chords], set()
        firsts, wanted = _changes(rows, attacks)
        while segment := harmony.current:
            first, last = bisect_left(attacks, segment.start), bisect_left(attacks, segment.end)
            index = max(bisect_right(firsts, first) - 1, 0)
            row, limit = wanted[index], [*firsts, len(attacks)][index + 1]
            ours, theirs = found(segment.data), published(row)
            self.later.append((segment.data.confidence, ours.numeral[:2] == theirs.numeral[:2], 1))
            if first < last and (last > limit or ours.numeral != theirs.numeral):
                typed = {name: row[name] for name in ("key", "roman", "chord") if name in row}
                harmony.correct(**typed, end=attacks[limit] if limit < len(attacks) else None)
                mended.add(index)
            harmony.validate()
        self.counts.update(edits=len(mended), labels=len(wanted))


def _changes(rows, attacks):
    """The attacks at which the published numeral changes, and the rows that begin there."""
    firsts, wanted = [], []
    for attack, row in {bisect_left(attacks, Fraction(r["start"])): r for r in rows}.items():
        repeated = wanted and published(wanted[-1]).numeral == published(row).numeral
        if attack < len(attacks) and not repeated:
            firsts.append(attack)
            wanted.append(row)
    return firsts, wanted
