"""Elements in MEI's namespace."""

from cesura.formats.scores.common.write import elements
from cesura.formats.scores.common.write.elements import Element
from cesura.music import Clef

NAMESPACE = "http://www.music-encoding.org/ns/mei"
_XML_ID = "{http://www.w3.org/XML/1998/namespace}id"


def add(parent: Element, tag: str, text: object = None, /, **attributes: object) -> Element:
    """Append a child. `id` is `xml:id`, and `_` in a name is a full stop."""
    named = {_XML_ID if k == "id" else k.replace("_", "."): v for k, v in attributes.items()}
    return elements.add(parent, f"{{{NAMESPACE}}}{tag}", text, **named)


def add_clef(parent: Element, clef: Clef) -> None:
    shift = clef.octave_change
    add(
        parent,
        "clef",
        shape="perc" if clef.sign == "percussion" else clef.sign,
        line=clef.line,
        dis=7 * abs(shift) + 1 if shift else None,
        dis_place=None if not shift else "above" if shift > 0 else "below",
    )
