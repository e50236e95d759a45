"""Where the figure around a played note comes again.

Only the playing is compared, so the answer does not depend on the barlines or the hands.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from cesura_analyses.quantization.played_notes import PlayedNotes

# The keys before and after a note that make its figure. It may begin or end with the note.
_CONTEXTS = ((6, 6), (1, 11), (11, 1))
_SHUFFLED = 8  # places by which a key may be out of its order
_MISSING = 1 / 6  # the share of them that may be wrong, left out or added
_SLACK, _RUBATO = 0.07, 0.3  # by which a neighbour may be off: seconds, and a share of its distance
_SLOWEST_ORNAMENT = 0.4  # seconds a note


def twins(playing: PlayedNotes, key: int) -> list[int]:
    """The other keys that have the same intervals and rhythm around them, at any pitch."""
    found: set[int] = set()
    for context in _CONTEXTS:
        if key < context[0] // 2 or key + context[1] // 2 >= len(playing.notes):
            continue  # Too little of it is there to tell.
        others = np.delete(np.arange(len(playing.notes)), key)
        own = np.full(len(others), key)
        others = others[_contains(playing, others, own, *context)]
        found.update(others[_contains(playing, own[: len(others)], others, *context)].tolist())
    return sorted(found)


def followed(playing: PlayedNotes, figure: Sequence[int], twin: int, is_trill: bool) -> list[int]:
    """The keys of an ornament like `figure` that begins at `twin`, or none if it is not there."""
    notes = playing.notes
    shift = notes[twin].pitch.midi - notes[figure[0]].pitch.midi
    wanted = [notes[key].pitch.midi + shift for key in figure]
    goes_on = is_trill and len(figure) > 3
    found = [twin]
    for key in range(twin + 1, len(notes)):
        if notes[key].onset - notes[found[-1]].onset > _SLOWEST_ORNAMENT:
            break
        if not goes_on and len(found) == len(wanted):
            break
        if notes[key].pitch.midi == wanted[len(found) % 2 if goes_on else len(found)]:
            found.append(key)
    if goes_on and notes[found[-1]].pitch.midi != wanted[-1]:
        found.pop()
    return found if len(found) >= (4 if goes_on else len(wanted)) else []


def _contains(
    playing: PlayedNotes, wholes: np.ndarray, parts: np.ndarray, before: int, after: int
) -> np.ndarray:
    """For each pair of keys, whether the neighbours of the second are found around the first."""
    onset, pitch, last = playing.keys.onset, playing.keys.pitch, len(playing.notes) - 1
    missing = np.zeros(len(wholes), int)
    present = np.minimum(parts, before) + np.minimum(last - parts, after)
    allowed = (_MISSING * present + 1e-9).astype(int)
    for step in (step for step in range(-before, after + 1) if step):
        live = np.flatnonzero((missing <= allowed) & (parts + step >= 0) & (parts + step <= last))
        part, whole = parts[live, None], wholes[live, None]
        around = np.clip(whole + step + np.arange(-_SHUFFLED, _SHUFFLED + 1), 0, last)
        later = onset[part + step] - onset[part]
        same = pitch[around] - pitch[whole] == pitch[part + step] - pitch[part]
        same &= abs(onset[around] - onset[whole] - later) <= _SLACK + _RUBATO * abs(later)
        missing[live] += ~same.any(axis=1)
    return np.asarray(missing <= allowed)
