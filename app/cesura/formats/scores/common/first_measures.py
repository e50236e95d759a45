"""Cutting XML down to its first measures without parsing it."""

import re


def first_measures(data: bytes, bars: int, bar: bytes = b"measure", row: bytes = b"part") -> bytes:
    """The first `bar` elements of each `row`, or of the whole. Nothing unless that halves it."""
    opening = re.compile(rb"<%b[\s>]" % bar)
    kept = []
    position = 0
    while position < len(data):
        end = data.find(b"</%b>" % row, position) + 1 or len(data)
        for count, match in enumerate(opening.finditer(data, position, end)):
            if count == bars:
                rest = _without_measures(data[match.start() : end], opening, b"</%b>" % bar)
                kept += [data[position : match.start()], rest]
                break
        else:
            kept.append(data[position:end])
        position = end
    return b"".join(kept) if sum(map(len, kept)) < len(data) / 2 else b""


def _without_measures(data: bytes, opening: re.Pattern[bytes], closing: bytes) -> bytes:
    """What lies between the bars stays, since it opens and closes sections."""
    between, position = [], 0
    while match := opening.search(data, position):
        between.append(data[position : match.start()])
        position = data.find(closing, match.start()) + len(closing)
        if position < match.end():
            break
    return b"".join(between) + data[position:]
