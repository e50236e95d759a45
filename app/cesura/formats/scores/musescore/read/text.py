"""MuseScore's formatted text, as plain text that is safe in XML."""

from cesura.files.xml import Element

_SYMBOLS = {
    "space": " ",
    "accidentalFlat": "♭",
    "accidentalNatural": "♮",
    "accidentalSharp": "♯",
    "dynamicPiano": "p",
    "dynamicMezzo": "m",
    "dynamicForte": "f",
    "dynamicRinforzando": "r",
    "dynamicSforzando": "s",
    "dynamicZ": "z",
    "dynamicNiente": "n",
    "keyboardPedalPed": "Ped.",
    "lyricsElision": "‿",
    "metNoteQuarterUp": "♩",
    "unicodeNoteQuarterUp": "♩",
    "metNote8thUp": "♪",
    "unicodeNote8thUp": "♪",
    "metNoteHalfUp": "𝅗𝅥",
    "unicodeNoteHalfUp": "𝅗𝅥",
    "metAugmentationDot": ".",
    "unicodeAugmentationDot": ".",
}
# The same signs, typed as characters of the music font. Its others have no place in plain text.
_GLYPHS = dict.fromkeys(range(0xE000, 0xF900)) | str.maketrans(
    dict(zip("\ue520\ue521\ue522\ue523\ue524\ue525\ue526", "pmfrszn", strict=True))
    | dict(zip("\ue260\ue261\ue262\ue551", "♭♮♯‿", strict=True))
    | dict(zip("\ueca5\ue1d5\ueca7\ue1d7\uecb7\ue1e7", "♩♩♪♪..", strict=True))
    | dict.fromkeys("\ueca3\ue1d3", "𝅗𝅥")
)


def words(owner: Element | None, tag: str = "text") -> str:
    """The text in the child `tag` of `owner`, on one line."""
    element = None if owner is None else owner.find(tag)
    if element is None:
        return ""
    text = _flat(element) if len(element) else element.text or ""
    return " ".join((text if text.isascii() else text.translate(_GLYPHS)).split())


def escaped(text: str) -> str:
    return (
        text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace('"', "&quot;")
    )


def is_hidden(element: Element) -> bool:
    return bool(element.findtext("visible") == "0")


def _flat(element: Element) -> str:
    if element.tag == "sym":
        return _SYMBOLS.get(element.text, "")
    if element.tag == "head" or not isinstance(element.tag, str):
        return ""
    inner = "".join(_flat(child) + (child.tail or "") for child in element)
    return (" " if element.tag in ("br", "p") else "") + (element.text or "") + inner
