"""The pitch of a note, as it is written and as it sounds."""

from functools import lru_cache
from typing import NamedTuple

from cesura.formats.scores.common.read.values import NotationError, integer, sounding
from cesura.music import Pitch

_SEMITONES = {"F": 5, "C": 0, "G": 7, "D": 2, "A": 9, "E": 4, "B": 11}


class Head(NamedTuple):
    xml: str
    alter: int
    sounds: Pitch | None


@lru_cache(maxsize=4096)
def pitched(
    pitch: str | None,
    concert: str | None,
    written: str | None,
    octaves: int,
    by: tuple[int, int, int],
) -> Head:
    """A note has a MIDI number, and two spellings that count fifths from 14 for C.

    `by` is the transposition of the instrument in steps, semitones and fifths.
    """
    midi = integer(pitch, -1)
    if not 0 <= midi <= 127:
        raise NotationError(f"there is no pitch {pitch or ''!r:.20}")
    midi += 12 * octaves - by[1]
    usual = 11 + (7 * midi + 3) % 12
    spellings = integer(written, -99), integer(concert, -99) - by[2], usual
    tpc = next(tpc for tpc in spellings if -8 <= tpc <= 40 and (tpc - usual) % 12 == 0)
    alter, index = divmod(tpc - 13, 7)
    step = "FCGDAEB"[index]
    octave = (midi - alter - _SEMITONES[step]) // 12 - 1
    altered = f"<alter>{alter}</alter>" if alter else ""
    xml = f"<pitch><step>{step}</step>{altered}<octave>{octave}</octave></pitch>"
    return Head(xml, alter, sounding(step, alter, octave, *by[:2]))


def unpitched(line: int) -> Head:
    """Lines and spaces count down from the top line, which is F5."""
    octave, step = divmod(38 - min(max(line, -10), 20), 7)
    place = (
        f"<display-step>{'CDEFGAB'[step]}</display-step><display-octave>{octave}</display-octave>"
    )
    return Head(f"<unpitched>{place}</unpitched>", 0, None)
