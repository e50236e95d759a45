"""Parsing XML from strangers: no entities, no DTD, no network, and bounded size."""

import re
from html.entities import name2codepoint
from itertools import chain, pairwise
from typing import Any, TypeAlias

from lxml import etree

from cesura.errors import FileError
from cesura.files import limits
from cesura.files.text import decode

Element: TypeAlias = Any
"""An lxml element. lxml ships no types."""

_DECLARED = re.compile(rb"<\?xml[^>]{0,100}encoding\s*=\s*[\"']([\w.-]+)")
_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*>")
_DOCTYPE = re.compile(r"<!DOCTYPE[^>\[]{0,1000}(\[[^\]]{0,100000}\]\s*)?>")
_REFERENCE = re.compile(r"<!\[CDATA\[.*?(?:\]\]>|\Z)|&([A-Za-z]\w{1,10});", re.DOTALL)
_UNUSUAL_REFERENCE = re.compile(r"&(?!amp;|lt;|gt;|quot;|apos;|#)")


def parse(data: bytes, name: str, *, keep_spaces: bool = True) -> Element:
    """The root element. Raises `FileError` with the line if the file is not well-formed.

    `keep_spaces=False` drops the indentation, which is faster but joins words in mixed content.
    """
    declared = _DECLARED.search(data[:200])
    text = _without_prolog(decode(data, name, declared[1].decode() if declared else ""), name)
    if _UNUSUAL_REFERENCE.search(text):
        text = _REFERENCE.sub(_html_character, text)
    if len(text) > limits.MAX_ELEMENTS:
        nodes = text.count("<") - text.count("</") + text.count("=")
        limits.check_count(nodes, limits.MAX_ELEMENTS, "XML elements and attributes", name)
    parser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        collect_ids=False,
        remove_blank_text=not keep_spaces,
    )
    try:
        return etree.fromstring(text.encode(errors="replace"), parser)
    except etree.XMLSyntaxError as error:
        detail = re.sub(r",? line \d+, column \d+$", "", error.msg or "").strip()
        cause = f"the XML is not well-formed ({detail})"
        if "Excessive depth" in detail:
            cause = f"elements are nested more than {limits.MAX_XML_DEPTH} deep, the limit"
        raise FileError(name, cause, error.lineno) from error


def serialize(root: Element) -> bytes:
    data: bytes = etree.tostring(root, encoding="UTF-8", xml_declaration=True)
    return data


def indent(element: Element, level: int = 0) -> None:
    """As `etree.indent`, but in pieces: lxml keeps other threads waiting until a call returns."""
    if level == 2 or not len(element):
        etree.indent(element, level=level)
        return
    element.text = _spaced(element.text, level + 1)
    for child in element:
        if isinstance(child.tag, str):
            indent(child, level + 1)
        child.tail = _spaced(child.tail, level if child.getnext() is None else level + 1)


def release(root: Element) -> None:
    """Empty a score bar by bar. Freed all at once, a long one would stall the window."""
    bars = root.iter("{*}measure")
    for bar, _ in pairwise(chain(bars, [root])):  # A step ahead, to be out of what is cleared.
        bar.clear()
        # A large request makes the C library merge what was freed now, and not all at the end.
        bytearray(2048)


def plain_text(element: Element | None) -> str:
    """All the text within an element, on one line."""
    return "" if element is None else " ".join("".join(element.itertext()).split())


def _spaced(text: str | None, level: int) -> str:
    return text if text and text.strip() else "\n" + "  " * level


def _without_prolog(text: str, name: str) -> str:
    """Blank out the declaration and the DOCTYPE, so that lines keep their numbers."""
    if "<!ENTITY" in text:
        raise FileError(name, "the file declares XML entities, which are never expanded")
    if declaration := _DECLARATION.match(text):
        text = "\n" * declaration[0].count("\n") + text[declaration.end() :]
    start = text.find("<!DOCTYPE")
    if start >= 0 and (doctype := _DOCTYPE.match(text, start)):
        text = text[:start] + "\n" * doctype[0].count("\n") + text[doctype.end() :]
    return text


def _html_character(reference: re.Match[str]) -> str:
    """Older scores write `&auml;` and rely on their DTD to define it."""
    code = name2codepoint.get(reference[1])
    return f"&#{code};" if code else reference[0]
