"""Cutting XML down to its first measures without parsing it."""

import re

_XML_BAR = re.compile(rb"<measure[\s>]")


def first_measures(data: bytes, bars: int) -> bytes:
    """Those of each `<part>`, or of the whole if it has none. Nothing unless that halves it."""
    kept = []
    position = 0
    while position < len(data):
        end = data.find(b"</part>", position) + 1 or len(data)
        for count, bar in enumerate(_XML_BAR.finditer(data, position, end)):
            if count == bars:
                kept += [data[position : bar.start()], _without_measures(data, bar.start(), end)]
                break
        else:
            kept.append(data[position:end])
        position = end
    return b"".join(kept) if sum(map(len, kept)) < len(data) / 2 else b""


def _without_measures(data: bytes, position: int, end: int) -> bytes:
    """What lies between the bars stays, since it opens and closes sections."""
    between = []
    while bar := _XML_BAR.search(data, position, end):
        between.append(data[position : bar.start()])
        position = data.find(b"</measure>", bar.start(), end) + len(b"</measure>")
        if position < bar.end():
            break
    return b"".join(between) + data[position:end]
