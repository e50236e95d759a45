"""Ids that are the same at every reading: `n1`, `n2`... for notes and `m0`, `m1`... for bars."""

import re
from collections.abc import Iterable
from itertools import count

from cesura.files.xml import Element

BAR_ID = re.compile(r"m\d+")
_SOUND = re.compile(r"(?!m\d+\Z)[A-Za-z_][A-Za-z0-9_.-]{0,79}")


class Stamper:
    """Hands out ids that are not among those `taken`."""

    def __init__(self, attribute: str, taken: Iterable[str] = ()) -> None:
        self._attribute, self._taken = attribute, set(taken)
        self._numbers = count(1)

    def keep(self, element: Element) -> bool:
        """Let an element keep its own id, if that is valid and nothing else has it."""
        own = element.get(self._attribute)
        if not own or own in self._taken or not _SOUND.fullmatch(own):
            return False
        self._taken.add(own)
        return True

    def stamp(self, element: Element) -> str:
        """Give an element a new id. Call it only once `keep` has seen every element."""
        while (id := f"n{next(self._numbers)}") in self._taken:
            pass
        element.set(self._attribute, id)
        return id
