"""Making XML elements briefly."""

import re
from typing import Any

from lxml import etree

Element = Any

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def add(parent: Element, tag: str, text: object = None, /, **attributes: object) -> Element:
    """Append a child. An attribute that is `None` or empty is left out; `_` in a name is `-`."""
    element = etree.SubElement(parent, tag)
    if text is not None:
        element.text = _NOT_IN_XML.sub("", str(text))
    for name, value in attributes.items():
        if value is not None and value != "":
            element.set(name.replace("_", "-"), _NOT_IN_XML.sub("", str(value)))
    return element


def serialise(root: Element, doctype: str | None = None) -> bytes:
    return bytes(
        etree.tostring(
            root, xml_declaration=True, encoding="UTF-8", pretty_print=True, doctype=doctype
        )
    )
