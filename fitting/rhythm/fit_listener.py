"""Fit the network that listens: python fitting/rhythm/fit_listener.py RECIPE

noncommercial  on the concerts and DCML's keyboard scores, but for one fold, which is left to set
               the constants by and to measure on
open           on the scores of When in Rome alone

It needs PyTorch, CESURA_CORPUS, and a processor that multiplies in bfloat16. Runs are kept in the
folder CESURA_FITTING, and one that is stopped goes on from its last checkpoint.
"""

import sys
import time
from typing import NamedTuple

import corpus
import numpy as np
import torch
from examples import batches
from model import Model

import cesura_resources

_ROWS, _DROPOUT, _DECAY = 16, 0.12, 0.1
_WARM_UP, _CHECKPOINT_STEPS = 40, 250


class Recipe(NamedTuple):
    width: int
    steps: int
    rate: float
    share_played: float
    told: dict[str, float]


RECIPES = {
    "noncommercial": Recipe(
        192, 4600, 0.004, 0.42, {"tempo": 0.48, "markers": 0.24, "onsets": 0.28}
    ),
    "open": Recipe(96, 850, 0.008, 0.0, {"tempo": 0.55, "markers": 0.45}),
}


def material(name):
    """The pieces that were played, and those that the model of a pianist has to play."""
    if name == "open":
        return [], corpus.open_scores()
    return [
        [each for each in pieces if corpus.fold(each.name) != corpus.HELD_OUT]
        for pieces in (corpus.concerts(), corpus.keyboard_scores())
    ]


def optimizers_of(model, rate):
    named = dict(model.named_parameters())
    hidden = [named.pop(name) for name in list(named) if "weight" in name and "ers.w" not in name]
    return [
        torch.optim.Muon(hidden, rate, _DECAY, momentum=0.93, adjust_lr_fn="match_rms_adamw"),
        torch.optim.AdamW(named.values(), rate, betas=(0.9, 0.98), weight_decay=0.02, fused=True),
    ]


def save(model, path):
    arrays = {key: tensor.numpy().astype(np.float16) for key, tensor in model.state_dict().items()}
    np.savez_compressed(path, **arrays)


def train(name):
    recipe, checkpoint = RECIPES[name], corpus.WORK / f"{name}.pt"
    done, states = torch.load(checkpoint) if checkpoint.exists() else (0, [])
    torch.manual_seed(done)
    chance = np.random.default_rng([done, recipe.steps])
    stream = batches(*material(name), recipe.share_played, recipe.told, _ROWS, chance)
    model = Model(next(stream)[0].shape[-1], recipe.width, 3, _DROPOUT)
    optimizers, recent = optimizers_of(model, recipe.rate), []
    for part, state in zip((model, *optimizers), states, strict=False):
        part.load_state_dict(state)
    for step in range(done + 1, recipe.steps + 1):
        cues, targets = map(torch.from_numpy, next(stream))
        if step % 10 == 0:  # a few bars are often heard alone
            cues, targets = (torch.cat(each.chunk(8), 1) for each in (cues, targets))
        model.zero_grad()
        with torch.autocast("cpu"):
            losses = model.losses(cues, targets)
        losses.sum().backward()
        recent.append(losses.detach().numpy())
        torch.nn.utils.clip_grad_norm_(model.parameters(), 2.0)
        pace = min(step / _WARM_UP, 1, 0.02 + (1 - step / recipe.steps) / 0.7)
        for optimizer in optimizers:
            optimizer.param_groups[0]["lr"] = pace * recipe.rate
            optimizer.step()
        if step % _CHECKPOINT_STEPS == 0 or step == recipe.steps:
            torch.save((step, [part.state_dict() for part in (model, *optimizers)]), checkpoint)
            save(model, corpus.WORK / f"{name}.npz")
            mean = np.mean(recent[-200:], axis=0).round(3)
            print(f"{name} {step}: {mean}, {time.process_time():.0f} s", flush=True)
    return model


if __name__ == "__main__":
    torch.set_flush_denormal(True)
    save(train(sys.argv[1]), cesura_resources.path("transcription", f"{sys.argv[1]}.npz"))
