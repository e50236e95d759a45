"""Do notes fall on the same beats as in music21? Counts each kind of difference.

python tests/benchmarks/beats.py [EVERY]     takes every EVERY-th score of the harmony corpus
"""

import sys
import warnings
from collections import Counter, defaultdict
from fractions import Fraction

import music21
from scores import corpus

from cesura.formats.scores.musicxml.read import score as musicxml


def exact(number):
    return Fraction(number).limit_denominator(10_000)


def their_beats(path):
    """The beat, offset in the bar and padding that music21 gives to each onset."""
    score = music21.converter.parse(path, forceSource=True, storePickle=False)
    found = {}
    for part in score.parts:
        meter = music21.meter.TimeSignature("4/4")
        for bar in part.getElementsByClass("Measure"):
            meter = bar.timeSignature or meter
            for note in bar.recurse().notes:
                offset = exact(note.getOffsetInHierarchy(bar))
                onset = exact(bar.offset) + offset
                if note.quarterLength and onset not in found:
                    found[onset] = exact(note.beat), exact(bar.paddingLeft), meter
    return found


def kind_of_difference(score, onset, beat, padding, meter):
    bar = score.measure_at(onset)
    ours = bar.time_signature
    if exact(meter.barDuration.quarterLength) != ours.bar_duration:
        return "the parts are in different meters"
    if padding != bar.padding:
        return f"a short bar is an upbeat only for {'Cesura' if bar.padding else 'music21'}"
    if onset - bar.onset >= ours.bar_duration:
        return "past the end of an overfull bar"
    if meter.beatCount != len(ours.beat):
        return f"{ours} has {len(ours.beat)} beats, and {meter.beatCount} in music21"
    if padding and beat == ours.beat_at(onset - bar.onset):
        return "music21 sees the pickup, but counts this note from the barline"
    return "unexplained"


def main():
    warnings.simplefilter("ignore")
    every = int(sys.argv[1]) if sys.argv[1:] else 1
    paths = sorted(corpus().glob("harmony/*/*/*/score.mxl"))[::every]
    tally, places = Counter(), defaultdict(dict)
    for path in paths:
        score = musicxml.read(path.read_bytes(), path.name).music
        theirs = their_beats(path)
        for onset in sorted({note.onset for note in score.notes if note.duration}):
            if onset not in theirs:
                rounded = min(abs(other - onset) for other in theirs) < Fraction(1, 32)
                kind = "music21 keeps the file's rounded tuplet" if rounded else "unexplained"
            elif theirs[onset][0] == score.beat_at(onset):
                kind = "agree"
            else:
                kind = kind_of_difference(score, onset, *theirs[onset])
            tally[kind] += 1
            places[kind].setdefault(path.parent.name, score.measure_at(onset).label)
    print(f"{len(paths)} scores, {tally.total()} onsets")
    for kind, count in tally.most_common():
        print(f"{count:7} {count / tally.total():8.3%}  {kind} ({len(places[kind])} scores)")
        for piece, bar in list(places[kind].items())[: 0 if kind == "agree" else 8]:
            print(f"{'':20}{piece}, bar {bar}")


if __name__ == "__main__":
    main()
