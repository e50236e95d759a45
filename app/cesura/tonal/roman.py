"""Roman numerals as RomanText writes them."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import lru_cache

from cesura.errors import ParseError
from cesura.tonal.chord import NO_CHORD, ChordLabel
from cesura.tonal.figures import Figure, realize
from cesura.tonal.key import Key
from cesura.tonal.naming import candidate_figures
from cesura.tonal.spelling import SHARP, plain_signs

_FIGURE = r"[#b-]*(?:1[135]|[1-9])"
_BRACKET = r"(?:add|no)?[#b-]*(?:1[0-5]|[1-9])"
_ROMAN = re.compile(
    r"(?P<accidental>#*|[b-]*)"
    r"(?P<numeral>It|Ger|Fr|Sw|Cad|NC|N|VI{0,2}|I[VI]?I?|vi{0,2}|i[vi]?i?)"
    r"(?P<sign>(?:/o|[oø+])?(?:maj|M|d|m)?)"
    rf"(?P<figures>(?:/?{_FIGURE})*\+?)"
    rf"(?P<brackets>(?:\[(?:{_BRACKET} ?)+\])*)"
    r"(?:/(?P<target>[#b-]*[A-Ziv].*))?"
)
_LONGEST = 80


@dataclass(frozen=True, slots=True)
class Roman(Figure):
    """A figure in its parts, as they are printed. `str` gives RomanText.

    `numeral` is `I` to `vii`, `It`, `Ger`, `Fr`, `Sw`, `N`, `Cad`, or `NC` for no chord. `sign` is
    `o`, `ø` or `+`, then `M` or `d` for a major or a dominant seventh. `figures` stack from the
    top down.

    >>> roman = Roman.parse("vii/o6/5[no3]/V")
    >>> roman.numeral, roman.sign, roman.figures, roman.brackets, str(roman.target)
    ('vii', 'ø', ('6', '5'), ('no3',), 'V')
    """

    target: Roman | None = None

    @staticmethod
    @lru_cache(maxsize=4096)
    def parse(text: str) -> Roman:
        """Raises `ParseError`, which points at the first character that does not belong."""
        plain = plain_signs(text)
        match = _ROMAN.match(plain[:_LONGEST])
        if not match or match.end() < len(plain) or match["numeral"].upper() == "IVI":
            cause = f"{text!r} is not a Roman numeral such as V7, ii6 or viio7/V"
            raise ParseError(cause, text, match.end() if match else 0)
        try:
            target = Roman.parse(match["target"]) if match["target"] else None
        except ParseError as error:
            raise ParseError(error.cause, text, match.start("target") + error.position) from None
        return Roman(
            match["numeral"],
            match["accidental"].replace("-", "b"),
            match["sign"].replace("/o", "ø").replace("maj", "M").replace("m", ""),
            tuple(re.findall(_FIGURE, match["figures"].replace("-", "b"))),
            tuple(re.findall(_BRACKET, match["brackets"].replace("-", "b"))),
            target,
        )

    @staticmethod
    @lru_cache(maxsize=8192)
    def of(chord: ChordLabel, key: Key, following: ChordLabel | None = None) -> Roman:
        """The numeral that a textbook gives. It leaves out a bass that no figure can express.

        The `following` chord decides what is open: a cadential six-four, an applied triad.

        >>> six_four, key = ChordLabel.parse("C/G"), Key.parse("C")
        >>> str(Roman.of(six_four, key)), str(Roman.of(six_four, key, ChordLabel.parse("G7")))
        ('I64', 'Cad64')
        """
        if chord.root is None:
            return Roman("NC")
        romans = [Roman.parse(figure) for figure in candidate_figures(chord, key, following)]
        wanted = set(chord.tones)
        return next((r for r in romans if set(r.chord(key).tones) == wanted), romans[-1])

    def chord(self, key: Key) -> ChordLabel:
        """The chord that the figure means in `key`.

        In minor, a minor or diminished chord on degree 6 or 7 stands on the raised degree, and a
        major one on the natural degree; an accidental that says the same is only a reminder.
        """
        if self.numeral == "NC":
            return NO_CHORD
        return realize(self, self.target.tonicized(key) if self.target else key)

    def tonicized(self, key: Key) -> Key:
        """The key whose tonic is this chord of `key`: what `/ii` refers to."""
        chord = self.chord(key)
        if chord.root is None:
            return key
        return Key(chord.root, chord.root + 4 - SHARP in chord.tones)

    def __str__(self) -> str:
        brackets = "".join(f"[{bracket}]" for bracket in self.brackets)
        target = f"/{self.target}" if self.target else ""
        return (
            f"{self.accidental}{self.numeral}{self.sign}{''.join(self.figures)}{brackets}{target}"
        )
