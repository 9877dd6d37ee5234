"""Trains the narrow models beside this file in plain PyTorch: python3 train.py MNIST_FOLDER

narrow.onnx is not from here: it is the case of that name among the project's shared inputs.
"""

import gzip
import sys
from pathlib import Path

import torch
from torch import nn


def read(name, header):
    data = gzip.decompress((Path(sys.argv[1]) / f"train-{name}-ubyte.gz").read_bytes())
    return torch.frombuffer(bytearray(data[header:]), dtype=torch.uint8)


def dense(activation, width):
    return [nn.Flatten(), nn.Linear(784, width), activation(), nn.Linear(width, width), activation(),
            nn.Linear(width, 10)]


def convolutional(activation, pool):
    return [nn.Conv2d(1, 2, 3), activation(), pool(2), nn.Conv2d(2, 2, 3), activation(), pool(2), nn.Flatten(),
            nn.Linear(50, 5), activation(), nn.Linear(5, 10)]


# The layers, the learning rate and the steps. High rates give the large weights of long training.
MODELS = {
    "dense_linear": (lambda: dense(nn.Identity, 4), 0.01, 2500),
    "dense_relu": (lambda: dense(nn.ReLU, 5), 0.01, 2500),
    "dense_tanh": (lambda: dense(nn.Tanh, 4), 0.03, 3000),
    "conv_relu": (lambda: convolutional(nn.ReLU, nn.MaxPool2d), 0.01, 1200),
    "conv_tanh": (lambda: convolutional(nn.Tanh, nn.AvgPool2d), 0.02, 1200),
}

torch.set_num_threads(1)
images, labels = read("images-idx3", 16).view(-1, 1, 28, 28) / 255, read("labels-idx1", 8).long()
for name, (layers, rate, steps) in MODELS.items():
    torch.manual_seed(2)
    model = nn.Sequential(*layers())
    optimiser = torch.optim.Adam(model.parameters(), rate)
    for _ in range(steps):
        batch = torch.randint(55_000, (64,))  # the rest are scgen's validation images
        optimiser.zero_grad()
        nn.functional.cross_entropy(model(images[batch]), labels[batch]).backward()
        optimiser.step()
    torch.onnx.export(model, images[:1], str(Path(__file__).with_name(f"{name}.onnx")))
