"""What the caller has settled about a note, and `transcribe` is not to guess."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from cesura.music import Pitch


@dataclass(frozen=True)
class Fixed:
    """What is settled about a note before `transcribe`. `None` leaves a thing open.

    `staff` is 1 for the right hand and 2 for the left. `voice` counts within the staff: 1 is the
    upper, 2 the lower, 3 and 4 are inner ones. `length` is in quarters. `key` is a signature
    that begins in the note's bar.
    """

    staff: int | None = None
    voice: int | None = None
    pitch: Pitch | None = None
    length: Fraction | None = None
    key: int | None = None


OPEN = Fixed()
