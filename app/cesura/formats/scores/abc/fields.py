"""The values of ABC's information fields: text, keys, clefs, meters and tempos."""

import html
import re
import unicodedata
from fractions import Fraction

from cesura.formats.scores.abc.tune import Key, Mark
from cesura.formats.scores.common.read import values
from cesura.formats.scores.common.read.values import NotationError
from cesura.music import Clef, Pitch

FIELD = re.compile(r"([A-Za-z+]):(?![|:])(.*)|([HIK-Zh-w]):(.*)")
ACCIDENTALS = {"^": "s", "^^": "x", "=": "n", "_": "f", "__": "ff", "^/": "1qs", "_/": "1qf"}

_MODES = {
    "maj": ("major", 0),
    "ion": ("ionian", 0),
    "m": ("minor", -3),
    "min": ("minor", -3),
    "aeo": ("aeolian", -3),
    "mix": ("mixolydian", -1),
    "dor": ("dorian", -2),
    "phr": ("phrygian", -4),
    "lyd": ("lydian", 1),
    "loc": ("locrian", -5),
}
_KEY = re.compile(
    r"([A-Ga-g])([#b♯♭]?)\s*((?i:maj|ion|min|aeo|mix|dor|phr|lyd|loc)[A-Za-z]*|[mM]\b)?(?![a-z])"
)
_CLEFS = {"treble": ("G", 2), "bass": ("F", 4), "alto": ("C", 3), "tenor": ("C", 4)}
_CLEFS |= {"baritone": ("F", 3), "soprano": ("C", 1), "perc": ("percussion", 3)}
_CLEFS |= {"G": ("G", 2), "F": ("F", 4), "C": ("C", 3)}
_CLEF = re.compile(rf"(?:clef=|(?<!\S)(?=[a-z]))({'|'.join(_CLEFS)})([1-5]?)([+-](?:8|15))?(?!\S)")
_ACCENTS = dict(
    zip("`'^~\"cuvH", "\u0300\u0301\u0302\u0303\u0308\u0327\u0306\u030c\u030b", strict=True)
)
_LIGATURES = {
    "ss": "ß",
    "ae": "æ",
    "AE": "Æ",
    "oe": "œ",
    "OE": "Œ",
    "aa": "å",
    "AA": "Å",
    "/o": "ø",
    "/O": "Ø",
}
_ESCAPE = re.compile(r"\\(u[0-9a-fA-F]{4}|ss|ae|AE|oe|OE|aa|AA|/[oO]|[`'^~\"cuvH][A-Za-z]|[\\%&])")
_UNPRINTABLE = re.compile(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_BEAT = re.compile(r"([0-9]{1,3})/([1-9][0-9]{0,2})")
_BEAT_SIGNS = {Fraction(2): "\U0001d15e", Fraction(1): "♩", Fraction(1, 2): "♪"}


def text(value: str) -> str:
    r"""With its escapes resolved.

    >>> text(r"Faur\'e &amp; S\"ohne")
    'Fauré & Söhne'
    """
    return _UNPRINTABLE.sub(" ", html.unescape(_ESCAPE.sub(_escaped, value[:2000]))).strip()


def _escaped(match: re.Match[str]) -> str:
    code = match[1]
    if len(code) == 5:
        return chr(int(code[1:], 16))
    if code in _LIGATURES or len(code) == 1:
        return _LIGATURES.get(code, code)
    return unicodedata.normalize("NFC", code[1] + _ACCENTS[code[0]])


def option(value: str, *names: str) -> str | None:
    """What follows `name=` in a `K:` or `V:` field."""
    match = re.search(rf'\b(?:{"|".join(names)})=(?:"([^"]*)"|(\S+))', value)
    return (match[1] or match[2] or "") if match else None


def key(value: str) -> Key | None:
    """`None` if the field changes only the clef."""
    if value.startswith(("HP", "Hp")):
        return Key(2)
    match = _KEY.match(value)
    if not match:
        if not value or value.lower().startswith("none"):
            return Key()
        if "=" in value or clef(value):
            return None
        raise NotationError(f"K:{value:.20} is not a key")
    mode, shift = _MODES[(match[3] or "maj")[:3].lower()]
    fifths = Pitch.parse(match[1].upper() + match[2]).fifths + shift
    rest = value[match.end() :]
    extra = {
        letter.upper(): ACCIDENTALS[sign]
        for token in rest.split()
        if re.fullmatch(r"(?:(?:\^\^?|__?|=)[A-Ga-g])+", token)
        for sign, letter in re.findall(r"([\^_=]+)(.)", token)
    }
    if "exp" in rest.split():
        return Key(0, mode, tuple(extra.items()))
    if extra:
        usual = {s: "s" if a > 0 else "f" for s, a in values.key_alters(fifths).items() if a}
        extra = usual | extra
    return Key(fifths, mode, tuple(extra.items()))


def clef(value: str) -> Clef | None:
    match = _CLEF.search(re.sub(r'"[^"]*"', "", value))
    if not match:
        return None
    sign, line = _CLEFS[match[1]]
    return Clef(sign, int(match[2] or line), round(int(match[3] or 0) / 8))


def meter(value: str) -> str:
    """`C`, `C|`, a meter such as `2+3/8`, or `none`."""
    value = re.sub(r"[()\s]", "", value)
    if value.upper() in ("C", "C|"):
        return value.upper()
    return value if values.meter(value) else "none"


def bar_length(meter: str) -> Fraction:
    signature = values.meter(meter)
    return signature.bar_duration if signature else Fraction(4)


def is_compound(meter: str) -> bool:
    signature = values.meter(meter)
    return signature is not None and signature.numerator > 3 and signature.numerator % 3 == 0


def unit(value: str) -> Fraction:
    """The `L:` field, in quarters."""
    match = _BEAT.match("1/1" if value == "1" else value.replace(" ", ""))
    if not match or not int(match[1]):
        raise NotationError(f"L:{value:.20} is not a note length such as 1/8")
    return Fraction(4 * int(match[1]), int(match[2]))


def tempo(value: str, default_beat: Fraction) -> Mark | None:
    """`Q:"Allegro" 3/8=60`. In the old form `Q:120`, the beat is the unit note length."""
    words = " ".join(text(word) for word in re.findall(r'"([^"]*)"', value))
    beats, _, rate = re.sub(r'"[^"]*"', "", value).rpartition("=")
    number = values.first_number(rate)
    if not number:
        return Mark("tempo", words or text(value)) if value else None
    beat = sum(Fraction(4 * int(a), int(b)) for a, b in _BEAT.findall(beats)) or default_beat
    plain, dot = (beat, "") if beat in _BEAT_SIGNS else (beat * 2 / 3, ".")
    shown = f"{_BEAT_SIGNS[plain]}{dot} = {number}" if plain in _BEAT_SIGNS else ""
    bpm = f"{float(number * beat):g}"
    return Mark("tempo", f"{words} {shown}".strip(), (("midi.bpm", bpm),))


def order_of_parts(value: str) -> str:
    """The `P:` field of the header, written out; empty if it is only a remark.

    >>> order_of_parts("A2(BC)2.A")
    'AABCBCA'
    """
    order = re.sub(r"[.\s]", "", value)
    while len(order) < 1000 and (
        group := re.search(r"\(([A-Z]*)\)([0-9]{0,2})|([A-Z])([0-9]{1,2})", order)
    ):
        played = (group[1] or group[3] or "") * int(group[2] or group[4] or 1)
        order = order[: group.start()] + played + order[group.end() :]
    return order if re.fullmatch("[A-Z]*", order) else ""
