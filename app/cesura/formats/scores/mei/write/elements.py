"""Elements in MEI's namespace."""

from cesura.formats.scores.common.write import elements
from cesura.formats.scores.common.write.elements import Element
from cesura.formats.scores.mei.definitions import signature
from cesura.formats.scores.mei.tree import MEI, XML_ID
from cesura.music import Clef, KeySignature

ACCIDENTALS = {-3: "tf", -2: "ff", -1: "f", 0: "n", 1: "s", 2: "x", 3: "ts"}
WORD_POSITIONS = {"begin": "i", "middle": "m", "end": "t"}


def add(parent: Element, tag: str, text: object = None, /, **attributes: object) -> Element:
    """Append a child. `id` is `xml:id`, and `_` in a name is a full stop."""
    named = {XML_ID if k == "id" else k.replace("_", "."): v for k, v in attributes.items()}
    return elements.add(parent, MEI + tag, text, **named)


def add_sign(parent: Element, sign: Clef | KeySignature) -> None:
    if isinstance(sign, KeySignature):
        add(parent, "keySig", sig=signature(sign.fifths), mode=sign.mode)
        return
    shift = sign.octave_change
    add(
        parent,
        "clef",
        shape="perc" if sign.sign == "percussion" else sign.sign,
        line=sign.line,
        dis=7 * abs(shift) + 1 if shift else None,
        dis_place=None if not shift else "above" if shift > 0 else "below",
    )
