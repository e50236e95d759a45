"""The statistics that `fitting/transcription` draws from scores."""

from functools import cache

import numpy as np

import cesura_resources
from cesura.transcription.arrays import Floats


@cache
def weights(name: str) -> dict[str, Floats]:
    with np.load(cesura_resources.path("transcription", f"{name}.npz")) as arrays:
        return {key: arrays[key].astype(np.float32) for key in arrays}


def apply_network(layers: dict[str, Floats], features: Floats) -> Floats:
    """One score for each row of `features`, from a small network of rectified units."""
    depth = len(layers) // 2
    for index in range(depth):
        features = features @ layers[f"weights{index}"] + layers[f"bias{index}"]
        if index < depth - 1:
            features = np.maximum(features, 0)
    return features[..., 0]
