"""Colours are `#rrggbb`, `#rrggbbaa`, or one of three names that follow the theme."""

import re

INK = "ink"
"""The colour of notes and text."""
MUTED = "muted"
"""A grey, for what matters less."""
PAPER = "paper"
"""The background."""

# Okabe and Ito's set, which readers with any common colour blindness can tell apart.
PALETTE = {
    "Blue": "#0072b2",
    "Orange": "#e69f00",
    "Green": "#009e73",
    "Purple": "#cc79a7",
    "Vermilion": "#d55e00",
    "Sky": "#56b4e9",
    "Yellow": "#c9b800",
    "Grey": "#7f7f7f",
}
"""Eight colours by name."""
CURRENT = PALETTE["Blue"]
"""The colour of the segment to validate next."""
VALIDATED = PALETTE["Green"]
"""The colour of an accepted segment."""
PROPOSED = PALETTE["Grey"]
"""The colour of a proposal."""
DOUBTFUL = PALETTE["Vermilion"]
"""The colour of a proposal with little confidence."""

_CYCLE = tuple(PALETTE.values())[:-1]


def is_valid(color: object) -> bool:
    """Whether a canvas can draw in it."""
    is_hex = isinstance(color, str) and re.fullmatch(r"#([0-9a-fA-F]{2}){3,4}", color)
    return bool(is_hex) or color in (INK, MUTED, PAPER)


def palette_color(index: int) -> str:
    """The palette without its grey, round and round."""
    return _CYCLE[index % len(_CYCLE)]
