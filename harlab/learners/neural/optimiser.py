"""The rules by which a network's weights follow their gradients."""

from collections import defaultdict
from collections.abc import Sequence

import torch
from torch import Tensor, nn

MOMENTUM = 0.95
MUON_GAIN = 3.3  # Muon's learning rate over Adam's
_QUINTIC = (3.4445, -4.775, 2.0315)  # from Jordan et al. (2024)


def _orthogonal(matrices: Tensor) -> Tensor:
    """Matrices with the same singular vectors, and singular values near 1: five Newton-Schulz steps."""
    if matrices.shape[1] > matrices.shape[2]:
        return _orthogonal(matrices.mT).mT
    a, b, c = _QUINTIC
    matrices = matrices / (matrices.norm(dim=(1, 2), keepdim=True) + 1e-7)
    for _ in range(5):
        gram = matrices @ matrices.mT
        matrices = a * matrices + (b * gram + c * gram @ gram) @ matrices
    return matrices


class Optimiser:
    """AdamW, and for the weights in `hidden`, Muon (Jordan et al. 2024), which needs fewer batches.

    Muon takes equally large steps in all directions of a weight matrix. PyTorch's own takes no convolutions, and
    computes in bfloat16, which most processors lack.
    """

    def __init__(self, module: nn.Module, hidden: Sequence[Tensor], learning_rate: float, decay: float) -> None:
        self.module, self.learning_rate, self.decay = module, learning_rate, decay
        rest = [weight for weight in module.parameters() if not any(weight is inner for inner in hidden)]
        self.adam = torch.optim.AdamW(rest, learning_rate, weight_decay=decay, foreach=True)
        self.by_shape: dict[torch.Size, list[Tensor]] = defaultdict(list)
        for weight in hidden:
            self.by_shape[weight.shape].append(weight)
        self.momenta: dict[torch.Size, Tensor] = {}

    def step(self, loss: Tensor, share: float) -> None:
        """Lower the loss, at this share of the learning rate."""
        self.module.zero_grad()
        loss.backward()
        self.adam.param_groups[0]["lr"] = share * self.learning_rate
        self.adam.step()
        self._muon(share * self.learning_rate * MUON_GAIN)

    @torch.no_grad()
    def _muon(self, rate: float) -> None:
        for shape, weights in self.by_shape.items():
            slopes = torch.stack([(torch.zeros_like(w) if w.grad is None else w.grad).flatten(1) for w in weights])
            self.momenta[shape] = MOMENTUM * self.momenta.get(shape, 0) + slopes
            for weight, step in zip(weights, _orthogonal(slopes + MOMENTUM * self.momenta[shape]), strict=True):
                weight.mul_(1 - rate * self.decay).sub_(step.reshape(shape), alpha=rate)


def share_of_rate(batch: int, batches: int, warm_up: float | None = None) -> float:
    """The learning rate rises over `warm_up` batches, by default a twentieth, and falls to 0 over the last 70 %."""
    return min((batch + 1) / (warm_up or 0.05 * batches), (1 - batch / batches) / 0.7, 1.0)
