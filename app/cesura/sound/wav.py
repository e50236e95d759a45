"""Rendering music to a WAV file."""

from __future__ import annotations

import io
import wave

from cesura.errors import CesuraError
from cesura.framework.tasks import report_progress
from cesura.sound.passage import Passage

MAX_MINUTES = 60


def to_wav(passage: Passage, speed: float = 1) -> bytes:
    """The bytes of a WAV file of the passage on the built-in piano: 44.1 kHz, 16 bits, stereo."""
    from cesura.sound.mixer import mix
    from cesura.sound.piano import RATE

    if not speed > 0:
        raise CesuraError("The speed must be a positive number.")
    seconds = passage.seconds / speed
    if seconds > 60 * MAX_MINUTES:
        raise CesuraError(f"The music lasts more than {MAX_MINUTES} minutes, the limit for WAV.")
    buffer = io.BytesIO()
    with wave.open(buffer, "wb") as file:
        file.setparams((2, 2, RATE, 0, "NONE", ""))
        for block in mix(passage.strikes(speed=speed)):
            file.writeframesraw(block)
            report_progress(min(file.tell() / RATE, seconds), seconds)
        file.writeframesraw(bytes(4 * max(round(seconds * RATE) - file.tell(), 0)))
    return buffer.getvalue()
