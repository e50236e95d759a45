"""What ABC's `-` joins. Many tunes put it between different notes, and mean a slur."""

from cesura.formats.scores.abc.tune import Head, Item, Mark

SLUR = Mark("slur")

_LONGEST_ARPEGGIO = 16


def join(before: list[Item], item: Item) -> None:
    """Tie `item` to the notes `before` it in its layer, and add it to them."""
    if before:
        last, lines = before[-1], {_line(head): head for head in item.heads}
        _tie(last, lines)
        if any(map(_is_open, last.heads)) and len(last.heads) == len(item.heads) == 1:
            last.spans.append((SLUR, item))
        if len(lines) > 1:
            _hold_arpeggio(before, lines)
    before[:] = [*before[-_LONGEST_ARPEGGIO:], item]


def _hold_arpeggio(before: list[Item], chord: dict[tuple[str, int], Head]) -> None:
    """Ties reach a chord over other notes, as long as those all belong to it."""
    passed: set[tuple[str, int]] = set()
    for earlier in reversed(before):
        lines = {_line(head) for head in earlier.heads}
        if not lines or not lines <= chord.keys():
            return
        if _tie(earlier, {line: chord[line] for line in lines - passed}):
            earlier.spans[:] = [span for span in earlier.spans if span[0] is not SLUR]
        passed |= lines


def _tie(earlier: Item, later: dict[tuple[str, int], Head]) -> bool:
    tied = [head for head in earlier.heads if _is_open(head) and _line(head) in later]
    for head in tied:
        head.tied_to = later[_line(head)]
        head.tied_to.is_held = True
    return bool(tied)


def _is_open(head: Head) -> bool:
    return head.has_tie and head.tied_to is None


def _line(head: Head) -> tuple[str, int]:
    return head.step, head.octave
