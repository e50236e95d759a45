"""What is printed, as blocks in order: a heading, the systems or a diagram, a legend, a caption."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from cesura.engraving.for_document import set_music
from cesura.engraving.layout import Layout, Outline
from cesura.engraving.printing.diagram import movement_diagram
from cesura.engraving.printing.legend import draw_legend, legend_entries
from cesura.engraving.printing.options import PrintOptions
from cesura.engraving.printing.page import Block, PrintedPage
from cesura.engraving.printing.texts import draw_heading, draw_paragraphs
from cesura.engraving.sheet import Sheet, annotate, connectors_of, illustrate
from cesura.errors import CesuraError
from cesura.framework import AbstractAnalysis, PageTexts, report_progress
from cesura.framework.appearance import PrintStyle
from cesura.framework.host import Host
from cesura.framework.requests import Message
from cesura.framework.styling import style_of
from cesura.music import Score

Analyses = Sequence[AbstractAnalysis]


@dataclass(frozen=True)
class Content:
    """A `style` is that of the options, but for the answer key of a worksheet."""

    document: Host
    analyses: Analyses
    options: PrintOptions
    texts: PageTexts

    def music(self, style: PrintStyle, page: PrintedPage) -> Iterator[Block]:
        options, texts, width = self.options, self.texts, page.inner_width
        has_own_words = texts.title or texts.composer or texts.instructions
        is_plain = options.style != "worksheet" and not has_own_words
        if not is_plain:
            yield from self._heading(style, width, texts.instructions)
        shown: list[Outline] = []
        bars = options.bar_range(self.document.music)
        for sheet in self.sheets(style, page, bars, heading=options.title and is_plain):
            yield sheet
            shown[1:] = [sheet.system]  # Only the first and the last are kept.
        has_legend = options.legend and style == "screen"
        if has_legend and (entries := legend_entries(self.analyses, shown[0].start, shown[-1].end)):
            yield illustrate(partial(draw_legend, entries), width)
        if texts.caption.strip():
            yield illustrate(partial(draw_paragraphs, texts.caption), width)

    def diagram(self, style: PrintStyle, page: PrintedPage) -> Iterator[Block]:
        music, width = self.document.music, page.inner_width
        start, end = music.start, music.end
        if (bars := self.options.bar_range(music)) and isinstance(music, Score):
            start, end = music.measures[bars[0]].onset, music.measures[bars[-1]].end
        elif bars:
            start, end = bars.start, min(bars.stop, end)
        figure = movement_diagram(music, self.analyses, start, end, named=style == "screen")
        yield from self._heading("journal", width, "")
        yield illustrate(figure.draw, width)
        if caption := self.texts.caption.strip():
            yield illustrate(partial(draw_paragraphs, caption), width)

    def sheets(
        self, style: PrintStyle, page: PrintedPage, bars: range | None, *, heading: bool = False
    ) -> Iterator[Sheet]:
        document, analyses, options = self.document, self.analyses, self.options
        hidden = options.hidden_parts(document.music)
        layout = Layout(
            page.inner_width,
            hidden,
            options.spacing,
            bars,
            heading,
            reduced=options.reduced,
            hide_empty_staves=options.hide_empty_staves,
        )
        if style == "worksheet":
            analyses = [each for each in analyses if style_of(each).worksheet != "hidden"]
        given = (a for a in analyses if style != "worksheet" or style_of(a).worksheet == "given")
        connectors = [c for analysis in given for c in connectors_of(analysis, printing=True)]
        opens = True
        for system in set_music(document, analyses, layout, self._tell, style):
            if bars:
                report_progress(system.bars.start - bars.start, len(bars))
            else:
                report_progress(system.start, document.music.end)
            yield annotate(system, analyses, connectors, opens=opens, print_style=style)
            opens = False
        if opens:
            raise CesuraError("there is no music to draw")

    def _tell(self, text: str) -> None:
        self.document.show(Message(text))

    def _heading(self, style: PrintStyle, width: float, instructions: str) -> Iterator[Block]:
        music, options, texts = self.document.music, self.options, self.texts
        title = composer = ""
        if options.title:
            title = texts.title or music.title
            composer = texts.composer or getattr(music, "composer", "")
        if style == "worksheet":
            instructions = instructions or "Fill in the blanks."
        elif options.style == "worksheet" and not options.diagram:
            title, instructions = f"{title}: answer key" if title else "Answer key", ""
        words = PageTexts(title, composer, "", instructions)
        heading = illustrate(partial(draw_heading, words, name_line=style == "worksheet"), width)
        if heading.height:
            yield heading
