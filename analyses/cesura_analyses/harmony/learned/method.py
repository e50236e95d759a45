"""The default method: spans and ranked readings from what the decoder finds."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from threading import RLock

import numpy as np

from cesura import Segment
from cesura.music import Music, Time
from cesura.tonal import ChordLabel, Key
from cesura_analyses.harmony.chain import softmax
from cesura_analyses.harmony.decisions import Decisions
from cesura_analyses.harmony.frames import Array, Frames
from cesura_analyses.harmony.keys import ranked_keys
from cesura_analyses.harmony.learned.beliefs import BASS, CHORD, KEY, NOT_A_TONE, Beliefs
from cesura_analyses.harmony.learned.decoder import Decoded, Decoder
from cesura_analyses.harmony.learned.features import features
from cesura_analyses.harmony.learned.habits import habits_of, leaning
from cesura_analyses.harmony.learned.naming import Namer
from cesura_analyses.harmony.learned.network import Ensemble, shipped_ensemble
from cesura_analyses.harmony.learned.profile import Profile, with_own_followers
from cesura_analyses.harmony.learned.threads import one_thread
from cesura_analyses.harmony.method import Method, Span
from cesura_analyses.harmony.reading import Reading
from cesura_analyses.harmony.silences import Silences
from cesura_analyses.harmony.speller import Speller

_READINGS = 9
# The editor asks for readings on one thread while it corrects on another.
_LOCK = RLock()


class LearnedMethod(Method):
    calibrated = True

    def __init__(
        self,
        music: Music,
        *,
        learning: bool = True,
        profile: bool = False,
        level: str = "usual",
        noncommercial: bool = True,
        ensemble: Ensemble | None = None,
    ) -> None:
        self._frames = frames = Frames(music)
        self._speller, self._silences = Speller(frames), Silences(frames)
        self._decisions = Decisions(frames, self._speller)
        ensemble, evidence = ensemble or shipped_ensemble(frames, noncommercial), features(frames)
        with one_thread():
            heard = ensemble.hear(evidence, frames)
        lean = {"structural": ensemble.tuning.structural, "fine": ensemble.tuning.fine}.get(
            level, 0
        )
        self._plain = self._beliefs = Beliefs(frames, evidence, heard, ensemble.tuning, rhythm=lean)
        self._profile = Profile(frames) if profile else None
        if self._profile:
            self._beliefs = leaning(self._plain, self._profile.elsewhere())
            ensemble = with_own_followers(ensemble)
        self._decoder = Decoder(self._beliefs, ensemble, lean, learning)
        self._namer = Namer(frames, self._speller, self._decoder)

    def propose(self, start: Time, end: Time, decided: Sequence[Segment]) -> list[Span]:
        first, last = self._frames.between(start, end)
        with self._decoded(decided, first) as decoded:
            spans = self._namer.spans(decoded, first, last)
        spans[0] = spans[0]._replace(start=start)
        spans[-1] = spans[-1]._replace(end=end)
        return self._silences.cut_out(spans)

    def readings(self, start: Time, end: Time, decided: Sequence[Segment]) -> list[Reading]:
        first, last = self._frames.between(start, end)
        with self._decoded(decided, first) as decoded:
            chances, is_proposed = self._chances(decoded, first, last)
            key = self._namer.name(decoded, (first + last) // 2, last)[1]
            proposed = self._namer.name(decoded, first, last)[0] if is_proposed else None
        ranked: dict[ChordLabel, float] = {}
        for place in np.argsort(-chances, axis=None)[:_READINGS].tolist():
            state, bass = divmod(place, 12)
            same = (state, bass) == tuple(decoded.labels[first, :KEY])
            chord = (
                proposed
                if same and proposed
                else self._speller.chord(first, last, state, bass, key)
            )
            ranked[chord] = ranked.get(chord, 0) + float(chances.flat[place])
        if self._silences.cover(start, end):
            silent = Reading("N", str(key), "NC")
            return [silent, *(Reading.of(chord, key, confidence=0.0) for chord in ranked)]
        ordered = sorted(ranked.items(), key=lambda item: -item[1])
        return [Reading.of(chord, key, confidence=round(chance, 2)) for chord, chance in ordered]

    def keys(self, start: Time, end: Time, decided: Sequence[Segment]) -> list[Key]:
        first, last = self._frames.between(start, end)
        with self._decoded(decided, first) as decoded:
            key = self._namer.name(decoded, (first + last) // 2, last)[1]
        return ranked_keys(key, self._beliefs.keys.chances[self._beliefs.stretch[first:last]])

    def remember(self, decided: Sequence[Segment]) -> None:
        if self._profile:
            with _LOCK, one_thread():
                self._decoder.follow(self._decisions.of(decided))
                self._profile.record(habits_of(self._plain, self._decoder.answers))

    @contextmanager
    def _decoded(self, decided: Sequence[Segment], first: int) -> Iterator[Decoded]:
        with _LOCK, one_thread():
            self._decoder.follow(self._decisions.of(decided))
            yield self._decoder.decode(first)

    def _chances(self, decoded: Decoded, first: int, last: int) -> tuple[Array, bool]:
        """The probability of each chord and bass for those frames as one span, and whether they
        are one span in `decoded`. If not, what was decided before them is no guide."""
        chords, basses = self._beliefs.of_spans(np.array([first]), last)
        chances = chords.T * softmax(basses + NOT_A_TONE)
        labels, walk = decoded.labels[first:last, :KEY], decoded.walk
        if (labels != labels[0]).any():
            return chances, False
        known = np.zeros_like(chances)
        if walk and walk.first <= first < walk.last:
            offered = walk.candidates[first - walk.first]
            np.add.at(
                known, (offered[:, CHORD], offered[:, BASS]), walk.chances[first - walk.first]
            )
        elif decoded.sources[first] >= 0:
            known[tuple(labels[0])] = decoded.chances[first]
        rest = chances * (known == 0)
        return known + rest * max(1 - known.sum(), 0) / rest.sum(), True
