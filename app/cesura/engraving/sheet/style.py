"""From the colours that an analysis names to those of a theme, or of a page in grey."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtGui import QColor

from cesura.framework.colors import INK, MUTED, PALETTE, PAPER

_WITH_ALPHA = re.compile(r"#([0-9a-fA-F]{6})([0-9a-fA-F]{2})")
# The darkest that a colour may be on dark paper, and the lightest that a line may be in grey.
_DARKEST, _LIGHTEST_GREY = 0.3, 0.6
# The palette's colours are about equally light. In grey they get rungs that lie far apart.
_GREYS = dict(zip(PALETTE.values(), (0.0, 0.64, 0.36, 0.76, 0.18, 0.52, 0.7, 0.46), strict=True))


class Style(NamedTuple):
    """The colours that it gives out are shared: copy one before changing it."""

    ink: str = "#000000"
    paper: str = "#ffffff"
    greyscale: bool = False
    black: bool = False

    @property
    def is_dark(self) -> bool:
        return _is_dark(self.paper)

    def color(self, name: str) -> QColor:
        """A name that means nothing gives the ink."""
        if self.black and name != PAPER and not _WITH_ALPHA.fullmatch(name):
            name = INK
        return _resolved(self.ink, self.paper, self.greyscale, name)

    def wash(self, name: str, strength: float = 1.0) -> QColor:
        """A pale tint. It is opaque, so that one laid over another does not turn to mud."""
        return _washed(self, name, strength)


@lru_cache(maxsize=1024)
def _washed(style: Style, name: str, strength: float) -> QColor:
    usual = 0.2 if style.greyscale else 0.17 if style.is_dark else 0.12
    return _mixed(style.color(PAPER), style.color(name), min(max(strength * usual, 0), 0.8))


@lru_cache(maxsize=16)
def _is_dark(color: str) -> bool:
    return QColor(color).lightnessF() < 0.5


@lru_cache(maxsize=2048)
def _resolved(ink: str, paper: str, greyscale: bool, name: str) -> QColor:
    if name == MUTED:
        return _mixed(QColor(paper), QColor(ink), 0.58)
    if name == PAPER:
        return QColor(paper)
    # Qt would read the first two of eight digits as the opacity.
    color = QColor.fromString(_WITH_ALPHA.sub(r"#\2\1", name))
    if name == INK or not color.isValid():
        return QColor(ink)
    if greyscale:
        grey = 0.3 * color.redF() + 0.59 * color.greenF() + 0.11 * color.blueF()
        grey = grey if grey > 0.8 else min(grey, _LIGHTEST_GREY)
        grey = _GREYS.get(color.name(), grey)
        return QColor.fromRgbF(grey, grey, grey, color.alphaF())
    if _is_dark(paper):
        saturation = min(color.hslSaturationF(), 0.85)
        lightness = _DARKEST + (1 - _DARKEST) * color.lightnessF()
        return QColor.fromHslF(color.hslHueF(), saturation, lightness, color.alphaF()).toRgb()
    return color


def _mixed(base: QColor, other: QColor, share: float) -> QColor:
    return QColor.fromRgbF(
        base.redF() + share * (other.redF() - base.redF()),
        base.greenF() + share * (other.greenF() - base.greenF()),
        base.blueF() + share * (other.blueF() - base.blueF()),
    )
