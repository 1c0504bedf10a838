"""Fit the nets to windows, by gradient descent on the quantiles' loss."""

from collections.abc import Sequence
from typing import cast

import numpy as np
import torch
from torch.nn.functional import silu, softplus

from casecast.models.growth.history import LEVELS
from casecast.models.learned.net import GAPS, Net
from casecast.models.learned.training.scenes import LEVEL_WEIGHTS, Windows

_WIDTH, _BATCH = 128, 512
_RATE, _DECAY = 2e-3, 0.1
_NOISE = 0.2  # on the features, in their standard deviations
_LEAST_SPREAD = 0.1
_FIRST_WEIGHTS, _FIRST_GAP = 0.05, -1.5  # of the last layer


class Member(torch.nn.Module):
    """What `Net.growth` computes, for one net."""

    def __init__(self, features: int, knots: int, guides: int) -> None:
        super().__init__()
        sizes = [features, _WIDTH, _WIDTH, knots * (guides + len(GAPS))]
        self.layers = torch.nn.ModuleList(map(torch.nn.Linear, sizes, sizes[1:]))
        last = cast(torch.nn.Linear, self.layers[-1])
        with torch.no_grad():  # it starts as a flat forecast
            last.weight *= _FIRST_WEIGHTS
            last.bias.view(knots, -1).copy_(torch.tensor([0.0] * guides + [_FIRST_GAP] * len(GAPS)))

    def forward(self, scores: torch.Tensor, guides: torch.Tensor) -> torch.Tensor:
        first, second, last = self.layers
        outputs = last(silu(second(silu(first(scores))))).view(*guides.shape[:-1], -1)
        shares, gaps = outputs.split([guides.shape[-1], len(GAPS)], dim=-1)
        return (shares * guides).sum(-1, keepdim=True) + softplus(gaps) @ _tensor(GAPS)


def fit_net(windows: Windows, knots: Sequence[int], members: int, steps: int, seed: int) -> Net:
    torch.set_num_threads(1)  # sums that are split among threads round differently
    torch.manual_seed(seed)
    sample = windows.features[:: max(len(windows.features) // 20_000, 1)].astype(np.float32)
    mean, spread = sample.mean(axis=0), sample.std(axis=0) + _LEAST_SPREAD
    # Errors grow with the horizon, and the near ones matter most.
    weights = np.isfinite(windows.came) * windows.weights[:, None].astype(float) / knots
    return as_net([_descend(windows, weights, mean, spread, steps) for _ in range(members)], mean, spread)


def as_net(members: Sequence[Member], mean: np.ndarray, spread: np.ndarray) -> Net:
    layers = zip(*(member.parameters() for member in members), strict=True)
    arrays = [torch.stack([one.T if one.ndim == 2 else one[None] for one in layer]) for layer in layers]
    return Net(mean, spread, *(one.detach().numpy() for one in arrays))


def _descend(
    windows: Windows, weights: np.ndarray, mean: np.ndarray, spread: np.ndarray, steps: int
) -> Member:
    member = Member(len(mean), *windows.guides.shape[1:])
    optimiser = torch.optim.AdamW(member.parameters(), _RATE, weight_decay=_DECAY, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimiser, _RATE, steps, pct_start=0.1, anneal_strategy="linear"
    )
    features, guides = torch.from_numpy(windows.features), torch.from_numpy(windows.guides)
    came, counts = _tensor(np.nan_to_num(windows.came)), _tensor(weights / weights.mean())
    levels, level_weights, centre, scale = map(_tensor, (LEVELS, LEVEL_WEIGHTS, mean, spread))
    for _ in range(steps):
        batch = torch.randint(len(features), (_BATCH,))
        scores = (features[batch] - centre) / scale
        scores += _NOISE * torch.randn(scores.shape)
        misses = came[batch, :, None] - member(scores, guides[batch].float())
        loss = ((misses * (levels - (misses < 0).float())) @ level_weights * counts[batch]).mean()
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
        schedule.step()
    return member


def _tensor(values: np.ndarray) -> torch.Tensor:
    return torch.as_tensor(values, dtype=torch.float32)
