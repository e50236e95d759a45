"""MuseScore's names for signs, and MusicXML's."""

import re
from functools import lru_cache

BARLINES = {
    "double": "light-light",
    "end": "light-heavy",
    "final": "light-heavy",
    "dashed": "dashed",
    "dotted": "dotted",
    "heavy": "heavy",
    "double-heavy": "heavy-heavy",
    "reverse-end": "heavy-light",
}
NOTEHEADS = {"cross": "x", "diamond": "diamond", "slash": "slash", "triangle-up": "triangle"}
OTTAVAS = {"8va": 1, "8vb": -1, "15ma": 2, "15mb": -2, "22ma": 3, "22mb": -3}
OTTAVAS |= {str(number): octaves for number, octaves in enumerate(list(OTTAVAS.values()))}
FIGURE_SIGNS = dict(
    enumerate(["flat-flat", "flat", "natural", "sharp", "double-sharp", "plus", "back-slash"], 1)
) | {8: "slash"}

_CLEF = re.compile(r"([GFC])(?:_?([1-5])(?![0-9]))?_?(?:(8|15)[vm]([ab]))?")
_CLEFS = {"F_B": "F3", "F_C": "F5", "F_F18C": "F", "C_19C": "G8vb", "TAB": "G8vb"}
_ARTICULATIONS = {
    "staccatissimo": "staccatissimo",
    "staccato": "staccato",
    "accent": "accent",
    "sforzato": "accent",
    "marcato": "strong-accent",
    "tenuto": "tenuto",
    "portato": "detached-legato",
    "unstress": "unstress",
}
_ORNAMENTS = {
    "turninverted": "<inverted-turn/>",
    "reverseturn": "<inverted-turn/>",
    "turn": "<turn/>",
    "shorttrill": "<inverted-mordent/>",
    "trill": "<trill-mark/>",
    "mordentinverted": "<mordent/>",
    "prallmordent": '<mordent long="yes"/>',
    "upmordent": '<mordent long="yes" approach="below"/>',
    "downmordent": '<mordent long="yes" approach="above"/>',
    "mordentupperprefix": '<inverted-mordent long="yes" approach="above"/>',
    "mordent": "<mordent/>",
    "upprall": '<inverted-mordent long="yes" approach="below"/>',
    "downprall": '<inverted-mordent long="yes" approach="above"/>',
    "prallup": '<inverted-mordent long="yes" departure="above"/>',
    "pralldown": '<inverted-mordent long="yes" departure="below"/>',
    "prallprall": '<inverted-mordent long="yes"/>',
    "tremblement": '<inverted-mordent long="yes"/>',
    "prall": "<inverted-mordent/>",
    "slide": "<schleifer/>",
    "schleifer": "<schleifer/>",
}
_TECHNICAL = {
    "upbow": "<up-bow/>",
    "downbow": "<down-bow/>",
    "harmonic": "<harmonic/>",
    "muteclosed": "<stopped/>",
    "plusstop": "<stopped/>",
    "muteopen": "<open-string/>",
    "snappizzicato": "<snap-pizzicato/>",
}


@lru_cache(maxsize=256)
def clef(name: str, staff: int) -> str:
    if name.startswith("PERC"):
        return f'<clef number="{staff}"><sign>percussion</sign></clef>'
    match = _CLEF.match(_CLEFS.get("TAB" if name.startswith("TAB") else name, name))
    sign, line, shift, direction = match.groups() if match else ("G", "", "", "")
    octaves = {"8": 1, "15": 2}.get(shift, 0) * (1 if direction == "a" else -1)
    change = f"<clef-octave-change>{octaves}</clef-octave-change>" if octaves else ""
    line = line or {"G": "2", "F": "4", "C": "3"}[sign]
    return f'<clef number="{staff}"><sign>{sign}</sign><line>{line}</line>{change}</clef>'


@lru_cache(maxsize=256)
def notation(name: str, old_mordents: bool) -> tuple[str, str]:
    """The group that an articulation, ornament or fermata belongs in, and its elements.

    Until MuseScore 3.5, `ornamentMordent` named the sign without a stroke.
    """
    if old_mordents and name == "ornamentMordent":
        name = "ornamentShortTrill"
    name = name.lower()
    if "fermata" in name:
        return "", f'<fermata type="{"inverted" if "below" in name else "upright"}"/>'
    for group, table in (("ornaments", _ORNAMENTS), ("technical", _TECHNICAL)):
        if found := next((sign for word, sign in table.items() if word in name), ""):
            return group, found
    if "tenutostaccato" in name:
        name = "portato"
    signs = "".join(f"<{sign}/>" for word, sign in _ARTICULATIONS.items() if word in name)
    return "articulations", signs
