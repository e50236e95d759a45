"""The words and signs that direct the order of playing, read and written."""

import re
from functools import lru_cache

from cesura.music import Navigation

SEGNO, CODA = "\U0001d10b", "\U0001d10c"

# SMuFL's glyphs, and Unicode's for the abbreviations.
_GLYPHS = str.maketrans(
    {"\ue047": SEGNO, "\ue04a": SEGNO, "\ue04b": SEGNO, "\ue048": CODA, "\ue049": CODA}
    | dict.fromkeys("\ue045\U0001d109", " D.S. ")
    | dict.fromkeys("\ue046\U0001d10a", " D.C. ")
)
_NUMBER = r"(?: ?(?P<name>[1-9]|i{1,3})\b)?"
_DA_CAPO = re.compile(r"\b(?:d ?c|da ?capo)\b")
_DAL_SEGNO = re.compile(rf"\b(?:d ?s\b|(?:dal|del|dall|da) ?(?:segno|{SEGNO})|^al segno){_NUMBER}")
_TO_CODA = re.compile(
    rf"(?:to|al|alla|zur|a la|à la|da) (?:the )?(?:coda|{CODA}){_NUMBER} ?{CODA}?"
)
_CODA = re.compile(rf"(?:{CODA} ?coda|coda ?{CODA}|coda|{CODA}){_NUMBER}")
_SEGNO = re.compile(rf"(?:segno|{SEGNO}){_NUMBER}")
_FINE = re.compile(r"(?:il )?fine|fin")
_WITH_REPEATS = re.compile(r"\b(?:con|with|mit|avec) (?:le |la )?(?:rep|rip|wiederh)")
_TIMES = re.compile(
    r"(?:play )?(?:([2-9]|[1-9][0-9]) ?(?:x|\xd7|times|mal|volte|fois)|[x\xd7] ?([2-9]))"
)


@lru_cache(maxsize=1024)
def from_words(text: str) -> Navigation | None:
    """What a direction says of the order of playing.

    >>> from_words("Menuetto D.C. al Fine"), from_words("cresc. al fine")
    (Navigation(kind='da capo', name='', until='fine', repeats=False), None)
    """
    words = _plain(text)
    segno = _DAL_SEGNO.search(words)
    if segno or _DA_CAPO.search(words):
        until = "coda" if "coda" in words or CODA in words else "fine" * ("fin" in words)
        kind = "dal segno" if segno else "da capo"
        return Navigation(kind, _name(segno), until, bool(_WITH_REPEATS.search(words)))
    for kind, pattern in (("to coda", _TO_CODA), ("coda", _CODA), ("segno", _SEGNO)):
        if match := pattern.fullmatch(words):
            return Navigation(kind, _name(match))
    return Navigation("fine") if _FINE.fullmatch(words) else None


@lru_cache(maxsize=1024)
def times_in(text: str) -> int:
    """The 3 of `3x` or `play 3 times`, else 0."""
    match = _TIMES.fullmatch(_plain(text))
    return int(match[1] or match[2]) if match else 0


def to_words(sign: Navigation) -> str:
    name = f" {sign.name}" if sign.name.isdecimal() else ""
    if sign.goes_back:
        until = f" al {sign.until.capitalize()}" if sign.until else ""
        jump = "D.C." if sign.kind == "da capo" else f"D.S.{name}"
        return jump + until + " con rep." * sign.repeats
    return {"segno": SEGNO, "coda": CODA, "to coda": "To Coda"}.get(sign.kind, "Fine") + name


def _plain(text: str) -> str:
    return " ".join(re.sub(r"[.,:;()\[\]']", " ", text[:200].translate(_GLYPHS).lower()).split())


def _name(match: re.Match[str] | None) -> str:
    number = (match and match["name"]) or ""
    return str(len(number)) if number.startswith("i") else number
