"""Composing the pages of a score, a worksheet with its answer key, or a figure."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain

from cesura.engraving.drawing import SPACE
from cesura.engraving.layout import Layout, Outline
from cesura.engraving.printing.diagram import movement_diagram
from cesura.engraving.printing.filling import filled, least_fullness
from cesura.engraving.printing.legend import draw_legend, legend_entries
from cesura.engraving.printing.options import PrintOptions
from cesura.engraving.printing.page import Block, Page, Placed, depth
from cesura.engraving.printing.texts import draw_heading, draw_paragraphs
from cesura.engraving.setting import set_music
from cesura.engraving.sheet import Sheet, Style, annotate, connectors_of, illustrate
from cesura.errors import CesuraError
from cesura.framework import AbstractAnalysis, Figure, PageTexts, ScoreLayout, report_progress
from cesura.framework.appearance import PrintStyle
from cesura.framework.host import Host
from cesura.framework.requests import Message
from cesura.framework.styling import style_of
from cesura.music import Music, Score

Analyses = Sequence[AbstractAnalysis]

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
) -> Iterator[Page]:
    """A few at a time, so that a preview of the first does not wait for the last.

    `texts` stand in for the document's, while the user is still typing them.
    """
    texts = texts or document.setting(PageTexts)
    blank = _blank_page(document, options, len(analyses))
    if blank.width - 2 * blank.margin < _NARROWEST:
        raise CesuraError("the staves are too large for the page")
    blocks = partial(_diagram if options.diagram else _music, document, analyses, options, texts)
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


def excerpt_page(document: Host, analyses: Analyses, options: PrintOptions, bars: range) -> Page:
    """These bars, by index, with no words around them."""
    blank = replace(_blank_page(document, options, len(analyses)), height=math.inf)
    layout = _layout(document, options, blank, bars, False)
    return next(filled(blank, _sheets(document, analyses, layout, options.style))).cropped()


def figure_page(figure: Figure, options: PrintOptions) -> Page:
    drawn = illustrate(figure.draw, figure.width)
    pixel = (options.staff_size or _USUAL_STAFF_SIZE) / (4 * SPACE)
    return Page(drawn.width, drawn.height, 0, pixel, _ink(options), (Placed(drawn, 0),)).cropped()


def _ink(options: PrintOptions) -> Style:
    is_black = options.style != "screen"
    return Style(greyscale=options.greyscale or is_black, black=is_black)


def _blank_page(document: Host, options: PrintOptions, lanes: int) -> Page:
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
    return Page(width / pixel, height / pixel, options.margin / pixel, pixel, _ink(options))


def _best_size(
    blank: Page, blocks: Callable[[Page], Iterator[Block]], options: PrintOptions
) -> tuple[Page, Iterator[Block]]:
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


def _with_staves(page: Page, share: float) -> Page:
    width, height, margin = (side / share for side in (page.width, page.height, page.margin))
    return Page(width, height, margin, page.millimetres * share, page.style)


def _first_pages(
    page: Page, blocks: Callable[[Page], Iterator[Block]]
) -> tuple[list[Block], Iterator[Block]]:
    """Their blocks, and those that are still to come."""
    first, rest = [], blocks(page)
    for block in rest:
        first.append(block)
        if sum(map(depth, first)) > _PAGES_TRIED * page.height:
            break
    return first, rest


def _music(
    document: Host,
    analyses: Analyses,
    options: PrintOptions,
    texts: PageTexts,
    style: PrintStyle,
    page: Page,
) -> Iterator[Block]:
    music, width = document.music, page.width - 2 * page.margin
    is_plain = options.style != "worksheet" and not (texts.title or texts.composer)
    is_plain = is_plain and not texts.instructions
    if not is_plain:
        yield from _heading(music, options, texts, style, width)
    layout = _layout(document, options, page, options.bar_range(music), options.title and is_plain)
    shown: list[Outline] = []
    for sheet in _sheets(document, analyses, layout, style):
        yield sheet
        shown[1:] = [sheet.system]
    has_legend = options.legend and style == "screen"
    if has_legend and (entries := legend_entries(analyses, shown[0].start, shown[-1].end)):
        yield illustrate(partial(draw_legend, entries), width)
    if texts.caption.strip():
        yield illustrate(partial(draw_paragraphs, texts.caption), width)


def _layout(
    document: Host, options: PrintOptions, page: Page, bars: range | None, heading: bool
) -> Layout:
    hidden = options.hidden_parts(document.music)
    layout = Layout(page.width - 2 * page.margin, hidden, options.spacing, bars, heading)
    return replace(layout, reduced=options.reduced, hide_empty_staves=options.hide_empty_staves)


def _sheets(
    document: Host, analyses: Analyses, layout: Layout, style: PrintStyle
) -> Iterator[Sheet]:
    if style == "worksheet":
        analyses = [each for each in analyses if style_of(each).worksheet != "hidden"]
    given = (a for a in analyses if style != "worksheet" or style_of(a).worksheet == "given")
    connectors = [c for analysis in given for c in connectors_of(analysis, printing=True)]
    opens = True
    for system in set_music(document, analyses, layout, lambda t: document.show(Message(t)), style):
        if layout.bars:
            report_progress(system.bars.start - layout.bars.start, len(layout.bars))
        else:
            report_progress(system.start, document.music.end)
        yield annotate(system, analyses, connectors, opens=opens, print_style=style)
        opens = False
    if opens:
        raise CesuraError("there is no music to draw")


def _diagram(
    document: Host,
    analyses: Analyses,
    options: PrintOptions,
    texts: PageTexts,
    style: PrintStyle,
    page: Page,
) -> Iterator[Block]:
    music, width = document.music, page.width - 2 * page.margin
    start, end = music.start, music.end
    if (bars := options.bar_range(music)) and isinstance(music, Score):
        start, end = music.measures[bars[0]].onset, music.measures[bars[-1]].end
    elif bars:
        start, end = bars.start, min(bars.stop, end)
    figure = movement_diagram(music, analyses, start, end, named=style == "screen")
    yield from _heading(music, options, replace(texts, instructions=""), "journal", width)
    yield illustrate(figure.draw, width)
    if caption := texts.caption.strip():
        yield illustrate(partial(draw_paragraphs, caption), width)


def _heading(
    music: Music, options: PrintOptions, texts: PageTexts, style: PrintStyle, width: float
) -> Iterator[Block]:
    title = (texts.title or music.title) * options.title
    composer = (texts.composer or getattr(music, "composer", "")) * options.title
    instructions = texts.instructions
    if style == "worksheet":
        instructions = instructions or "Fill in the blanks."
    elif options.style == "worksheet" and not options.diagram:
        title, instructions = f"{title}: answer key" if title else "Answer key", ""
    words = PageTexts(title, composer, "", instructions)
    heading = illustrate(partial(draw_heading, words, name_line=style == "worksheet"), width)
    if heading.height:
        yield heading
