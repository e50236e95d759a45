"""The title and the authors, over the first system."""

import textwrap

from cesura.engraving.graphics.drawing import SPACE, Item, Run, Text

_TITLE_SIZE = 3.1 * SPACE
_AUTHOR_SIZE = 1.9 * SPACE
_MOST_LINES = 3


def heading(title: str, composer: str, poet: str, width: float) -> tuple[list[Item], float]:
    """The lines of text, and the height that they take."""
    items: list[Item] = []
    y = 0.0
    for line in _wrapped(title, _TITLE_SIZE, width):
        items.append(Text(width / 2, y + 0.95 * _TITLE_SIZE, (Run(line, _TITLE_SIZE),), 0.5))
        y += 1.25 * _TITLE_SIZE
    bottom = y
    for name, x, anchor in (poet, 2 * SPACE, 0), (composer, width, 1):
        for row, line in enumerate(_wrapped(name, _AUTHOR_SIZE, 0.48 * width), 1):
            baseline = y + 1.25 * row * _AUTHOR_SIZE
            items.append(Text(x, baseline, (Run(line, _AUTHOR_SIZE),), anchor))
            bottom = max(bottom, baseline)
    return items, float(round(bottom + 2 * SPACE)) if items else 0.0


def _wrapped(text: str, size: float, width: float) -> list[str]:
    letters = max(int(width / (0.46 * size)), 8)
    return textwrap.wrap(text, letters, max_lines=_MOST_LINES, placeholder="…")
