"""Fit the network that hears accents: python fitting/rhythm/fit_accents.py

Reads the scores of $CESURA_CORPUS/harmony/fit and writes accents.npz among the resources.
Needs PyTorch, which Cesura itself does not.
"""

import numpy as np
import torch
from passages import OUTPUT, SEED, Passage, is_held_out, passages

from cesura_analyses.quantization.engine import accents
from cesura_analyses.quantization.engine.grid import Grid
from cesura_analyses.quantization.engine.key_presses import KeyPresses

HIDDEN = 48
EPOCHS = 8
BATCH = 256
PLAYINGS = 3


def played(passage: Passage, random: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """The cues and strengths of a passage's chords, played with a random touch and a few slips."""
    grid = Grid(passage.meter)
    notes = [note for note in passage.notes if random.random() > 0.04]
    ticks = np.array([grid.ticks(onset) for onset, _, _ in notes])
    length = np.array([grid.ticks(duration) for _, duration, _ in notes], float)
    length *= np.exp(random.normal(-0.2, 0.3, len(notes)))
    length[random.random(len(notes)) < random.choice([0.05, 0.3, 0.8])] *= 0.3
    pitch = np.array([midi for _, _, midi in notes])
    onsets, chord = np.unique(ticks, return_inverse=True)
    cues, pace = accents.describe(KeyPresses(ticks.astype(float), length, pitch, length), chord)
    place = grid.place_of(onsets)
    strength = np.abs(np.log(grid.spans[place] / pace)[:, None] - accents.STRENGTHS).argmin(1)
    return cues[place >= 0], strength[place >= 0]


def table(chosen: list[Passage], random: np.random.Generator) -> tuple[torch.Tensor, torch.Tensor]:
    cues, strengths = zip(*(played(p, random) for p in chosen * PLAYINGS), strict=True)
    return torch.tensor(np.concatenate(cues)).float(), torch.tensor(np.concatenate(strengths))


def main() -> None:
    torch.set_num_threads(1)
    torch.manual_seed(SEED)
    random = np.random.default_rng(SEED)
    everything = passages()
    cues, strengths = table([p for p in everything if not is_held_out(p)], random)
    hidden = torch.nn.Linear(cues.shape[1], HIDDEN)
    output = torch.nn.Linear(HIDDEN, len(accents.STRENGTHS))
    network = torch.nn.Sequential(hidden, torch.nn.ReLU(), torch.nn.Dropout(0.2), output)
    optimiser = torch.optim.AdamW(network.parameters(), 0.005, weight_decay=0.1)
    schedule = torch.optim.lr_scheduler.LinearLR(optimiser, 1, 0.01, EPOCHS * len(cues) // BATCH)
    for _ in range(EPOCHS):
        for rows in torch.randperm(len(cues)).split(BATCH):
            optimiser.zero_grad()
            torch.nn.functional.cross_entropy(network(cues[rows]), strengths[rows]).backward()
            optimiser.step()
            schedule.step()

    log_share = (strengths.bincount() / len(strengths)).log()
    cues, strengths = table([p for p in everything if is_held_out(p)], random)
    loss = torch.nn.functional.cross_entropy(network.eval()(cues), strengths).item()
    gain = (-log_share[strengths].mean().item() - loss) / np.log(2)
    print(f"bits gained per chord on held-out composers: {gain:.2f}")
    fitted = {
        "hidden": hidden.weight.T,
        "hidden_bias": hidden.bias,
        "output": output.weight.T,
        "output_bias": output.bias,
        "log_share": log_share,
    }
    np.savez_compressed(
        OUTPUT / "accents.npz", **{k: v.detach().numpy() for k, v in fitted.items()}
    )


if __name__ == "__main__":
    main()
