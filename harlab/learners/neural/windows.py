"""Training any PyTorch module on windows, and asking it."""

import copy
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import torch
from sklearn.metrics import f1_score
from torch import Tensor, nn
from torch.nn.functional import cross_entropy
from torch.optim.swa_utils import AveragedModel

from harlab.errors import HarlabError, InputError
from harlab.learners.neural.blueprint import Blueprint
from harlab.learners.neural.budget import Budget
from harlab.learners.neural.device import device_named, one_thread, placed, repeatable
from harlab.learners.neural.optimiser import Optimiser, share_of_rate
from harlab.recording import Array

Batch = tuple[Array, Array]  # windows of the shape (windows, channels, samples), and the index of each one's class
Curve = list[dict[str, float]]
AT_ONCE = 64  # windows
WEIGHT_DECAY = 0.05
MUON_MOST = 2**17  # weights in one matrix. For a larger one, its step would take longer than the gradient
_last: list[Any] = [None, None]  # weights and their module. Each recording asks, and building one can take long


class WindowTraining:
    """One module's training. What is scored and kept is a running mean of its weights, which is steadier than they."""

    def __init__(self, blueprint: Blueprint, sizes: Mapping[str, int], budget: Budget) -> None:
        self.budget, self.classes, self.device = budget, sizes["classes"], device_named(budget.device)
        self.module = placed(_built(blueprint, sizes), self.device)
        inner = [weight for weight in self.module.parameters() if weight.ndim > 1 and weight.requires_grad][1:-1]
        hidden = [weight for weight in inner if weight.numel() <= MUON_MOST and budget.optimiser == "muon"]
        self.optimiser = Optimiser(self.module, hidden, budget.learning_rate, WEIGHT_DECAY)
        self.mean = AveragedModel(self.module, avg_fn=self._blended, use_buffers=True)
        self.curve: Curve = []
        self.done = 0

    def _blended(self, mean: Tensor, now: Tensor, count: Tensor | int) -> Tensor:
        return mean.lerp(now, min(1.0, 4 / self.budget.between_checks)) if mean.is_floating_point() else now

    def until_no_better(self, draw: Callable[[], Batch], held_out: Batch | None) -> None:
        """Train until the budget or the patience is spent, and go back to the weights that had the best macro F1."""
        best, kept, waited = -1.0, self.mean.module.state_dict(), 0
        while self.done < self.budget.batches and waited < self.budget.patience:
            numbers = range(self.done, min(self.done + self.budget.between_checks, self.budget.batches))
            point = self._train(draw, [share_of_rate(k, self.budget.batches, self.budget.warm_up) for k in numbers])
            if held_out:
                point |= self._scores(*held_out)
                waited += 1
                if point["held_out_f1"] >= best:
                    waited = 0 if point["held_out_f1"] > best else waited
                    best, kept = point["held_out_f1"], copy.deepcopy(self.mean.module.state_dict())
        for module in (self.module, self.mean.module):
            module.load_state_dict(kept)

    def rejoin(self, draw: Callable[[], Batch]) -> None:
        """Some more batches, now with the people who were held out, while the learning rate falls to 0."""
        if batches := round(self.budget.rejoin * self.done):
            self._train(draw, np.linspace(0.5, 0, batches, endpoint=False).tolist())

    def _train(self, draw: Callable[[], Batch], shares_of_rate: list[float]) -> dict[str, float]:
        self.module.train()
        total = 0.0
        for share in shares_of_rate:
            windows, codes = (torch.from_numpy(part).to(self.device) for part in draw())
            loss = cross_entropy(self.module(windows), codes.long())
            self.optimiser.step(loss, share)
            self.mean.update_parameters(self.module)
            total += loss.item()
        self.done += len(shares_of_rate)
        if not np.isfinite(total):
            raise HarlabError(f"The loss is not finite after {self.done} batches. Lower method.learning_rate.")
        self.curve.append({"batch": self.done, "training_loss": total / len(shares_of_rate)})
        return self.curve[-1]

    def _scores(self, windows: Array, codes: Array) -> dict[str, float]:
        probabilities = _probabilities(self.mean.module, windows, self.device)
        return {
            "held_out_loss": float(-np.log(probabilities[np.arange(len(codes)), codes] + 1e-12).mean()),
            "held_out_f1": float(
                f1_score(codes, probabilities.argmax(axis=1), labels=np.unique(codes), average="macro")
            ),
        }

    def weights(self) -> dict[str, Array]:
        """The result as plain arrays, which a model file can hold without any code."""
        return {name: value.cpu().numpy().copy() for name, value in self.mean.module.state_dict().items()}


def _built(blueprint: Blueprint, sizes: Mapping[str, int]) -> nn.Module:
    """It has seen two empty windows, which settles the sizes of lazy layers and shows a wrong shape early."""
    module, shape = blueprint.build(**sizes).eval(), (2, sizes["channels"], sizes["samples"])
    wanted = f"{blueprint.kind.__name__} must turn windows of the shape (windows, channels, samples), here {shape},"
    wanted += f" into one score per class, here {(2, sizes['classes'])}"
    try:
        with torch.no_grad():
            scores = module(torch.zeros(shape))
    except RuntimeError as error:
        raise InputError(f"method.classifier: {wanted}. It says: {error}") from error
    if (given := tuple(scores.shape) if torch.is_tensor(scores) else type(scores).__name__) != (2, sizes["classes"]):
        raise InputError(f"method.classifier: {wanted}. It gives {given}.")
    return module


def _probabilities(module: nn.Module, windows: Array, device: torch.device) -> Array:
    module.eval()
    with torch.no_grad():
        parts = [module(part.to(device)).cpu() for part in torch.from_numpy(windows).split(AT_ONCE)]
    return torch.cat(parts).double().softmax(dim=1).numpy()


def asker(
    blueprint: Blueprint, sizes: Mapping[str, int], weights: Mapping[str, Array], device_name: str
) -> Callable[[Array], Array]:
    """A function from windows to each class's probability. A model from a GPU also runs where there is none."""
    device = device_named("cpu" if device_name == "cpu" else "auto")
    known, built = _last
    if known is not weights:
        with repeatable(0):
            built = _built(blueprint, sizes)
        built.load_state_dict({name: torch.tensor(value) for name, value in weights.items()})
        _last[:] = weights, built
    module = placed(copy.deepcopy(built), device)

    def ask(windows: Array) -> Array:
        with one_thread():
            return _probabilities(module, windows, device)

    return ask
