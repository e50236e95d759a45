"""Text in the bundled fonts, the same on every screen, page and machine.

Verovio leaves room for Times, whose measures Liberation Serif shares. Music symbols within
text are drawn as outlines, so they do not depend on which font formats the platform can load.
"""

from __future__ import annotations

import base64
import re
import threading
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, lru_cache
from typing import Literal

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QFontMetricsF, QPainter, QTextLayout

import cesura_resources
from cesura.engraving.application import ensure_application
from cesura.engraving.graphics import smufl
from cesura.engraving.graphics.drawing import Glyph
from cesura.engraving.graphics.glyphs import draw_glyph

__all__ = ["FAMILY", "draw_text", "font", "register_fonts", "text_width"]

FAMILY = "Liberation Serif"
MUSIC_FAMILY = "Leipzig"

# Qt's sizes are whole pixels. Text is set at this size and scaled, so that any size is exact.
_REFERENCE = 64
# Each sign's glyph, with its size and its height above the baseline as shares of the text's size.
_SIGNS = {
    "♭": (0xE260, 1.38, 0.23),
    "♮": (0xE261, 1.38, 0.36),
    "♯": (0xE262, 1.38, 0.36),
    "𝄪": (0xE263, 1.38, 0.34),
    "𝄫": (0xE264, 1.38, 0.23),
    "\U0001d15d": (0xECA2, 1.1, 0.0),
    "\U0001d15e": (0xECA3, 1.1, 0.0),
    "\U0001d157\U0001d165": (0xECA3, 1.1, 0.0),  # The half note again, as a head and a stem.
    "♩": (0xECA5, 1.1, 0.0),
    "♪": (0xECA7, 1.1, 0.0),
    "\U0001d161": (0xECA9, 1.1, 0.0),
    "\U0001d158\U0001d165\U0001d16f": (0xECA9, 1.1, 0.0),
}
_SIGN_BEARING = 0.05
_SYMBOL = re.compile(f"({'|'.join(_SIGNS)}|[\ue000-\uf8ff])")
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
_UNSEEN = {"Cc", "Cf", "Cs", "Zl", "Zp", "Zs"}  # Unicode's controls, formatting and spaces.

Lettering = Literal["embedded", "outlined", "outlined over text"]
_lettering: ContextVar[Lettering] = ContextVar("lettering", default="embedded")
_lacking: ContextVar[set[str] | None] = ContextVar("lacking", default=None)


@cache
def register_fonts() -> None:
    """Make the bundled fonts known to Qt. Drawing or measuring text does this by itself."""
    ensure_application()
    for file in sorted(cesura_resources.path("fonts").glob("*.ttf")):
        # Not by name: on Windows, FreeType cannot open a path that is not ASCII.
        QFontDatabase.addApplicationFontFromData(file.read_bytes())
    sheet = (smufl.data_folder() / f"{MUSIC_FAMILY}.css").read_text(encoding="utf-8")
    if data := re.search(r"base64,([^)]*)\)", sheet):
        QFontDatabase.addApplicationFontFromData(base64.b64decode(data[1]))


def font(size: int, bold: bool = False, italic: bool = False) -> QFont:
    """The text font, unhinted, with `size` in pixels."""
    register_fonts()
    result = QFont([FAMILY, MUSIC_FAMILY])
    result.setPixelSize(size)
    result.setBold(bold)
    result.setItalic(italic)
    result.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    result.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)
    result.setFeature(QFont.Tag("liga"), 0)  # A ligature would hide its letters from a search.
    return result


def text_width(text: str, size: float, *, bold: bool = False, italic: bool = False) -> float:
    return size * _unit_width(text, bold, italic)


def draw_text(
    painter: QPainter,
    x: float,
    baseline: float,
    text: str,
    size: float,
    *,
    bold: bool = False,
    italic: bool = False,
    color: QColor | None = None,
) -> None:
    """One line from `x` rightward, in `color` or else that of the painter's pen."""
    ink = painter.pen().color() if color is None else color
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.translate(x, baseline)
    painter.scale(size / _REFERENCE, size / _REFERENCE)
    painter.setFont(_reference_font(bold, italic, threading.get_ident()))
    x, lettering = 0.0, _lettering.get()
    if not text.isascii() and (lacking := _lacking.get()) is not None:
        lacking.update(filter(_is_in_no_font, _SYMBOL.sub("", text)))
    for piece, glyph in _pieces(text):
        if glyph:
            draw_glyph(painter, glyph._replace(x=x + glyph.x), ink)
        elif lettering != "embedded":
            _draw_outlines(painter, x, piece, ink)
        # What is drawn as outlines is there as unseen text too, so that it can be searched for.
        if lettering != "outlined" and (not glyph or piece in "♭♮♯𝄪𝄫"):
            unseen = glyph or lettering == "outlined over text"
            painter.setPen(QColor(Qt.GlobalColor.transparent) if unseen else ink)
            painter.drawText(QPointF(x, 0), piece)
        x += _REFERENCE * _unit_width(piece, bold, italic)
    painter.restore()


@contextmanager
def lettered(lettering: Lettering) -> Iterator[None]:
    """Choose how this thread draws text for the time being."""
    token = _lettering.set(lettering)
    try:
        yield
    finally:
        _lettering.reset(token)


@contextmanager
def noticing_lacks(notify: Callable[[str], object]) -> Iterator[None]:
    """Say afterwards if this thread has drawn characters that no font has."""
    lacking: set[str] = set()
    token = _lacking.set(lacking)
    try:
        yield
    finally:
        _lacking.reset(token)
    if lacking:
        listed = ", ".join(f"{each} (U+{ord(each):04X})" for each in sorted(lacking)[:5])
        more = f" and {len(lacking) - 5} more" * (len(lacking) > 5)
        notify(f"No font on this computer has {listed}{more}. Install one, and export again.")


@cache
def _is_in_no_font(character: str) -> bool:
    if unicodedata.category(character) in _UNSEEN or "VARIATION" in unicodedata.name(character, ""):
        return False
    return not QFontMetricsF(font(_REFERENCE)).inFontUcs4(ord(character))


def _draw_outlines(painter: QPainter, x: float, text: str, ink: QColor) -> None:
    """Letter by letter, so that an SVG can hold each shape once."""
    layout = QTextLayout(text, painter.font())
    layout.beginLayout()
    line = layout.createLine()
    layout.endLayout()
    for run in layout.glyphRuns():
        for index, position in zip(run.glyphIndexes(), run.positions(), strict=True):
            painter.save()
            painter.translate(x + position.x(), position.y() - line.ascent())
            painter.fillPath(run.rawFont().pathForGlyph(index), ink)
            painter.restore()


def _pieces(text: str) -> Iterator[tuple[str, Glyph | None]]:
    """Stretches of ordinary text, and single symbols with their glyphs."""
    for piece in filter(None, _SYMBOL.split(_UNPRINTABLE.sub(" ", text))):
        if piece in _SIGNS:
            code, size, rise = _SIGNS[piece]
            place = _SIGN_BEARING * _REFERENCE, -rise * _REFERENCE
            yield piece, Glyph(code, *place, size * _REFERENCE)
        else:
            yield piece, Glyph(ord(piece), 0, 0, _REFERENCE) if _SYMBOL.match(piece) else None


@lru_cache(maxsize=8192)
def _unit_width(text: str, bold: bool, italic: bool) -> float:
    metrics = QFontMetricsF(_reference_font(bold, italic, threading.get_ident()))
    widths = (
        smufl.advance(glyph.code, glyph.size) + 2 * glyph.x
        if glyph
        else metrics.horizontalAdvance(piece)
        for piece, glyph in _pieces(text)
    )
    return sum(widths) / _REFERENCE


@lru_cache(maxsize=64)
def _reference_font(bold: bool, italic: bool, thread: int) -> QFont:
    """A font remembers the engine that last drew it, and engines belong to one thread."""
    return font(_REFERENCE, bold, italic)
