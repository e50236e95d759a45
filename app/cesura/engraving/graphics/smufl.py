"""The outlines and measures of music symbols, read from the fonts that come with Verovio."""

import re
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from cesura.engraving.graphics.drawing import Box, Glyph, Step
from cesura.engraving.graphics.path_data import parse_path

EM = 1000
_FONTS = ("Bravura", "Leipzig")  # The later one wins.
_METRICS = re.compile(r'c="(\w+)" x="(\S+)" y="(\S+)" w="(\S+)" h="(\S+)"(?: h-a-x="([^"]+)")?')


@cache
def data_folder() -> Path:
    """Found without importing Verovio, which belongs in the worker."""
    spec = find_spec("verovio")
    assert spec and spec.origin
    return Path(spec.origin).with_name("data")


def exists(code: int) -> bool:
    return code in _metrics()


def advance(code: int, size: float) -> float:
    return _metrics().get(code, _BLANK)[1] * size / EM


def bounds(glyph: Glyph) -> Box:
    left, top, right, bottom = _metrics().get(glyph.code, _BLANK)[0]
    tall = glyph.size / EM
    wide = tall * glyph.stretch
    x, y = glyph.x, glyph.y
    if glyph.angle:  # Only the wiggles of an arpeggio are turned, by a quarter.
        return Box(x + top * tall, y - right * wide, x + bottom * tall, y - left * wide)
    return Box(x + left * wide, y + top * tall, x + right * wide, y + bottom * tall)


@cache
def outline(code: int) -> tuple[Step, ...]:
    """In font units, with y downward."""
    for font in reversed(_FONTS):
        file = data_folder() / font / f"{code:04X}.xml"
        if file.exists():
            paths = re.findall(r'\sd="([^"]*)"', file.read_text(encoding="utf-8"))
            return tuple(step for data in paths for step in parse_path(data, 1, -1))
    return ()


_BLANK = Box(0, 0, 0, 0), 0.0


@cache
def _metrics() -> dict[int, tuple[Box, float]]:
    table = {}
    for font in _FONTS:
        text = (data_folder() / f"{font}.xml").read_text(encoding="utf-8")
        for code, *numbers in _METRICS.findall(text):
            x, y, width, height, step = (float(number or 0) for number in numbers)
            table[int(code, 16)] = Box(x, -y - height, x + width, -y), step
    return table
