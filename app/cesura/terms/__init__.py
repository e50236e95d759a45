"""Music as terms that can be made variable and applied: the language of motifs and models.

Durations are in whole notes. After Letz, Fober and Orlarey, "The role of lambda-abstraction in
Elody".

>>> chord = parse("{C,E,G,B}")
>>> seventh = abstract(chord, parse("C"))
>>> print(seventh)
λx:C.{x, x+4, x+7, x+11}
>>> [str(sound.pitch) for sound in play(seventh(parse("F")))]
['F4', 'A4', 'C5', 'E5']
"""

from cesura.terms.abstraction import abstract
from cesura.terms.evaluation import Played, duration, equivalent, perform, play
from cesura.terms.parsing import parse
from cesura.terms.scores import from_notes, to_score
from cesura.terms.syntax import (
    Accent,
    Apply,
    Begin,
    Lambda,
    Let,
    Mix,
    Number,
    Paint,
    Pick,
    Rem,
    Seq,
    Silence,
    Term,
    Tone,
    Tr,
    Var,
    Xpd,
)
from cesura.terms.values import Sound, TermError

__all__ = [
    "Accent",
    "Apply",
    "Begin",
    "Lambda",
    "Let",
    "Mix",
    "Number",
    "Paint",
    "Pick",
    "Played",
    "Rem",
    "Seq",
    "Silence",
    "Sound",
    "Term",
    "TermError",
    "Tone",
    "Tr",
    "Var",
    "Xpd",
    "abstract",
    "duration",
    "equivalent",
    "from_notes",
    "parse",
    "perform",
    "play",
    "to_score",
]
