"""MuseScore's `<Harmony>`: a chord symbol, a Roman numeral, or any text that was typed as one."""

import re

from cesura.files.xml import Element
from cesura.formats.scores.common.read.values import integer
from cesura.tonal import note_name

ROMAN = "1"
_NASHVILLE = "2"
_TPC_OF_C = 14
_REST_OF_A_NUMERAL = re.compile(r"[.:]|[b#]*[IViv]|(er|r)[0-9/]*$")
_DCML_KEY = re.compile(r"[A-Ga-g][#b]*\.")
# The font for numerals turns a b into a flat, unless a backslash stands before it.
_B_MINOR = re.compile(r"(?<!\S)b(?=[#b]*:)")
_ESCAPE = re.compile(r"\\(?=[bh#])")
_UNPRINTABLE = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def harmonies(mark: Element) -> list[Element]:
    """Those in a mark of a bar. A fretboard diagram may hold its chord's symbol."""
    if mark.tag == "FretDiagram":
        return list(mark.iterchildren("Harmony"))
    return [mark] if mark.tag == "Harmony" else []


def fields(harmony: Element) -> Element:
    """What holds the name, root and bass. MuseScore 4.6 moved them one level down."""
    inner = harmony.find("harmonyInfo")
    return harmony if inner is None else inner


def text_of(harmony: Element, fifths: int = 0) -> str:
    """The label as it was typed, with the letters of a chord symbol moved by `fifths`."""
    inner = fields(harmony)
    name = _ESCAPE.sub("", inner.findtext("name") or "").strip()
    if is_plain(harmony):
        return name
    root = _letter(inner.findtext("root"), fifths)
    bass = _letter(inner.findtext("base") or inner.findtext("bass"), fifths)
    if not is_symbol(harmony) and next(harmony.iter("rootCase"), None) is not None:
        root = root.lower()
    return root + name + (bass and f"/{bass}")


def name_of(text: str, roman: bool) -> str:
    """What to store so that MuseScore shows `text`, as a Roman numeral or else as a symbol."""
    if roman:
        return _B_MINOR.sub(r"\\b", _UNPRINTABLE.sub("", text))
    return "." * bool(_DCML_KEY.match(text)) + _UNPRINTABLE.sub("", text)


def is_roman(harmony: Element) -> bool:
    return bool(harmony.findtext("harmonyType") == ROMAN)


def is_plain(harmony: Element) -> bool:
    """Whether all of its text is in its `<name>`."""
    tags = {child.tag for child in fields(harmony)}
    return "name" in tags and tags.isdisjoint(("root", "base", "bass"))


def is_symbol(harmony: Element) -> bool:
    """Before it had Roman numerals, MuseScore took `bII` and `C.I` for chords on B and C."""
    inner = fields(harmony)
    if is_roman(harmony) or inner.find("root") is None:
        return False
    return not _REST_OF_A_NUMERAL.match(inner.findtext("name") or "")


def is_analysis(harmony: Element) -> bool:
    """Whether it may be a numeral. Chord symbols, `N.C.` and Nashville numbers are for players."""
    if is_roman(harmony) or harmony.findtext("harmonyType") == _NASHVILLE:
        return is_roman(harmony)
    is_silence = text_of(harmony).replace(".", "").upper() == "NC"
    return not (is_symbol(harmony) or is_silence or harmony.getparent().tag == "FretDiagram")


def _letter(tpc: str | None, fifths: int) -> str:
    number = integer(tpc, -99)
    return note_name(number - _TPC_OF_C + fifths) if -1 <= number <= 33 else ""
