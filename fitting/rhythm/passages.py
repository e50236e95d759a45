"""The scores that rhythm statistics are fitted on, cut into passages of full bars in one meter."""

import os
import zlib
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import groupby
from pathlib import Path

from cesura.formats.scores.musicxml.read import score as musicxml
from cesura_analyses.quantization.engine.grid import Meter

SEED = 5
OUTPUT = Path(__file__).parents[2] / "resources" / "cesura_resources" / "rhythm"

# Songs move in longer notes than piano music, and seldom in triplets. So each passage is also
# read as if it had been barred another way: (pulses that become one, the spans that result).
_REBARRINGS = {
    (4, 1, 2, 1): [(2, (2, 1)), (2, (4, 1, 2, 1))],
    (2, 1): [(2, (2, 1)), (Fraction(1, 2), (4, 1, 2, 1))],
    (3, 1, 1): [(3, (4, 1, 2, 1)), (1, (6, 1, 1, 3, 1, 1))],
    (6, 1, 1, 3, 1, 1): [(3, (2, 1)), (6, (2, 1))],
    (12, 1, 1, 3, 1, 1, 6, 1, 1, 3, 1, 1): [(3, (4, 1, 2, 1)), (6, (2, 1))],
    (9, 1, 1, 3, 1, 1, 3, 1, 1): [(3, (3, 1, 1))],
}


@dataclass(frozen=True)
class Passage:
    piece: str
    meter: Meter
    notes: list[tuple[Fraction, Fraction, int]]  # onset from a downbeat, duration, MIDI pitch


def passages(rebarred: bool = False) -> list[Passage]:
    folder = Path(os.environ["CESURA_CORPUS"], "harmony", "fit")
    found = [passage for path in sorted(folder.rglob("score.mxl")) for passage in _cut(path)]
    if not rebarred:
        return found
    others = []
    for index, passage in enumerate(found):
        if choices := _REBARRINGS.get(passage.meter.spans):
            merged, spans = choices[index % len(choices)]
            others.append(replace(passage, meter=Meter(passage.meter.pulse * merged, spans)))
    return found + others


def _cut(path: Path) -> list[Passage]:
    score = musicxml.read(path.read_bytes(), path.name).music
    found = []
    for (signature, full), run in groupby(
        score.measures, lambda m: (m.time_signature, m.duration == m.time_signature.bar_duration)
    ):
        bars = list(run)
        attacks = score.attacks_between(bars[0].onset, bars[-1].end)
        notes = sorted(
            {(n.onset - bars[0].onset, n.duration, n.pitch.midi) for n in attacks if n.duration}
        )
        if full and len({onset for onset, _, _ in notes}) >= 16:
            found.append(Passage(path.parent.name, Meter.of(signature), notes))
    return found


def is_held_out(passage: Passage) -> bool:
    """About one composer in eight is kept for measuring."""
    return zlib.crc32(passage.piece.split("-")[0].encode()) % 8 == 0
