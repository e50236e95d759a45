"""The discreet title of a lane."""

from cesura.engraving.graphics.drawing import Box
from cesura.engraving.sheet.lettering import LINE_HEIGHT, Lettering
from cesura.engraving.sheet.marks import Label
from cesura.engraving.system import System
from cesura.framework import LaneStyle
from cesura.framework.colors import MUTED

_SIZE, _SMALLEST = 9.5, 7.4
_TOP = 3.0


def lane_title(title: str, system: System, style: LaneStyle) -> tuple[Label, ...]:
    """Under the clefs, on two lines or smaller if need be. If even that fails, it runs on."""
    if not style.name:
        return ()
    # Between staves it keeps off the brace.
    left = system.staves[0].box.left + 3 if style.place.endswith("staff") and system.staves else 0
    room, words = system.left - left - 3, title.split()
    halves = ([" ".join(words[:cut]), " ".join(words[cut:])] for cut in range(1, len(words)))
    lines = [title] if _width([title]) <= room else min(halves, key=_width, default=[title])
    size = _SIZE * min(room / (_width(lines) or 1), 1)
    if size < _SMALLEST:
        lines, size = [title], _SIZE
    labels = []
    for row, line in enumerate(lines):
        lettering = Lettering.of(line, size, False, True).shortened(system.width - left)
        top = _TOP + row * size
        box = Box(left, top, left + lettering.width, top + LINE_HEIGHT * size)
        labels.append(Label(box, None, lettering, MUTED))
    return tuple(labels)


def _width(lines: list[str]) -> float:
    return max(Lettering.of(line, _SIZE, False, True).width for line in lines)
