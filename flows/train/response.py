"""What an activation block really does with its mean drift, as measured on the netlist."""

import torch
from torch import Tensor

BINS = 64
SAMPLES_PER_BIN = 1024
FIT_POINTS = 20_000
NOISE_POOL = 1 << 22
TANH_SLOPE = 0.85  # of the tanh that is nearest to the soft sign


def _soft_sign(value: Tensor) -> Tensor:
    """Random walks saturate as 1 / x^2, more slowly than tanh."""
    return value * torch.rsqrt(1 + value * value)


class Response:
    """A smooth curve, which carries the gradient, plus residuals drawn from the simulation.

    The residuals hold everything that the curve leaves out: bias, noise and its shape.
    """

    def __init__(self, kind: str, states: float) -> None:
        self.is_relu = kind == "relu"
        self.shift = states / 2 if self.is_relu else 0.0
        self.width = states / 2 if self.is_relu else 1.0
        self.residuals = torch.zeros(BINS * SAMPLES_PER_BIN)
        self.draws = torch.randint(SAMPLES_PER_BIN, (NOISE_POOL,))

    def _curve(self, drift: Tensor) -> tuple[Tensor, Tensor]:
        """The mean rate of ones, and each drift's bin."""
        scaled = (drift - self.shift) * (1 / self.width)
        squashed = _soft_sign(scaled if not self.is_relu else scaled.detach())
        bins = (squashed.detach() * (BINS / 2 - 1e-3) + BINS / 2).long()
        return (scaled.clamp(-1, 1) if self.is_relu else squashed) * 0.5 + 0.5, bins

    def mean(self, drift: Tensor) -> Tensor:
        return self._curve(drift)[0]

    def ideal(self, drift: Tensor) -> Tensor:
        """As the floating-point model has it."""
        if self.is_relu:
            return self.mean(drift)
        return torch.sigmoid((drift - self.shift) * (2 * TANH_SLOPE / self.width))

    def scaling(self) -> dict[str, float]:
        """Such that ideal(gain * (z - shift)) stands for tanh(z)."""
        gain = self.width / TANH_SLOPE
        return {"gain": gain, "shift": -self.shift / gain}

    def sample(self, drift: Tensor) -> Tensor:
        mean, bins = self._curve(drift)
        if bins.numel() >= len(self.draws):
            self.draws = torch.randint(SAMPLES_PER_BIN, (2 * bins.numel(),))
        start = int(torch.randint(len(self.draws) - bins.numel(), ()))
        draws = self.draws[start:].as_strided(bins.shape, bins.stride())
        picks = bins.mul_(SAMPLES_PER_BIN).add_(draws)
        # Looked up in the order of the memory, which a sum with `mean` would otherwise have to jump through.
        flat = self.residuals.index_select(0, picks.as_strided((picks.numel(),), (1,)))
        return mean + flat.as_strided(picks.shape, picks.stride())

    def fit_curve(self, drift: Tensor, rate: Tensor) -> float:
        """Fits the curve to simulated rates, by a shrinking grid search; returns its mean square error."""
        chosen = torch.randint(drift.numel(), (FIT_POINTS,), generator=torch.Generator().manual_seed(0))
        drift, rate = drift.take(chosen), rate.take(chosen)
        if not self.is_relu:
            self.shift, self.width = 0.0, float(drift.std()) / 2 + 1e-6
            grid = torch.cartesian_prod(torch.linspace(-1, 1, 3), torch.linspace(-1, 1, 3))
            for step in (1.0, 1.0, 1.0, 0.5, 0.5, 0.25, 0.25, 0.12, 0.06, 0.03):
                shifts = self.shift + step * self.width * grid[:, :1]
                widths = self.width * torch.exp2(step * grid[:, 1:])
                errors = (_soft_sign((drift - shifts) / widths) * 0.5 + 0.5 - rate).square().mean(1)
                self.shift, self.width = float(shifts[errors.argmin()]), float(widths[errors.argmin()])
        return float((self.mean(drift) - rate).square().mean())

    def fit_residuals(self, drift: Tensor, rate: Tensor) -> None:
        chosen = torch.randint(drift.numel(), (10 * FIT_POINTS,))
        mean, bins = self._curve(drift.take(chosen))
        bins, order = bins.sort()
        residuals = (rate.take(chosen) - mean)[order]
        edges = torch.searchsorted(bins, torch.arange(BINS + 1))
        # A bin with few samples borrows from its neighbours.
        low = (edges[:-1] - 8).clamp(min=0).unsqueeze(1)
        high = (edges[1:] + 8).clamp(max=len(bins)).unsqueeze(1)
        picks = low + (torch.rand(BINS, SAMPLES_PER_BIN) * (high - low)).long()
        self.residuals = residuals[picks.clamp(max=len(bins) - 1)].flatten()
