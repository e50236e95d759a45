"""Keys, chord symbols and numerals as a textbook prints them, ready for `Canvas.text`."""

from __future__ import annotations

import re
from functools import lru_cache

from cesura.framework.canvas import Figures
from cesura.tonal import ChordLabel, Key, Roman

_SIGNS = str.maketrans("b#", "♭♯")


def key_text(key: Key) -> str:
    """
    >>> key_text(Key.parse("bb"))
    'b♭'
    """
    name = str(key)
    return name[0] + name[1:].translate(_SIGNS)


@lru_cache(maxsize=1024)
def symbol_text(chord: ChordLabel) -> str:
    """A chord symbol with real accidentals."""
    return re.sub(r"(?<=[A-G])[#b]+|[#b]+(?=\d)", lambda m: m[0].translate(_SIGNS), chord.symbol)


def numeral_text(roman: Roman) -> tuple[str | Figures, ...]:
    """Runs of text and stacked figures.

    >>> numeral_text(Roman.parse("viio65/bII"))
    ('vii°', Figures(upper='6', lower='5'), '/', '♭II')
    """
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
