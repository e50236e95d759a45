"""Readings as a textbook prints them."""

from __future__ import annotations

from functools import lru_cache

from cesura import Canvas, Figures, ParseError, colors, key_text, numeral_text, symbol_text
from cesura.tonal import Key, Roman
from cesura_analyses.harmony.reading import Reading

_NUMERAL_SIZE, _SYMBOL_SIZE, _SMALL_SIZE = 15, 12, 11
Run = str | Figures


def draw_reading(
    canvas: Canvas, reading: Reading, *, show: str, new_key: bool, doubtful: bool
) -> None:
    """Write the numeral, the symbol or both under the notes at which the segment starts."""
    if not canvas.is_first:
        return
    rows: list[tuple[tuple[Run, ...], int]] = []
    numerals = bool(reading.roman) and show != "symbols"
    if numerals:
        rows.append((_figure_text(reading.roman), _NUMERAL_SIZE))
    if not numerals or show == "both":
        rows.append(
            ((symbol_text(reading.label),), _SYMBOL_SIZE if numerals else _NUMERAL_SIZE - 1)
        )
    color = colors.DOUBTFUL if doubtful else colors.INK
    left = max(canvas.left + 1, canvas.x(canvas.start) - 5)
    for index, (runs, size) in enumerate(rows):
        top, x = canvas.place(0, size + 4).y, left
        if numerals and new_key and not index and (key := reading.tonality):
            x = canvas.text(f"{key_text(key)}:", x, top, size=size, bold=True).right + 3
        x = canvas.text(runs, x, top, size=size, color=color).right
        if doubtful and not index:
            canvas.text("?", x + 1, top + 3, size=_SMALL_SIZE, color=color, italic=True)


def draw_key_reminder(canvas: Canvas, key: Key) -> None:
    """The key that a system begins in, to the left of its first numeral."""
    text = f"({key_text(key)})"
    canvas.text(text, canvas.left - 4, 9, size=_SYMBOL_SIZE, color=colors.MUTED, anchor="end")


@lru_cache(maxsize=1024)
def _figure_text(figure: str) -> tuple[Run, ...]:
    try:
        return numeral_text(Roman.parse(figure))
    except ParseError:
        return (figure,)
