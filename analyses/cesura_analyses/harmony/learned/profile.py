"""What is kept of the analyst from piece to piece, in the user's folder: a small file of habits
for each piece, and the followers that were fitted to their finished analyses."""

from __future__ import annotations

import hashlib
import json
from contextlib import suppress
from pathlib import Path
from zipfile import BadZipFile

import numpy as np

from cesura import FileError, user_folder
from cesura_analyses.harmony.frames import Array, Frames
from cesura_analyses.harmony.learned.habits import SHAPE
from cesura_analyses.harmony.learned.network import Ensemble, read_weights, write_weights

# All other pieces together weigh no more than this many counts, so that this piece can prevail.
_MOST_COUNTS = 600
_FOLDER = "harmony-profile"
_FOLLOWERS = ("next_label", "next_key")


class Profile:
    def __init__(self, frames: Frames) -> None:
        notes = json.dumps([frames.first.tolist(), frames.midi.tolist()])
        name = hashlib.sha256(notes.encode()).hexdigest()[:16]
        self._path = user_folder(_FOLDER) / f"{name}.json"
        self._written: Array | None = None

    def elsewhere(self) -> Array:
        """The habits of every piece but this one. A damaged file is passed over."""
        total = np.zeros(SHAPE)
        for path in sorted(set(self._path.parent.glob("*.json")) - {self._path}):
            with suppress(OSError, ValueError, TypeError):
                habits = np.array(json.loads(path.read_bytes()), dtype=float)
                if habits.shape == SHAPE and ((habits >= 0) & (habits < 1e9)).all():
                    total += habits
        return np.asarray(total / max(total[0].sum() / _MOST_COUNTS, 1))

    def record(self, habits: Array) -> None:
        """Replace what this piece contributes."""
        if self._written is not None and np.array_equal(habits, self._written):
            return
        self._written = habits
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            self._path.write_text(json.dumps(habits.round(2).tolist()), encoding="utf-8")
        except OSError as error:
            raise FileError(self._path, f"cannot keep the profile: {error.strerror}") from error


def with_own_followers(ensemble: Ensemble) -> Ensemble:
    """The ensemble with the analyst's followers, if any were fitted."""
    path = _followers_path(ensemble)
    if not path.exists():
        return ensemble
    try:
        own = read_weights(path)
        networks = [
            network._replace(next_label=own[f"next_label{index}"], next_key=own[f"next_key{index}"])
            for index, network in enumerate(ensemble.networks)
        ]
    except (OSError, EOFError, ValueError, KeyError, BadZipFile) as error:
        raise FileError(path, "the profile is damaged: delete this file, or learn again") from error
    return ensemble._replace(networks=networks)


def keep_followers(ensemble: Ensemble) -> Path:
    path = _followers_path(ensemble)
    parts = {
        f"{name}{index}": getattr(network, name)
        for index, network in enumerate(ensemble.networks)
        for name in _FOLLOWERS
    }
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_weights(unfinished := path.with_suffix(".new.npz"), parts)
        unfinished.replace(path)
    except OSError as error:
        raise FileError(path, f"cannot keep the profile: {error.strerror}") from error
    return path


def _followers_path(ensemble: Ensemble) -> Path:
    """A follower reads probabilities, whichever network gave them, so it outlasts new weights."""
    name = "followers-open" if len(ensemble.networks) == 1 else "followers"
    return user_folder(_FOLDER) / f"{name}.npz"
