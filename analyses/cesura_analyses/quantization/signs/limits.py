"""The numbers that tell a sign from plain notes. `fitting/rhythm/fit_signs.py` sets them."""

import json
from dataclasses import dataclass

import cesura_resources


@dataclass
class Limits:
    # The quarters that a note of an ornament may take.
    trill: float
    short_trill: float
    turn: float
    mordent: float
    unmeasured: float  # in any figure for which the quantizer has found no measured rhythm

    # How many times quicker than the music around it an ornament is.
    trill_contrast: float  # beyond which a long trill may have notes of any value
    short_trill_contrast: float
    turn_contrast: float
    mordent_contrast: float

    # The seconds that a rolled chord takes at least: from key to key, and in all.
    arpeggio_step: float
    arpeggio: float

    # How much longer than its due a chord with a fermata lasts.
    fermata_times: float
    fermata_seconds: float


PATH = cesura_resources.path("rhythm", "signs.json")
LIMITS = Limits(**json.loads(PATH.read_text("utf-8")))
