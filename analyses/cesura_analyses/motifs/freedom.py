"""What may vary between a motif and its occurrences."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from cesura import parameter

TIME_SCALES = tuple(
    map(Fraction, ["1", "2", "1/2", "3/2", "2/3", "3", "1/3", "4", "1/4", "4/3", "3/4"])
)


@dataclass(frozen=True)
class Freedom:
    """The ways in which an occurrence may differ from its motif."""

    pitch: Literal["fixed", "chromatic", "diatonic", "free"] = parameter(
        "diatonic",
        choices={
            "The same pitches": "fixed",
            "Transposed exactly": "chromatic",
            "Transposed exactly or along the scale": "diatonic",
            "Any: the rhythm alone counts": "free",
        },
        help="How the pitches of an occurrence may differ.",
    )
    rhythm: Literal["fixed", "scaled", "free"] = parameter(
        "fixed",
        choices={
            "The same rhythm": "fixed",
            "Also faster or slower": "scaled",
            "Any: the pitches alone count": "free",
        },
        help="How its rhythm may differ.",
    )
    inversion: bool = parameter(False, label="Also upside down", help="Find the inversion too.")
    retrograde: bool = parameter(False, label="Also backwards", help="Find the retrograde too.")
    changed: int = parameter(
        0,
        label="Changed notes",
        minimum=0,
        maximum=4,
        help="How many notes may have another pitch.",
    )
    inserted: int = parameter(
        0,
        label="Inserted notes",
        minimum=0,
        maximum=8,
        help="How many other notes may come between.",
    )
    within: Literal["voice", "part", "score"] = parameter(
        "part",
        label="An occurrence lies in",
        choices={"One voice": "voice", "One part": "part", "Any parts": "score"},
        help="How far an occurrence may wander between voices.",
    )
    near: bool = parameter(
        True,
        label="Also near matches",
        help="Such as a tonal answer. For six notes or more, while both counts above are 0.",
    )
