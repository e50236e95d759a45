"""The annotated score as PDF, SVG and PNG, drawn by the same code as the screen.

None of it needs a display. Any thread may call it, within a `Task` for progress and cancelling.
Keywords are the fields of `PrintOptions`, as values or as text.
"""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from cesura.engraving.printing.options import PrintOptions
from cesura.errors import CesuraError
from cesura.framework import AbstractAnalysis, Figure
from cesura.framework.host import Host
from cesura.framework.parameters import with_changes

__all__ = ["PrintOptions", "notebook_html", "write_figure", "write_pages"]

Analyses = Sequence[AbstractAnalysis]


def write_figure(figure: Figure, format: str, **options: Any) -> bytes:
    """A picture that stands apart from the score, cropped, as `pdf`, `svg` or `png`."""
    chosen = _prepare(options)
    from cesura.engraving.printing.devices import DEVICES
    from cesura.engraving.printing.pages import figure_page

    if format not in DEVICES:
        raise CesuraError(f"a figure can be written as PDF, SVG or PNG, not as {format!r}")
    return DEVICES[format]([figure_page(figure, chosen)], chosen, figure.title)[0]


def notebook_html(document: Host, analyses: Analyses) -> str:
    """The beginning of the annotated score as inline SVG, and a line about what is left out."""
    options = _prepare({"page": "230x900", "margin": 3, "fonts": "outlined"})
    from cesura.engraving.printing.pages import score_pages
    from cesura.engraving.printing.svg import to_svg

    page = next(score_pages(document, analyses, options, "svg"))
    picture = to_svg(page.cropped(), options, document.music.title, inline=True).decode()
    rest = "" if page.is_last else "<p><em>The score goes on. Export it to see it all.</em></p>"
    return f"<div>{picture}{rest}</div>"


def write_pages(format: str, document: Host, analyses: Analyses, **options: Any) -> list[bytes]:
    """The bytes of one `pdf`, or of an `svg` or `png` for each page."""
    chosen = _prepare(options)
    from cesura.engraving.graphics.text import noticing_lacks
    from cesura.engraving.printing.devices import DEVICES
    from cesura.engraving.printing.pages import score_pages

    title = document.music.title or Path(document.source.name).stem
    with noticing_lacks(document.notify):
        return DEVICES[format](score_pages(document, analyses, chosen, format), chosen, title)


def _prepare(options: dict[str, Any]) -> PrintOptions:
    """Check the options, and that Qt can draw here."""
    chosen = with_changes(PrintOptions(), options)
    try:
        from cesura.engraving.application import ensure_application
    except ImportError as error:
        raise CesuraError(
            f"pictures are drawn by Qt, which cannot be loaded ({error}). On Debian and Ubuntu, "
            "install libegl1 libgl1 libglib2.0-0 libfontconfig1 libdbus-1-3 libxkbcommon0"
        ) from error
    ensure_application()
    return chosen
