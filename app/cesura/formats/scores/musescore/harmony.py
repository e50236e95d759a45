"""MuseScore's `<Harmony>`: a chord symbol, a Roman numeral, or any text that was typed as one."""

from cesura.files.xml import Element
from cesura.formats.scores.common.read.values import integer
from cesura.tonal import note_name

ROMAN = "1"
_TPC_OF_C = 14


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
    root = _letter(inner.findtext("root"), fifths)
    if harmony.find("rootCase") is not None and (inner.findtext("name") or "")[:1] in tuple(
        "IViv."
    ):
        root = root.lower()  # A label such as bII, which MuseScore took for a chord on B.
    bass = _letter(inner.findtext("base") or inner.findtext("bass"), fifths)
    return root + (inner.findtext("name") or "").strip() + (bass and f"/{bass}")


def is_symbol(harmony: Element) -> bool:
    return harmony.findtext("harmonyType") != ROMAN and fields(harmony).find("root") is not None


def _letter(tpc: str | None, fifths: int) -> str:
    number = integer(tpc, -99)
    return note_name(number - _TPC_OF_C + fifths) if -1 <= number <= 33 else ""
