"""The bundled examples, each with the analysis that shows it best."""

from pathlib import Path
from typing import Any, NamedTuple

import cesura_resources


class Example(NamedTuple):
    file: str
    title: str
    description: str
    analysis: str

    @property
    def path(self) -> Path:
        return cesura_resources.path("examples", self.file)

    def parameters(self) -> dict[str, Any]:
        """The text for the analysis, where a file of it lies beside the music."""
        text = self.path.with_suffix(f".{self.analysis}")
        return {"text": text.read_text("utf-8")} if text.exists() else {}


EXAMPLES = (
    Example("song.musicxml", "A song by Mozart", "Start here, and correct its chords", "harmony"),
    Example("chorale.krn", "A chorale by Bach", "See its pitch-class sets", "pitch-class-set"),
    Example("theme.abc", "A theme by Mozart", "Make a page for a journal", "harmony"),
    Example("fugue.abc", "The start of a fugue by Bach", "Find its motifs", "motifs"),
    Example("prelude.musicxml", "Bach's prelude in C", "Explain it by a formula", "model"),
    Example("performance.mid", "A generated performance", "Turn it into a score", "quantization"),
)
