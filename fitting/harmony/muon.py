"""An optimizer that takes steps of equal size in all directions of a matrix.

After Jordan and others, "Muon: an optimizer for hidden layers in neural networks" (2024).
Torch's own works in a number format that many processors have to emulate.
"""

from __future__ import annotations

from collections.abc import Iterable

import torch
from torch import Tensor

_MOMENTUM = 0.93
_POLYNOMIAL = (3.4445, -4.7750, 2.0315)


class Muon(torch.optim.Optimizer):
    def __init__(self, matrices: Iterable[Tensor], rate: float, decay: float) -> None:
        super().__init__(matrices, {"lr": rate, "decay": decay})

    @torch.no_grad()
    def step(self) -> None:  # type: ignore[override]
        (group,) = self.param_groups
        for matrix in group["params"]:
            mean = self.state[matrix].setdefault("mean", torch.zeros_like(matrix))
            mean.lerp_(matrix.grad, 1 - _MOMENTUM)
            direction = _orthogonal(matrix.grad.lerp(mean, _MOMENTUM).flatten(0, -2))
            matrix.mul_(1 - group["lr"] * group["decay"])
            matrix.sub_(direction.view_as(matrix), alpha=group["lr"])


def _orthogonal(x: Tensor) -> Tensor:
    """The nearest matrix whose singular values are all about one."""
    if x.shape[0] < x.shape[1]:
        return _orthogonal(x.T).T.contiguous()
    a, b, c = _POLYNOMIAL
    x = x / (x.norm() + 1e-9)
    for _ in range(5):
        square = x.T @ x
        x = torch.addmm(x, x, torch.addmm(square, square, square, beta=b, alpha=c), beta=a)
    return x
