"""Keys, chord symbols and numerals as a textbook prints them, ready for `Canvas.text`."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import lru_cache

from cesura.framework.canvas import Figures
from cesura.tonal import ChordLabel, Key, Numeral, Roman

_SIGNS = str.maketrans("b#", "♭♯")
_FIGURE_SIGNS = str.maketrans("b#n", "♭♯♮")
_NAMED_SIXTH = re.compile(r"(It|Fr|Ger|Gr|Sw)\+6(?!\d)")


def key_text(key: Key) -> str:
    """The name of a key with real accidentals.

    >>> key_text(Key.parse("bb"))
    'b♭'
    """
    name = str(key)
    return name[0] + name[1:].translate(_SIGNS)


@lru_cache(maxsize=1024)
def symbol_text(chord: ChordLabel) -> str:
    """A chord symbol with real accidentals."""
    return re.sub(r"(?<=[A-G])[#b]+|[#b]+(?=\d)", lambda m: m[0].translate(_SIGNS), chord.symbol)


def numeral_text(roman: Roman | Numeral) -> tuple[str | Figures, ...]:
    """Runs of text and stacked figures.

    >>> numeral_text(Roman.parse("viio65/bII"))
    ('vii°', Figures(upper='6', lower='5'), '/', '♭II')
    >>> numeral_text(Numeral.parse("V64-53"))
    ('V', Figures(upper='6–5', lower='4–3'))
    """
    if isinstance(roman, Roman):
        return _roman_text(roman)
    numeral, plain = roman, replace(roman.roman, target=None)
    target = ("/", *_roman_text(numeral.roman.target)) if numeral.roman.target else ()
    if numeral.is_common_tone:
        return _roman_text(Roman("CT", sign="o", figures=tuple(numeral.written.lstrip("CTct. o0"))))
    if sixth := _NAMED_SIXTH.match(numeral.written):
        return (sixth[1], Figures("+6"), *target)
    if numeral.figures:
        rows = ["–".join(filter(None, row)).translate(_FIGURE_SIGNS) for row in numeral.voices]
        stack = Figures(", ".join(rows[:-1]), rows[-1]) if rows[1:] else Figures(rows[0])
        return (*_roman_text(replace(plain, figures=())), stack, *target)
    changes = (Figures(f"({numeral.changes.translate(_SIGNS)})"),) if numeral.changes else ()
    return (*_roman_text(plain), *changes, *target)


@lru_cache(maxsize=1024)
def _roman_text(roman: Roman) -> tuple[str | Figures, ...]:
    if roman.numeral == "NC":
        return ("N.C.",)
    figures = [figure.translate(_SIGNS) for figure in roman.figures]
    raised = roman.sign.replace("o", "")
    runs: list[str | Figures] = [
        roman.accidental.translate(_SIGNS) + roman.numeral + "°" * ("o" in roman.sign)
    ]
    if raised:
        runs.append(Figures(raised))
    if figures:
        runs.append(Figures(figures[0], "".join(figures[1:])))
    if roman.brackets:
        runs.append(Figures(f"({','.join(roman.brackets).translate(_SIGNS)})"))
    if roman.target:
        runs += ["/", *numeral_text(roman.target)]
    return tuple(runs)
