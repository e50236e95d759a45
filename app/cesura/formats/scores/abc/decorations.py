"""ABC's decorations and quoted strings, as marks."""

from cesura.formats.scores.abc import fields
from cesura.formats.scores.abc.tune import Mark
from cesura.formats.scores.common.navigation import CODA, SEGNO, from_words

SHORTHANDS = {
    ".": "staccato",
    "~": "roll",
    "H": "fermata",
    "L": "accent",
    "M": "lowermordent",
    "O": "coda",
    "P": "uppermordent",
    "S": "segno",
    "T": "trill",
    "u": "upbow",
    "v": "downbow",
}
HAIRPINS = {"<": "cres", "crescendo": "cres", ">": "dim", "diminuendo": "dim"}

_ARTICULATIONS = {
    "staccato": "stacc",
    "accent": "acc",
    "emphasis": "acc",
    ">": "acc",
    "tenuto": "ten",
    "wedge": "stacciss",
    "marcato": "marc",
    "upbow": "upbow",
    "downbow": "dnbow",
    "open": "open",
    "snap": "snap",
}
_DYNAMICS = ("pppp", "ppp", "pp", "p", "mp", "mf", "f", "ff", "fff", "ffff", "sfz", "sf", "fp")
_ABOVE, _BELOW = (("place", "above"),), (("place", "below"),)
_WORDS = {"segno": SEGNO, "coda": CODA, "fine": "Fine", "dacapo": "D.C."}
_WORDS |= {"D.C.": "D.C.", "D.S.": "D.S.", "dacoda": "To Coda"}
_WORDS |= {
    f"{jump}al{end.lower()}": f"{jump} al {end}"
    for jump in ("D.C.", "D.S.")
    for end in ("Fine", "Coda")
}
_MARKS = {
    **{name: Mark("artic", attributes=(("artic", sign),)) for name, sign in _ARTICULATIONS.items()},
    **{name: Mark("dynam", name) for name in _DYNAMICS},
    **{finger: Mark("fing", finger) for finger in "012345"},
    **{name: Mark("dir", word, _ABOVE) for name, word in _WORDS.items()},
    **dict.fromkeys(("fermata", "invertedfermata"), Mark("fermata")),
    **dict.fromkeys(("roll", "turn"), Mark("turn")),
    **dict.fromkeys(("mordent", "lowermordent"), Mark("mordent", "", (("form", "lower"),))),
    **dict.fromkeys(("pralltriller", "uppermordent"), Mark("mordent", "", (("form", "upper"),))),
    "trill": Mark("trill"),
}


def decoration(name: str) -> Mark | None:
    return _MARKS.get(name)


def quoted(string: str) -> Mark | None:
    """A chord symbol, or an annotation if it begins by saying where it goes."""
    if string[:1] in tuple("^_<>@"):
        mark = Mark("dir", fields.text(string[1:]), _BELOW if string[0] == "_" else _ABOVE)
    elif from_words(string):
        mark = Mark("dir", fields.text(string), _ABOVE)
    else:
        mark = Mark("harm", fields.text(string), _ABOVE)
    return mark if mark.text else None
