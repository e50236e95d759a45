"""The small elements and attributes of MEI, each read into a value."""

import re
from dataclasses import dataclass
from fractions import Fraction

from cesura.files.xml import Element, plain_text
from cesura.formats.scores.common.read import values
from cesura.formats.scores.common.read.values import decimal, integer
from cesura.formats.scores.mei.tree import children, kind, named
from cesura.music import Clef, Interval, Lyric, TimeSignature

ALTERS = {
    "n": 0,
    "s": 1,
    "f": -1,
    "ss": 2,
    "x": 2,
    "ff": -2,
    "nf": -1,
    "ns": 1,
    "xs": 3,
    "sx": 3,
    "ts": 3,
    "tf": -3,
    "su": 1.5,
    "sd": 0.5,
    "fu": -0.5,
    "fd": -1.5,
    "nu": 0.5,
    "nd": -0.5,
    "1qf": -0.5,
    "3qf": -1.5,
    "1qs": 0.5,
    "3qs": 1.5,
}
_NOTE_VALUES = {"maxima": Fraction(32), "long": Fraction(16), "breve": Fraction(8)} | {
    str(2**power): Fraction(4, 2**power) for power in range(12)
}
# Articulations go by their MusicXML names, whatever the file.
_ARTICULATIONS = {
    "acc": "accent",
    "stacc": "staccato",
    "ten": "tenuto",
    "stacciss": "staccatissimo",
    "marc": "strong-accent",
    "spicc": "spiccato",
    "acc-soft": "soft-accent",
    "fall": "falloff",
    "dnbow": "down-bow",
    "upbow": "up-bow",
}
_METER_SYMBOLS = {"common": "4/4", "cut": "2/2"}
_KEY = re.compile(r"0|(1?[0-9])([sf])")
# Metronome marks are typed with Unicode's notes, or with those of a SMuFL font.
_BEATS = {"\U0001d15e": 2, "\U0001d157\U0001d165": 2, "\ueca3": 2, "\ue1d3": 2} | dict.fromkeys(
    ("♪", "\U0001d160", "\U0001d16e", "\ueca7", "\ue1d7"), 0.5
)
_METRONOME = re.compile(r"([^=]{0,6})=\D{0,8}([0-9]+(?:\.[0-9]+)?)")


@dataclass(frozen=True)
class Key:
    """A written key signature: `alters` gives the accidental of each letter that has one."""

    fifths: int
    mode: str
    alters: dict[str, float]


def note_value(text: str | None) -> Fraction | None:
    return _NOTE_VALUES.get(text or "")


def key(element: Element, mode: str) -> Key | None:
    """From a `<keySig>`, or from the attributes of a definition."""
    own = kind(element) == "keySig"
    text = element.get("sig") if own else element.get("keysig") or element.get("key.sig")
    mode = element.get("mode", mode)
    if own and (signs := named(element, "keyAccid")):
        alters = {s.get("pname", "").upper(): ALTERS.get(s.get("accid"), 0) for s in signs}
        return Key(0, mode, alters)
    match = _KEY.fullmatch(text or "")
    if not match:
        return None
    fifths = min(int(match[1] or 0), 14) * (-1 if match[2] == "f" else 1)
    return Key(fifths, mode, dict(values.key_alters(fifths)))


def clef(element: Element, part: int, staff: int) -> Clef | None:
    prefix = "" if kind(element) == "clef" else "clef."
    shape = element.get(f"{prefix}shape")
    sign = {"GG": "G", "perc": "percussion"}.get(shape, shape)
    if sign not in values.CLEF_LINES:
        return None
    octaves = octave_shift(element, prefix) or -(shape == "GG")
    line = integer(element.get(f"{prefix}line"), values.CLEF_LINES[sign])
    return Clef(sign, line, octaves, part=part, staff=staff)


def octave_shift(element: Element, prefix: str = "") -> int:
    octaves = {"8": 1, "15": 2, "22": 3}.get(element.get(f"{prefix}dis"), 0)
    return -octaves if element.get(f"{prefix}dis.place") == "below" else octaves


def meter(element: Element, before: TimeSignature) -> TimeSignature | None:
    if kind(element) == "meterSigGrp":
        terms = [str(m) for sign in named(element, "meterSig") if (m := meter(sign, before))]
        return values.meter("+".join(terms if element.get("func") == "mixed" else terms[:1]))
    prefix = "" if kind(element) == "meterSig" else "meter."
    if count := element.get(f"{prefix}count"):
        unit = integer(element.get(f"{prefix}unit"), before.denominator)
        return values.meter(f"{count}/{unit}")
    return values.meter(_METER_SYMBOLS.get(element.get(f"{prefix}sym"), ""))


def tempo(element: Element, meter: TimeSignature) -> float | None:
    """Quarters per minute, from the attributes or else from text such as `♩. = 66`."""
    rate: Fraction | float | None = decimal(element.get("midi.bpm"))
    if not rate and (beats := decimal(element.get("mm"))):
        unit = note_value(element.get("mm.unit")) or Fraction(4, meter.denominator)
        rate = beats * values.dotted(unit, integer(element.get("mm.dots")))
    if not rate and kind(element) == "tempo" and (mark := _METRONOME.search(plain_text(element))):
        beat = next((length for sign, length in _BEATS.items() if sign in mark[1]), 1)
        dotted = mark[1].strip().endswith((".", "\uecb7", "\ue1e7", "\U0001d16d"))
        rate = float(mark[2]) * beat * (1.5 if dotted else 1)
    return float(rate) if rate and values.is_tempo(rate) else None


def articulations(element: Element, inner: list[Element]) -> tuple[str, ...]:
    signs = (element, *(child for child in inner if kind(child) == "artic"))
    names = (name for sign in signs for name in sign.get("artic", "").split())
    return tuple(_ARTICULATIONS.get(name, name) for name in names)


def lyrics(element: Element, inner: list[Element]) -> tuple[Lyric, ...]:
    found = []
    if text := element.get("syl", "").strip():
        found.append(Lyric(text.strip("-"), 1, values.syllabic(text[0] == "-", text[-1] == "-")))
    for position, verse in enumerate((c for c in inner if kind(c) in ("verse", "syl")), 1):
        syllables = (
            [verse] if kind(verse) == "syl" else [s for s in children(verse) if kind(s) == "syl"]
        )
        if text := "‿".join(filter(None, map(plain_text, syllables))):
            continues = syllables[0].get("wordpos") in ("m", "t")
            goes_on = syllables[-1].get("wordpos") in ("i", "m") or text.endswith("-")
            number = integer(verse.get("n"), position)
            found.append(
                Lyric(text.rstrip("-_") or text, number, values.syllabic(continues, goes_on))
            )
    return tuple(sorted(found, key=lambda lyric: lyric.verse))


def transposition(definition: Element) -> Interval | None:
    """From print to sound. Steps alone say enough only where they make whole octaves."""
    steps = integer(definition.get("trans.diat")) if definition.get("trans.diat") else None
    if semitones := definition.get("trans.semi"):
        return values.transposition(steps, integer(semitones))
    return None if steps is None or steps % 7 else values.transposition(steps, steps // 7 * 12)
