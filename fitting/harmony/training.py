"""Training one network. A run that is stopped goes on from its last checkpoint."""

from __future__ import annotations

import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from examples import CHORD, Example, batches
from losses import chord_loss, key_loss
from model import Model, Shape
from muon import Muon

from cesura_analyses.harmony.learned.layers import Weights
from cesura_analyses.harmony.learned.outputs import KEY_CHANNELS

_WARM_UP, _AVERAGED_STEPS = 30, 80
# It takes half the time where the processor has it, and far longer where it is emulated.
_HAS_BFLOAT16 = torch.cpu._is_avx512_bf16_supported()


class Recipe(NamedTuple):
    """A step looks at `rows` excerpts of `length` frames.

    A long run learns its pieces by heart. The mean of its checkpoints, from the step `mean_from`
    on, does better on new ones than any of them.
    """

    shape: Shape
    steps: int
    rows: int
    length: int
    rate: float
    decay: float
    power: float = 0.75
    mean_from: int = 0
    start: Weights | None = None

    @property
    def checkpoint_steps(self) -> int:
        return 250 if self.steps > 1000 else 50


def train(recipe: Recipe, pieces: list[list[Example]], folder: Path, until: int = 0) -> Weights:
    """The weights after the last step, or after `until`, averaged over the steps just before."""
    until = until or recipe.steps
    if not (folder / f"{until}.npz").exists():
        _run(recipe, pieces, folder, until)
    first = recipe.mean_from if recipe.mean_from and until == recipe.steps else until
    steps = (*range(first, until, recipe.checkpoint_steps), until)
    kept = [np.load(folder / f"{step}.npz") for step in steps]
    return {name: np.mean([each[name] for each in kept], axis=0) for name in kept[0]}


def _run(recipe: Recipe, pieces: list[list[Example]], folder: Path, until: int) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    torch.manual_seed(0)
    model = Model(recipe.shape, pieces[0][0].features)
    if recipe.start:
        model.load_state_dict({name: torch.from_numpy(a) for name, a in recipe.start.items()})
    optimizers, checkpoint = _optimizers(model, recipe), folder / "checkpoint.pt"
    averaged = {name: tensor.clone() for name, tensor in model.state_dict().items()}
    done, losses, began = 0, [], time.process_time()
    if checkpoint.exists():
        done, averaged, states = torch.load(checkpoint)
        for part, state in zip((model, *optimizers), states, strict=True):
            part.load_state_dict(state)
    for step in range(done + 1, until + 1):
        if (step - 1) % recipe.checkpoint_steps == 0 or step == done + 1:
            random = np.random.default_rng(step)
            stream = batches(pieces, recipe.rows, recipe.length, recipe.power, random)
        model.zero_grad()
        loss = _loss(model, next(stream), recipe.rows)
        loss.backward()
        losses.append(loss.item())
        torch.nn.utils.clip_grad_norm_(model.parameters(), 2.0)
        pace = min(step / _WARM_UP, 1, 0.02 + (1 - step / recipe.steps) / 0.7)
        for optimizer in optimizers:
            optimizer.param_groups[0]["lr"] = pace * optimizer.defaults["lr"]
            optimizer.step()
        for name, tensor in model.state_dict().items():
            averaged[name].lerp_(tensor, 1 / min(1 + step / 10, _AVERAGED_STEPS))
        if step % recipe.checkpoint_steps == 0 or step == until:
            torch.save((step, averaged, [p.state_dict() for p in (model, *optimizers)]), checkpoint)
            np.savez(folder / f"{step}.npz", **{n: t.numpy() for n, t in averaged.items()})
            seconds = time.process_time() - began
            print(
                f"{folder.name} {step}: {np.mean(losses[-200:]):.3f}, {seconds:.0f} s", flush=True
            )


def _optimizers(model: Model, recipe: Recipe) -> list[torch.optim.Optimizer]:
    named = dict(model.named_parameters())
    hidden = [named.pop(n) for n in list(named) if n.endswith(("kernel", "up.weight", "2.weight"))]
    return [
        Muon(hidden, recipe.rate, recipe.decay),
        torch.optim.AdamW(named.values(), 0.01, betas=(0.9, 0.98), weight_decay=0.02, fused=True),
    ]


def _loss(model: Model, batch: Example, rows: int) -> torch.Tensor:
    with torch.autocast("cpu", torch.bfloat16, enabled=_HAS_BFLOAT16):
        outputs = model(batch.features, rows).float()
    targets, weights = (
        torch.from_numpy(array).unflatten(0, (rows, -1)).transpose(0, 1)
        for array in (batch.targets, batch.weights)
    )
    weights, targets = weights.float() * (targets[..., CHORD] >= 0), targets.long().clamp(min=0)
    loss = key_loss if outputs.shape[-1] == KEY_CHANNELS else chord_loss
    return loss(outputs, model.all_moves(), targets, weights)
