"""WAV sound."""

from cesura.formats.format import Format

FORMAT = Format("wav", "WAV sound", (".wav",), "music", __name__, writer="writer:export")
