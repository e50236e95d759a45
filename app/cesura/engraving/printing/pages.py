"""Composing the pages of a score, a worksheet with its answer key, or a figure."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain

from cesura.engraving.graphics.drawing import SPACE
from cesura.engraving.printing.content import Analyses, Content
from cesura.engraving.printing.filling import filled, least_fullness
from cesura.engraving.printing.options import PrintOptions
from cesura.engraving.printing.page import Block, Placed, PrintedPage, depth
from cesura.engraving.sheet import Style, illustrate
from cesura.errors import CesuraError
from cesura.framework import Figure, PageTexts, ScoreLayout
from cesura.framework.host import Host

_USUAL_STAFF_SIZE = 6.5
_NARROWEST = 40 * SPACE
# Where the first pages would be less full than this, smaller staves are tried.
_FULL, _SHARES, _PAGES_TRIED = 0.8, (1, 0.92, 0.85, 0.78), 3.5


def score_pages(
    document: Host,
    analyses: Analyses,
    options: PrintOptions,
    format: str,
    texts: PageTexts | None = None,
) -> Iterator[PrintedPage]:
    """A few at a time, so that a preview of the first does not wait for the last.

    `texts` stand in for the document's, while the user is still typing them.
    """
    content = Content(document, analyses, options, texts or document.setting(PageTexts))
    blank = _blank_page(document, options, len(analyses))
    if blank.inner_width < _NARROWEST:
        raise CesuraError("the staves are too large for the page")
    blocks = content.diagram if options.diagram else content.music
    styles = [options.style]
    if options.style == "worksheet" and options.answers and not options.diagram:
        styles.append("journal")
    if options.paging == "continuous":
        whole = chain.from_iterable(blocks(style, blank) for style in styles)
        yield next(filled(replace(blank, height=math.inf), whole)).cropped()
        return
    number = 0
    for style in styles:
        for page in filled(*_best_size(blank, partial(blocks, style), options)):
            number, page = number + 1, replace(page, is_last=page.is_last and style == styles[-1])
            if number > 1:
                yield replace(page, number=number if options.page_numbers else 0)
            elif page.is_last and options.paging == "auto" and format != "pdf":
                yield page.cropped()
            else:
                yield page


def excerpt_page(
    document: Host, analyses: Analyses, options: PrintOptions, bars: range
) -> PrintedPage:
    """These bars, by index, with no words around them."""
    blank = replace(_blank_page(document, options, len(analyses)), height=math.inf)
    content = Content(document, analyses, options, PageTexts())
    return next(filled(blank, content.sheets(options.style, blank, bars))).cropped()


def figure_page(figure: Figure, options: PrintOptions) -> PrintedPage:
    drawn = illustrate(figure.draw, figure.width)
    pixel = (options.staff_size or _USUAL_STAFF_SIZE) / (4 * SPACE)
    return PrintedPage(
        drawn.width, drawn.height, 0, pixel, _ink(options), (Placed(drawn, 0),)
    ).cropped()


def _ink(options: PrintOptions) -> Style:
    is_black = options.style != "screen"
    return Style(greyscale=options.greyscale or is_black, black=is_black)


def _blank_page(document: Host, options: PrintOptions, lanes: int) -> PrintedPage:
    width, height = options.page_size()
    music = document.music
    hidden = options.hidden_parts(music)
    staves = sum(part.staves for index, part in enumerate(music.parts) if index not in hidden)
    if document.setting(ScoreLayout).reduced if options.reduced is None else options.reduced:
        staves = 2
    fitting = (height - 2 * options.margin) / (2.6 * staves + 1.5 * lanes + 2)
    if options.diagram:
        fitting = math.inf
    staff_size = options.staff_size or max(min(_USUAL_STAFF_SIZE, fitting, width / 28), 2)
    pixel = staff_size / (4 * SPACE)
    return PrintedPage(width / pixel, height / pixel, options.margin / pixel, pixel, _ink(options))


def _best_size(
    blank: PrintedPage, blocks: Callable[[PrintedPage], Iterator[Block]], options: PrintOptions
) -> tuple[PrintedPage, Iterator[Block]]:
    """Unless the user has chosen the size of the staves, that which leaves no page much empty."""
    if options.staff_size or options.style == "worksheet":  # Handwriting does not shrink.
        return blank, blocks(blank)
    first, rest = _first_pages(blank, blocks)

    def merit(share: float, some: Sequence[Block]) -> float:
        return min(least_fullness(_with_staves(blank, share), some), _FULL) + share / 10

    # Smaller staves make fewer systems of about the same height, so one more engraving will do.
    is_whole = sum(map(depth, first)) <= _PAGES_TRIED * blank.height
    likely = {s: merit(s, first[: round(s * len(first))] if is_whole else first) for s in _SHARES}
    if (share := max(likely, key=likely.__getitem__)) < 1:
        smaller = _with_staves(blank, share)
        others, more = _first_pages(smaller, blocks)
        if merit(share, others) > likely[1]:
            return smaller, chain(others, more)
    return blank, chain(first, rest)


def _with_staves(page: PrintedPage, share: float) -> PrintedPage:
    width, height, margin = (side / share for side in (page.width, page.height, page.margin))
    return PrintedPage(width, height, margin, page.millimetres * share, page.style)


def _first_pages(
    page: PrintedPage, blocks: Callable[[PrintedPage], Iterator[Block]]
) -> tuple[list[Block], Iterator[Block]]:
    """Their blocks, and those that are still to come."""
    first, rest = [], blocks(page)
    for block in rest:
        first.append(block)
        if sum(map(depth, first)) > _PAGES_TRIED * page.height:
            break
    return first, rest
