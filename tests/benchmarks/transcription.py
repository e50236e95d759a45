"""Note values, tidiness and speed of `transcribe`, given the printed onsets of real playing."""

import csv
import sys
import time
from collections import Counter, defaultdict
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import numpy as np
from scores import corpus

from cesura.formats.scores.midi import reader as midi
from cesura.music import Measure, TempoMap, TimeSignature
from cesura.transcription import transcribe


def table(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def excerpt(folder):
    """The arguments of `transcribe` for the matched notes, and the printed value of each."""
    played = midi.read((folder / "performance.mid").read_bytes(), folder.name).music
    matched, chords = [], defaultdict(list)
    for row in table(folder / "notes.tsv"):
        if row["score_onset"] and Fraction(row["score_onset"]) >= 0:
            heard, onset = float(row["onset_s"]), Fraction(row["score_onset"])
            near = played.attacks_between(heard - 0.005, heard + 0.005)
            note = next(note for note in near if note.pitch.midi == int(row["midi"]))
            matched.append((note, onset, Fraction(row["score_duration"])))
            chords[float(onset)].append(heard)
    quarters = sorted(chords)
    seconds = np.maximum.accumulate([np.median(chords[onset]) for onset in quarters])
    seconds = np.append(seconds, seconds[-1] + 100 * np.ptp(seconds) / np.ptp(quarters))
    quarters.append(quarters[-1] + 100)

    def warp(moment):
        return float(np.interp(moment, seconds, quarters))

    notes = [replace(n, onset=at, duration=max(warp(n.end) - at, 0.01)) for n, at, _ in matched]
    measures, tempos = [], []
    for index, (bar, following) in enumerate(pairwise(table(folder / "bars.tsv"))):
        start, end = Fraction(bar["score_onset"]), Fraction(following["score_onset"])
        measures.append(Measure(index, index + 1, start, end - start, TimeSignature(bar["meter"])))
        length = float(following["downbeat_s"]) - float(bar["downbeat_s"])
        tempos.append((start, 60 * float(end - start) / length))
    pedal = [(warp(down), warp(up)) for down, up in played.pedal]
    options = {"pedal": pedal, "tempo": TempoMap(tuple(tempos))}
    return notes, measures, options, {note.id: value for note, _, value in matched}


def repeated(notes, measures, times):
    length, count = measures[-1].end, len(measures)
    turns = range(times)
    return (
        [replace(n, id=f"{n.id}-{t}", onset=n.onset + t * length) for t in turns for n in notes],
        [
            replace(bar, index=bar.index + t * count, onset=bar.onset + t * length)
            for t in turns
            for bar in measures
        ],
    )


def main():
    total, spent = Counter(), 0.0
    for path in sorted(corpus().glob("performances/*/bars.tsv")):
        notes, measures, options, printed = excerpt(path.parent)
        started = time.process_time()
        score = transcribe(notes, measures, **options)
        spent += time.process_time() - started
        right = sum(note.duration == printed[note.id] for note in score.notes)
        inner = sum(note.voice % 4 in (3, 0) for note in score.notes)
        tied = sum(note.end > score.measure_at(note.onset).end for note in score.notes)
        total.update(notes=len(notes), right=right, inner=inner, tied=tied)
        if "--each" in sys.argv:
            print(f"{100 * right / len(notes):5.1f} {path.parent.name}")
    for name, text in ("right", "printed value"), ("inner", "third voice"), ("tied", "over a bar"):
        print(f"{text}: {100 * total[name] / total['notes']:.1f}% of {total['notes']} notes")
    print(f"600 notes: {600_000 * spent / total['notes']:.0f} ms")
    notes, measures = repeated(notes, measures, 12)
    started = time.process_time()
    transcribe(notes, measures)
    print(f"{len(notes)} notes: {1000 * (time.process_time() - started):.0f} ms")


if __name__ == "__main__":
    main()
