"""`*M` gives the meter and `*met` its sign. Given a sign, Verovio forgets the meter."""

import re
from itertools import groupby

_METER = re.compile(r"\*M([0-9]+/[0-9]+)")
_SIGN = re.compile(r"\*met\([^\t]*")
_USUAL_SIGNS = {"4/4": "*met(c)", "2/2": "*met(c|)"}
_HIDDEN = re.compile(r'(<meterSig [^>]*sym="\w+") visible="false" ?/>\s*<mensur [^>]*/>')


def without_misleading_signs(lines: list[str]) -> list[str]:
    """Keep a sign only where it means the meter today: not the `c|` of 4/2, nor `O`."""
    kept: list[str] = []
    meter = ""
    for is_music, group in groupby(lines, lambda line: line[0] not in "*!"):
        block = list(group)
        if not is_music:
            meter = next((m[1] for line in block if (m := _METER.search(line))), meter)
        if not is_music and meter:
            block = [_with_usual_sign(line, meter) for line in block]
        kept += block
    return kept


def _with_usual_sign(line: str, meter: str) -> str:
    return _SIGN.sub(lambda sign: sign[0] if sign[0] == _USUAL_SIGNS.get(meter) else "*", line)


def with_visible_signs(converted: str) -> str:
    """Verovio hides the time signature behind a mensuration sign that it leaves blank."""
    return _HIDDEN.sub(r"\1/>", converted)
