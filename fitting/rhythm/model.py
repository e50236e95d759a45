"""The network of `cesura.transcription.listening`, in the form that is trained."""

import torch
from examples import UNKNOWN
from torch import nn
from torch.nn import functional

from cesura.transcription.listening.answers import SIZES

_LOSS_WEIGHTS = {"pulse": 2.0, "staff": 3.0}


class Model(nn.Module):
    def __init__(self, cues, width, depth, dropout):
        super().__init__()
        self.dropout = dropout
        self.entry, self.mix = nn.Linear(cues, width), nn.Linear(width, width)
        self.layers = nn.ModuleList(
            nn.LSTM(width, width // 2, bidirectional=True) for _ in range(depth)
        )
        self.answers = nn.Linear(width, sum(SIZES.values()))
        for name, bias in self.layers.named_parameters():
            if "bias_hh" in name:  # cells begin by remembering for anything up to 60 keys
                bias.data[width // 2 : width] = torch.linspace(0, 4, width // 2)
                bias.data[: width // 2] = -torch.linspace(0, 2, width // 2)

    def forward(self, cues):
        """Scores for each of `SIZES`. Cues are by key, row and channel."""
        states = self.entry(self._dropped(cues, self.dropout / 2)).relu()
        for layer in self.layers:
            states = states + self._dropped(layer(_normal(states))[0], self.dropout)
        return self.answers(self.mix(_normal(states)).relu()).split(list(SIZES.values()), -1)

    def losses(self, cues, targets):
        """The weighted loss of each answer, by key."""
        losses = []
        for name, scores, target in zip(SIZES, self(cues), targets.flatten(0, 1).T, strict=True):
            scores = scores.flatten(0, 1).float()
            loss = functional.cross_entropy(scores, target, ignore_index=UNKNOWN, reduction="sum")
            losses.append(loss * _LOSS_WEIGHTS.get(name, 1) / len(target))
        return torch.stack(losses)

    def _dropped(self, states, share):
        if not self.training:
            return states
        return states * ((torch.rand(states.shape[1:]) > share) / (1 - share)).to(states.dtype)


def _normal(states):
    return functional.layer_norm(states, states.shape[-1:])
