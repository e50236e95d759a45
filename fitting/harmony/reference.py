"""Store what torch makes of an example with the shipped weights, for a test to hold numpy to.

python fitting/harmony/reference.py tests/analyses/harmony/torch_outputs.npz
"""

from __future__ import annotations

import sys

import numpy as np
import torch
from fit import PLANS
from model import Model, Shape

from cesura.testing import example
from cesura_analyses.harmony.frames import Array, Frames
from cesura_analyses.harmony.learned.features import Features, features
from cesura_analyses.harmony.learned.layers import Weights
from cesura_analyses.harmony.learned.network import shipped_network
from cesura_analyses.harmony.learned.outputs import chord_outputs
from cesura_analyses.harmony.learned.stretches import stretches

_EVERY = 6


def outputs(shape: Shape, weights: Weights, evidence: Features) -> Array:
    model = Model(shape, evidence).eval()
    model.load_state_dict({name: torch.from_numpy(array) for name, array in weights.items()})
    with torch.no_grad():
        return np.asarray(model(evidence, rows=1)[:, 0].numpy())


def main(path: str) -> None:
    frames, stored = Frames(example().music), {}
    evidence = features(frames)
    for name, plan in PLANS.items():
        network = shipped_network(name)
        chords = outputs(plan.chords.shape, network.chords, evidence)
        summary, _ = stretches(evidence, frames, chord_outputs(chords))
        keys = outputs(plan.keys.shape, network.keys, summary)
        stored |= {f"{name} chords": chords[::_EVERY], f"{name} keys": keys[::_EVERY]}
    np.savez_compressed(path, **{name: array.astype(np.float16) for name, array in stored.items()})


if __name__ == "__main__":
    main(sys.argv[1])
