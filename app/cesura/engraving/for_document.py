"""What a document asks of the engraver, on screen and in print alike."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from cesura.engraving.layout import Layout, Room
from cesura.engraving.own_labels import EVERY_LABEL, OwnLabels
from cesura.engraving.sheet import room_needed
from cesura.engraving.system import System
from cesura.engraving.typesetting.whole_piece import engrave
from cesura.framework import AbstractAnalysis
from cesura.framework.appearance import PrintStyle, ScoreLayout
from cesura.framework.host import Host
from cesura.music import Time


def set_music(
    document: Host,
    analyses: Sequence[AbstractAnalysis],
    layout: Layout,
    notify: Callable[[str], object] = lambda notice: None,
    print_style: PrintStyle = "screen",
) -> Iterator[System]:
    """The systems for print, as the document wants them, with room for these analyses' labels."""
    needed = partial(room_needed, printing=True, print_style=print_style)

    def rooms(start: Time, end: Time) -> list[Room]:
        return [Room(*room) for analysis in analyses for room in needed(analysis, start, end)]

    layout = as_chosen(layout, document, OwnLabels(document.source))
    return engrave(document.source, layout, notify, rooms)


def as_chosen(layout: Layout, document: Host, own_labels: OwnLabels) -> Layout:
    """`layout` with the document's `ScoreLayout`, where it does not say otherwise itself."""
    chosen = document.setting(ScoreLayout)
    hides = layout.hide_empty_staves
    labels = EVERY_LABEL if chosen.hide_own_labels else own_labels.imported(document.analyses)
    return replace(
        layout,
        reduced=chosen.reduced if layout.reduced is None else layout.reduced,
        hide_empty_staves=chosen.hide_empty_staves if hides is None else hides,
        forced_breaks=frozenset(chosen.forced_breaks),
        forbidden_breaks=frozenset(chosen.forbidden_breaks) - frozenset(chosen.forced_breaks),
        hidden_labels=labels,
    )
