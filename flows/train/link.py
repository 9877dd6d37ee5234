"""The trainer's end of its conversation with scgen, which runs the netlist."""

from __future__ import annotations

import json
import sys
from dataclasses import dataclass
from typing import Any

import torch
from torch import Tensor

Json = dict[str, Any]
Weights = list[tuple[Tensor, Tensor]]  # by layer: [filter, y, x, channel] and [filter]


@dataclass
class Images:
    pixels: Tensor  # [image, y, x, channel], bytes
    labels: Tensor


def _receive(dtype: torch.dtype, *shape: int) -> Tensor:
    size = torch.Size(shape).numel() * torch.empty(0, dtype=dtype).element_size()
    data = bytearray(sys.stdin.buffer.read(size))
    if len(data) != size:
        sys.exit(1)  # scgen has stopped, and says why
    return torch.frombuffer(data, dtype=dtype).reshape(shape)


def _send(request: Json, weights: Weights, *more: Tensor) -> None:
    out = sys.stdout.buffer
    out.write(json.dumps(request).encode() + b"\n")
    for tensor in [part for layer in weights for part in layer] + list(more):
        out.write(tensor.detach().contiguous().numpy().tobytes())
    out.flush()


def receive_job() -> tuple[Json, Weights, Images, Images]:
    """The settings and layers, the first weights, and the training and validation images."""
    job: Json = json.loads(sys.stdin.buffer.readline())
    weights = [
        (
            _receive(torch.float32, layer["filters"], *layer["kernel"]["size"], layer["input"][2]),
            _receive(torch.float32, layer["filters"]),
        )
        for layer in job["layers"]
    ]
    for layer, (layer_weights, _) in zip(job["layers"], weights):
        if layer["adder"] == "mux":
            layer["selection_shares"] = _receive(torch.float32, *layer_weights.shape)
    shape = job["layers"][0]["input"]
    train, validation = (
        Images(_receive(torch.uint8, count, *shape), _receive(torch.uint8, count).long())
        for count in job["images"]
    )
    return job, weights, train, validation


def simulate(
    weights: Weights, pixels: Tensor, classes: int, hidden: list[list[int]]
) -> tuple[Tensor, list[Tensor]]:
    """The circuit's scores and, if their shapes are given, its hidden layers' rates of ones."""
    count = len(pixels)
    _send({"images": count, "rates": bool(hidden)}, weights, pixels)
    scores = _receive(torch.int64, count, classes)
    rates = [_receive(torch.float32, count, *shape).permute(0, 3, 1, 2) for shape in hidden]
    return scores, rates


def finish(weights: Weights, fits: list[dict[str, float] | None]) -> None:
    _send({"fits": fits}, weights)
