"""A differentiable model of one layer of the circuit. Maps hold rates of ones, from 0 to 1."""

from __future__ import annotations

import torch
import torch.nn.functional as F
from torch import Tensor

from link import Json
from response import Response


def _through(value: Tensor, gradient_of: Tensor) -> Tensor:
    return gradient_of + (value - gradient_of).detach()


def _convolve(x: Tensor, weights: Tensor, stride: list[int]) -> Tensor:
    """Weights are [filter, y, x, channel]. Channel-last convolutions are PyTorch's fastest product."""
    if x.shape[2:] != weights.shape[1:3]:
        x = x.contiguous(memory_format=torch.channels_last)
        return F.conv2d(x, weights.permute(0, 3, 1, 2), stride=stride)
    rows = x.permute(0, 2, 3, 1).reshape(1, len(x), 1, -1).permute(0, 3, 1, 2)
    # A dilation means nothing to a 1 x 1 kernel, but without one a single thread gets a far slower routine.
    sums = F.conv2d(rows, weights.reshape(len(weights), -1, 1, 1), dilation=2)
    return sums.permute(2, 1, 0, 3)


def _window_means(x: Tensor, size: list[int]) -> Tensor:
    if x.shape[1] == 1:  # as a channel-last map it would take far longer
        return F.avg_pool2d(x.squeeze(1), size, 1).unsqueeze(1)
    return F.avg_pool2d(x, size, 1)


class Layer(torch.nn.Module):
    def __init__(self, spec: Json, weights: Tensor, bias: Tensor, binary: bool) -> None:
        super().__init__()
        self.spec = spec
        self.is_split = spec["adder"] == "split"
        self.is_ternary = spec["ternary"]
        # The mean of the windows' sums is the sum over their mean, which is less work.
        self.pools_first = spec["scans"] and self.is_split and spec["kernel"]["stride"] == [1, 1]
        self.is_binary = binary and spec["adder"] == "mux"
        self.weights = torch.nn.Parameter(weights.clone())
        self.bias = torch.nn.Parameter(bias.clone(), requires_grad=spec["has_bias"])
        self.kept = torch.ones_like(weights)
        self.response = Response(spec["activation"], spec["states"])
        self.doubt = 0.0  # the lead at which max pooling is half-way from the mean to the maximum

    def quantised(self) -> Tensor:
        if self.is_ternary:
            return _through(self.weights.detach().round().clamp_(-1, 1).mul_(self.kept), self.weights)
        steps = 2 ** (self.spec["bits"] - 1)
        lowest = 1 - steps if self.is_split else -steps
        weights = self.weights * self.kept
        wanted = weights.detach().sign() if self.is_binary else weights.detach()
        codes = (wanted * steps).round_().clamp_(lowest, steps - 1)
        return _through(codes.div_(steps), weights)

    def _pair_term(self, x: Tensor, weights: Tensor) -> Tensor:
        """An APC's OR gate adds 1 - p q to the sum of its bipolar products p and q; an AND takes it off."""
        paired = weights[0].numel() // 4 * 4
        flat = weights.flatten(1)
        signs = torch.tensor([-1.0, 1.0]).repeat(paired // 4)
        products = flat[:, 0:paired:2] * flat[:, 1:paired:2] * signs
        filters, height, width, channels = weights.shape
        stride = self.spec["kernel"]["stride"]
        if channels % 2 == 0:
            products = F.pad(products, (0, flat.shape[1] // 2 - paired // 2))
            return _convolve(x[:, 0::2] * x[:, 1::2], products.view(filters, height, width, -1), stride)
        windows = x.unfold(2, height, stride[0]).unfold(3, width, stride[1])
        taps = windows.permute(0, 2, 3, 4, 5, 1).flatten(3)
        pairs = (taps[..., 0:paired:2] * taps[..., 1:paired:2]).permute(0, 3, 1, 2)
        return _convolve(pairs, products.view(filters, 1, 1, -1), [1, 1])

    def sums(self, rates: Tensor, ideal: bool = False) -> Tensor:
        """The adders' mean outputs at every position."""
        if any(self.spec["kernel"]["pads"]):
            rates = F.pad(rates, self.spec["kernel"]["pads"], value=self.spec["padding_level"])
        x = rates if self.is_split else 2 * rates - 1
        weights = self.quantised()
        if self.spec["adder"] == "mux" and not ideal:
            weights = weights * self.spec["selection_shares"]
        if self.pools_first:
            window = self.spec["pool_window"]
            means = _window_means(x, window["size"])
            return _convolve(means, weights, window["stride"]).contiguous(memory_format=torch.channels_last)
        sums = _convolve(x, weights, self.spec["kernel"]["stride"])
        if self.spec["adder"] == "apc" and weights[0].numel() >= 4 and not ideal:
            sums = sums + self._pair_term(x, weights)
        return sums

    def _pooled(self, values: Tensor, ideal: bool = False) -> Tensor:
        window = self.spec["pool_window"]
        if any(window["pads"]):
            values = F.pad(values, window["pads"], mode="replicate")
        if self.spec["pool"] == "max" and ideal:
            return F.max_pool2d(values, window["size"], window["stride"])
        mean = F.avg_pool2d(values, window["size"], window["stride"])
        if self.spec["pool"] != "max":
            return mean
        lead = F.max_pool2d(values, window["size"], window["stride"]) - mean
        return mean + lead * lead / (lead + (self.doubt + 1e-3))

    def drift(self, sums: Tensor, ideal: bool = False) -> Tensor:
        """What reaches the activation, or the scores, in the mean cycle."""
        if self.spec["pool"] in ("max", "average") and not self.pools_first:
            sums = self._pooled(sums, ideal)
        return sums + self.bias.view(1, -1, 1, 1) if self.spec["has_bias"] else sums

    def forward(self, rates: Tensor, simulated: Tensor | None = None) -> Tensor:
        drift = self.drift(self.sums(rates))
        if self.spec["activation"] == "none":
            return drift
        if self.spec["pool"] == "after":
            out = self._pooled(self.response.mean(drift))
        else:
            out = self.response.sample(drift) if simulated is None else self.response.mean(drift)
        return out if simulated is None else _through(simulated, out)

    def ideal(self, rates: Tensor) -> Tensor:
        """The floating-point layer: no noise, no approximate counting, a true maximum."""
        drift = self.drift(self.sums(rates, ideal=True), ideal=True)
        if self.spec["activation"] == "none":
            return drift
        out = self.response.ideal(drift)
        return self._pooled(out) if self.spec["pool"] == "after" else out

    def fit(self, rates: Tensor, simulated: Tensor) -> None:
        """Measures the pooling and activation blocks from what went in and what came out."""
        sums = self.sums(rates)
        if self.spec["pool"] == "after":
            # Single activations are not seen, so each window's mean drift stands for them.
            self.response.fit_curve(self._pooled(self.drift(sums)), simulated)
            return

        def error_with(doubt: float) -> float:
            self.doubt = doubt
            return self.response.fit_curve(self.drift(sums), simulated)

        shares = (0.02, 0.1, 0.3, 1.0, 3.0) if self.spec["pool"] == "max" else (0.0,)
        error_with(min((share * float(sums.std()) for share in shares), key=error_with))
        self.response.fit_residuals(self.drift(sums), simulated)

    def prune(self, share: float) -> None:
        sizes = (self.weights.detach() * self.kept).abs().flatten()
        self.kept.view(-1)[sizes.argsort(stable=True)[: int(share * len(sizes))]] = 0
