"""Menu items for how an analysis looks: where its lane stands, its shape, and nudges."""

from __future__ import annotations

from functools import partial
from typing import Any

from cesura import AbstractAnalysis, CesuraError, Document, MenuItem, Score
from cesura.editor.menus.items import SEPARATOR
from cesura.framework.styling import put_back, restyle, style_of

_SHAPES = {
    "Its own drawing": "own",
    "Brackets": "brackets",
    "Bands": "bands",
    "Boxed labels": "boxes",
    "Labels alone": "none",
}
_ON_A_WORKSHEET = {"Blanks to fill in": "blanks", "Given": "given", "Left out": "hidden"}


def style_items(analysis: AbstractAnalysis) -> list[MenuItem]:
    style = style_of(analysis)

    def choice(label: str, **values: Any) -> MenuItem:
        is_so = all(getattr(style, name) == value for name, value in values.items())
        return MenuItem(label, partial(restyle, analysis, **values), checked=is_so)

    def switch(label: str, name: str) -> MenuItem:
        is_on = getattr(style, name)
        return MenuItem(label, partial(restyle, analysis, **{name: not is_on}), checked=is_on)

    def at_staves(place: str) -> list[MenuItem]:
        names = enumerate(_staff_names(analysis), 1)
        return [
            choice(f"{place.capitalize()} {n} ({name})", place=place, staff=n) for n, name in names
        ]

    return [
        choice("Above the system", place="above"),
        choice("Below the system", place="below"),
        MenuItem("Above a staff", children=at_staves("above staff")),
        MenuItem("Below a staff", children=at_staves("below staff")),
        SEPARATOR,
        *(choice(label, shape=shape) for label, shape in _SHAPES.items()),
        SEPARATOR,
        switch("Tint the staves", "tint"),
        switch("Name in the margin", "name"),
        MenuItem(
            "On a worksheet",
            children=[choice(label, worksheet=how) for label, how in _ON_A_WORKSHEET.items()],
        ),
        SEPARATOR,
        MenuItem(
            "Put back all that was nudged",
            partial(put_back, analysis),
            enabled=bool(analysis.state.nudges),
        ),
    ]


def put_back_selected(document: Document) -> None:
    """In whichever analyses the selected segments and relations are."""
    ids = document.selection.segment_ids | document.selection.relation_ids
    nudged = [a for a in document.analyses if any(id in ids for id, _ in a.state.nudges)]
    if not nudged:
        raise CesuraError("Select a segment or an arrow that was nudged first.")
    for analysis in nudged:
        put_back(analysis, ids)


def _staff_names(analysis: AbstractAnalysis) -> list[str]:
    music = analysis.document.music
    if not isinstance(music, Score):
        return ["treble", "bass"]
    return [music.part_name(n) for n, part in enumerate(music.parts) for _ in range(part.staves)]
