"""Takes filters and weights out of a network while it trains, and lets ternary layers come to rest."""

import torch

from layer import Layer

ROUNDS_TO_ONE = 0.5
FILTERS_GONE_AT = 0.1  # these are shares of the training
WEIGHTS_GONE_AT = 0.4
BIAS_RESTS_AT = 0.6  # of the time at which the layer's weights do


def _on_the_way(start: int, goal: int, progress: float) -> int:
    """Fastest at first (Zhu and Gupta, 2017)."""
    return goal + int((start - goal) * max(0.0, 1 - progress) ** 3)


def _drop_filters(layer: Layer, reader: Layer, count: int) -> None:
    """Keeps the `count` filters that the next layer weighs most."""
    weight = (reader.weights * reader.kept).square().sum((0, 1, 2))
    dropped = weight.argsort(stable=True)[: len(weight) - count]
    layer.kept[dropped] = 0
    reader.kept[..., dropped] = 0


def _limit_fan_in(layer: Layer, count: int) -> None:
    sizes = layer.weights.mul_(layer.kept).abs().flatten(1)
    if count >= sizes.shape[1]:
        return
    if not layer.is_ternary:
        layer.kept.view(sizes.shape).scatter_(1, sizes.argsort(dim=1, stable=True)[:, :-count], 0)
        return
    # Scaled so that `count` round to 1 or -1. The others keep learning, and may take their places.
    edge = sizes.topk(count + 1).values[:, -2:].mean(1).clamp_(min=1e-3)
    layer.weights.mul_((ROUNDS_TO_ONE / edge).view(-1, 1, 1, 1))


class Thinning:
    def __init__(self, layers: list[Layer]) -> None:
        self.layers = layers
        self.first_fan_ins = [int(layer.quantised().count_nonzero()) // len(layer.weights) for layer in layers]
        for layer in layers:
            if layer.is_ternary and layer.spec["fan_in"] > 0:  # weights from a file have many ties
                layer.weights.data += 0.02 * torch.randn_like(layer.weights)

    @torch.no_grad()
    def advance(self, progress: float) -> None:
        """To the state that is due when this share of the training is done."""
        for layer, reader in zip(self.layers, self.layers[1:]):
            if layer.spec["kept_filters"] > 0:
                count = _on_the_way(len(layer.weights), layer.spec["kept_filters"], progress / FILTERS_GONE_AT)
                _drop_filters(layer, reader, count)
                layer.bias *= layer.kept.flatten(1).amax(1)
        for depth, (layer, first) in enumerate(zip(self.layers, self.first_fan_ins)):
            if layer.spec["fan_in"] > 0 and layer.weights.requires_grad:
                _limit_fan_in(layer, _on_the_way(first, layer.spec["fan_in"], progress / WEIGHTS_GONE_AT))
            if layer.is_ternary:
                self._rest(layer, progress / (1 - 0.5 ** (depth + 1)))

    @staticmethod
    def _rest(layer: Layer, progress: float) -> None:
        """A weight near a rounding edge flips however low the learning rate is. So ternary layers stop one after
        another, and the later ones adapt. Their biases are whole numbers, and stop first."""
        if progress >= BIAS_RESTS_AT:
            layer.bias.round_().requires_grad_(False)
        if progress >= 1 and layer.spec["activation"] != "none":
            layer.weights.requires_grad_(False)
