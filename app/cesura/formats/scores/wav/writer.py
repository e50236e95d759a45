"""WAV export."""

from collections.abc import Sequence

from cesura.formats.labels.common.report import Report
from cesura.formats.labels.layer import Layer
from cesura.sound import Passage, to_wav
from cesura.source import Source


def export(source: Source, layers: Sequence[Layer], report: Report, *, speed: float = 1) -> bytes:
    """The music on the built-in piano. Analyses are not heard."""
    return to_wav(Passage(source.music), speed)
