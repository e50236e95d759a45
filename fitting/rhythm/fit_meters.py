"""Fit the network that tells the meter from periods: python fitting/rhythm/fit_meters.py RECIPE

The recipes are those of fit_listener.py.
"""

import sys

import numpy as np
import torch
from examples import bar_seconds, passages, signature
from fit_listener import RECIPES, material, save
from torch import nn

import cesura_resources
from cesura.transcription import Hearing
from cesura_analyses.quantization.engine import periods
from cesura_analyses.quantization.engine.key_presses import KeyPresses

_MEMBERS, _PASSAGES = 3, 2400
_BLOCKS_TAKEN, _WIDTH, _ROWS, _ROUNDS = 4, 96, 32, 8


def examples(piece, chance):
    """Some blocks of a passage, each with its kind of meter and the logarithm of its bar."""
    notes = piece.notes[: None if chance.random() < 0.8 else chance.integers(60, 300)]
    columns = notes["onset"], notes["held"], notes["pitch"].astype(int), notes["velocity"]
    found = periods.periods(KeyPresses(*columns), piece.pedal)
    lengths = np.log(bar_seconds(piece))
    for block in chance.permutation(len(found.times))[:_BLOCKS_TAKEN]:
        bar = np.clip(np.searchsorted(piece.downbeats, found.times[block]) - 1, 0, len(lengths) - 1)
        if (kind := Hearing.kind_of(signature(piece.meters[bar]))) < len(Hearing.kinds):
            yield found.likeness[block].copy(), found.texture[block], kind, lengths[bar]


def gathered(name, seed):
    chance = np.random.default_rng(seed)
    stream = passages(*material(name), RECIPES[name].share_played, chance)
    rows = [row for _ in range(_PASSAGES) for row in examples(next(stream), chance)]
    return [np.array(column) for column in zip(*rows, strict=True)]


def fit(likeness, textures, kinds, lengths):
    chance, width = np.random.default_rng(0), periods.PROBES.shape[1] * likeness.shape[2] + 5
    sizes = [(width, _WIDTH), (_WIDTH, _WIDTH), (_WIDTH, len(Hearing.kinds))]
    layers = nn.ModuleList(nn.Linear(*size) for size in sizes)
    optimizer = torch.optim.AdamW(layers.parameters(), 0.006, weight_decay=0.1)
    steps = _ROUNDS * len(kinds) // _ROWS
    for step in range(steps):
        rows = chance.integers(len(kinds), size=_ROWS)
        states = torch.from_numpy(periods.Periods(rows, likeness[rows], textures[rows]).cues())
        # Leaving out some cues keeps it from knowing the few played pieces by heart.
        states[..., :-5] *= (torch.rand(_ROWS, 1, width - 5) > 0.15) / 0.85
        with torch.autocast("cpu"):
            for depth, layer in enumerate(layers):
                states = layer(states.relu() if depth else states)
        costs = -states.float().flatten(1).log_softmax(1).view_as(states)
        near = np.exp(-(((periods.LENGTHS - lengths[rows, None]) / 0.09) ** 2)) + 1e-12
        costs = costs[np.arange(_ROWS), :, kinds[rows]] - torch.from_numpy(np.log(near))
        optimizer.zero_grad()
        (-(-costs).logsumexp(1).mean()).backward()
        optimizer.param_groups[0]["lr"] = 0.006 * min(step / 30, 1 - step / steps)
        optimizer.step()
    return layers


@torch.no_grad()
def joined(members):
    """One wider network that gives their mean. Each member overfits in a way of its own."""
    entry, middle, answers = (nn.Linear(1, 1) for _ in range(3))
    firsts, seconds, lasts = zip(*members, strict=True)
    entry.weight.data = torch.cat([each.weight for each in firsts])
    entry.bias.data = torch.cat([each.bias for each in firsts])
    middle.weight.data = torch.block_diag(*(each.weight for each in seconds))
    middle.bias.data = torch.cat([each.bias for each in seconds])
    answers.weight.data = torch.cat([each.weight for each in lasts], 1) / len(members)
    answers.bias.data = torch.stack([each.bias for each in lasts]).mean(0)
    return nn.ModuleList([entry, middle, answers])


if __name__ == "__main__":
    torch.manual_seed(0)
    network = joined([fit(*gathered(sys.argv[1], seed)) for seed in range(_MEMBERS)])
    save(network, cesura_resources.path("rhythm", f"{RECIPES[sys.argv[1]].file}_meters.npz"))
