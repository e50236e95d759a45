"""The headers `Sixth Minor` and `Seventh Minor`, which say where those degrees stand in minor."""

from __future__ import annotations

from dataclasses import dataclass, replace

from cesura.errors import ParseError
from cesura.tonal import Key, Roman
from cesura.tonal.spelling import SHARP, alteration

_USUAL = "cautionary"
_RULES = {name: name for name in ("flat", "sharp", "quality", _USUAL)} | {"courtesy": _USUAL}


@dataclass(frozen=True)
class MinorDegrees:
    sixth: str = _USUAL
    seventh: str = _USUAL

    def after(self, header: str, value: str) -> MinorDegrees | None:
        """`None` if the value means nothing."""
        degree, harmonic = ("sixth", "flat") if header == "sixthminor" else ("seventh", "sharp")
        rule = (_RULES | {"harmonic": harmonic}).get(value.lower())
        return replace(self, **{degree: rule}) if rule else None

    def usual_figure(self, figure: str, key: Key) -> str:
        """The figure that means the same without the headers.

        >>> MinorDegrees(sixth="flat").usual_figure("V/vi", Key.parse("c"))
        'V/bvi'
        """
        if self == MinorDegrees():
            return figure
        try:
            roman = Roman.parse(figure)
        except ParseError:
            return figure
        usual = self._usual(roman, key)
        return figure if usual == roman else str(usual)

    def _usual(self, roman: Roman, key: Key) -> Roman:
        if roman.target:
            target = self._usual(roman.target, key)
            return replace(
                self._usual(replace(roman, target=None), target.tonicized(key)), target=target
            )
        degree, rule = {"VI": (6, self.sixth), "VII": (7, self.seventh)}.get(
            roman.numeral.upper(), (0, _USUAL)
        )
        if rule == _USUAL or not key.minor:
            return roman
        by_quality = replace(roman, accidental="").chord(key).root != key.degree(degree)
        is_raised = rule == "sharp" or (rule == "quality" and by_quality)
        root = key.degree(degree) + SHARP * (is_raised + alteration(roman.accidental))
        options = (replace(roman, accidental=sign) for sign in ("", "b", "#", "bb", "##", "bbb"))
        return next((each for each in options if each.chord(key).root == root), roman)
