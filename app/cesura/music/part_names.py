"""Telling which part a name means."""

from collections.abc import Sequence

from cesura.errors import CesuraError
from cesura.music.signs import Part


def shown_name(parts: Sequence[Part], index: int) -> str:
    return " ".join(parts[index].name.split()) or f"Part {index + 1}"


def parts_named(parts: Sequence[Part], name: str) -> list[int]:
    """The indices of the parts with that name, as it is written or shown, in any case."""
    return [
        index
        for index, part in enumerate(parts)
        if name.casefold() in (part.name.casefold(), shown_name(parts, index).casefold())
    ]


def find_part(parts: Sequence[Part], part: int | str) -> int:
    if isinstance(part, str) and (found := parts_named(parts, part)):
        return found[0]
    if isinstance(part, int) and 0 <= part < len(parts):
        return part
    known = ", ".join(f"{i} ({' '.join(p.name.split()) or 'unnamed'})" for i, p in enumerate(parts))
    raise CesuraError(f"There is no part {part!r}; the parts are {known}.")
