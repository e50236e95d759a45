"""Terms, and their text, which parses back.

A constructor only records an operation; nothing is computed until a term is played.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from cesura.music import Pitch

USUAL_INTENSITY = 80


class Term:
    """The base class of all terms.

    `+`, `-`, `*`, `/` and calling build further terms, as they do in the text of a term. `str`
    gives that text, which `parse` reads back.
    """

    def __add__(self, by: Operand) -> Tr:
        return Tr(self, as_term(by))

    def __sub__(self, by: Operand) -> Tr:
        return Tr(self, as_term(by), inverse=True)

    def __mul__(self, by: Operand) -> Xpd:
        return Xpd(self, as_term(by))

    def __truediv__(self, by: Operand) -> Xpd:
        return Xpd(self, as_term(by), inverse=True)

    def __call__(self, argument: Operand) -> Apply:
        return Apply(self, as_term(argument))

    def __str__(self) -> str:
        if isinstance(self, Let):
            lines = [f"{name} := {_text(value)}" for name, value in self.definitions]
            return "\n".join([*lines, _text(self.body)])
        return _text(self)


Operand = Term | int | Fraction


def as_term(value: Operand) -> Term:
    return value if isinstance(value, Term) else Number(Fraction(value))


@dataclass(frozen=True)
class Number(Term):
    """A number, such as the semitones of a transposition or the factor of a stretch."""

    value: Fraction


@dataclass(frozen=True)
class Tone(Term):
    """A note. Its `duration` is in whole notes, and its `intensity` is a MIDI velocity."""

    pitch: Pitch
    duration: Fraction = Fraction(1)
    intensity: int = USUAL_INTENSITY
    color: str = ""


@dataclass(frozen=True)
class Silence(Term):
    """A rest, written `_`. Its `duration` is in whole notes."""

    duration: Fraction = Fraction(1)


@dataclass(frozen=True, init=False)
class Group(Term):
    """Several `terms` taken together."""

    terms: tuple[Term, ...]

    def __init__(self, *terms: Term) -> None:
        object.__setattr__(self, "terms", terms)


class Seq(Group):
    """Terms played one after another: `[C, D]`."""


class Mix(Group):
    """Terms played all at once: `{C, E}`."""


@dataclass(frozen=True)
class Operation(Term):
    """A `term` that is changed `by` a number or another term."""

    term: Term
    by: Any

    def __post_init__(self) -> None:
        object.__setattr__(self, "by", as_term(self.by))


class Begin(Operation):
    """The beginning of a term: as much of it as `by` is long."""


class Rem(Operation):
    """What remains of the term after as much as `by` is long."""


class Pick(Operation):
    """One note of a chord, counted upwards from 1."""


@dataclass(frozen=True)
class Shift(Operation):
    """An operation that `inverse` turns round: `-` for `+`, `/` for `*`, `<` for `>`."""

    inverse: bool = False


class Tr(Shift):
    """A term transposed by a number of semitones, or by as far as a note is above middle C."""


class Xpd(Shift):
    """A term stretched by a number, or to the length of some music."""


class Accent(Shift):
    """A term made louder by a number."""


@dataclass(frozen=True)
class Paint(Term):
    """A term with its notes in a colour: `[C, E]@red`."""

    term: Term
    color: str


@dataclass(frozen=True)
class Var(Term):
    """The variable of an abstraction, or the name of a definition."""

    name: str


@dataclass(frozen=True)
class Lambda(Term):
    """An abstraction. Until it is applied, the `variable` in its `body` is its `prototype`."""

    variable: str
    prototype: Term
    body: Term


@dataclass(frozen=True)
class Apply(Term):
    """An abstraction, or music that holds some, applied to an `argument`: `up D`."""

    function: Term
    argument: Term


@dataclass(frozen=True)
class Let(Term):
    """Named definitions, which may use one another and themselves, and the term that they serve."""

    definitions: tuple[tuple[str, Term], ...]
    body: Term


SIGNS: dict[str, tuple[type[Shift], bool]] = {
    "+": (Tr, False),
    "-": (Tr, True),
    "*": (Xpd, False),
    "/": (Xpd, True),
    ">": (Accent, False),
    "<": (Accent, True),
}
CONSTRUCTORS: dict[str, Any] = {
    each.__name__: each for each in (Seq, Mix, Begin, Rem, Pick, Tr, Xpd, Accent)
}
_SIGN_OF = {meaning: sign for sign, meaning in SIGNS.items()}


def _text(term: Term) -> str:
    match term:
        case Number(value):
            return str(value)
        case Tone(pitch, duration, intensity, color):
            name = pitch.step + "#" * pitch.alter + "&" * -pitch.alter
            name += {4: "", -1: "0-12"}.get(pitch.octave, str(pitch.octave))
            louder = intensity - USUAL_INTENSITY
            accent = f">{louder}" if louder > 0 else f"<{-louder}" if louder else ""
            return name + _stretch(duration) + accent + (color and f"@{color}")
        case Silence(duration):
            return "_" + _stretch(duration)
        case Var(name):
            return name
        case Group(terms):
            listed = ", ".join(map(_text, terms))
            return f"[{listed}]" if isinstance(term, Seq) else f"{{{listed}}}"
        case Xpd(inner, Number(value), False) if value > 0:
            return _operand(inner) + (_stretch(value) or "*1")
        case Shift(inner, by, inverse):
            return f"{_operand(inner)}{_SIGN_OF[type(term), inverse]}{_atom(by)}"
        case Operation(inner, by):
            return f"{type(term).__name__}({_text(inner)}, {_text(by)})"
        case Paint(inner, color):
            return f"{_operand(inner)}@{color}"
        case Lambda(variable, prototype, body):
            text = _text(body)
            # A body that opens with a bracket ends where that bracket closes.
            if text[0] in "[{(λ" and not isinstance(body, Group | Lambda):
                text = f"({text})"
            return f"λ{variable}:{_operand(prototype)}.{text}"
        case Apply(function, argument):
            head = _text(function) if isinstance(function, Apply) else _operand(function)
            return f"{head} {_operand(argument)}"
    return "(" + str(term).replace("\n", "; ") + ")"


def _stretch(factor: Fraction) -> str:
    above, below = Fraction(factor).as_integer_ratio()
    return f"*{above}" * (above != 1) + f"/{below}" * (below != 1)


def _operand(term: Term) -> str:
    text = _text(term)
    loose = isinstance(term, Apply | Lambda) or text[0] == "-"
    return f"({text})" if loose else text


def _atom(term: Term) -> str:
    text = _text(term)
    return text if text.isalnum() or isinstance(term, Var | Group) else f"({text})"
