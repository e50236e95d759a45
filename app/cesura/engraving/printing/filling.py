"""Sharing blocks out over pages, so that each is full and the last is not left with a scrap."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

from cesura.engraving.graphics.drawing import SPACE
from cesura.engraving.printing.page import Block, Placed, PrintedPage, depth
from cesura.engraving.sheet import Sheet

_LEAST_GAP, _EASY_GAP, _GREATEST_GAP = 3.5 * SPACE, 7 * SPACE, 14 * SPACE
_WORDS_GAP = 2 * SPACE
# The last pages are evened out if each is then at least this full.
_FULL_ENOUGH, _EVENED = 0.72, 4

Blocks = list[Block]


def filled(blank: PrintedPage, blocks: Iterable[Block]) -> Iterator[PrintedPage]:
    """Pages come a few behind the blocks, since the last ones may hand systems on."""
    room = blank.inner_height
    held: list[Blocks] = []
    for page in _broken(blocks, room):
        held.append(page)
        if len(held) > _EVENED:
            yield replace(blank, blocks=_stacked(held.pop(0), room, True), is_last=False)
    held = _evened(held, room)
    for page in held:
        is_last = page is held[-1]
        justified = not is_last or (len(held) > 1 and _fullness(page, room) >= _FULL_ENOUGH)
        yield replace(blank, blocks=_stacked(page, room, justified), is_last=is_last)


def least_fullness(blank: PrintedPage, blocks: Iterable[Block]) -> float:
    """The share of its height that the emptiest page uses, leaving aside the last."""
    room = blank.inner_height
    return min((_fullness(page, room) for page in [*_broken(blocks, room)][:-1]), default=1.0)


def _broken(blocks: Iterable[Block], room: float) -> Iterator[Blocks]:
    waiting: Blocks = []
    for block in blocks:
        # Words never stand alone: their page shrinks a little, or a system goes with them.
        is_words = not isinstance(block, Sheet)
        systems = [n for n, each in enumerate(waiting) if isinstance(each, Sheet)]
        overflows = _height([*waiting, block], _LEAST_GAP) > room * (1.1 if is_words else 1)
        if overflows and len(systems) > is_words:
            cut = systems[-1] if is_words else len(waiting)
            yield waiting[:cut]
            waiting = waiting[cut:]
        waiting.append(block)
    yield waiting


def _evened(pages: list[Blocks], room: float) -> list[Blocks]:
    blocks = [block for page in pages for block in page]
    best = pages
    for share in (0.95, 0.9, 0.85, 0.8, 0.75):
        if len(tried := [*_broken(blocks, share * room)]) == len(pages):
            best = max(best, tried, key=lambda some: min(_fullness(p, room) for p in some))
    return best if min(_fullness(page, room) for page in best) >= _FULL_ENOUGH else pages


def _fullness(blocks: Blocks, room: float) -> float:
    return _height(blocks, _EASY_GAP) / room


def _gaps(blocks: Sequence[Block], gap: float) -> list[float]:
    """Words stay close to the system that they belong to."""
    pairs = pairwise(blocks)
    return [gap if isinstance(a, Sheet) and isinstance(b, Sheet) else _WORDS_GAP for a, b in pairs]


def _height(blocks: Blocks, gap: float) -> float:
    return sum(map(depth, blocks)) + sum(_gaps(blocks, gap))


def _stacked(blocks: Blocks, room: float, justified: bool) -> tuple[Placed, ...]:
    stretchable = sum(isinstance(block, Sheet) for block in blocks) - 1
    gap = (room - _height(blocks, 0)) / max(stretchable, 1)
    gap = min(max(gap, _LEAST_GAP), _GREATEST_GAP if justified else _LEAST_GAP + SPACE)
    scale = min(room / max(_height(blocks, gap), 1), 1)
    steps = zip(blocks, _gaps(blocks, gap), strict=False)
    tops = accumulate((scale * (depth(block) + after) for block, after in steps), initial=0.0)
    return tuple(Placed(block, y, scale) for block, y in zip(blocks, tops, strict=True))
