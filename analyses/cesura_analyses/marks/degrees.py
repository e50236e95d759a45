"""Scale degrees as they are typed, `^5` and `^b6`, and as a key gives them."""

from __future__ import annotations

import re

from cesura import CesuraError, Pitch
from cesura.tonal import Key

_DEGREE = re.compile(r"\^?(b{0,2}|#{1,2}|n)\^?([1-9])")
_PLAIN_SIGNS = str.maketrans("♭♯♮", "b#n")


def degree_of(pitch: Pitch, key: Key) -> str:
    """A pitch as a degree of the key. Accidentals count from the major or natural minor scale.

    >>> [degree_of(Pitch.parse(name), Key.parse("c")) for name in ("G4", "Ab4", "B4", "Db5")]
    ['^5', '^6', '^#7', '^b2']
    """
    number = (pitch.fifths - key.tonic) * 4 % 7 + 1
    raised = (pitch.fifths - key.degree(number)) // 7
    return f"^{'#' * raised}{'b' * -raised}{number}"


def split_degrees(text: str) -> list[str]:
    """The degrees in a line, which spaces, commas or their own carets set apart.

    >>> split_degrees("^3^2, b^6 #4")
    ['^3', '^2', 'b^6', '#4']
    """
    return re.sub(r",|(?<=\d)(?=\^)", " ", text).split()


def parse_degree(text: str) -> str:
    """A typed degree in its usual form. The caret may be left out.

    >>> parse_degree("b6"), parse_degree("♯^4")
    ('^b6', '^#4')
    """
    if not (found := _DEGREE.fullmatch(text.strip().translate(_PLAIN_SIGNS))):
        raise CesuraError(f"{text!r} is no scale degree: type a digit, as in 5, b6 or #4.")
    return f"^{found[1]}{found[2]}"
