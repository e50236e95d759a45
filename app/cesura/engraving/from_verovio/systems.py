"""Engraving a passage as a list of systems."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from itertools import groupby
from typing import Any

from lxml import etree

from cesura.engraving.from_verovio.svg import read_system
from cesura.engraving.graphics import smufl
from cesura.engraving.graphics.drawing import SPACE, Drawing
from cesura.formats.scores.common.passage import Passage
from cesura.formats.scores.mei import passage as mei
from cesura.formats.scores.musicxml import passage as musicxml
from cesura.worker import toolkit
from cesura.worker.serve import Refusal

MARGIN = 2 * SPACE
"""The room on the left for a brace, which Verovio hangs outside the system."""

_UNITS = 18 / SPACE  # Of Verovio's page, to a logical pixel.
_PARSER = etree.XMLParser(resolve_entities=False, remove_comments=True, remove_pis=True)
_OPTIONS = {
    "systemMaxPerPage": 1,
    "pageHeight": 60000,
    "header": "none",
    "footer": "none",
    "condense": "none",
    "systemDivider": "none",
    "breaksSmartSb": 0,
    "minLastJustification": 0.5,
    "lyricSize": 4.0,
    "lyricWordSpace": 1.6,
    "spacingStaff": 10,
    "spacingBraceGroup": 10,
    "spacingBracketGroup": 9,
    "staffLineWidth": 0.2,
    "stemWidth": 0.22,
    "smuflTextFont": "none",
    "svgFormatRaw": True,
    "svgRemoveXlink": True,
    "svgAdditionalAttribute": ["measure@n", "staff@n", "note@sameas"],
    **{f"pageMargin{side}": 0 for side in ("Left", "Right", "Top", "Bottom")},
}
# The spacing that a snippet is stretched from, and the most that Verovio tightens a system to.
_TIGHT, _TIGHTEST = 0.6, 0.8
_WIDEST = 100_000


def warm_up() -> None:
    """Load the code and the fonts now, so that the first real request need not."""
    smufl.exists(0)
    toolkit.instance()


def engrave(passage: Passage) -> list[Drawing]:
    """The systems of the passage, not justified. If it is short and not closed, maybe none."""
    starts = {passage.first, *passage.breaks, *([passage.stop] if passage.closed else [])}
    options = {"breaks": "line"} if passage.only_these_breaks else {}
    verovio, pages = _lay_out(passage, starts, noJustification=True, **options)
    # Even so it would spread each system towards the page's width. On a page that is too narrow
    # for any, it tightens them all by the same share, which wider spacing makes up for.
    verovio.setOptions({"pageWidth": 100, "spacingLinear": _spacing(passage, 1 / _TIGHTEST)})
    return _read(verovio, pages if passage.closed else dict(list(pages.items())[:-1]), passage)


def engrave_line(passage: Passage) -> list[Drawing]:
    """The passage as one system, as near to its width as it can be, if it has one."""
    # A snippet is a fragment, and does not end with a final barline.
    passage = replace(passage, document=passage.document.replace(b">light-heavy<", b">regular<"))
    if passage.width:
        passage = replace(passage, spacing=_TIGHT)
    (natural,) = _read(*_lay_out(passage, (), breaks="none"), passage)
    width = (passage.width - 1 + natural.ink.left) * _UNITS
    if natural.ink.width + SPACE >= passage.width or width > _WIDEST:
        return [natural]
    stretched = _read(*_lay_out(passage, (), pageWidth=int(width), minLastJustification=0), passage)
    return stretched if len(stretched) == 1 else [natural]


def _spacing(passage: Passage, factor: float = 1.0) -> float:
    return min(0.25 * factor * passage.spacing, 1.0)


def _read(verovio: Any, pages: dict[int, list[int]], passage: Passage) -> list[Drawing]:
    drawings = []
    for page, bars in pages.items():
        drawing = read_system(verovio.renderToSVG(page), passage.labels)
        if list(drawing.bars) != bars:
            raise Refusal(f"Verovio cannot draw bar {passage.labels[bars[0]]}")
        drawings.append(drawing)
    return drawings


def _lay_out(
    passage: Passage, starts: Collection[int], **options: Any
) -> tuple[Any, dict[int, list[int]]]:
    """Verovio with the passage loaded, and the bars on each of its one-system pages."""
    root = etree.fromstring(passage.document, _PARSER)
    (mei if passage.format == "mei" else musicxml).cut(root, passage, starts)
    text = etree.tostring(root, encoding="unicode")
    fitting = {
        "breaks": "smart",
        "pageWidth": min(max(round((passage.width - MARGIN - 1) * _UNITS), 100), _WIDEST),
        "spacingLinear": _spacing(passage),
    }
    format = passage.format
    if format == "musicxml" and (keys := musicxml.keys_that_differ(root)):
        # At a change of key, Verovio would give every part the signature of the first.
        root = etree.fromstring(toolkit.convert(text, format, {"breaks": "encoded"}).encode())
        mei.set_keys(root, keys)
        text, format = etree.tostring(root, encoding="unicode"), "mei"
    verovio = toolkit.load(text, format, _OPTIONS | fitting | options)
    bars = range(passage.first, passage.stop)
    around = range(passage.first - 1, passage.stop + 1)
    page_of = {bar: verovio.getPageWithElement(f"cesura-bar-{bar}") for bar in around}
    if lost := [bar for bar in bars if not page_of[bar]]:
        raise Refusal(f"Verovio cannot draw bar {passage.labels[lost[0]]}")
    if "breaks" not in options and any(page_of[bar] == page_of[bar - 1] for bar in starts):
        # Verovio passes over a break when words run past it, unless it has no choice at all.
        chosen = {bar for bar in bars if page_of[bar] != page_of[bar - 1]}
        return _lay_out(passage, chosen.union(starts), **options, breaks="line")
    return verovio, {page: list(group) for page, group in groupby(bars, page_of.__getitem__)}
