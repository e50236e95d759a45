"""What can be chosen about a printed score. The dialog and the command line are made from this."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from typing import Literal

from cesura.errors import CesuraError
from cesura.framework import parameter
from cesura.music import Music, Score

PAGE_SIZES = {
    "A4": (210.0, 297.0),
    "Letter": (215.9, 279.4),
    "A5": (148.0, 210.0),
    "B5": (176.0, 250.0),
    "A3": (297.0, 420.0),
    "Legal": (215.9, 355.6),
}
_SMALLEST_AREA, _LARGEST_PAGE = 40, 2000
_DASH = re.compile(r"\s*(?:[-–—:]|\.\.)\s*")


@dataclass(frozen=True)
class PrintOptions:
    """Lengths are in millimetres."""

    bars: str = parameter("", help="such as 9-16, or 9- to the end; seconds in a performance")
    hide_parts: tuple[str, ...] = parameter((), help="parts to leave out, by name or number from 1")
    page: str = parameter("A4", help=f"{', '.join(PAGE_SIZES)}, or millimetres such as 120x190")
    landscape: bool = parameter(False, help="turn the page")
    margin: float = parameter(15.0, minimum=0, maximum=100, help="in millimetres")
    staff_size: float | None = parameter(
        None, minimum=2, maximum=20, help="in millimetres; by default 6.5, or less for many staves"
    )
    spacing: float = parameter(
        1.0, label="Note spacing", minimum=0.5, maximum=4, help="above 1, more room for labels"
    )
    paging: Literal["auto", "pages", "continuous"] = parameter(
        "auto", help="whole pages, or one picture as tall as the music"
    )
    title: bool = parameter(True, help="print the title and the composer")
    legend: bool = parameter(True, help="say at the end what the colours stand for")
    page_numbers: bool = parameter(True, help="number the pages after the first")
    greyscale: bool = parameter(False, help="tell segments apart without colour")
    fonts: Literal["embedded", "outlined"] = parameter(
        "embedded", help="outlined text needs no font, but cannot be searched for in a PDF"
    )
    dpi: int = parameter(200, label="Resolution", minimum=30, maximum=2400, help="of a PNG")
    style: Literal["screen", "journal", "worksheet"] = parameter(
        "screen", help="as on screen; black on white for a journal; or with blanks to fill in"
    )
    answers: bool = parameter(True, label="Answer key", help="follow a worksheet with its answers")
    diagram: bool = parameter(
        False, label="Diagram without staves", help="the whole movement on one line"
    )
    reduced: bool | None = parameter(
        None, label="On two staves", help="reduce to two staves; by default as in the project"
    )
    hide_empty_staves: bool | None = parameter(
        None, help="leave out staves that rest; by default as in the project"
    )

    def check(self, music: Music) -> None:
        """Raise a `CesuraError` if these options make no sense for `music`."""
        self.page_size()
        self.bar_range(music)
        self.hidden_parts(music)

    def page_size(self) -> tuple[float, float]:
        """
        >>> PrintOptions(page="120 x 190 mm", landscape=True).page_size()
        (190.0, 120.0)
        """
        name = self.page.strip().lower().replace(",", ".")
        size = {key.lower(): size for key, size in PAGE_SIZES.items()}.get(name)
        if given := re.fullmatch(r"(\d+\.?\d*) *[x×] *(\d+\.?\d*) *(?:mm)?", name):
            size = float(given[1]), float(given[2])
        if not size:
            known = ", ".join(PAGE_SIZES)
            raise CesuraError(f"the page must be one of {known} or like 120x190, not {self.page!r}")
        if max(size) > _LARGEST_PAGE:
            raise CesuraError(f"a page can be at most {_LARGEST_PAGE} mm long")
        if min(size) - 2 * self.margin < _SMALLEST_AREA:
            raise CesuraError(f"the page and its margin leave less than {_SMALLEST_AREA} mm")
        return (max(size), min(size)) if self.landscape else size

    def bar_range(self, music: Music) -> range | None:
        """Indices of measures, or seconds of a performance. `None` is all."""
        if not self.bars.strip():
            return None
        ends = _DASH.split(self.bars.strip())
        if len(ends) > 2:
            raise CesuraError(f"bars must be like 9-16, not {self.bars!r}")
        if isinstance(music, Score):
            chosen = _measures(music, ends[0], ends[-1])
        else:
            chosen = _seconds(music, ends[0], ends[-1])
        if not chosen:
            raise CesuraError(f"the range {self.bars} ends before it begins")
        return chosen

    def hidden_parts(self, music: Music) -> frozenset[int]:
        hidden: set[int] = set()
        for name in (str(name).casefold() for name in self.hide_parts):
            parts = enumerate(music.parts)
            found = {i for i, part in parts if name in (part.name.casefold(), str(i + 1))}
            if not found:
                known = ", ".join(part.name or str(i) for i, part in enumerate(music.parts, 1))
                raise CesuraError(f"there is no part {name!r}; the parts are {known}")
            hidden |= found
        if len(hidden) == len(music.parts):
            raise CesuraError("at least one part must be shown")
        return frozenset(hidden)


def _measures(score: Score, first: str, last: str) -> range:
    """A bar that is split at a repeat is taken whole, and so is the upbeat to bar 1."""

    def indices(label: str) -> list[int]:
        found = [
            index
            for index, measure in enumerate(score.measures)
            if label in ("", measure.label, str(measure.number))
        ]
        if not found:
            numbers = [measure.number for measure in score.measures] or [0]
            known = f"{min(numbers)} to {max(numbers)}"
            raise CesuraError(f"there is no bar {label}; the bars are {known}")
        return found

    start = indices(first)[0]
    ends = {index for index in indices(last) if index >= start}
    stop = min(ends, default=0)
    while stop in ends:
        stop += 1
    return range(0 if start == 1 and score.measures[0].number == 0 else start, stop)


def _seconds(music: Music, first: str, last: str) -> range:
    try:
        start, stop = math.floor(float(first or 0)), math.ceil(float(last or music.end))
    except (ValueError, OverflowError):
        raise CesuraError("a part of a performance is given in seconds, like 10-25") from None
    if start >= music.end:
        raise CesuraError(f"the performance ends at {music.describe(music.end)}")
    return range(start, stop + (first == last and start == stop))
