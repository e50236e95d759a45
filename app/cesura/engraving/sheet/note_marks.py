"""What an analysis asks to have drawn at notes. The sheet finds the places."""

from __future__ import annotations

from typing import Literal, NamedTuple

from cesura.engraving.sheet.lettering import Lettering
from cesura.framework.canvas import Side

Kind = Literal["circle", "parentheses", "text", "box", "bracket"]
"""In the order in which they are placed, from the note outward."""


class NoteMark(NamedTuple):
    """`heads` are ids of noteheads on one system. `opens` says at which ends the notes go on."""

    kind: Kind
    heads: tuple[str, ...]
    label: Lettering | None
    side: Side
    color: str
    tag: object
    owner: int | None
    name: str
    opens: tuple[bool, bool] = (False, False)
