"""Small scores for the engraving tests."""

from functools import cache

import cesura
import cesura_resources
from cesura.formats.opening import read_music


@cache
def example(name):
    return cesura.open(cesura_resources.path("examples", name)).source


def musicxml(bars):
    """One part. Each bar is the XML within its `<measure>`; a quarter is one division."""
    start = (
        "<attributes><divisions>1</divisions><time><beats>4</beats><beat-type>4</beat-type></time>"
        "<clef><sign>G</sign><line>2</line></clef></attributes>"
    )
    measures = "".join(
        f'<measure number="{number}">{start * (number == 1)}{bar}</measure>'
        for number, bar in enumerate(bars, 1)
    )
    text = (
        '<score-partwise><part-list><score-part id="P1"><part-name/></score-part></part-list>'
        f'<part id="P1">{measures}</part></score-partwise>'
    )
    return read_music(text.encode(), "test.musicxml")


def whole_note(step="C", octave=5, notations=""):
    return (
        f"<note><pitch><step>{step}</step><octave>{octave}</octave></pitch><duration>4</duration>"
        f"<type>whole</type><notations>{notations}</notations></note>"
    )


def kern(bars):
    """One spine in 4/4 and the treble clef. Each bar is its tokens, separated by spaces."""
    tokens = [token for n, bar in enumerate(bars, 1) for token in (f"={n}", *bar.split())]
    text = "\n".join(["**kern", "*clefG2", "*M4/4", *tokens, "==", "*-", ""])
    return read_music(text.encode(), "test.krn")
