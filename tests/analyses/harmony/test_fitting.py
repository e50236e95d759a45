"""The shipped weights, and the code that runs and trains them."""

from pathlib import Path

import numpy as np
import pytest

import cesura_resources
from cesura.testing import example
from cesura_analyses.harmony.frames import Frames
from cesura_analyses.harmony.learned import layers, ranker
from cesura_analyses.harmony.learned.features import features
from cesura_analyses.harmony.learned.network import Network, shipped_network
from cesura_analyses.harmony.learned.outputs import chord_outputs
from cesura_analyses.harmony.learned.stretches import stretches

NAMES = ["open", "noncommercial"]


@pytest.mark.parametrize("name", NAMES)
def test_numpy_gives_what_torch_gave(name):
    """`fitting/harmony/reference.py` stores every sixth step of torch's outputs."""
    frames, network = Frames(example().music), shipped_network(name)
    evidence = features(frames)
    chords = layers.run(network.chords, evidence)
    keys = layers.run(network.keys, stretches(evidence, frames, chord_outputs(chords))[0])
    with np.load(Path(__file__).with_name("torch_outputs.npz")) as stored:
        np.testing.assert_allclose(chords[::6], stored[f"{name} chords"], rtol=2e-3, atol=2e-3)
        np.testing.assert_allclose(keys[::6], stored[f"{name} keys"], rtol=2e-3, atol=2e-3)


def test_windows_hear_the_chords_that_one_long_run_hears(monkeypatch):
    evidence, weights = features(Frames(example().music)), shipped_network("open").chords
    whole = chord_outputs(layers.run(weights, evidence)).chords.alone
    monkeypatch.setattr(layers, "_STRIDE", 7)
    windowed = chord_outputs(layers.run(weights, evidence)).chords.alone
    assert np.array_equal(windowed.argmax(axis=1), whole.argmax(axis=1))


def test_weights_survive_saving(tmp_path):
    shipped = shipped_network("open")
    shipped.save(tmp_path / "copy.npz")
    np.testing.assert_equal(tuple(Network.load(tmp_path / "copy.npz")), tuple(shipped))


def test_the_weights_are_small_and_each_file_has_its_licence():
    folder = cesura_resources.path("harmony")
    assert sum(path.stat().st_size for path in folder.iterdir()) < 3_000_000
    for path in folder.glob("*.npz"):
        licence = path.with_suffix(".LICENSE.txt").read_text("utf-8")
        assert path.name in licence
        assert ("NonCommercial" in licence) == (path.stem == "noncommercial")


def lessons(count):
    """The right candidate is the one whose first feature is largest."""
    random = np.random.default_rng(0)
    each, shared = random.normal(size=(count, 4, 3)), random.normal(size=(count, 2))
    choices = ranker.Choices(each, shared, np.zeros((count, 4)))
    return ranker.Lessons(choices, each[..., 0].argmax(axis=1), random.uniform(1, 2, count))


def test_the_rankers_gradients_are_the_slopes_of_its_loss():
    random, taught = np.random.default_rng(1), lessons(20)
    taught.answers[0] = -1
    start = ranker.untrained(taught.choices)
    weights = {name: random.normal(0, 0.3, array.shape) for name, array in start.items()}
    for name, gradient in ranker.gradients(weights, taught).items():
        step = random.normal(0, 1e-7, gradient.shape)
        moved = ranker.loss(weights | {name: weights[name] + step}, taught)
        rise = moved - ranker.loss(weights, taught)
        assert rise == pytest.approx((gradient * step).sum(), rel=1e-3), name


def test_the_ranker_learns_a_rule():
    taught = lessons(400)
    weights = ranker.trained(ranker.untrained(taught.choices), taught, passes=40, rate=0.02)
    assert (ranker.scores(weights, taught.choices).argmax(axis=1) == taught.answers).mean() > 0.9
