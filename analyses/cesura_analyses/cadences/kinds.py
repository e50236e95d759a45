"""The kinds of cadence, and what the analysis keeps of one."""

from __future__ import annotations

from dataclasses import dataclass

from cesura import Time

KINDS = {
    "PAC": "perfect authentic",
    "IAC": "imperfect authentic",
    "HC": "half",
    "DC": "deceptive",
    "EC": "evaded",
    "PC": "plagal",
}


@dataclass(frozen=True)
class Cadence:
    """`kind` is one of `KINDS`, the analyst's own word, or empty for "no cadence here".

    `learned_from` is the place of the correction that was carried here.
    """

    kind: str
    confidence: float = 1.0
    learned_from: Time | None = None
