"""Trains a network for its circuit. `scgen train` starts this program and talks to it."""

from __future__ import annotations

import enum
import math
import sys
from collections.abc import Iterator

import torch
import torch.nn.functional as F
from torch import Tensor

import link
from layer import Layer
from link import Images, Json, Weights
from thinning import Thinning

BATCH = 128
CIRCUIT_BATCH = 512  # one pass of the simulator
FIT_IMAGES = 256
HEAD_CHUNK = 4096
HEAD_RATE = 0.015
SMALL_FAN_IN = 100  # such layers are not worth pruning
THIN_EVERY = 8
FRESH_TERNARY_SCALE = 0.6  # of random weights, so that a sixth of them round to 1 or -1
IDEAL_EVERY = 5  # one step in so many keeps the weights good for the floating-point model too


class Mode(enum.Enum):
    IDEAL = enum.auto()
    MODEL = enum.auto()
    NETLIST = enum.auto()


class Circuit(torch.nn.Module):
    def __init__(self, job: Json, weights: Weights) -> None:
        super().__init__()
        self.length: int = job["length"]
        self.pixel_bits: int = job["pixel_bits"]
        self.activity = torch.zeros(())  # the hidden layers' mean rates of ones in the last pass, added up
        self.layers = [Layer(spec, *pair, job["binary"]) for spec, pair in zip(job["layers"], weights)]
        self.registered = torch.nn.ModuleList(self.layers)
        self.hidden = [spec["input"] for spec in job["layers"][1:]]
        with torch.no_grad():
            self.log_sharpness = torch.nn.Parameter(torch.zeros(()))
            self.classes = self(torch.zeros(1, *job["layers"][0]["input"], dtype=torch.uint8)).shape[1]

    def weights(self) -> Weights:
        return [(layer.quantised(), layer.bias) for layer in self.layers]

    def _score_unit(self) -> float:
        """The last layer's output for each count of a score."""
        spec = self.layers[-1].spec
        unit: float = 1 / (self.length * spec["windows_summed"])
        if spec["activation"] != "none" or spec["has_bias"]:
            return unit
        return 2 * unit * (self.layers[-1].weights[0].numel() if spec["adder"] == "mux" else 1)

    def _pixel_rates(self, pixels: Tensor) -> Tensor:
        full = 256 if self.pixel_bits == 8 else 2**self.pixel_bits - 1
        return (pixels >> (8 - self.pixel_bits)).permute(0, 3, 1, 2) / full

    def forward(self, pixels: Tensor, mode: Mode = Mode.MODEL) -> Tensor:
        values = self._pixel_rates(pixels)
        simulated: list[Tensor | None] = [None] * len(self.layers)
        if mode == Mode.NETLIST:
            scores, rates = link.simulate(self.weights(), pixels, self.classes, self.hidden)
            simulated = [*rates, None]
        means = []
        for layer, rate in zip(self.layers, simulated):
            values = layer.ideal(values) if mode == Mode.IDEAL else layer(values, rate)
            means.append(values.mean())
        self.activity = torch.stack(means)[:-1].sum()
        logits = self._logits(values)
        if mode != Mode.NETLIST:
            return logits
        real = (scores - scores[:, :1]) * self._score_unit() * self.log_sharpness.exp()
        return logits + (real - logits).detach()

    def _logits(self, outputs: Tensor) -> Tensor:
        return outputs.permute(0, 2, 3, 1).flatten(1) * self.log_sharpness.exp()

    def head(self, first: int, rates: Tensor) -> Tensor:
        """The layers from `first` on."""
        for layer in self.layers[first:]:
            rates = layer(rates)
        return self._logits(rates)

    @torch.no_grad()
    def fit(self, pixels: Tensor) -> None:
        _, rates = link.simulate(self.weights(), pixels, self.classes, self.hidden)
        inputs = [self._pixel_rates(pixels), *rates]
        for layer, into, out in zip(self.layers, inputs, rates):
            layer.fit(into, out)

    def error_percent(self, images: Images) -> float:
        scores, _ = link.simulate(self.weights(), images.pixels, self.classes, [])
        return 100 * float((scores.argmax(1) != images.labels).float().mean())

    def fits(self) -> list[dict[str, float] | None]:
        return [layer.response.scaling() if layer.spec["activation"] == "tanh" else None for layer in self.layers]


def batches(images: Images, size: int, shift: int) -> Iterator[Images]:
    """Endless shuffled batches, each image moved by its own few pixels."""
    count, height, width, _ = images.pixels.shape
    size = min(size, count)
    shift = shift if min(height, width) > 1 else 0
    padded = F.pad(images.pixels, (0, 0, shift, shift, shift, shift))
    moved = padded.unfold(1, height, 1).unfold(2, width, 1).permute(0, 1, 2, 4, 5, 3)
    while True:
        for chosen in torch.randperm(count)[: count // size * size].split(size):
            down, right = torch.randint(2 * shift + 1, (2, size))
            yield Images(moved[chosen, down, right].contiguous(), images.labels[chosen])


def cosine_schedule(step: int, steps: int) -> float:
    return min(step / 30, (1 + math.cos(math.pi * step / steps)) / 2)


class Trainer:
    def __init__(self, job: Json, circuit: Circuit, images: Images) -> None:
        self.job = job
        self.circuit = circuit
        self.images = images
        self.samples = batches(images, FIT_IMAGES, 0)
        self.thinning = Thinning(circuit.layers)
        self.optimiser = torch.optim.Adam(circuit.parameters(), betas=(0.9, 0.99))

    def start(self) -> None:
        """Fits the blocks, and the sharpness that turns scores into likelihoods."""
        sample = next(self.samples)
        self.circuit.fit(sample.pixels)
        with torch.no_grad():
            outputs = self.circuit(sample.pixels)
            choices = torch.logspace(0, 1.5, 10) / (outputs.std(1).mean() + 1e-6)
            best = min(choices, key=lambda choice: float(F.cross_entropy(outputs * choice, sample.labels)))
            self.circuit.log_sharpness.copy_(best.log())

    def step(self, batch: Images, rate: float, mode: Mode) -> float:
        logits = self.circuit(batch.pixels, mode)
        cost = self.job["activity_cost"]
        return self.learn(logits, batch.labels, rate, cost * self.circuit.activity if cost > 0 else 0.0)

    def learn(self, logits: Tensor, labels: Tensor, rate: float, cost: Tensor | float = 0.0) -> float:
        self.optimiser.param_groups[0]["lr"] = rate
        loss = F.cross_entropy(logits, labels)
        self.optimiser.zero_grad(set_to_none=True)
        (loss + cost).backward()
        self.optimiser.step()
        for layer in self.circuit.layers:
            layer.weights.data.clamp_(-1, 1)
        return float(loss.detach())

    def prune(self, progress: float) -> None:
        """Gradually, and fastest at first (Zhu and Gupta, 2017), done half-way through."""
        for layer in self.circuit.layers[:-1]:
            if self.job["prune"] > 0 and layer.weights[0].numel() > SMALL_FAN_IN:
                layer.prune(self.job["prune"] * (1 - max(0.0, 1 - 2 * progress) ** 3))

    def train_on_model(self) -> None:
        per_epoch = max(1, len(self.images.labels) // BATCH)
        steps = self.job["epochs"] * per_epoch
        next_fit, losses = 20, 0.0
        for step, batch in zip(range(1, steps + 1), batches(self.images, BATCH, self.job["shift"])):
            if step % 50 == 0:
                self.prune(step / steps)
            if step % THIN_EVERY == 0:
                self.thinning.advance(step / steps)
            if step == next_fit:
                self.circuit.fit(next(self.samples).pixels)
                next_fit += min(step, per_epoch)
            mode = Mode.IDEAL if step % IDEAL_EVERY == 0 else Mode.MODEL
            losses += self.step(batch, self.job["rate"] * cosine_schedule(step, steps), mode)
            if step % per_epoch == 0:
                say(f"epoch {step // per_epoch} of {self.job['epochs']}: loss {losses / per_epoch:.4f}")
                losses = 0.0

    def freeze_front(self) -> int:
        """A MUX layer's errors are the same at every position, and change at random with its weights. So
        everything up to the last one is frozen before the rest learns from the netlist. Returns how many layers."""
        layers = self.circuit.layers
        count = 1 + max((i for i, layer in enumerate(layers[:-1]) if layer.spec["adder"] == "mux"), default=-1)
        for layer in layers[:count]:
            layer.requires_grad_(False)
        return count

    def train_head(self, first: int) -> None:
        """Trains the layers from `first` on what the frozen ones really output, simulated once."""
        circuit = self.circuit
        if first == 0 or self.job["head_epochs"] == 0:
            return
        chunks = batches(self.images, HEAD_CHUNK, self.job["shift"])
        known = []
        for _ in range(max(1, len(self.images.labels) // HEAD_CHUNK)):
            chunk = next(chunks)
            rates = link.simulate(circuit.weights(), chunk.pixels, circuit.classes, circuit.hidden)[1][first - 1]
            known += list(zip(rates.half().split(BATCH), chunk.pixels.split(BATCH), chunk.labels.split(BATCH)))
        steps = self.job["head_epochs"] * len(known)
        for step in range(steps):
            if step % len(known) == 0:
                circuit.fit(next(self.samples).pixels)
                say(f"head epoch {step // len(known) + 1} of {self.job['head_epochs']}")
            rates, pixels, labels = known[int(torch.randint(len(known), ()))]
            logits = circuit(pixels, Mode.IDEAL) if step % IDEAL_EVERY == 0 else circuit.head(first, rates.float())
            self.learn(logits, labels, HEAD_RATE * cosine_schedule(step + 1, steps))

    def train_on_netlist(self) -> None:
        steps = self.job["circuit_steps"]
        peak = self.job["rate"] / (4 if self.job["epochs"] > 0 else 1)
        losses = []
        self.prune(1)
        self.thinning.advance(1)
        for step, batch in zip(range(steps), batches(self.images, CIRCUIT_BATCH, self.job["shift"])):
            losses.append(self.step(batch, peak * min((step + 1) / 10, 1 - step / steps), Mode.NETLIST))
            if len(losses) % 50 == 0:
                say(f"netlist step {step + 1} of {steps}: loss {sum(losses[-50:]) / 50:.4f}")


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def main() -> None:
    if [int(part) for part in torch.__version__.split(".")[:2]] < [1, 13]:
        sys.exit(f"scgen: training needs PyTorch 1.13 or later, and {sys.executable} has {torch.__version__}")
    job, weights, train, validation = link.receive_job()
    torch.manual_seed(job["seed"])
    torch.set_num_threads(job["threads"])
    if job["fresh"]:
        scales = [FRESH_TERNARY_SCALE if layer["ternary"] else 0.5 for layer in job["layers"]]
        weights = [(layer_weights * scale, bias) for (layer_weights, bias), scale in zip(weights, scales)]
    circuit = Circuit(job, weights)
    trainer = Trainer(job, circuit, train)
    trainer.start()
    trainer.train_on_model()
    trainer.train_head(trainer.freeze_front())
    if job["circuit_steps"] > 0:
        say(f"validation error before the netlist steps: {circuit.error_percent(validation):.2f}%")
    trainer.train_on_netlist()
    trainer.thinning.advance(1)
    circuit.fit(next(trainer.samples).pixels)
    link.finish(circuit.weights(), circuit.fits())


if __name__ == "__main__":
    try:
        main()
    except (BrokenPipeError, KeyboardInterrupt):
        sys.exit(1)  # scgen has stopped
