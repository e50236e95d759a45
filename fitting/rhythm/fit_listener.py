"""Fit the network that listens: python fitting/rhythm/fit_listener.py RECIPE

trial          on the concerts and DCML's scores but for one fold, which is left to set the
               constants by and to measure on
noncommercial  the same on all of them, to be shipped; both write noncommercial.npz
open           on the openly licensed scores alone

It needs PyTorch, CESURA_CORPUS, and a processor that multiplies in bfloat16. The weights are a
running mean of those of the last steps. Runs are kept in the folder CESURA_FITTING, and one that
is stopped goes on from its last checkpoint. More steps do not help: it learns the pieces by heart.
"""

import sys
import time
from typing import NamedTuple

import corpus
import numpy as np
import torch
from examples import batches
from model import Model
from torch.optim.swa_utils import AveragedModel, get_ema_multi_avg_fn

import cesura_resources

_ROWS, _DECAY = 16, 0.35
_WARM_UP, _CHECKPOINT_STEPS, _TRIAL_BATCHES = 40, 500, 16


class Recipe(NamedTuple):
    file: str
    width: int
    steps: int
    rate: float
    dropout: float
    share_played: float


_TOLD = {"tempo": 0.36, "so far": 0.14, "markers": 0.26, "onsets": 0.24}
_PLAYED = Recipe("noncommercial", 256, 12000, 0.003, 0.25, 0.25)
RECIPES = {
    "trial": _PLAYED,
    "noncommercial": _PLAYED,
    "open": Recipe("open", 160, 4500, 0.004, 0.25, 0.0),
}


def material(name):
    """The pieces that were played, and those that the model of a pianist has to play."""
    if name == "open":
        return [], corpus.open_scores()
    return [
        [each for each in pieces if name != "trial" or corpus.fold(each.name) != corpus.HELD_OUT]
        for pieces in (corpus.concerts(), corpus.noncommercial_scores())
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


def held_out_batches():
    """To watch how the losses fall on the fold that a trial leaves out."""
    pieces = [each for each in corpus.concerts() if corpus.fold(each.name) == corpus.HELD_OUT]
    stream = batches(pieces, [], 1.0, _TOLD, 2 * _ROWS, np.random.default_rng(0))
    return [tuple(map(torch.from_numpy, next(stream))) for _ in range(_TRIAL_BATCHES)]


def train(name):
    recipe, checkpoint = RECIPES[name], corpus.WORK / f"{name}.pt"
    done, states = torch.load(checkpoint) if checkpoint.exists() else (0, [])
    torch.manual_seed(done)
    chance, held_out = np.random.default_rng(done), held_out_batches()
    stream = batches(*material(name), recipe.share_played, _TOLD, _ROWS, chance)
    model = Model(held_out[0][0].shape[-1], recipe.width, 3, recipe.dropout)
    mean = AveragedModel(model, multi_avg_fn=get_ema_multi_avg_fn(1 - 10 / recipe.steps)).eval()
    optimizers, recent = optimizers_of(model, recipe.rate), []
    parts = (model, mean, *optimizers)
    for part, state in zip(parts, states, strict=False):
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
        pace = min(step / _WARM_UP, 1.1 - step / recipe.steps, 1)
        for optimizer in optimizers:
            optimizer.param_groups[0]["lr"] = pace * recipe.rate
            optimizer.step()
        mean.update_parameters(model)
        if step % _CHECKPOINT_STEPS == 0:
            torch.save((step, [part.state_dict() for part in parts]), checkpoint)
            save(mean.module, corpus.WORK / f"{name}-{step}.npz")
            with torch.no_grad(), torch.autocast("cpu"):
                trial = [mean.module.losses(*batch).numpy() for batch in held_out]
            heard, trial = (np.mean(each, axis=0).round(3) for each in (recent[-200:], trial))
            print(f"{step}: {heard}, held out {trial}, {time.process_time():.0f} s", flush=True)
    return mean.module


if __name__ == "__main__":
    torch.set_flush_denormal(True)
    file = f"{RECIPES[sys.argv[1]].file}.npz"
    save(train(sys.argv[1]), cesura_resources.path("transcription", file))
