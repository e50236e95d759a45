"""Choosing among the tunes or movements of a file, and saying which was taken."""

from collections.abc import Sequence
from dataclasses import replace

from cesura.errors import FileError
from cesura.source import Source


def check_movement(movement: int, count: int, name: str, what: str = "movement") -> None:
    if not 1 <= movement <= count:
        held = "only one" if count == 1 else str(count)
        raise FileError(name, f"there is no {what} {movement}; the file holds {held}")


def chosen(
    source: Source,
    data: bytes,
    titles: Sequence[str],
    movement: int,
    what: str = "movement",
    notices: Sequence[str] = (),
) -> Source:
    """`source` as one movement of the file `data`, which has those `titles`."""
    source = replace(source, data=data, movement=movement, notices=(*notices, *source.notices))
    if len(titles) < 2:
        return source
    title = f", “{titles[movement - 1]}”" if titles[movement - 1] else ""
    taken = f"The file holds {len(titles)} {what}s; this is number {movement}{title}."
    listed = tuple(title or f"{what.capitalize()} {n}" for n, title in enumerate(titles, 1))
    return replace(source, movements=listed, notices=(taken, *source.notices))


def full_title(work: str, movement: str) -> str:
    """Both titles, unless one of them says all that the other does."""
    if work in movement or movement in work:
        return max(work, movement, key=len)
    return f"{work}: {movement}"
