"""From Verovio's SVG of one system to a display list. Qt's SVG renderer cannot show it."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from typing import Any

from lxml import etree

from cesura.engraving.from_verovio.svg_text import SCALE, Style, read_text
from cesura.engraving.graphics import smufl
from cesura.engraving.graphics.drawing import (
    SPACE,
    Box,
    Cluster,
    Drawing,
    Glyph,
    Item,
    Rule,
    Shape,
    Step,
    Text,
)
from cesura.engraving.graphics.geometry import around, bounds
from cesura.engraving.graphics.path_data import numbers, parse_path

_PARSER = etree.XMLParser(recover=True, resolve_entities=False, huge_tree=True)
_LINE = re.compile(r"M(-?\d+) (-?\d+) L(-?\d+) (-?\d+)")
_SLUR = re.compile(r"M-?\d+,-?\d+( C-?\d+,-?\d+( -?\d+,-?\d+){2}){2}")
_SIGNATURES = {"clef", "keySig", "meterSig", "meterSigGrp", "mensur"}
_SOLID = {"rest", "dynam", "tupletNum", "fermata", "harm", "mordent", "turn", "arpeg"}
_CENTRED = {"mRest", "multiRest", "mRpt"}
_KAPPA = 0.5523  # Where the control points of a quarter circle lie, as a share of its radius.


def read_system(svg: str, labels: Mapping[int, str]) -> Drawing:
    """`labels` are the bar numbers to print, by the index that each bar has as its `n`."""
    # Verovio passes on control characters from the file, which XML forbids: hence `recover`.
    root = etree.fromstring(svg.replace(' xmlns="', ' data-ns="', 1).encode(), _PARSER)
    reader = _Reader(labels)
    for system in root.iterfind("svg/g/g[@class='system']"):
        reader.group(system, Style())
    for note in root.iterfind(".//g[@data-sameas]"):  # Two voices that share a notehead.
        for table in (reader.drawing.heads, reader.drawing.boxes, reader.drawing.lefts):
            _alias(table, note.get("id"), note.get("data-sameas").lstrip("#"))
    if reader.inked:
        reader.drawing.ink = around(reader.inked)
    return reader.drawing


def _alias(table: dict[str, Any], alias: str, id: str) -> None:
    if id in table:
        table.setdefault(alias, table[id])


class _Reader:
    """`inked` has the box of each item in the order of reading, and of hidden ones too."""

    def __init__(self, labels: Mapping[int, str]) -> None:
        self.drawing = Drawing()
        self.inked: list[Box] = []
        self._labels = labels
        self._bar = -1
        self._staff_ends = 0.0, 0.0
        self._music_start = math.inf
        """Known once the notes of a staff are read. Signs to the right of it close the bar."""

    def group(self, element: Any, style: Style) -> None:
        classes = element.get("class", "").split() or [""]
        kind = classes[0]
        if "placeholder" in classes:
            return
        if kind == "measure":
            self._bar = int(element.get("data-n", -1))
        elif kind in ("staff", "layer"):
            self._music_start = math.inf
        style = style.within(element, kind)
        first_item, first_box = len(self.drawing.items), len(self.inked)
        first_cluster, first_beam = len(self.drawing.clusters), len(self.drawing.beams)
        for child in element:
            if child.tag == "g":
                if kind == "staff" and (lines := self.inked[first_box : first_box + 1]):
                    self._staff_ends = lines[0].left, lines[0].right
                self.group(child, style)
            elif child.tag == "use":
                self._glyph(child, style)
            elif child.tag == "text":
                self._text(child, style, self._labels.get(self._bar) if kind == "mNum" else None)
            elif child.tag in ("path", "polygon", "polyline", "rect", "ellipse"):
                self._figure(child, style)
        boxes = self.inked[first_box:]
        if kind == "staff":
            self._staff(element, boxes)
        elif boxes:
            self._remember(element, kind, first_item, boxes)
        if style.hidden:  # What is invisible still has its place.
            del self.drawing.items[first_item:]
            del self.drawing.clusters[first_cluster:], self.drawing.beams[first_beam:]
        elif boxes:
            self._cluster(kind, first_item, first_cluster, boxes)

    def _cluster(self, kind: str, first: int, first_cluster: int, boxes: list[Box]) -> None:
        drawing, stop, x = self.drawing, len(self.drawing.items), boxes[0].left
        clusters = drawing.clusters
        if kind == "note":
            # The hyphens and lines of its words reach to the next note.
            has_words = any(isinstance(item, Text) for item in drawing.items[first:])
            lines = (i for i in range(first, stop) if has_words and _is_level(drawing.items[i]))
            clusters.append(Cluster(first, next(lines, stop), x, x))
        elif kind == "chord" and (notes := clusters[first_cluster:]):
            x = min(note.left for note in notes)
            clusters[first_cluster:] = [Cluster(first, stop, x, x)]
        elif kind in _SOLID:
            x += 0 if kind == "rest" else min(boxes[0].width / 2, SPACE)
            clusters.append(Cluster(first, stop, x, x))
        elif kind == "layer":
            self._music_start = min(box.right for box in boxes) + SPACE
        elif kind == "ledgerLines":
            for index, box in enumerate(boxes, first):
                if box.width < 3 * SPACE and index < stop:
                    x = box.left + SPACE / 2
                    clusters.append(Cluster(index, index + 1, x, x))
        elif kind in ("beam", "beamSpan", "fTrem"):
            drawing.beams.append(range(first, stop))
        elif kind in _CENTRED:
            clusters.append(Cluster(first, stop, *self._staff_ends))
        elif kind in _SIGNATURES or kind == "barLine":
            x, right = max(box.right for box in boxes), self._staff_ends[1]
            is_closing = right - x < 2 * SPACE or x > self._music_start
            clusters.append(Cluster(first, stop, *[right if is_closing else x] * 2))

    def _remember(self, element: Any, kind: str, first_item: int, boxes: list[Box]) -> None:
        drawing, id = self.drawing, element.get("id", "")
        if kind == "note":
            items = drawing.items[first_item:]
            head = items[0] if items else None
            if isinstance(head, Glyph):
                drawing.heads[id] = head
            drawing.boxes[id] = boxes[0]
            drawing.lefts[id] = min(box.left for box in boxes if box.top < boxes[0].bottom)
        elif kind == "rest":
            drawing.lefts[id] = boxes[0].left
        elif kind in _SIGNATURES and element.getparent().get("class", "").startswith("staff"):
            start, end = drawing.bars.get(self._bar, (0.0, 0.0))
            if not end or boxes[0].left < (start + end) / 2:  # Not a warning of the next system's.
                drawing.bars[self._bar] = max(start, *(box.right for box in boxes)), end

    def _staff(self, element: Any, boxes: list[Box]) -> None:
        lines = boxes[: len(element.findall("path"))]
        if not lines:
            return
        left, right = min(line.left for line in lines), max(line.right for line in lines)
        start, _ = self.drawing.bars.get(self._bar, (left, right))
        self.drawing.bars[self._bar] = max(start, left), right
        number = int(element.get("data-n", 0))
        box = Box(left, lines[0].center[1], right, lines[-1].center[1])
        self.drawing.staves[number] = self.drawing.staves.get(number, box)._replace(right=right)

    def _glyph(self, element: Any, style: Style) -> None:
        code = re.match(r"#([0-9A-F]{4,5})-", element.get("href", ""))
        values = numbers(element.get("transform", ""))
        if code and len(values) == 4 and values[3]:
            x, y, wide, tall = values
            x, y = style.turned(x, y)
            size = tall * smufl.EM * SCALE
            glyph = Glyph(
                int(code[1], 16), x * SCALE, y * SCALE, size, style.color, wide / tall, style.angle
            )
            self._add(glyph)

    def _text(self, element: Any, style: Style, bar_number: str | None) -> None:
        for line in read_text(element, style):
            if bar_number is not None:
                run = line.runs[0]._replace(text=bar_number, size=1.55 * SPACE)
                line = line._replace(runs=(run,))
            self._add(line)

    def _figure(self, element: Any, style: Style) -> None:
        get = element.get
        stroke = float(get("stroke-width", 1)) * SCALE
        dashes = get("stroke-dasharray")
        color = style.within(element, "").color if get("color") or get("fill") else style.color
        if not dashes and (line := _LINE.fullmatch(get("d", ""))):
            x1, y1, x2, y2 = [int(value) * SCALE for value in line.groups()]
            if x1 == x2 or y1 == y2:
                dx, dy = (stroke / 2, 0.0) if x1 == x2 else (0.0, stroke / 2)
                box = Box(min(x1, x2) - dx, min(y1, y2) - dy, max(x1, x2) + dx, max(y1, y2) + dy)
                self.drawing.items.append(Rule(*box, color))
                self.inked.append(box)
                return
        steps = _steps(element)
        if not any(steps):
            return
        filled = get("fill") != "none" and float(get("fill-opacity", 1)) > 0
        pattern = tuple(length * SCALE for length in numbers(dashes or ""))
        rounded = get("stroke-linecap") == "round"
        self._add(Shape(steps, filled, stroke, color, pattern, rounded))

    def _add(self, item: Item) -> None:
        self.drawing.items.append(item)
        self.inked.append(bounds(item))


def _is_level(item: Item) -> bool:
    if isinstance(item, Shape):
        box = bounds(item._replace(stroke=0))
        return box.height < SPACE / 4 and box.width > SPACE / 2
    return isinstance(item, Rule) and item.right - item.left > item.bottom - item.top


def _steps(element: Any) -> tuple[Step, ...]:
    if element.tag == "path":
        if _SLUR.fullmatch(data := element.get("d", "")):  # The commonest is worth a short cut.
            values = tuple(SCALE * value for value in numbers(data))
            return (), values[:2], values[2:8], values[8:]
        return parse_path(data, SCALE, SCALE)
    if element.tag in ("polygon", "polyline"):
        scaled = [SCALE * value for value in numbers(element.get("points", ""))]
        points = [*zip(scaled[::2], scaled[1::2], strict=False)]
        return (), *points, *points[: element.tag == "polygon"]
    if element.tag == "rect":
        x, y, width, height = (element.get(name, 0) for name in ("x", "y", "width", "height"))
        return parse_path(f"M{x} {y}h{width}v{height}H{x}Z", SCALE, SCALE)
    x, y, rx, ry = (float(element.get(name, 0)) * SCALE for name in ("cx", "cy", "rx", "ry"))
    kx, ky = rx * _KAPPA, ry * _KAPPA
    return (
        (),
        (x + rx, y),
        (x + rx, y + ky, x + kx, y + ry, x, y + ry),
        (x - kx, y + ry, x - rx, y + ky, x - rx, y),
        (x - rx, y - ky, x - kx, y - ry, x, y - ry),
        (x + kx, y - ry, x + rx, y - ky, x + rx, y),
    )
