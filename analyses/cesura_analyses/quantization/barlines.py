"""Finding the meter, the pickup and the number of bars of each stretch between markers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from statistics import median

import numpy as np

from cesura import CesuraError
from cesura.music import TimeSignature
from cesura_analyses.quantization.engine.grid import Meter
from cesura_analyses.quantization.engine.meter_guess import MeterGuess, guess_meter
from cesura_analyses.quantization.engine.placing import place
from cesura_analyses.quantization.engine.spans import Span
from cesura_analyses.quantization.notated_rhythm import Reading
from cesura_analyses.quantization.played_notes import Clock, PlayedNotes
from cesura_analyses.quantization.settings import FASTEST, SLOWEST, Grain, Settings

_SHORT_LEAD_IN = 16  # keys that are too few to have a tempo of their own
_PEERS = 4  # stretches on either side
_SHORT_BAR = 0.2  # of a bar: a misfit beyond which a stretch is not squeezed into whole bars


@dataclass(frozen=True)
class Stretch:
    """The time between two markers, with its `settings` and the `meter` that is stated there.

    It `opens` and `closes` with a marker, unless that is the start or the end of the music.
    `next_pickup` is that of the stretch after it. A `frame` lends its meter and its length.
    """

    start: float
    end: float
    settings: Settings
    grain: Grain
    meter: str | None = None
    opens: bool = True
    closes: bool = True
    whole: bool = True
    next_pickup: Fraction = Fraction(0)
    frame: Reading | None = None


def frame(
    playing: PlayedNotes,
    stretches: Sequence[Stretch],
    neighbour: Reading | None,
    tempo: float | None,
) -> list[Span]:
    """What is not stated follows from a `neighbour`, or from a general `tempo`, or is heard."""
    return _Framer(playing, stretches, neighbour, tempo).spans()


class _Framer:
    def __init__(
        self,
        playing: PlayedNotes,
        stretches: Sequence[Stretch],
        near: Reading | None,
        tempo: float | None,
    ) -> None:
        self.playing, self.stretches = playing, stretches
        self.signature = near.signature if near else None
        self.tempo = near.tempo if near else tempo
        self.steady = near.steady if near and near.strain is not None else None
        self.clock: Clock | None = None

    def spans(self) -> list[Span]:
        head = self.stretches[0]
        few = len(self.playing.owned(head.start, head.end)) < _SHORT_LEAD_IN
        leads_in = few and head.closes and not (head.opens or head.frame or head.settings.bars)
        spans = [self._span(index) for index in range(leads_in, len(self.stretches))]
        if leads_in:
            if spans:
                self.signature, self.tempo = spans[0].signature, spans[0].tempo
            signature, tempo, _ = self._count(0)
            end_offset = -head.next_pickup % signature.bar_duration
            spans.insert(
                0, replace(self._plain(head, signature, tempo), offset=None, end_offset=end_offset)
            )
        return spans

    def _span(self, index: int) -> Span:
        stretch = self.stretches[index]
        settings, seconds = stretch.settings, stretch.end - stretch.start
        if known := stretch.frame:
            span = self._plain(stretch, known.signature, known.tempo)
            return replace(
                span, offset=known.offset, length=known.length if stretch.closes else None
            )
        signature, tempo, heard = self._count(index)
        bar, pickup = signature.bar_duration, settings.pickup or Fraction(0)
        if pickup >= bar:
            raise CesuraError(
                f"A pickup of {pickup} quarters does not fit in a bar of {signature}."
            )
        span = replace(self._plain(stretch, signature, tempo), offset=-pickup % bar)
        if not stretch.opens and settings.pickup is None:
            offset = (heard or self._guess(index, signature, tempo)).offset
            span, pickup = replace(span, offset=offset), -offset % bar
        if not stretch.closes:
            if settings.bars and not settings.tempo:
                span = replace(span, tempo=60 * float(pickup + settings.bars * bar) / seconds)
            return span

        if settings.bars:
            length = pickup + settings.bars * bar
            if settings.bars.denominator == 1 and stretch.next_pickup < bar:
                length -= stretch.next_pickup
            if not SLOWEST / 10 <= 60 * length / seconds <= 10 * FASTEST:
                raise CesuraError(
                    f"The {seconds:.1f} s from {stretch.start:.2f} s on cannot hold "
                    f"{settings.bars} bars of {signature}."
                )
        elif stretch.opens or settings.pickup is not None:
            length = self._rounded(index, span)
        else:
            # The closing marker is a barline, so it is the pickup that gives way.
            pulse, odd = span.meter.pulse, (span.offset or 0) % span.meter.pulse
            ending = -stretch.next_pickup % pulse
            length = (
                max(round((self._measured(index, span) + odd) / pulse), 1) * pulse - odd + ending
            )
            span = replace(span, offset=(-length - stretch.next_pickup) % bar)
        self.tempo = 60 * float(length) / seconds
        return replace(span, length=length, tempo=self.tempo)

    def _count(self, index: int) -> tuple[TimeSignature, float, MeterGuess | None]:
        """The meter and a first idea of the tempo, with the guess if one was needed."""
        stretch, heard = self.stretches[index], None
        stated = TimeSignature(stretch.meter) if stretch.meter else None
        if stated and stated != self.signature:
            if self.signature and Meter.of(stated).pulse != Meter.of(self.signature).pulse:
                self.tempo = None
            self.signature, self.clock = stated, None
        if stretch.settings.tempo:
            self.tempo, self.clock = stretch.settings.tempo, None
        if self.signature and stretch.settings.bars and stretch.opens:
            return self.signature, self.tempo or 100.0, None
        if not (self.signature and self.tempo):
            heard = self._guess(index, self.signature, self.tempo)
            self.signature, self.tempo = heard.signature, stretch.settings.tempo or heard.tempo
        return self.signature, self.tempo, heard

    def _guess(
        self, index: int, signature: TimeSignature | None, tempo: float | None
    ) -> MeterGuess:
        first = self.stretches[index]
        downbeats: list[float] = []
        for stretch in self.stretches[index : index + 64]:
            plain = not (stretch.settings.pickup or stretch.next_pickup)
            if stretch.opens and stretch.closes and plain and stretch.meter == first.meter:
                bars = min(round(stretch.settings.bars or 1) or 1, 64)
                downbeats[-1:] = np.linspace(stretch.start, stretch.end, bars + 1).tolist()
            elif downbeats:
                break
        # What follows a short stretch is likely to be in its meter, and helps to tell it.
        keys = self.playing.keys[self.playing.owned(first.start, first.end).start :]
        return guess_meter(keys, signature, tempo, downbeats)

    def _measured(self, index: int, span: Span) -> float:
        """The quarters in a stretch, by a tempo that is stated or else followed."""
        stretch = self.stretches[index]
        if stretch.settings.tempo or not span.keys:
            return (stretch.end - stretch.start) * span.tempo / 60
        if self.clock is None:
            last = max(
                s.end for s in self.stretches[index:] if s.closes and s.meter == stretch.meter
            )
            keys = self.playing.owned(stretch.start, min(last + 1, self.playing.music.end))
            free = Span(stretch.start, last + 1, keys, span.signature, span.tempo, span.offset)
            (placing,) = place(self.playing.keys, [replace(free, steady=self.steady)])
            times = np.append(stretch.start, self.playing.keys.onset[keys.start : keys.stop])
            self.clock = Clock(times, np.array([0, *placing.onsets], float), span.tempo)
        return float(np.ptp(self.clock.quarters(np.array([stretch.start, stretch.end]))))

    def _rounded(self, index: int, span: Span) -> Fraction:
        """A length that ends on the next barline or, if none is near, on a beat."""
        stretch, bar = self.stretches[index], span.signature.bar_duration
        quarters, peers = self._measured(index, span), self._peers(index)
        if peers:
            quarters = median(self._measured(peer, span) for peer in peers)
        around = (span.offset or 0) + stretch.next_pickup % bar
        bars = max(round((quarters + around) / bar), around // bar + 1)
        length, settings = bars * bar - around, stretch.settings
        stated = settings.tempo or settings.meter or stretch.next_pickup
        if peers or stated or abs(quarters - length) < _SHORT_BAR * bar:
            return length
        beat = span.signature.beat[0].duration
        return max(round((quarters + around) / beat), around // beat + 1) * beat - around

    def _peers(self, index: int) -> list[int]:
        """If markers come at a steady pace here, the stretches that have as many bars as this."""
        near = range(max(index - _PEERS, 0), min(index + _PEERS + 1, len(self.stretches)))
        seconds = {
            other: stretch.end - stretch.start
            for other in near
            if (stretch := self.stretches[other]).opens
            and stretch.closes
            and stretch.meter == self.stretches[index].meter
            and not (stretch.settings.tempo or stretch.settings.pickup or stretch.next_pickup)
        }
        usual = median(seconds.values()) if seconds else 1
        # A pianist lingers more readily than hurries.
        peers = [other for other, length in seconds.items() if 0.8 < length / usual < 1.6]
        return peers if index in peers and len(peers) > _PEERS else []

    def _plain(self, stretch: Stretch, signature: TimeSignature, tempo: float) -> Span:
        keys, grain = self.playing.owned(stretch.start, stretch.end), stretch.grain
        pins = ((self.playing.key_of.get(id, -1), at) for id, at in stretch.settings.pins)
        return Span(
            stretch.start,
            stretch.end,
            keys,
            signature,
            tempo,
            strict=stretch.settings.tempo is not None,
            steady=self.steady,
            divisions=grain.divisions(Meter.of(signature).pulse),
            tolerance=grain.tolerance,
            pins={key: at for key, at in pins if key in keys},
        )
