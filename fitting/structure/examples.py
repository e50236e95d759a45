"""The evidence of each movement, from a harmony that has mistakes.

Most movements get the harmony that Cesura proposes. The shipped weights have seen them, and would
err too seldom, so the early weights of `fitting/harmony/fit.py` stand in. The others get the
published harmony, with mistakes put in. That counts as validated, so that the trees learn how far
to trust either kind.
"""

from __future__ import annotations

import pickle
import zlib
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from movements import Movement

import cesura
from cesura.tonal import note_fifths, note_name
from cesura_analyses.cadences.model import candidates
from cesura_analyses.harmony.frames import Frames
from cesura_analyses.harmony.learned.method import LearnedMethod
from cesura_analyses.harmony.learned.network import Network, shipped_ensemble
from cesura_analyses.structure.chords import Chords, entry_of
from cesura_analyses.structure.evidence import evidence
from cesura_analyses.structure.surface import Array, Surface, surface_of

_VALIDATED_SHARE = 0.15


class Example(NamedTuple):
    movement: Movement
    surface: Surface
    evidence: Array
    could_close: Array
    cadences: list[dict[str, Any]]
    phrase_starts: list[float]
    is_proposed: bool = False


def cached_example(movement: Movement, cache: Path, early: Network) -> Example:
    path = cache / f"{movement.folder.parent.name}-{movement.folder.name}.pickle"
    if not path.exists():
        random = np.random.default_rng(zlib.crc32(path.name.encode()))
        surface = movement.surface()
        proposed = random.random() > _VALIDATED_SHARE and _proposed(movement, surface, early)
        surface, rows = proposed or (surface, with_mistakes(movement.table("labels"), random))
        chords = Chords(map(entry_of, rows), surface)
        heard = evidence(surface, chords).astype(np.float16), candidates(surface, chords)
        published = movement.table("cadences"), movement.phrase_starts()
        example = Example(movement, surface, *heard, *published, bool(proposed))
        cache.mkdir(parents=True, exist_ok=True)
        path.write_bytes(pickle.dumps(example))
    stored: Example = pickle.loads(path.read_bytes())
    return stored


def _proposed(
    movement: Movement, tabled: Surface, early: Network
) -> tuple[Surface, list[dict[str, Any]]] | None:
    score = cesura.open(movement.folder / "score.mscz").music
    surface = surface_of(score)
    if np.isin(tabled.time, surface.time).mean() < 0.9:
        print(f"{movement.folder.name}: its tables do not keep time with its score", flush=True)
        return None
    shipped = shipped_ensemble(Frames(score))
    method = LearnedMethod(score, ensemble=shipped._replace(networks=[shipped.networks[0], early]))
    spans = method.propose(score.start, score.end, ())
    return surface, [{"start": span.start, **span.reading.columns()} for span in spans]


def with_mistakes(rows: list[dict[str, Any]], random: np.random.Generator) -> list[dict[str, Any]]:
    """Like a proposed harmony: keys change early, late or not at all; chords are missed or wrong.

    An annotator changes key where a phrase ends, which a model must not learn to rely on.
    """
    keys = [row["key"] for row in rows]
    changes = [index for index in range(1, len(keys)) if keys[index] != keys[index - 1]]
    for index, end in zip(changes, [*changes[1:], len(keys)], strict=False):
        shift = round(random.normal(0, 3))
        if end - index < 24 and random.random() < 0.3:
            shift = end - index
        first, last = max(index + min(shift, 0), 0), min(index + max(shift, 0), len(keys))
        keys[first:last] = [keys[index - 1] if shift > 0 else keys[index]] * (last - first)
    for index, row in enumerate(rows):
        if "/" in row["dcml"] and "/" not in rows[(index + 1) % len(rows)]["dcml"]:
            root, _, quality = rows[(index + 1) % len(rows)]["chord"].partition(":")
            if quality in ("maj", "min") and random.random() < 0.15:
                first, last = max(index - random.integers(4), 0), min(index + 3, len(keys))
                keys[first:last] = [root if quality == "maj" else root.lower()] * (last - first)
    changed = []
    for row, key, luck in zip(rows, keys, random.random(len(rows)), strict=True):
        chord, is_plain = row["chord"], "/" not in row["chord"]
        if luck < 0.06 + 0.06 * (not is_plain) or ":" not in chord:
            continue
        root, _, quality = chord.partition(":")
        if luck > 0.95:
            chord = f"{chord}/5" if is_plain and luck > 0.98 else chord.partition("/")[0]
        elif luck > 0.88 and quality in ("maj", "7"):
            chord = f"{root}:{'maj' if quality == '7' else '7'}" if luck > 0.91 else chord
        elif luck > 0.85:
            chord = f"{note_name(note_fifths(root) + random.choice([-1, 1, 3]))}:{quality}"
        changed.append({"start": row["start"], "chord": chord, "key": key, "validated": True})
    return changed
