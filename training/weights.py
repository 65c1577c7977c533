"""weights.py LINK.pt SYNTHESISER.pt FOLDER: writes the files that vocoder/neural/network.c reads.

Each layer is a scale and then a bias for every row, as little-endian floats, and then its rows of
signed bytes. Rows and columns are padded to a multiple of 32.
"""

from __future__ import annotations

import sys
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional as fn

from layers import Stack
from link import Link
from synthesiser import Synthesiser

PADDING = 32


def _layers(stack: Stack) -> list[tuple[Tensor, Tensor]]:
    named = dict(stack.named_parameters())
    return [
        (named[name], named[name.replace("weight", "bias")]) for name in named if "weight" in name
    ]


def write(stack: Stack, path: Path) -> None:
    parts = []
    for weight, bias in _layers(stack):
        rows, columns = (-size % PADDING for size in weight.shape)
        padded = fn.pad(weight.detach(), (0, columns, 0, rows))
        scale = padded.abs().amax(1).clamp(min=1e-9) / 127
        floats = torch.cat([scale, fn.pad(bias.detach(), (0, rows))]).numpy().astype("<f4")
        parts += [floats.tobytes(), (padded / scale[:, None]).round().char().numpy().tobytes()]
    path.write_bytes(b"".join(parts))


def read(stack: Stack, path: Path) -> None:
    data = bytearray(path.read_bytes())
    for weight, bias in _layers(stack):
        rows, columns = (size + -size % PADDING for size in weight.shape)
        scale, biases = torch.tensor(np.frombuffer(data[: 8 * rows], "<f4")).chunk(2)
        end = rows * (8 + columns)
        whole = torch.tensor(np.frombuffer(data[8 * rows : end], np.int8)).view(rows, columns)
        weight.data.copy_((whole * scale[:, None])[: len(weight), : weight.shape[1]])
        bias.data.copy_(biases[: len(bias)])
        del data[:end]


def _stacks(link: Link, synthesiser: Synthesiser) -> dict[str, Stack]:
    return {"encoder": link.encoder, "decoder": link.decoder, "shaper": synthesiser.shaper}


def shipped(folder: Path) -> tuple[Link, Synthesiser]:
    link, synthesiser = Link().eval(), Synthesiser().eval()
    for name, stack in _stacks(link, synthesiser).items():
        read(stack, folder / f"{name}.bin")
    return link, synthesiser


def main(link_path: str, synthesiser_path: str, folder: str) -> None:
    link, synthesiser = Link(), Synthesiser()
    link.load_state_dict(torch.load(link_path))
    synthesiser.load_state_dict(torch.load(synthesiser_path)["synthesiser"])
    for name, stack in _stacks(link, synthesiser).items():
        write(stack, Path(folder) / f"{name}.bin")


if __name__ == "__main__":
    main(*sys.argv[1:])
