"""Typed expressions, built as the parser goes. Each holds the function that evaluates it."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from cesura.errors import ParseError
from cesura.music import Interval, Note, Pitch
from cesura.query.fields import TABLE, Getter, Kind
from cesura.query.scope import Scope
from cesura.tonal import Key

COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_ARITHMETIC: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda a, b: Fraction(a) / Fraction(b) if b else None,
    "%": lambda a, b: a % b if b else None,
}


class Mistake(Exception):
    """The query makes no sense at `position`."""

    def __init__(self, cause: str, position: int) -> None:
        self.cause, self.position = cause, position


@dataclass(frozen=True)
class Expression:
    """A part of a query, with the kind of its value and the function that works that out.

    `fields` are all that it reads, and `parts` the names that it compares `part` with. A constant
    has its value in `literal`. A bare field has its name in `field`, and in `path` the steps of
    `previous` and `next` before it.
    """

    kind: Kind
    position: int
    evaluate: Getter
    fields: frozenset[str] = frozenset()
    literal: Any = None
    field: str = ""
    path: tuple[str, ...] = ()
    parts: tuple[str, ...] = ()


def constant(kind: Kind, value: Any, position: int) -> Expression:
    return Expression(kind, position, lambda scope, note: value, literal=value)


def read_field(name: str, path: tuple[str, ...], position: int) -> Expression:
    """A field of the note, or of the one that steps of `previous` and `next` lead to."""
    get = TABLE[name].get

    def of_neighbour(scope: Scope, note: Note) -> Any:
        for step in path:
            other = (scope.music.next_note if step == "next" else scope.music.previous_note)(note)
            if other is None:
                return None
            note = other
        return get(scope, note)

    evaluate = of_neighbour if path else get
    return Expression(TABLE[name].kind, position, evaluate, frozenset([name]), None, name, path)


def truth(operand: Expression) -> Expression:
    """Refuse a bare number or pitch where a test is due. A text or list passes if not empty."""
    if operand.kind in (Kind.NUMBER, Kind.PITCH) or isinstance(operand.literal, str):
        raise Mistake(
            f"this is {operand.kind.value}, not a test; compare it, as in beat == 1",
            operand.position,
        )
    return operand


def negation(operand: Expression, position: int) -> Expression:
    test = truth(operand).evaluate
    return Expression(
        Kind.TRUTH, position, lambda s, n: not test(s, n), operand.fields, parts=operand.parts
    )


def junction(word: str, operands: Sequence[Expression], position: int) -> Expression:
    """Tests joined by the `word` `and` or `or`."""
    tests, decisive = [truth(operand).evaluate for operand in operands], word == "or"

    def evaluate(scope: Scope, note: Note) -> bool:
        for test in tests:
            if bool(test(scope, note)) is decisive:
                return decisive
        return not decisive

    fields = frozenset(name for operand in operands for name in operand.fields)
    parts = tuple(name for operand in operands for name in operand.parts)
    return Expression(Kind.TRUTH, position, evaluate, fields, parts=parts)


def arithmetic(sign: str, left: Expression, right: Expression) -> Expression:
    """Exact arithmetic, in which a pitch is its MIDI number."""
    left, right = _number(left), _number(right)
    if sign in "/%" and right.literal == 0:
        raise Mistake("this divides by zero", right.position)
    if left.literal is not None and right.literal is not None:
        return constant(Kind.NUMBER, _ARITHMETIC[sign](left.literal, right.literal), left.position)
    return _binary(Kind.NUMBER, _ARITHMETIC[sign], left, right)


def absolute(operand: Expression, position: int) -> Expression:
    return replace(_mapped(_number(operand), Kind.NUMBER, abs), position=position)


def comparison(sign: str, left: Expression, right: Expression) -> Expression:
    """Two values compared by `sign`. It is false for a note that lacks either of them."""
    ordered = sign not in ("==", "!=")
    for part, name in ((left, right), (right, left)):
        if part.field == "part" and isinstance(name.literal, str) and not ordered:
            return replace(_is_named(part, name.literal, sign == "=="), position=left.position)
    left, right = _adapted(left, right), _adapted(right, left)
    left, right = _respelled(left, right), _respelled(right, left)
    kinds = {left.kind, right.kind}
    if kinds == {Kind.NUMBER, Kind.PITCH} or (ordered and kinds == {Kind.PITCH}):
        left, right = _number(left), _number(right)
    if left.kind != right.kind:
        raise Mistake(f"expected {left.kind.value}, but this is {right.kind.value}", right.position)
    if ordered and left.kind != Kind.NUMBER:
        raise Mistake(f"{sign} compares numbers or pitches, not {left.kind.value}", left.position)
    if "part_name" in (left.field, right.field):
        left, right = (_mapped(side, Kind.TEXT, str.casefold) for side in (left, right))
    return _binary(Kind.TRUTH, COMPARISONS[sign], left, right)


def containment(item: Expression, whole: Expression) -> Expression:
    """`item in whole`, where `whole` is a text (case is ignored) or a field that is a list."""
    whole = _adapted(whole, item)
    if whole.kind not in (Kind.TEXT, Kind.LIST):
        raise Mistake("expected a list such as [1, 3], or text", whole.position)
    if item.kind != Kind.TEXT:
        raise Mistake(f"expected text, but this is {item.kind.value}", item.position)
    if whole.kind == Kind.TEXT:
        item, whole = (_mapped(side, Kind.TEXT, str.casefold) for side in (item, whole))
    return _binary(Kind.TRUTH, lambda part, all_of: part in all_of, item, whole)


def _is_named(part: Expression, name: str, wanted: bool) -> Expression:
    """The test whether a note's part has that name, which several parts may share."""

    def evaluate(scope: Scope, note: Note) -> bool | None:
        named, number = scope.parts_named(name), part.evaluate(scope, note)
        return None if number is None else (number - 1 in named) == wanted

    return Expression(Kind.TRUTH, part.position, evaluate, frozenset(["part_name"]), parts=(name,))


def _binary(
    kind: Kind, function: Callable[[Any, Any], Any], left: Expression, right: Expression
) -> Expression:
    first, second = left.evaluate, right.evaluate

    def evaluate(scope: Scope, note: Note) -> Any:
        a, b = first(scope, note), second(scope, note)
        return None if a is None or b is None else function(a, b)

    fields, parts = left.fields | right.fields, left.parts + right.parts
    return Expression(kind, left.position, evaluate, fields, parts=parts)


def _mapped(operand: Expression, kind: Kind, function: Callable[[Any], Any]) -> Expression:
    def evaluate(scope: Scope, note: Note) -> Any:
        value = operand.evaluate(scope, note)
        return None if value is None else function(value)

    return Expression(kind, operand.position, evaluate, operand.fields)


def _number(operand: Expression) -> Expression:
    if operand.kind == Kind.PITCH:
        return _mapped(operand, Kind.NUMBER, lambda pitch: pitch.midi)
    if operand.kind != Kind.NUMBER:
        raise Mistake(f"expected a number, but this is {operand.kind.value}", operand.position)
    return operand


def _adapted(operand: Expression, other: Expression) -> Expression:
    """The form of a field that can be compared with `other`: a part by number, or by name."""
    if not operand.field or other.kind != Kind.TEXT:
        return operand
    name = TABLE[operand.field].as_text
    if operand.field == "pitch" and not re.search(r"\d", other.literal or ""):
        name = "name"
    return read_field(name, operand.path, operand.position) if name else operand


def _respelled(operand: Expression, other: Expression) -> Expression:
    """Read a text as the field that it is compared with spells it, or say why none could match."""
    text, position = operand.literal, operand.position
    if not isinstance(text, str):
        return operand
    try:
        if other.kind == Kind.PITCH:
            return constant(Kind.PITCH, Pitch.parse(text), position)
        if other.field == "interval_name":
            if str(Interval.parse(text)).startswith("-"):
                raise Mistake("names have no direction; add: and interval < 0", position)
        elif other.field in ("name", "step"):
            if not re.fullmatch(r"[A-Ga-g]([#♯]*|[b♭]*)", text):
                raise Mistake(f'"{text}" is not a note name such as "C#" or "Bb"', position)
            return constant(Kind.TEXT, Pitch.parse(text).name, position)
        elif other.field == "key":
            with suppress(ParseError):
                return constant(Kind.TEXT, str(Key.parse(text)), position)
        elif other.field == "mode":
            return constant(Kind.TEXT, text.lower(), position)
    except ValueError as error:
        raise Mistake(str(error), position) from None
    return operand
