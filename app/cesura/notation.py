"""Writing any score as notation: ties, rests, tuplets, beams and accidentals are worked out."""

from cesura.formats.scores.mei.write.score import to_mei
from cesura.formats.scores.musicxml.write.score import to_musicxml

__all__ = ["to_mei", "to_musicxml"]
