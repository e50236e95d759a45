"""The grammar of queries, loosest binding first: or, and, not, comparisons, + -, * / %."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from difflib import get_close_matches
from fractions import Fraction

from cesura.errors import ParseError
from cesura.music import Pitch
from cesura.query import expressions as build
from cesura.query.expressions import COMPARISONS, Expression, Mistake
from cesura.query.fields import ALIASES, TABLE, Kind
from cesura.query.tokens import Token, tokenize
from cesura.tonal import Key

_DEEPEST = 30
_KEYWORDS = ("and", "or", "not", "in")
_OPENING = re.compile(r"\s*in\s([^:]*):")


def parse(text: str) -> tuple[Key | None, Expression]:
    """The key that the query names, if it does, and its test."""
    opening = _OPENING.match(text)
    key = _key(opening) if opening else None
    parser = _Parser(tokenize(text, opening.end() if opening else 0))
    try:
        test = parser.test()
        if parser.token.kind != "end":
            raise parser.unexpected("and, or, or a comparison", _KEYWORDS)
        return key, build.truth(test)
    except Mistake as mistake:
        raise ParseError(mistake.cause, text, mistake.position) from None


def _key(opening: re.Match[str]) -> Key:
    try:
        return Key.parse(" ".join(opening[1].split()))
    except ParseError:
        cause = "expected a key such as Eb major or c#"
        raise ParseError(cause, opening.string, opening.start(1)) from None


class _Parser:
    def __init__(self, tokens: list[Token]) -> None:
        self._tokens = tokens[::-1]
        self._depth = 0

    @property
    def token(self) -> Token:
        return self._tokens[-1]

    def unexpected(self, wanted: str, words: tuple[str, ...] = ()) -> Mistake:
        token = self.token
        found = "the query ends" if token.kind == "end" else f"found {token.text}"
        return Mistake(f"expected {wanted}, but {found}{_hint(token.text, words)}", token.position)

    def test(self) -> Expression:
        return self._joined("or", lambda: self._joined("and", self._negated))

    def _take(self, *texts: str) -> str:
        return self._tokens.pop().text if self.token.text in texts else ""

    def _expect(self, text: str) -> None:
        if not self._take(text):
            raise self.unexpected(text)

    def _deeper(self) -> None:
        self._depth += 1
        if self._depth > _DEEPEST:
            raise Mistake("the query is nested too deeply", self.token.position)

    def _nested(self, rule: Callable[[], Expression]) -> Expression:
        self._deeper()
        result = rule()
        self._depth -= 1
        return result

    def _joined(self, word: str, rule: Callable[[], Expression]) -> Expression:
        operands = [rule()]
        while self._take(word):
            operands.append(rule())
        first = operands[0]
        return build.junction(word, operands, first.position) if operands[1:] else first

    def _negated(self) -> Expression:
        position = self.token.position
        if self._take("not"):
            return build.negation(self._nested(self._negated), position)
        return self._compared()

    def _compared(self) -> Expression:
        left = self._sum()
        if word := self._take("in", "not"):
            if word == "not":
                self._expect("in")
            return self._membership(left, wanted=word == "in")
        tests = []
        while sign := self._take(*COMPARISONS):
            right = self._sum()
            tests.append(build.comparison(sign, left, right))
            left = right
        if len(tests) > 1:
            return build.junction("and", tests, tests[0].position)
        return tests[0] if tests else left

    def _membership(self, item: Expression, wanted: bool) -> Expression:
        opening = self._take("[", "(")
        if not opening:
            test = build.containment(item, self._sum())
            return test if wanted else build.negation(test, item.position)
        closing = "]" if opening == "[" else ")"
        sign, word = ("==", "or") if wanted else ("!=", "and")
        tests = [build.comparison(sign, item, self._sum())]
        while self._take(",") and self.token.text != closing:
            tests.append(build.comparison(sign, item, self._sum()))
        self._expect(closing)
        return build.junction(word, tests, item.position)

    def _sum(self) -> Expression:
        return self._chain(("+", "-"), lambda: self._chain(("*", "/", "%"), self._signed))

    def _chain(self, signs: tuple[str, ...], rule: Callable[[], Expression]) -> Expression:
        depth, left = self._depth, rule()
        while sign := self._take(*signs):
            self._deeper()  # each operation wraps those before it
            left = build.arithmetic(sign, left, rule())
        self._depth = depth
        return left

    def _signed(self) -> Expression:
        zero = build.constant(Kind.NUMBER, 0, self.token.position)
        if sign := self._take("-", "+"):
            return build.arithmetic(sign, zero, self._nested(self._signed))
        return self._value()

    def _value(self) -> Expression:
        kind, text, position = self.token
        if self._take("("):
            inner = self._nested(self.test)
            self._expect(")")
            return replace(inner, position=position)
        if self._take("abs"):
            self._expect("(")
            inner = self._nested(self._sum)
            self._expect(")")
            return build.absolute(inner, position)
        if self._take("true", "false", "True", "False"):
            return build.constant(Kind.TRUTH, text.lower() == "true", position)
        if kind in ("sign", "end") or text in _KEYWORDS:
            raise self.unexpected("a field, a number or text")
        if kind == "word":
            return self._field()
        self._tokens.pop()
        if kind == "number":
            return build.constant(
                Kind.NUMBER, Fraction(text) if "." in text else int(text), position
            )
        if kind == "pitch" and text[-1].isdigit():
            return build.constant(Kind.PITCH, Pitch.parse(text), position)
        return build.constant(Kind.TEXT, text if kind == "pitch" else text[1:-1], position)

    def _field(self) -> Expression:
        position, path = self.token.position, []
        while step := self._take("previous", "next"):
            self._expect(".")
            path.append(step)
        token = self.token
        name = ALIASES.get(token.text, token.text)
        if token.kind != "word":
            raise self.unexpected("a field")
        if name not in TABLE:
            hint = _hint(name, (*TABLE, *ALIASES, "previous", "next", "abs"))
            hint = hint or f'; if it is text, write "{name}"'
            raise Mistake(f"there is no field {name}{hint}", token.position)
        self._tokens.pop()
        return build.read_field(name, tuple(path), position)


def _hint(word: str, known: tuple[str, ...]) -> str:
    close = get_close_matches(word.lower(), known, n=1, cutoff=0.65)
    return f"; did you mean {close[0]}?" if close else ""
