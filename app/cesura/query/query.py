"""A parsed query, and running it over music."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

from cesura.errors import CesuraError
from cesura.music import Music, Note, Score
from cesura.music.part_names import parts_named
from cesura.query.expressions import Expression
from cesura.query.fields import needs_score
from cesura.query.parser import parse
from cesura.query.scope import Scope
from cesura.tonal import Key


@dataclass(frozen=True)
class Query:
    """A test on notes. The text is parsed, never executed; a mistake raises `ParseError`.

    It may open with the key in which degrees count, as `in D minor:`. Otherwise each stretch
    between key signatures is taken to be in the key that fits its notes best.

    >>> sorted(Query('name == "C#" and beat in [1, 3]').fields)
    ['beat', 'name']
    """

    text: str
    _test: Expression = field(init=False, repr=False, compare=False)
    _key: Key | None = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        key, test = parse(self.text)
        object.__setattr__(self, "_key", key)
        object.__setattr__(self, "_test", test)

    @property
    def fields(self) -> frozenset[str]:
        """The names of the fields that the query reads."""
        return self._test.fields

    def works_on(self, music: Music) -> bool:
        """Whether `music` has all that the query asks about: a performance has no beats."""
        return isinstance(music, Score) or not any(map(needs_score, self.fields))

    def check(self, music: Music) -> None:
        """Raise `CesuraError` if the query names a part that `music` lacks.

        `select` does not ask, so that one query can serve scores with different parts.
        """
        for name in self._test.parts:
            if not parts_named(music.parts, name):
                known = ", ".join(f'"{music.part_name(i)}"' for i in range(len(music.parts)))
                raise CesuraError(f'There is no part "{name}"; the parts are {known}.')

    def test_for(self, music: Music) -> Callable[[Note], bool]:
        """The query as a function of one note of `music`."""
        if not self.works_on(music):
            missing = " or ".join(sorted(filter(needs_score, self.fields)))
            raise CesuraError(f"A performance has no {missing}: quantize it first.")
        scope, evaluate = Scope(music, self._key), self._test.evaluate
        return lambda note: bool(evaluate(scope, note))

    def select(self, music: Music) -> tuple[Note, ...]:
        """The notes that pass the test, in reading order."""
        return tuple(filter(self.test_for(music), music.notes))

    def __reduce__(self) -> tuple[type[Query], tuple[str]]:
        return Query, (self.text,)

    def __str__(self) -> str:
        return self.text
