"""The network in torch. `cesura_analyses.harmony.learned.layers` runs its weights in numpy."""

from __future__ import annotations

from itertools import pairwise
from typing import Any, NamedTuple

import torch
from torch import Tensor, nn
from torch.nn import functional

from cesura_analyses.harmony.learned import layers
from cesura_analyses.harmony.learned.features import Features

_INTERVALS, _COSINES, _SINES = map(
    torch.from_numpy, (layers.INTERVALS, layers.COSINES, layers.SINES)
)


class Shape(NamedTuple):
    """`kinds` is the number of states on each pitch class: kinds of chord, or modes."""

    channels: int
    blocks: int
    kinds: int
    outputs: int
    dropout: float


class Across(nn.Module):
    """A circular convolution over the twelve pitch classes, which are the first axis."""

    def __init__(self, channels: int) -> None:
        super().__init__()
        scale = 0.5 / (12 * channels) ** 0.5
        self.kernel = nn.Parameter(scale * torch.randn(12, channels, channels))
        self.bias = nn.Parameter(torch.zeros(channels))

    def forward(self, x: Tensor) -> Tensor:
        x = _Normalized.apply(x)
        by_class, flat = (12, -1, x.shape[-1]), x.view(12, -1)
        even, odd = (torch.tensordot(wave / 12, self.kernel, 1) for wave in (_COSINES, -_SINES))
        mixed = torch.bmm(((_COSINES + _SINES) @ flat).view(by_class), even)
        mixed = mixed + torch.bmm(((_COSINES - _SINES) @ flat).view(by_class), odd)
        y = ((_COSINES + _SINES) @ mixed.view(12, -1)).view_as(x)
        return y.add_(x).add_(self.bias.to(y.dtype)).relu_()


class _Normalized(torch.autograd.Function):
    """Division by the root mean square; torch's own is several times slower on a processor."""

    @staticmethod
    def forward(context: Any, x: Tensor) -> Tensor:
        scale = ((x * x).mean(-1, keepdim=True) + 1e-5).rsqrt_()
        y = x * scale
        context.save_for_backward(y, scale)
        return y

    @staticmethod
    def backward(context: Any, gradient: Tensor) -> Tensor:
        y, scale = context.saved_tensors
        along = (gradient * y).mean(-1, keepdim=True)
        return torch.addcmul(gradient, y, along, value=-1).mul_(scale)


class _Memory(torch.autograd.Function):
    """The running mean of the frames before each frame, or, in half of the channels, after it.

    The gradient is written out, because autograd is slow over so many small steps.
    """

    @staticmethod
    def forward(context: Any, gates: Tensor, values: Tensor) -> Tensor:
        opened = _both_ways(gates).sigmoid_()
        kept, gaps = layers.LONGEST_MEMORY * opened, _both_ways(values)
        means = torch.zeros_like(gaps)
        steps = means.unbind()
        for keep, value, mean, following in zip(kept, gaps, steps, steps[1:], strict=False):
            torch.lerp(value, mean, keep, out=following)
        context.kept, context.slopes = kept, (means - gaps).mul_(1 - opened)
        return _turned_back(means, values.dtype)

    @staticmethod
    def backward(context: Any, gradient: Tensor) -> tuple[Tensor, Tensor]:
        kept, owed = context.kept, _both_ways(gradient)
        carried = torch.zeros_like(owed)
        steps = list(zip(owed, kept, carried, strict=True))
        for (new, keep, later), (*_, earlier) in pairwise(reversed(steps)):
            torch.addcmul(new, later, keep, out=earlier)
        lasting = carried * kept
        slopes = (lasting * context.slopes, carried.sub_(lasting))
        return _turned_back(slopes[0], gradient.dtype), _turned_back(slopes[1], gradient.dtype)


def _both_ways(x: Tensor) -> Tensor:
    """As `layers.both_ways`, in full precision, which long sums need."""
    early, late = x.transpose(0, 1).chunk(2, -1)
    return torch.cat([early, late.flip(0)], -1).float()


def _turned_back(x: Tensor, dtype: torch.dtype) -> Tensor:
    early, late = x.to(dtype).transpose(0, 1).chunk(2, -1)
    return torch.cat([early, late.flip(1)], -1)


class Block(nn.Module):
    def __init__(self, shape: Shape) -> None:
        super().__init__()
        self.across = Across(shape.channels)
        self.up = nn.Linear(shape.channels, 3 * shape.channels)
        self.dropout = shape.dropout
        # Memories start out with every length, from one frame to about twenty.
        with torch.no_grad():
            self.up.bias.chunk(3)[1].copy_(torch.linspace(-2, 3, shape.channels // 2).repeat(2))

    def forward(self, x: Tensor) -> Tensor:
        seen = self.across(x)
        if self.training and self.dropout:
            seen = seen * functional.dropout(x.new_ones(x.shape[1:]), self.dropout)
        parts = zip(self.up.weight.chunk(3), self.up.bias.chunk(3), strict=True)
        direct, gates, values = (functional.linear(seen, *part) for part in parts)
        return _Memory.apply(gates, values) + direct + x


class Model(nn.Module):
    """Sized to fit `sample`."""

    def __init__(self, shape: Shape, sample: Features) -> None:
        super().__init__()
        if len(sample.soundings):
            width = sample.soundings.shape[1]
            self.notes = nn.Sequential(
                nn.Linear(width, 96), nn.ReLU(), nn.Linear(96, shape.channels)
            )
        self.moves = nn.Parameter(torch.zeros(12, shape.kinds, shape.kinds))
        self.cells = nn.Linear(sample.cells.shape[2], shape.channels)
        self.frames = nn.Linear(sample.frames.shape[1], shape.channels)
        with torch.no_grad():
            self.frames.weight *= 0.3
        self.blocks = nn.Sequential(*(Block(shape) for _ in range(shape.blocks)))
        self.across = Across(shape.channels)
        self.head = nn.Linear(shape.channels, shape.outputs)

    def forward(self, evidence: Features, rows: int) -> Tensor:
        """Outputs by time, row, pitch class and channel, for `rows` excerpts laid end to end."""
        soundings, sounding_cells, cells, frames = map(torch.from_numpy, evidence)
        x = self.cells(cells.float()) + self.frames(frames.float())[:, None]
        if len(soundings):
            heard = x.new_zeros(12 * len(cells), x.shape[-1])
            heard = heard.index_add_(0, sounding_cells, self.notes(soundings.float()))
            x = x + heard.tanh().view_as(x)
        x = self.blocks(x.unflatten(0, (rows, -1)).permute(2, 1, 0, 3).contiguous())
        return self.head(self.across(x)).permute(1, 2, 0, 3)

    def all_moves(self) -> Tensor:
        """The score of going from each state to each other."""
        return self.moves[_INTERVALS.T].permute(0, 2, 1, 3).flatten(2).flatten(0, 1)
