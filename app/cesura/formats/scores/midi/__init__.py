"""Standard MIDI files."""

from cesura.formats.scores.midi.reader import read
from cesura.formats.scores.midi.writer import export, write

__all__ = ["export", "read", "write"]
