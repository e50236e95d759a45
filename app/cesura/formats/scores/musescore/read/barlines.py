"""What all parts have in common at the two ends of a bar: meters, repeats and endings."""

import re

from cesura.formats.scores.common.read.values import integer
from cesura.formats.scores.musescore.bars import Bar, stretch
from cesura.formats.scores.musescore.read import signs
from cesura.formats.scores.musescore.read.text import escaped, is_hidden, words
from cesura.formats.scores.musescore.timeline import Line, StaffBar, Timeline

_SYMBOLS = {("1", (4, 4)): ' symbol="common"', ("2", (2, 2)): ' symbol="cut"'}


def meter(bar: Bar) -> str:
    count, unit = bar.meter
    beats, style = str(count), ' print-object="no"'
    if bar.signature is not None and not is_hidden(bar.signature):
        style = _SYMBOLS.get((bar.signature.findtext("subtype"), bar.meter), "")
        terms = bar.signature.findtext("textN") or ""
        added = (
            re.fullmatch(r"[1-9][0-9]?(\+[1-9][0-9]?){1,9}", terms) and stretch(bar.signature) == 1
        )
        if added and sum(map(int, terms.split("+"))) == count:
            beats = terms
    return f"<time{style}><beats>{beats}</beats><beat-type>{unit}</beat-type></time>"


def barlines(top: Timeline, lines: list[Line]) -> list[tuple[str, str]]:
    """The left and the right `<barline>` of each bar."""
    opening, closing = _endings(lines, len(top.bars))
    found = []
    for index, (bar, content) in enumerate(zip(top.bars, top.content, strict=True)):
        fields = {child.tag: child.text for child in bar.element}
        left, right = opening.get(index, ""), closing.get(index, "")
        if "startRepeat" in fields:
            left = f'<bar-style>heavy-light</bar-style>{left}<repeat direction="forward"/>'
        style = _style(content) or ("light-heavy" if index == len(top.bars) - 1 else "")
        if "endRepeat" in fields:
            times = integer(fields["endRepeat"], 2)
            count = f' times="{times}"' if times > 2 else ""
            style, right = "light-heavy", f'{right}<repeat direction="backward"{count}/>'
        right = (style and f"<bar-style>{style}</bar-style>") + right
        found.append(
            (
                left and f'<barline location="left">{left}</barline>',
                right and f'<barline location="right">{right}</barline>',
            )
        )
    return found


def _style(content: StaffBar) -> str:
    for offset, _, mark in reversed(content.marks):
        if offset and mark.tag == "BarLine":
            return "none" if is_hidden(mark) else signs.BARLINES.get(mark.findtext("subtype"), "")
    return ""


def _endings(lines: list[Line], count: int) -> tuple[dict[int, str], dict[int, str]]:
    opening, closing = {}, {}
    for line in lines:
        if line.element.tag != "Volta":
            continue
        first, (last, offset) = line.start[0], line.stop
        last = min(max(last - (offset <= 0), first), count - 1)
        text = words(line.element, "beginText")
        numbers = re.findall(r"[0-9]{1,3}", line.element.findtext("endings") or text) or ["1"]
        number = f'number="{", ".join(numbers)}"'
        hooked = "1" in (line.element.findtext("endHookType"), line.element.findtext("endHook"))
        opening[first] = f'<ending {number} type="start">{escaped(text)}</ending>'
        closing[last] = f'<ending {number} type="{"stop" if hooked else "discontinue"}"/>'
    return opening, closing
