"""A page as SVG. Qt writes it; it is then made small and independent of the reader's fonts."""

from __future__ import annotations

import base64
import hashlib
import io
from collections import Counter, defaultdict
from typing import Any

from lxml import etree
from PySide6.QtCore import QBuffer, QRectF, Qt
from PySide6.QtGui import QPainter
from PySide6.QtSvg import QSvgGenerator

import cesura_resources
from cesura.engraving.graphics.text import FAMILY, lettered
from cesura.engraving.printing.options import PrintOptions
from cesura.engraving.printing.page import PrintedPage
from cesura.engraving.printing.page_files import page_stamp

_NS = "{http://www.w3.org/2000/svg}"
_XLINK = "http://www.w3.org/1999/xlink"
# Programs that load no embedded font, or read no list of fonts, get one with the same measures.
_STAND_IN = "Times New Roman"
_PREFERENCE = f"@supports(font-family:serif){{text{{font-family:'{FAMILY}','{_STAND_IN}',serif}}}}"


def to_svg(
    page: PrintedPage, options: PrintOptions, title: str, *, inline: bool = False, number: int = 1
) -> bytes:
    """`inline` is for a web page, where it has no declaration and shrinks to the column."""
    root = etree.fromstring(_painted(page, options), etree.XMLParser(huge_tree=True))
    width, height = page.size_mm
    size = {"width": f"{width:.2f}mm", "height": f"{height:.2f}mm"}
    if inline:
        size = {"width": f"{page.width:.0f}", "style": "max-width:100%;height:auto"}
    root.attrib.clear()
    root.attrib.update({"viewBox": f"0 0 {page.width:.2f} {page.height:.2f}", **size})
    etree.strip_elements(root, _NS + "title", _NS + "desc")
    root.insert(0, etree.Element(_NS + "title"))
    root[0].text = "".join(filter(str.isprintable, title))
    root.insert(1, etree.Element(_NS + "metadata"))
    root[1].text = page_stamp(number)
    _simplify(root)
    _share_paths(root)
    for text in root.iter(_NS + "text"):
        text.set("font-family", _STAND_IN)
    if options.fonts == "embedded":
        style = etree.SubElement(root.find(_NS + "defs"), _NS + "style")
        style.text = _font_faces(root) + _PREFERENCE
    etree.cleanup_namespaces(root, top_nsmap={"xlink": _XLINK})
    return bytes(etree.tostring(root, encoding="UTF-8", xml_declaration=not inline))


def _painted(page: PrintedPage, options: PrintOptions) -> bytes:
    buffer, generator = QBuffer(), QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
    generator.setOutputDevice(buffer)
    generator.setResolution(72)
    area = QRectF(0, 0, page.width, page.height)
    generator.setViewBox(area)
    embedded = options.fonts == "embedded"
    with QPainter(generator) as painter, lettered("embedded" if embedded else "outlined over text"):
        painter.fillRect(area, Qt.GlobalColor.white)
        page.paint(painter)
    return bytes(buffer.data().data())


def _simplify(root: Any) -> None:
    """Qt opens a group, with the whole state of the painter, at each change of that state."""
    for group in reversed(list(root.iter(_NS + "g"))):
        if not len(group):
            group.getparent().remove(group)
            continue
        unstroked = group.get("stroke") == "none"
        for name, value in group.items():
            if (
                name.startswith("font-")
                or (name.endswith("opacity") and value == "1")
                or (unstroked and name.startswith("stroke"))
            ):
                del group.attrib[name]
    root.find(_NS + "g").set("stroke", "none")
    for group in root.findall(f"{_NS}g/{_NS}g"):
        previous = group.getprevious()
        if previous is not None and previous.attrib == group.attrib:
            previous.extend(group)
            group.getparent().remove(group)
    for shape in root.iter(_NS + "path", _NS + "rect"):
        if shape.get("vector-effect") == "none":
            del shape.attrib["vector-effect"]


def _share_paths(root: Any) -> None:
    """Names come from the shapes, so that several pictures in one web page cannot clash."""
    paths = root.findall(f"{_NS}g//{_NS}path")
    counts, shared = Counter(path.get("d") for path in paths), set()
    for path in paths:
        data = path.get("d")
        if counts[data] > 1:
            name = "s" + hashlib.blake2s(data.encode(), digest_size=5).hexdigest()
            if name not in shared:
                shared.add(name)
                etree.SubElement(root.find(_NS + "defs"), path.tag, path.attrib, id=name)
            path.attrib.clear()
            path.tag = _NS + "use"
            path.set(f"{{{_XLINK}}}href", f"#{name}")


def _font_faces(root: Any) -> str:
    used: dict[tuple[bool, bool], set[str]] = defaultdict(set)
    for text in root.iter(_NS + "text"):
        style = text.get("font-weight") in ("700", "bold"), text.get("font-style") == "italic"
        used[style].update(text.text or "")
    return "".join(
        f"@font-face{{font-family:'{FAMILY}';font-weight:{700 if bold else 400};"
        f"font-style:{'italic' if italic else 'normal'};"
        f"src:url(data:font/woff;base64,{_subset(bold, italic, letters)})}}"
        for (bold, italic), letters in sorted(used.items())
    )


def _subset(bold: bool, italic: bool, letters: set[str]) -> str:
    from fontTools import subset

    name = f"LiberationSerif-{'Bold' * bold + 'Italic' * italic or 'Regular'}.ttf"
    options = subset.Options(flavor="woff", hinting=False, layout_features=["kern"])
    options.drop_tables += ["FFTM"]
    packed = io.BytesIO()
    with subset.load_font(cesura_resources.path("fonts", name), options) as font:
        subsetter = subset.Subsetter(options)
        subsetter.populate(text="".join(letters))
        subsetter.subset(font)
        subset.save_font(font, packed, options)
    return base64.b64encode(packed.getvalue()).decode()
