"""Aligning one recording with one score, and again around the user's anchors."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

import numpy as np

from cesura.errors import CesuraError
from cesura.music import Music, Score
from cesura.sound.alignment.attacks import Attacks
from cesura.sound.alignment.hearing import FRAME, Hearing, hear_audio, hear_notes
from cesura.sound.alignment.result import Alignment, Anchor, Pass
from cesura.sound.alignment.route import Run, closed_route, find_runs, joined
from cesura.sound.alignment.timing import fits, place_attacks
from cesura.sound.decoding import Array
from cesura.sound.envelope import EnvelopeMeter, envelope_of_notes

# Mean fits: one that leaves no doubt, one that needs no further test, and the least that may pass.
_SURE, _CLEAR, _FITTING = 0.55, 0.47, 0.31
# Another piece may share a few bars by chance. This one must fill a share of one or the other.
_LEAST_SHARE, _FEWEST_ATTACKS = 0.35, 6
# Music that is heard a semitone off never gains this much for each frame.
_PLAINLY_IN_TUNE = 0.09
# In frames.
_SAMPLE = round(20 / FRAME)
_LONGEST_FERMATA = round(8 / FRAME)
_AROUND_AN_ANCHOR = 10 / FRAME

Played = tuple[Array, Array]
"""Attacks that are played without a break, and their frames."""


class Aligner:
    """Aligns an audio file, or the notes of a played MIDI file, and measures its `envelope`.

    It listens once, when it is made, so that corrections are quick.
    """

    def __init__(self, score: Score, recording: Path | Music) -> None:
        if all(note.is_grace for note in score.notes):
            raise CesuraError("the score has no notes to align it with")
        if isinstance(recording, Path):
            meter = EnvelopeMeter()
            hearing, self.envelope = hear_audio(meter.measured(recording)), meter.envelope()
        else:
            hearing, self.envelope = hear_notes(recording), envelope_of_notes(recording)
        self._attacks = Attacks(score, hearing.partials)
        self._hearing = _in_tune(hearing, self._attacks)

    def align(self) -> Alignment:
        """Find the whole alignment. Raises `CesuraError` if this is not the score's music."""
        hearing, attacks = self._hearing, self._attacks
        if not (np.linalg.norm(hearing.sounding, axis=1) > 0.5).any():
            raise CesuraError("the recording is silent")
        runs = self._believable(find_runs(hearing, attacks))
        if not runs:
            raise CesuraError("this seems to be a recording of another piece, or in another key")
        return self._alignment(
            [
                (order, place_attacks(hearing, attacks, order, frames, {}))
                for order, frames in joined(runs, hearing, attacks)
            ]
        )

    def realign(self, alignment: Alignment, anchor: Anchor) -> Alignment:
        """The alignment with one more anchor, found again around it. The repeats stay."""
        others = [
            a for a in alignment.anchors if (a.index, a.onset) != (anchor.index, anchor.onset)
        ]
        anchors = sorted([*others, anchor], key=lambda each: (each.index, each.onset))
        if any(one.time >= other.time for one, other in pairwise(anchors)):
            raise CesuraError("That would move the barline past one that you have set.")
        if not 0 <= anchor.time < self._hearing.seconds:
            raise CesuraError("That is outside the recording.")
        played, places = self._groups_of(alignment)
        pins = {each: self._pin(each, alignment, places) for each in anchors}
        group, place, frame = pins[anchor]
        fixed = {at: to for other, at, to in pins.values() if other == group}
        order, frames = played[group]
        low, high = sorted((frame, frames[place]))
        first = min(int(frames.searchsorted(low - _AROUND_AN_ANCHOR)) - 1, place - 1)
        last = max(int(frames.searchsorted(high + _AROUND_AN_ANCHOR)), place + 1)
        first = max(first, 0, *(at for at in fixed if at < place))
        last = min(last, len(order) - 1, *(at for at in fixed if at > place))
        frames[first : last + 1] = self._placed_around(
            order[first : last + 1], frames[first : last + 1], place - first, frame
        )
        for at, to in fixed.items():
            frames[at] = to
        return self._alignment(played, anchors)

    def _placed_around(self, order: Array, frames: Array, place: int, frame: float) -> Array:
        """New frames for attacks around an anchor. The outer two stay, unless it passed them."""
        hearing, attacks, end = self._hearing, self._attacks, len(order) - 1
        start = frames[0] if place and frames[0] < frame else max(frame - 8 * place, 0)
        stop = frames[-1] if place < end and frames[-1] > frame else frame + 8 * (end - place)
        stop = min(stop, len(hearing.sounding) - 1)
        before = closed_route(hearing, attacks, order[: place + 1], round(start), round(frame))
        after = closed_route(hearing, attacks, order[place:], round(frame), round(stop))
        fixed = {0: start, end: stop, place: frame}
        placed = place_attacks(hearing, attacks, order, np.append(before[:-1], after), fixed)
        placed[list(fixed)] = list(fixed.values())
        return placed

    def _believable(self, runs: list[Run]) -> list[Run]:
        """The runs that are really this music, if any.

        Any tonal music fits any score a little, so a weak fit must beat that of the score
        backwards.
        """
        hearing, attacks = self._hearing, self._attacks
        runs = [run for run in runs if len(run.attacks) >= min(_FEWEST_ATTACKS, len(attacks))]
        best = max(runs, key=lambda run: run.gain, default=None)
        if best is None or (fit := self._fit(best)) < _FITTING:
            return []
        if fit < _CLEAR:
            first = int(best.frames[0])
            sample = hearing.between(first, min(int(best.frames[-1]) + 6, first + 2 * _SAMPLE))
            if _gain(sample, attacks.backwards()) > 0.55 * _gain(sample, attacks):
                return []
        runs = [run for run in runs if self._fit(run) >= 0.7 * fit]
        heard = np.linalg.norm(hearing.sounding, axis=1) > 0.5
        of_recording = sum(heard[int(run.frames[0]) : int(run.frames[-1])].sum() for run in runs)
        of_score = len({attack for run in runs for attack in run.attacks.tolist()})
        share = max(of_recording / heard.sum(), of_score / len(attacks))
        return runs if share >= _LEAST_SHARE else []

    def _fit(self, run: Run) -> float:
        return float(fits(self._hearing, self._attacks, run.attacks, run.frames).mean())

    def _groups_of(self, alignment: Alignment) -> tuple[list[Played], list[tuple[int, int, range]]]:
        """An alignment as groups of attacks that are played without a break.

        With them comes, for each pass, its group, its first position there, and its attacks.
        """
        groups: list[list[tuple[int, float]]] = []
        places, onsets, end = [], self._attacks.onsets, None
        for each in alignment.passes:
            if each.times[0] != end:
                groups.append([])
            own = range(bisect_left(onsets, each.onsets[0]), bisect_left(onsets, each.onsets[-1]))
            places.append((len(groups) - 1, len(groups[-1]), own))
            groups[-1] += [(attack, each.time_of(onsets[attack]) / FRAME) for attack in own]
            end = each.times[-1]
        played = [(np.array([a for a, _ in g], int), np.array([f for _, f in g])) for g in groups]
        return played, places

    def _pin(
        self, anchor: Anchor, alignment: Alignment, places: Sequence[tuple[int, int, range]]
    ) -> tuple[int, int, float]:
        """The group, the position in it and the frame that an anchor fixes.

        A barline under a rest or a tie takes the nearest attack after it along.
        """
        (group, first, own), onsets = places[anchor.index], self._attacks.onsets
        if not own:
            raise CesuraError("No note is played in that stretch.")
        attack = min(max(bisect_left(onsets, anchor.onset), own[0]), own[-1])
        timing = alignment.passes[anchor.index]
        later = timing.time_of(onsets[attack]) - timing.time_of(anchor.onset)
        frame = min(max((anchor.time + later) / FRAME, 0), len(self._hearing.sounding) - 1)
        return group, first + attack - own[0], frame

    def _alignment(self, played: Sequence[Played], anchors: Sequence[Anchor] = ()) -> Alignment:
        passes = [each for group in played if len(group[0]) for each in self._passes(*group)]
        for anchor in anchors:
            passes[anchor.index] = _with_anchor(passes[anchor.index], anchor)
        return Alignment(tuple(passes), tuple(anchors), round(self._hearing.tuning, 2))

    def _passes(self, order: Array, frames: Array) -> Iterator[Pass]:
        """Cut a group into passes at its leaps, with times in seconds."""
        attacks, score = self._attacks, self._attacks.score
        fit = fits(self._hearing, attacks, order, frames)
        smooth = np.convolve(np.pad(fit, 2, "edge"), np.full(5, 0.2), "valid")
        sure = np.clip((smooth - 0.15) / (_SURE - 0.15), 0, 1).round(2).tolist()
        # Notes that are struck in one frame still follow each other.
        steps = np.arange(len(frames)) * 1e-3
        times = (np.maximum.accumulate(frames * FRAME - steps) + steps).round(4).tolist()
        knots: list[tuple[Fraction, float, float]] = []
        for place, attack in enumerate(order.tolist()):
            onset = attacks.onsets[attack]
            if place and attack != order[place - 1] + 1:
                (left, then, _), bar = knots[-1], score.measure_at(onset)
                end = score.measure_at(left).end
                share = float((end - left) / (end - left + onset - bar.onset))
                turn = times[place] if share == 1 else then + share * (times[place] - then)
                yield Pass(*zip(*knots, (end, turn, sure[place]), strict=True))
                knots = [(bar.onset, turn, sure[place])] if onset > bar.onset else []
            knots.append((onset, times[place], sure[place]))
        end = attacks.onsets[attack + 1] if attack + 1 < len(attacks) else score.end
        first = knots[max(len(knots) - 5, 0)]
        pace = (times[-1] - first[1]) / float(onset - first[0]) if onset > first[0] else 0.5
        finish = min(times[-1] + pace * float(end - onset), self._hearing.seconds)
        if attack in attacks.endings:
            # The last chord is often held far beyond its value.
            after = self._hearing.sounding[int(finish / FRAME) :][:_LONGEST_FERMATA]
            finish += FRAME * int(np.append(after @ attacks.sounding[attack] > 0.3, False).argmin())
        yield Pass(*zip(*knots, (end, max(finish, times[-1] + FRAME), sure[-1]), strict=True))


def _in_tune(hearing: Hearing, attacks: Attacks) -> Hearing:
    """The hearing moved by a semitone, if the score fits better so.

    The spectrum tells the tuning only up to a semitone, so three samples are tried.
    """
    count = len(hearing.sounding)
    starts = {max(count * quarter // 4 - _SAMPLE // 2, 0) for quarter in (1, 2, 3)}
    samples = [hearing.between(start, start + _SAMPLE) for start in starts]

    def gain(semitones: int) -> float:
        return sum(_gain(each.retuned(semitones), attacks) for each in samples)

    if _gain(samples[0], attacks) > _PLAINLY_IN_TUNE * len(samples[0].sounding):
        return hearing
    return hearing.retuned(max((0, -1, 1), key=gain))


def _gain(hearing: Hearing, attacks: Attacks) -> float:
    return sum(run.gain for run in find_runs(hearing, attacks))


def _with_anchor(old: Pass, anchor: Anchor) -> Pass:
    """The pass with the anchor among its points, if it lies between two of them."""
    at = bisect_left(old.onsets, anchor.onset)
    inside = 0 < at < len(old.onsets) and old.times[at - 1] < anchor.time < old.times[at]
    if not inside or old.onsets[at] == anchor.onset:
        return old
    return replace(
        old,
        onsets=(*old.onsets[:at], anchor.onset, *old.onsets[at:]),
        times=(*old.times[:at], anchor.time, *old.times[at:]),
        confidence=(*old.confidence[:at], 1.0, *old.confidence[at:]),
    )
