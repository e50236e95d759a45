"""Moving a whole score in pitch or in time."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from cesura.music.contents import AnyScore, derive
from cesura.music.events import Note
from cesura.music.meter import MeterSequence, MeterTerminal
from cesura.music.pitch import Interval, as_interval
from cesura.music.signs import KeySignature
from cesura.music.tempo import TempoMap
from cesura.music.time_signature import TimeSignature


def transpose(score: AnyScore, by: Interval | str | int, signature: int) -> AnyScore:
    """The score moved in pitch. `signature` counts the sharps with which it begins."""
    interval = as_interval(by)
    if isinstance(by, int) and by % 12:
        # Semitones leave the spelling open: take the one with the simpler key signature.
        fifths = signature + interval.fifths
        interval = Interval(interval.steps + round(fifths / 12), by)
    return derive(
        score,
        events=tuple(
            replace(e, pitch=e.pitch.transpose(interval)) if isinstance(e, Note) else e
            for e in score.events
        ),
        signs=tuple(
            replace(s, fifths=_writable(s.fifths + interval.fifths))
            if isinstance(s, KeySignature)
            else s
            for s in score.signs
        ),
    )


def _writable(fifths: int) -> int:
    return fifths if abs(fifths) <= 7 else fifths - 12 * round(fifths / 12)


def retime(score: AnyScore, factor: Fraction, shift: Fraction) -> AnyScore:
    """Every time multiplied by `factor`, then moved by `shift`."""
    if factor <= 0:
        raise ValueError("a score is stretched by a positive factor")

    def moved(time: Fraction) -> Fraction:
        return time * factor + shift

    meters = {m.time_signature for m in score.measures}
    stretched = {meter: _stretched(meter, factor) for meter in meters}
    tempi = {max(moved(t), Fraction(0)): tempo for t, tempo in sorted(score.tempo.changes)}
    return derive(
        score,
        events=tuple(
            replace(e, onset=moved(e.onset), duration=e.duration * factor) for e in score.events
        ),
        measures=tuple(
            replace(
                measure,
                onset=moved(measure.onset),
                duration=measure.duration * factor,
                padding=measure.padding * factor,
                time_signature=stretched[measure.time_signature],
            )
            for measure in score.measures
        ),
        signs=tuple(replace(sign, onset=moved(sign.onset)) for sign in score.signs),
        spanners=tuple(replace(s, onset=moved(s.onset), end=moved(s.end)) for s in score.spanners),
        tempo=TempoMap(tuple(tempi.items())),
    )


def _stretched(signature: TimeSignature, factor: Fraction) -> TimeSignature:
    """The signature of a bar that is `factor` times as long: 3/4 by 2 is 3/2, and by 3/2 is 9/8."""
    if factor == 1:
        return signature

    def scaled(meter: MeterTerminal | MeterSequence) -> MeterTerminal | MeterSequence:
        if isinstance(meter, MeterSequence):
            return MeterSequence(tuple(map(scaled, meter)))
        unit = factor / meter.denominator
        return MeterTerminal(meter.numerator * unit.numerator, unit.denominator, meter.weight)

    def custom(sequence: MeterSequence | None) -> MeterSequence | None:
        return sequence and MeterSequence(tuple(map(scaled, sequence)))

    return TimeSignature(
        "+".join(str(scaled(term)) for term in MeterSequence.parse(signature.text)),
        custom(signature.custom_display),
        custom(signature.custom_beam),
        custom(signature.custom_beat),
        custom(signature.custom_accent),
    )
