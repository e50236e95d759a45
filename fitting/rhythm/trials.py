"""The quantizer, run on concerts or on excerpts of them, and scored against what is printed."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import numpy as np
from examples import in_strict_time, signature

from cesura import Note, Performance, Pitch
from cesura.music import Measure
from cesura.transcription import hands
from cesura.transcription.bars import Bars
from cesura.transcription.roll import QUARTER, Roll, ticks
from cesura.transcription.values import written_ends
from cesura_analyses.quantization.barlines import Stretch, frame
from cesura_analyses.quantization.engine.ear import Ear
from cesura_analyses.quantization.estimation import Estimator
from cesura_analyses.quantization.played_notes import PlayedNotes
from cesura_analyses.quantization.settings import Grain, Settings

NEAR = 0.07  # seconds between a barline and the annotated one
FACTORS = np.array([1 / 4, 1 / 3, 1 / 2, 2 / 3, 1, 3 / 2, 2, 3, 4])


def excerpt(piece, notes, place=0.0):
    """Whole groups of four bars with about so many notes, from a share of the way through."""
    first = int(place * len(piece.meters))
    bars = max(int(notes * len(piece.meters) / len(piece.notes)) // 4 * 4, 4)
    stop = min(first + bars, len(piece.meters) - 1)
    onset, at = piece.notes["onset"], piece.notes["at"]
    inside = (onset > piece.downbeats[first] - 0.035) & (onset < piece.downbeats[stop] - 0.035)
    inside &= ~(at >= piece.barlines[stop]) & ~(at < piece.barlines[first])
    return replace(
        piece,
        notes=piece.notes[inside],
        barlines=piece.barlines[first : stop + 1],
        downbeats=piece.downbeats[first : stop + 1],
        meters=piece.meters[first:stop],
    )


class _Remembering(Ear):
    """The network's answers do not depend on the constants, so it is asked each question once."""

    def listen(self, keys, counts):
        answers = self.__dict__.setdefault("answers", {})
        if (question := (keys, *counts)) not in answers:
            answers[question] = super().listen(keys, counts)
        return answers[question]


class Trial:
    def __init__(self, piece, noncommercial=True):
        notes = [
            Note(str(index), onset, held, Pitch.from_midi(int(pitch)), velocity=int(velocity))
            for index, (onset, held, pitch, velocity, *_) in enumerate(piece.notes.tolist())
        ]
        music = Performance(tuple(notes), pedal=tuple(map(tuple, piece.pedal.tolist())))
        self.piece, self.playing = piece, PlayedNotes(music)
        self._hearing = None
        self.ear = _Remembering(self.playing.keys, self.playing.pedal, noncommercial)
        self.unmarked = Stretch(
            notes[0].onset, music.end, Settings(), Grain(), opens=False, closes=False, whole=False
        )

    def marked(self, every):
        """Onsets that are right, with a marker and its meter every so many bars."""
        piece, meters = self.piece, self.piece.meters
        starts = [n for n in range(len(meters)) if n % every == 0 or meters[n] != meters[n - 1]]
        stretches = [
            Stretch(*piece.downbeats[[a, b]], Settings(bars=Fraction(b - a)), Grain(), meters[a])
            for a, b in pairwise([*starts, len(meters)])
        ]
        placed = np.isfinite(piece.notes["at"])
        misses = abs(self.onsets(stretches) + piece.barlines[0] - piece.notes["at"])[placed]
        return Counter(right=int((misses < 1e-4).sum()), all=len(misses))

    def intervals(self):
        """Steps between chords that are right up to one factor, with no marker."""
        self.playing.plan.cache_clear()
        placed, onsets = np.isfinite(self.piece.notes["at"]), self.onsets([self.unmarked])
        places, chord = np.unique(self.piece.notes["at"][placed].round(6), return_inverse=True)
        order, sizes = np.lexsort((onsets[placed], chord)), np.bincount(chord)
        ours = onsets[placed][order][np.cumsum(sizes) - sizes + (sizes - 1) // 2]
        right = (abs(np.diff(ours) * FACTORS[:, None] - np.diff(places)) < 1e-4).sum(1)
        return Counter(right=int(right.max()), all=len(places) - 1)

    def downbeats(self):
        """The two terms of the F-measure of barlines that a chord begins, with no marker."""
        self.playing.plan.cache_clear()
        (spans,) = frame(self.playing, self.ear, [self.unmarked], None)
        found = np.array([span.start for span in spans if not span.offset])
        true = self.piece.downbeats[:-1]
        true = true[_distances(true, self.piece.notes["onset"]) < NEAR]
        return Counter(
            right=2 * int((_distances(true, found) < NEAR).sum()), all=len(true) + len(found)
        )

    def written(self):
        """Staves and values that are right, where the printed onsets are given."""
        piece = in_strict_time(self.piece, 1)
        notes = piece.notes[np.lexsort((piece.notes["pitch"], piece.notes["at"].round(6)))]
        notes = notes[(notes["at"] >= piece.barlines[0]) & (notes["at"] < piece.barlines[-1])]
        onset = np.array([ticks(Fraction(at).limit_denominator(960)) for at in notes["at"]])
        clock = np.array([piece.barlines * QUARTER, piece.downbeats])

        def in_ticks(seconds):
            return np.interp(seconds, *clock[::-1]).astype(int)

        release = np.maximum(in_ticks(notes["onset"] + notes["held"]), onset + QUARTER // 64)
        pitch = notes["pitch"].astype(int)
        roll = Roll(pitch, onset, release, in_ticks(piece.pedal), clock, notes["velocity"])
        measures = [
            Measure(n, n, Fraction(start), Fraction(end - start), signature(piece.meters[n]))
            for n, (start, end) in enumerate(pairwise(piece.barlines))
        ]
        if self._hearing is None and self.ear.noncommercial:
            self._hearing = roll.heard(measures)
        staves = hands.staves(roll, self._hearing)
        values = written_ends(roll, staves, Bars(measures), self._hearing) - onset
        printed = notes["value"] > 0
        right = (abs(values / QUARTER - notes["value"]) < 1e-4).sum()
        return (
            Counter(right=int((staves == notes["staff"]).sum()), all=len(notes)),
            Counter(right=int(right), all=int(printed.sum())),
        )

    def onsets(self, stretches):
        onsets, start = np.zeros(len(self.piece.notes)), 0
        for each in Estimator(self.playing, self.ear, segment_bars=0).estimate(stretches):
            reading = each.reading
            onsets[list(map(int, reading.ids))] = np.array(reading.onsets, float) + float(start)
            start += reading.length
        return onsets


def share(counts):
    total = sum(counts, Counter())
    return 100 * total["right"] / total["all"]


def _distances(times, others):
    return abs(times[:, None] - np.append(others, np.inf)).min(1)
