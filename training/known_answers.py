"""known_answers.py WEIGHTS_DIR SPEECH.wav OUT.f32: what PyTorch makes of half a second of speech.

tests/vocoder/test_neural.c holds the C to it. The file is little-endian floats: the features, the
latents, the decoder's input, the features heard, and the speech made of those.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from pathlib import Path

import soundfile
import torch
from scipy import signal
from torch import Tensor

import air
import features as ft
import weights

BLOCKS, FIRST_S = 14, 0.2


def split_mix(state: int) -> Iterator[int]:
    whole = 2**64
    while True:
        state = mixed = (state + 0x9E3779B97F4A7C15) % whole
        mixed = (mixed ^ mixed >> 30) * 0xBF58476D1CE4E5B9 % whole
        mixed = (mixed ^ mixed >> 27) * 0x94D049BB133111EB % whole
        yield mixed ^ mixed >> 31


def product_noise(samples: int) -> Tensor:
    """That of vocoder/neural/excitation.c."""
    draws = split_mix(next(split_mix(next(split_mix(1)))))
    values = [
        bits >> shift & 0xFFFF
        for bits, _ in zip(draws, range(samples // 4), strict=False)
        for shift in range(0, 64, 16)
    ]
    return (torch.tensor([values]) - 32767.5) / 18918.6


def main(folder: str, speech_path: str, out: str) -> None:
    torch.manual_seed(1)
    link, synthesiser = weights.shipped(Path(folder))
    speech, rate_hz = soundfile.read(speech_path)
    speech = signal.resample_poly(speech, ft.RATE_HZ, rate_hz)[round(FIRST_S * ft.RATE_HZ) :]
    sent = ft.analyse(torch.tensor(speech))[None, : BLOCKS * ft.BLOCK_FRAMES]
    latents = link.encode(sent)
    paths = air.Paths(*torch.tensor([[6], [2e-3], [1]]))
    carried = air.carried(air.clipped(latents, air.random_side(latents))[0], paths, torch.zeros(1))
    carried = carried.clamp(-6, 6)
    heard = link.decode(carried)
    made = synthesiser(heard, product_noise((heard.shape[1] - 1) * ft.HOP))
    parts = torch.cat([part.flatten() for part in (sent, latents, carried, heard, made)])
    parts.numpy().astype("<f4").tofile(out)


if __name__ == "__main__":
    with torch.no_grad():
        main(*sys.argv[1:])
