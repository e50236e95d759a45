"""Reading the text of a term."""

from __future__ import annotations

import difflib
import re
from fractions import Fraction
from typing import NamedTuple

from cesura.errors import ParseError
from cesura.music import Pitch
from cesura.terms import syntax
from cesura.terms.syntax import Term

MAX_LENGTH = 1_000_000
MAX_NESTING = 60

_NAME = r"[^\W\dλ][\w'’]*"
_TOKEN = re.compile(
    rf"""(?P<blank>[^\S\n]+|%.*)
    |(?P<abstraction>[λ\\]|l(?={_NAME}[^\S\n]*:(?!=)))
    |(?P<note>[A-G](?:\#{{1,2}}|[&b]{{1,2}})?[0-9]?(?![\w'’]))
    |(?P<number>[0-9]{{1,9}}(?![0-9]))
    |(?P<sign>:=|_(?!\w)|[-+*/<>@:.,;\n()\[\]{{}}])
    |(?P<name>{_NAME})""",
    re.VERBOSE,
)
_CLOSING = {"[": "]", "{": "}", "(": ")"}


class _Token(NamedTuple):
    kind: str
    text: str
    position: int


def parse(text: str) -> Term:
    """Read the text of a term. Raises `ParseError`.

    Lines of the form `name := term` may come first. With only such lines, the last is the term.

    >>> print(parse("up := lx:C.[x, x+2]; up D/4"))
    up := λx:C.[x, x+2]
    up D/4
    """
    if len(text) > MAX_LENGTH:
        raise ParseError(f"a term may have {MAX_LENGTH:,} characters", text, MAX_LENGTH)
    return _Parser(text).whole()


def _tokens(text: str) -> list[_Token]:
    tokens, position, depth = [], 0, 0
    while position < len(text):
        match = _TOKEN.match(text, position)
        if not match:
            cause = "this number is too long" if text[position] in "0123456789" else ""
            raise ParseError(cause or f"{text[position]!r} has no meaning here", text, position)
        word, kind = match[0], str(match.lastgroup)
        depth += (word in _CLOSING) - (word in _CLOSING.values())
        if kind != "blank" and not (word == "\n" and depth > 0):
            kind = ";" if word == "\n" else word if kind == "sign" else kind
            tokens.append(_Token(kind, word, position))
        position = match.end()
    return [*tokens, *[_Token("end", "", len(text.rstrip()))] * 2]


class _Parser:
    def __init__(self, text: str) -> None:
        self._text, self._tokens, self._index = text, _tokens(text), 0
        self._depth = 0
        self._unbound: list[_Token] = []
        self._names: set[str] = set()

    def whole(self) -> Term:
        term = self._block()
        if self._next.kind != "end":
            raise self._error(f"{self._next.text!r} is not expected here")
        if self._unbound:
            token = self._unbound[0]
            known = (self._names | set(syntax.CONSTRUCTORS)) - {token.text}
            near = difflib.get_close_matches(token.text, known, 1)
            advice = f"; did you mean {near[0]}?" if near else ""
            raise self._error(f"{token.text} is not defined{advice}", token)
        return term

    def _block(self) -> Term:
        definitions: dict[str, Term] = {}
        body, first_use = None, len(self._unbound)
        while self._skip(";") or self._next.kind not in ("end", ")"):
            if self._next.kind in ("end", ")", ";"):
                continue
            if self._tokens[self._index + 1].kind == ":=":
                name = self._new_name()
                if name.text in definitions:
                    raise self._error(f"{name.text} is defined twice", name)
                self._take()
                definitions[name.text] = self._expression()
            elif body is None:
                body = self._expression()
            else:
                raise self._error("only one term is played: name the others, as in a := [C, D]")
            if self._next.kind not in ("end", ")", ";"):
                raise self._error(f"{self._next.text!r} is not expected here")
        self._bind(first_use, set(definitions))
        if definitions:
            return syntax.Let(tuple(definitions.items()), body or syntax.Var(list(definitions)[-1]))
        if body is None:
            raise self._error("expected a term, such as [C, E, G]/4")
        return body

    def _expression(self) -> Term:
        term, outer = self._shifted(), self._depth
        while self._next.kind in ("note", "number", "name", "abstraction", "_", *_CLOSING):
            self._deepen()
            term = syntax.Apply(term, self._shifted())
        self._depth = outer
        return term

    def _shifted(self) -> Term:
        term, outer = self._atom(), self._depth
        while self._next.kind in (*syntax.SIGNS, "@"):
            self._deepen()
            sign = self._take().kind
            if sign == "@":
                term = syntax.Paint(term, self._expect("name", "the name of a colour").text)
            else:
                kind, inverse = syntax.SIGNS[sign]
                term = kind(term, self._atom(), inverse)
        self._depth = outer
        return term

    def _atom(self) -> Term:
        self._deepen()
        token = self._take()
        term: Term
        match token.kind:
            case "note":
                term = syntax.Tone(Pitch.parse(token.text.replace("&", "b")))
            case "_":
                term = syntax.Silence()
            case "number":
                term = syntax.Number(Fraction(token.text))
            case "-" if self._next.kind == "number":
                term = syntax.Number(-Fraction(self._take().text))
            case "[" | "{":
                term = (syntax.Seq if token.kind == "[" else syntax.Mix)(*self._list(token))
            case "(":
                term = self._block()
                self._close(token)
            case "abstraction":
                term = self._abstraction()
            case "name" if token.text in syntax.CONSTRUCTORS:
                term = self._constructed(token)
            case "name":
                self._unbound.append(token)
                term = syntax.Var(token.text)
            case _:
                raise self._error("expected a note, a name or a bracket", token)
        self._depth -= 1
        return term

    def _list(self, opening: _Token) -> list[Term]:
        terms = [] if self._next.kind == _CLOSING[opening.kind] else [self._expression()]
        while terms and self._skip(","):
            terms.append(self._expression())
        self._close(opening)
        return terms

    def _constructed(self, name: _Token) -> Term:
        kind = syntax.CONSTRUCTORS[name.text]
        arguments = self._list(self._expect("(", f"( after {name.text}"))
        if len(arguments) != 2 and not issubclass(kind, syntax.Group):
            raise self._error(f"{name.text} takes two terms", name)
        term: Term = kind(*arguments)
        return term

    def _abstraction(self) -> Term:
        variable = self._new_name().text
        prototype = self._expression() if self._skip(":") else syntax.Tone(Pitch("C"))
        self._expect(".", "a dot before the body of the abstraction")
        first_use = len(self._unbound)
        closed = self._next.kind in (*_CLOSING, "abstraction")
        body = self._atom() if closed else self._expression()
        self._bind(first_use, {variable})
        return syntax.Lambda(variable, prototype, body)

    def _new_name(self) -> _Token:
        if self._next.kind == "note" or self._next.text in syntax.CONSTRUCTORS:
            raise self._error(f"{self._next.text} means something already; choose another name")
        return self._expect("name", "a name")

    def _bind(self, first_use: int, names: set[str]) -> None:
        self._names |= names
        self._unbound[first_use:] = [t for t in self._unbound[first_use:] if t.text not in names]

    def _close(self, opening: _Token) -> None:
        if self._next.kind in ("end", ":="):
            raise self._error(f"this {opening.text} is never closed", opening)
        self._expect(_CLOSING[opening.kind], f"a comma or {_CLOSING[opening.kind]}")

    def _deepen(self) -> None:
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise self._error(f"terms may be nested {MAX_NESTING} deep")

    @property
    def _next(self) -> _Token:
        return self._tokens[self._index]

    def _take(self) -> _Token:
        token = self._next
        self._index += token.kind != "end"
        return token

    def _skip(self, kind: str) -> bool:
        return self._next.kind == kind and bool(self._take())

    def _expect(self, kind: str, what: str) -> _Token:
        if self._next.kind != kind:
            raise self._error(f"expected {what}")
        return self._take()

    def _error(self, cause: str, token: _Token | None = None) -> ParseError:
        return ParseError(cause, self._text, (token or self._next).position)
