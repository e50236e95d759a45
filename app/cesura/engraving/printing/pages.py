"""Filling pages with systems and their lanes."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate

from cesura.engraving.blocking import engrave
from cesura.engraving.drawing import SPACE
from cesura.engraving.layout import Layout, Outline
from cesura.engraving.printing.legend import draw_legend, legend_entries
from cesura.engraving.printing.options import PrintOptions
from cesura.engraving.printing.page import Block, Page, Placed, depth
from cesura.engraving.sheet import Illustration, Style, annotate, connectors_of, illustrate
from cesura.errors import CesuraError
from cesura.framework import AbstractAnalysis, Figure, report_progress
from cesura.framework.host import Host
from cesura.framework.requests import Message
from cesura.music import Music

_USUAL_STAFF_SIZE = 6.5
_NARROWEST = 40 * SPACE
_LEAST_GAP, _GREATEST_GAP = 3.5 * SPACE, 9 * SPACE


def score_pages(
    document: Host, analyses: Sequence[AbstractAnalysis], options: PrintOptions, format: str
) -> Iterator[Page]:
    """One at a time, so that a preview of the first does not wait for the last."""
    music = document.music
    blank = _blank_page(options, music, len(analyses))
    width = blank.width - 2 * blank.margin
    if width < _NARROWEST:
        raise CesuraError("the staves are too large for the page")
    hidden, bars = options.hidden_parts(music), options.bar_range(music)
    layout = Layout(width, hidden, options.spacing, bars, options.title)
    blocks = _blocks(document, analyses, layout, options)
    if options.paging == "continuous":
        yield next(_filled(replace(blank, height=math.inf), blocks)).cropped()
        return
    for number, page in enumerate(_filled(blank, blocks), 1):
        if number > 1:
            yield replace(page, number=number if options.page_numbers else 0)
        elif page.is_last and options.paging == "auto" and format != "pdf":
            yield page.cropped()
        else:
            yield page


def figure_page(figure: Figure, options: PrintOptions) -> Page:
    drawn = illustrate(figure.draw, figure.width)
    pixel = (options.staff_size or _USUAL_STAFF_SIZE) / (4 * SPACE)
    style = Style(greyscale=options.greyscale)
    return Page(drawn.width, drawn.height, 0, pixel, style, (Placed(drawn, 0),)).cropped()


def _blank_page(options: PrintOptions, music: Music, lanes: int) -> Page:
    width, height = options.page_size()
    hidden = options.hidden_parts(music)
    staves = sum(part.staves for index, part in enumerate(music.parts) if index not in hidden)
    fitting = (height - 2 * options.margin) / (2.6 * staves + 1.5 * lanes + 2)
    staff_size = options.staff_size or max(min(_USUAL_STAFF_SIZE, fitting, width / 28), 2)
    pixel, style = staff_size / (4 * SPACE), Style(greyscale=options.greyscale)
    return Page(width / pixel, height / pixel, options.margin / pixel, pixel, style)


def _blocks(
    document: Host,
    analyses: Sequence[AbstractAnalysis],
    layout: Layout,
    options: PrintOptions,
) -> Iterator[Block]:
    shown: list[Outline] = []
    connectors = [c for analysis in analyses for c in connectors_of(analysis, printing=True)]
    for system in engrave(document.source, layout, lambda text: document.show(Message(text))):
        if layout.bars:
            report_progress(system.bars.start - layout.bars.start, len(layout.bars))
        else:
            report_progress(system.start, document.music.end)
        yield annotate(system, analyses, connectors, opens=not shown)
        shown[1:] = [system]
    if not shown:
        raise CesuraError("there is no music to draw")
    entries = legend_entries(analyses, shown[0].start, shown[-1].end) if options.legend else []
    if entries:
        yield illustrate(partial(draw_legend, entries), layout.width)


def _filled(blank: Page, blocks: Iterable[Block]) -> Iterator[Page]:
    room = blank.height - 2 * blank.margin
    waiting: list[Block] = []
    for block in blocks:
        # The legend never stands alone: its page shrinks a little, or a system goes with it.
        is_legend = isinstance(block, Illustration)
        overflows = _height([*waiting, block], _LEAST_GAP) > room * (1.1 if is_legend else 1)
        if overflows and (full := waiting[: len(waiting) - is_legend]):
            gap = (room - _height(full, 0)) / max(len(full) - 1, 1)
            placed = _stacked(full, min(max(gap, _LEAST_GAP), _GREATEST_GAP), room)
            yield replace(blank, blocks=placed, is_last=False)
            del waiting[: len(full)]
        waiting.append(block)
    yield replace(blank, blocks=_stacked(waiting, _LEAST_GAP, room))


def _height(blocks: list[Block], gap: float) -> float:
    return sum(map(depth, blocks)) + gap * (len(blocks) - 1)


def _stacked(blocks: list[Block], gap: float, room: float) -> tuple[Placed, ...]:
    scale = min(room / max(_height(blocks, gap), 1), 1)
    tops = accumulate((scale * (depth(block) + gap) for block in blocks), initial=0.0)
    return tuple(Placed(block, y, scale) for block, y in zip(blocks, tops, strict=False))
