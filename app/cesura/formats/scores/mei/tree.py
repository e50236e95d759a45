"""Finding one's way in an MEI tree."""

from collections.abc import Iterator

from lxml import etree

from cesura.files.xml import Element

NAMESPACE = "http://www.music-encoding.org/ns/mei"
MEI = f"{{{NAMESPACE}}}"
VERSION = "5.1"
XML_ID = "{http://www.w3.org/XML/1998/namespace}id"

ALTERNATIVES = frozenset(("app", "choice", "subst"))
_WRAPPERS = {
    *("abbr", "add", "corr", "damage", "del", "expan", "lem", "orig", "rdg", "rdgGrp", "reg"),
    *("restore", "sic", "supplied", "unclear"),
}


def kind(element: Element) -> str:
    """The tag without its namespace."""
    tag: str = element.tag
    return tag[len(MEI) :]


def children(element: Element) -> Iterator[Element]:
    """The children as they are engraved: editorial markup is opened, at its first reading.

    Of an ossia, the regular staff or layer counts.
    """
    for child in element.iterchildren(f"{MEI}*"):
        name = kind(child)
        if name in ALTERNATIVES:
            for reading in child.findall(f"{MEI}*")[:1]:
                yield from children(reading)
        elif name == "ossia":
            yield from named(child, "staff", "layer")[:1]
        elif name in _WRAPPERS:
            yield from children(child)
        else:
            yield child


def named(element: Element, *kinds: str) -> list[Element]:
    return [child for child in children(element) if kind(child) in kinds]


def flow(element: Element) -> Iterator[Element]:
    """The measures and definitions of a score in order, out of their sections and endings."""
    for child in children(element):
        if kind(child) in ("section", "ending"):
            yield from flow(child)
        else:
            yield child


def add(parent: Element, name: str, attributes: dict[str, str] | None = None) -> Element:
    return etree.SubElement(parent, MEI + name, attributes)


def new_root() -> Element:
    return etree.Element(f"{MEI}mei", {"meiversion": VERSION}, nsmap={None: NAMESPACE})


def target(element: Element, attribute: str) -> str:
    """The id that an attribute such as `startid` points to."""
    reference: str = element.get(attribute, "")
    return reference.strip().removeprefix("#")
