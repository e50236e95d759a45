"""Playing a term: the only place where its operations take effect."""

from __future__ import annotations

import math
from collections import ChainMap
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from cesura.music import Pitch
from cesura.terms import syntax, values
from cesura.terms.syntax import Term
from cesura.terms.values import ZERO, Arrangement, Function, Music, Piece, Sound, TermError, Value

MAX_STEPS = 500_000
MAX_DEPTH = 150
MAX_DURATION = 10_000
_LARGEST = 10**9


@dataclass
class _Definition:
    term: Term
    scope: _Scope
    value: Value | None = None
    is_being_evaluated: bool = False


_Scope = ChainMap[str, Value | _Definition]


def play(term: Term) -> tuple[Sound, ...]:
    """The notes of a term, by onset and from low to high. Abstractions play as their prototypes.

    Raises `TermError` if it has no meaning as music, or passes a limit.
    """
    return perform(term).sounds


def duration(term: Term) -> Fraction:
    """How long a term lasts in whole notes, a final rest included."""
    return perform(term).duration


def equivalent(one: Term, other: Term) -> bool:
    """Whether two terms sound the same, however they are built and spelled."""

    def heard(term: Term) -> object:
        sounds, length = perform(term)
        return length, sorted((s.onset, s.duration, s.pitch.midi, s.intensity) for s in sounds)

    return heard(one) == heard(other)


class Played(NamedTuple):
    """The `sounds` of a term, and its `duration` in whole notes with any final rest."""

    sounds: tuple[Sound, ...]
    duration: Fraction


def perform(term: Term) -> Played:
    """Work out `play` and `duration` at once. `to_score` takes the result in place of the term."""
    evaluator = _Evaluator()
    try:
        played = evaluator.with_prototypes(evaluator.evaluate(term, ChainMap()))
        pieces = sorted(values.timed(played), key=lambda pair: pair[0])
    except RecursionError:
        raise TermError("the term is nested too deeply") from None
    if played.duration > MAX_DURATION:
        raise TermError(f"the term is longer than {MAX_DURATION:,} whole notes, the limit")
    sounds = sorted(_rejoined(pieces), key=lambda sound: (sound.onset, sound.pitch.midi))
    if any(not 0 <= sound.pitch.midi <= 127 for sound in sounds):
        raise TermError("a note is transposed beyond the range of MIDI")
    return Played(tuple(sounds), played.duration)


class _Evaluator:
    """Evaluates one term, and stops it if it takes too many steps or goes too deep."""

    def __init__(self) -> None:
        self._steps = self._depth = 0

    def evaluate(self, term: Term, scope: _Scope) -> Value:
        with self._nested():
            value = self._evaluate(term, scope)
        self._spend(1 if isinstance(term, syntax.Var) else values.size(value))
        return value

    def with_prototypes(self, value: Value) -> Music:
        """The value as plain music: each abstraction in it is applied to its prototype."""
        with self._nested():
            if isinstance(value, Function):
                return self.with_prototypes(self._call(value, value.prototype))
            if isinstance(value, Arrangement):
                return value.like([self.with_prototypes(child) for child in value.children])
            return values.music(value)

    def _evaluate(self, term: Term, scope: _Scope) -> Value:
        match term:
            case syntax.Number(value):
                return Fraction(value)
            case syntax.Tone(pitch, length, intensity, color):
                return Piece(_length(length), Sound(ZERO, ZERO, pitch, intensity, color))
            case syntax.Silence(length):
                return Piece(_length(length))
            case syntax.Group(terms):
                children = (self.evaluate(each, scope) for each in terms)
                return Arrangement(children, in_sequence=isinstance(term, syntax.Seq))
            case syntax.Var(name):
                return self._look_up(name, scope)
            case syntax.Lambda(variable, prototype, body):

                def call(argument: Value) -> Value:
                    return self.evaluate(body, scope.new_child({variable: argument}))

                return Function(call, self.evaluate(prototype, scope))
            case syntax.Apply(function, argument):
                return self._apply(self.evaluate(function, scope), self.evaluate(argument, scope))
            case syntax.Let(definitions, body):
                inner = scope.new_child()
                inner.update({name: _Definition(each, inner) for name, each in definitions})
                return self.evaluate(body, inner)
            case syntax.Paint(inner_term, color):
                return values.with_sounds(
                    self.evaluate(inner_term, scope), partial(replace, color=color)
                )
            case syntax.Operation(operand, by):
                amount = self.evaluate(by, scope)
                # A beginning of no length is not evaluated, which lets a recursion end.
                if isinstance(term, syntax.Begin) and _length_of(amount) <= 0:
                    return values.sequence()
                return self._operate(term, self.evaluate(operand, scope), amount)
        raise TermError(f"{term!r} is not a term")

    def _operate(self, operation: syntax.Operation, value: Value, by: Value) -> Value:
        if isinstance(operation, syntax.Xpd):
            return _stretched(value, by, operation.inverse)
        if isinstance(operation, syntax.Shift):
            if isinstance(operation, syntax.Tr) and not isinstance(by, Fraction):
                by = Fraction(next((p.pitch.midi - 60 for p in self._sounds(by)), 0))
            return _shifted(operation, value, by)
        music = values.music(value)
        if isinstance(operation, syntax.Pick):
            chord, rank = sorted(self._sounds(music), key=lambda s: s.pitch.midi), _whole(by)
            return Piece(music.duration, chord[rank - 1] if 0 < rank <= len(chord) else None)
        if isinstance(operation, syntax.Begin):
            return values.cut(music, ZERO, _length_of(by))
        return values.cut(music, _length_of(by), music.duration)

    def _look_up(self, name: str, scope: _Scope) -> Value:
        if name not in scope:
            raise TermError(f"{name} is not defined")
        found = scope[name]
        if not isinstance(found, _Definition):
            return found
        if found.value is None:
            if found.is_being_evaluated:
                raise TermError(f"{name} is defined by itself, and never ends")
            found.is_being_evaluated = True
            found.value = _named(self.evaluate(found.term, found.scope), name)
        return found.value

    def _apply(self, function: Value, argument: Value) -> Value:
        """Apply abstractions. Of a sequence of them and its argument, the shorter is repeated."""
        if isinstance(function, Fraction):
            raise TermError(f"the number {function} is applied to something; is a comma missing?")
        if not _holds_function(function) and values.size(function):
            raise TermError(
                "music without an abstraction is applied to something; is a comma missing?"
            )
        if isinstance(function, Arrangement) and not function.in_sequence:
            applied = (
                self._apply(c, argument) if _holds_function(c) else c for c in function.children
            )
            return function.like(applied)
        if isinstance(function, Arrangement) and not isinstance(argument, Fraction):
            length = max(function.duration, argument.duration)
            function, argument = _filling(function, length), _filling(argument, length)
        return self._apply_in_time(function, argument)

    def _apply_in_time(self, function: Music, argument: Value) -> Value:
        if isinstance(function, Function):
            return self._call(function, argument)
        if isinstance(function, Piece):
            return function
        parts = [argument] * len(function.children)
        if function.in_sequence and not isinstance(argument, Fraction):
            parts = [values.cut(argument, *span) for span in pairwise(function.onsets)]
        self._spend(sum(map(values.size, parts)))
        return function.like(map(self._apply_in_time, function.children, parts))

    def _call(self, function: Function, argument: Value) -> Value:
        result: Value = function.call(argument)
        if isinstance(result, Function):
            return replace(result, name=result.name or function.name)
        self._spend(values.size(result) + values.size(argument))
        if _outline(result) != _outline(argument):
            # Cut notes rejoin if only accented or coloured; new music is struck anew.
            result = values.mapped(result, lambda piece: Piece(piece.duration, piece.sound))
        return values.with_sounds(result, partial(_made_by, function.name))

    def _sounds(self, value: Value) -> list[Sound]:
        self._spend(values.size(value))
        return _rejoined(
            sorted(values.timed(self.with_prototypes(value)), key=lambda pair: pair[0])
        )

    def _spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > MAX_STEPS:
            raise TermError(f"the term was stopped after {MAX_STEPS:,} steps, the limit")

    @contextmanager
    def _nested(self) -> Iterator[None]:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise TermError(
                f"the term goes more than {MAX_DEPTH} deep, the limit; does it never end?"
            )
        self._spend(1)
        yield
        self._depth -= 1


def _holds_function(value: Value) -> bool:
    if isinstance(value, Arrangement):
        return any(map(_holds_function, value.children))
    return isinstance(value, Function)


def _filling(music: Music, length: Fraction) -> Music:
    """The music repeated until it is `length` long."""
    if not 0 < music.duration < length:
        return music
    rounds = min(math.ceil(length / music.duration), values.MAX_ELEMENTS + 1)
    return values.cut(values.sequence([music] * rounds), ZERO, length)


def _outline(value: Value) -> object:
    """The rhythm and pitches of a value, to tell whether an abstraction has changed them."""
    if isinstance(value, Fraction):
        return value
    return [(onset, p.duration, p.sound and p.sound.pitch) for onset, p in values.timed(value)]


def _named(value: Value, name: str) -> Value:
    if isinstance(value, Function):
        return replace(value, name=value.name or name)
    if isinstance(value, Arrangement):
        return value.like([_named(child, name) for child in value.children])
    return values.with_sounds(value, lambda s: s if s.written_in else replace(s, written_in=name))


def _made_by(name: str, sound: Sound) -> Sound:
    is_news = name and name not in sound.made_by
    return replace(sound, made_by=(*sound.made_by, name)) if is_news else sound


def _stretched(value: Value, by: Value, inverse: bool) -> Value:
    factor = _length_of(by)
    if inverse and not factor:
        raise TermError("there is a division by zero")
    if inverse:
        factor = 1 / factor
    elif not isinstance(by, Fraction) and _length_of(value):
        factor /= _length_of(value)
    if isinstance(value, Fraction):
        return _bounded(value * factor)
    return values.mapped(value, lambda p: replace(p, duration=_length(p.duration * factor)))


def _shifted(operation: syntax.Shift, value: Value, by: Value) -> Value:
    sign = -1 if operation.inverse else 1
    if isinstance(value, Fraction) and isinstance(by, Fraction):
        return _bounded(value + sign * by)
    amount = sign * _whole(by)
    if isinstance(operation, syntax.Accent):
        return values.with_sounds(value, lambda s: replace(s, intensity=s.intensity + amount))
    return values.with_sounds(value, lambda s: replace(s, pitch=_transposed(s.pitch, amount)))


def _transposed(pitch: Pitch, semitones: int) -> Pitch:
    moved = pitch.transpose(semitones)
    return moved if -8 <= moved.fifths <= 12 else Pitch.from_midi(moved.midi)


def _length_of(value: Value) -> Fraction:
    return value if isinstance(value, Fraction) else value.duration


def _length(length: Fraction) -> Fraction:
    if length < 0:
        raise TermError("a length is negative")
    return _bounded(Fraction(length))


def _bounded(number: Fraction) -> Fraction:
    if abs(number.numerator) > _LARGEST or number.denominator > _LARGEST:
        raise TermError(
            f"a number or a length has more than {len(str(_LARGEST)) - 1} digits, the limit"
        )
    return number


def _whole(value: Value) -> int:
    if not isinstance(value, Fraction) or value.denominator != 1:
        raise TermError("transposing, accenting and picking need a whole number")
    return int(value)


def _rejoined(pieces: list[tuple[Fraction, Piece]]) -> list[Sound]:
    """The sounds of timed pieces, with the halves of each cut note joined again."""
    sounds: list[Sound] = []
    open_ends: dict[tuple[Fraction, int], int] = {}
    for onset, piece in pieces:
        assert piece.sound
        midi = piece.sound.pitch.midi
        index = open_ends.pop((onset, midi), None) if piece.held_over else None
        if index is None:
            index = len(sounds)
            sounds.append(replace(piece.sound, onset=onset, duration=piece.duration))
        else:
            sounds[index] = replace(sounds[index], duration=sounds[index].duration + piece.duration)
        if piece.goes_on:
            open_ends[onset + piece.duration, midi] = index
    return sounds
