"""Three ways to hear a stretch of a score: as written, with its repeats, and in a recording."""

from __future__ import annotations

from abc import ABC, abstractmethod
from fractions import Fraction

from cesura.errors import CesuraError
from cesura.music import Music, Time
from cesura.sound.outputs import FileSpeaker, MidiPort, Output, Speaker
from cesura.sound.passage import Passage
from cesura.sound.recording import Recording
from cesura.sound.unfolding import Unfolding

# An attack is found to within some hundredths of a second, and must not be clipped.
_LEAD = 0.03
_RINGING, _SHORTEST = 2.0, 0.25


class Rendition(ABC):
    """Something to hear that lasts `seconds`. All its times are counted from its own start."""

    seconds: float

    @abstractmethod
    def onset_at(self, seconds: float) -> Time | None:
        """The place in the written music that is heard then."""

    @abstractmethod
    def times_of(self, onset: Time) -> list[float]:
        """Each time at which a place in the written music comes, within this or outside it."""

    @abstractmethod
    def output(self, since: float, speed: float, loop: bool, port: str | None) -> Output: ...

    def turn_at(self, seconds: float) -> int:
        """How often the place that is heard then has come before."""
        onset = self.onset_at(seconds)
        return 0 if onset is None else sum(time < seconds - 0.05 for time in self.times_of(onset))

    def time_of(self, onset: Time, turn: int) -> float | None:
        """When that time through the place is heard, or else the nearest that this has."""
        times = [(abs(n - turn), time) for n, time in enumerate(self.times_of(onset))]
        heard = [each for each in times if -1e-3 < each[1] < self.seconds]
        return max(min(heard)[1], 0) if heard else None


class Synthesised(Rendition):
    """A passage of the music or, given an `unfolding`, of its unfolded score."""

    def __init__(self, passage: Passage, unfolding: Unfolding | None = None) -> None:
        self._passage, self._unfolding, self.seconds = passage, unfolding, passage.seconds

    def onset_at(self, seconds: float) -> Time:
        time = self._passage.time_at(seconds)
        return self._unfolding.onset_at(time) if self._unfolding else time

    def times_of(self, onset: Time) -> list[float]:
        music, start = self._passage.music, self._passage.start
        times = self._unfolding.times_of(onset) if self._unfolding else [onset]
        return [music.seconds(t) - music.seconds(start) for t in times]

    def output(self, since: float, speed: float, loop: bool, port: str | None) -> Output:
        strikes = self._passage.strikes(since, speed, loop)
        return MidiPort(strikes, port) if port else Speaker(strikes)


class Recorded(Rendition):
    """A recording from `start` to `end` in the score or, with no end, to its own end.

    `turn` counts the times through `start` from 0. `notes` are those of a played MIDI file.
    """

    def __init__(
        self,
        recording: Recording,
        start: Time,
        end: Time | None = None,
        turn: int = 0,
        notes: Music | None = None,
    ) -> None:
        self.recording, self._notes = recording, notes
        begin, finish = _bounds(recording, start, end, turn)
        self._lead = min(_LEAD, begin)
        self.start = begin - self._lead
        self.seconds = max(finish - begin, _SHORTEST)

    def onset_at(self, seconds: float) -> Time | None:
        onset = self.recording.alignment.onset_at(self.start + max(seconds, self._lead + 1e-9))
        return None if onset is None else Fraction(onset).limit_denominator(10_000)

    def times_of(self, onset: Time) -> list[float]:
        return [time - self.start for time in self.recording.alignment.times_of(onset)]

    def output(self, since: float, speed: float, loop: bool, port: str | None) -> Output:
        start, end = self.start, self.start + self.seconds
        if notes := self._notes:
            return Synthesised(Passage(notes, start, end)).output(since, speed, loop, port)
        return FileSpeaker(self.recording.path, start, end, since, speed, loop)


def _bounds(recording: Recording, start: Time, end: Time | None, turn: int) -> tuple[float, float]:
    """When a passage begins and ends in a recording.

    If its start is not played, it begins at the first place after that which is.
    """
    passes = recording.alignment.passes
    reaching = [n for n, each in enumerate(passes) if start < each.onsets[-1]]
    holding = [n for n in reaching if passes[n].onsets[0] <= start]
    later = [n for n in reaching if end is None or passes[n].onsets[0] < end]
    if not (holding or later):
        raise CesuraError(f"{recording.name} does not have this passage.")
    index = holding[min(turn, len(holding) - 1)] if holding else later[0]
    begin = passes[index].time_of(max(start, passes[index].onsets[0]))
    if end is None:
        return begin, min(passes[-1].times[-1] + _RINGING, recording.seconds)
    # A passage goes on over a jump only if that stays within it.
    for following in passes[index + 1 :]:
        if passes[index].onsets[-1] >= end or not start <= following.onsets[0] < end:
            break
        index += 1
    return begin, passes[index].time_of(min(end, passes[index].onsets[-1]))
