"""Reading ABC 2.1. A tune is parsed here and written as MEI, which is then read and engraved.

Verovio can import ABC too, but it loses accidentals within the bar, the lengths of chords,
changes of key and endings, and puts voices one after the other.
"""

from cesura.formats.scores.abc.reader import read

__all__ = ["read"]
