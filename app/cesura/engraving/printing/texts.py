"""The words over and under the printed music."""

from __future__ import annotations

from cesura.framework import Canvas, PageTexts

_LEFT, _BODY = 16.0, 16.0


def draw_heading(texts: PageTexts, canvas: Canvas, *, name_line: bool = False) -> None:
    """The title, the composer and the instructions. A worksheet begins with a line for a name."""
    if name_line:
        box = canvas.text("Name", canvas.right - 260, 10, size=_BODY, anchor="end")
        canvas.line(box.right + 6, box.bottom - 3, canvas.right, box.bottom - 3, line_width=0.6)
        canvas.place(0, 14)
    for line in _wrapped(texts.title, 25, canvas):
        canvas.text(line, size=25, anchor="middle")
    for line in _wrapped(texts.composer, 15, canvas):
        canvas.text(line, size=15, anchor="end")
    if texts.instructions:
        canvas.place(0, 10)
        draw_paragraphs(texts.instructions, canvas)


def draw_paragraphs(text: str, canvas: Canvas) -> None:
    for line in _wrapped(text, _BODY, canvas):
        canvas.text(line, _LEFT, canvas.place(0, 1.3 * _BODY).y, size=_BODY)


def _wrapped(text: str, size: float, canvas: Canvas) -> list[str]:
    """Typed line breaks are kept. A word that is longer than the line is broken, never cut off."""
    lines: list[str] = []

    def fits(line: str) -> bool:
        return len(line) < 300 and canvas.text_width(line, size=size) <= canvas.right - _LEFT

    for paragraph in text.strip().splitlines():
        lines.append("")
        for word in paragraph.split():
            if fits(longer := f"{lines[-1]} {word}".lstrip()):
                lines[-1] = longer
                continue
            if lines[-1]:
                lines.append("")
            for letter in word:
                if not fits(lines[-1] + letter):
                    lines.append("")
                lines[-1] += letter
    return lines
