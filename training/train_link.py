"""train_link.py START.pt OUT.pt MINUTES RATE FEATURES.pt...: trains the encoder and the decoder.

START.pt may be the folder of shipped weights, or "-" for random ones. OUT.pt is written every
minute. With --decoder first, the encoder is left as it is, as a released version's must be.
"""

from __future__ import annotations

import random
import sys
import time
from pathlib import Path

import torch
from torch import Tensor

import air
import features as ft
import link
from layers import Optimiser
from weights import shipped

CLIPS, SYMBOLS = 96, 56
CREST_WEIGHT, ENVELOPE_WEIGHT = 0.15, 0.7


def uniform(low: float, high: float) -> Tensor:
    return low + (high - low) * torch.rand(CLIPS)


def random_paths() -> air.Paths:
    fades = torch.rand(CLIPS) < 0.65
    spread_hz = 0.1 + 2.4 * torch.rand(CLIPS) ** 1.5
    return air.Paths(
        -9 + 33 * uniform(0, 1) ** 1.15, fades * uniform(0.2e-3, 3e-3), fades * spread_hz
    )


def random_stretches(stored: Tensor) -> Tensor:
    frames = SYMBOLS * ft.BLOCK_FRAMES
    start = random.randrange(stored.shape[1] - frames)
    sent = stored[torch.randint(len(stored), (CLIPS,)), start : start + frames].float()
    # A little more colour, so that no stored clip is ever seen twice.
    knots = 0.12 * torch.randn(CLIPS, 1, 6)
    gains = 10 ** torch.nn.functional.interpolate(knots, ft.BANDS, mode="linear")
    powers = (10 ** sent[..., : ft.BANDS] - ft.FLOOR).clamp(min=0)
    sent[..., : ft.BANDS] = (powers * gains + ft.FLOOR).log10()
    return sent


def losses(model: link.Link, sent: Tensor) -> Tensor:
    """The frames' error, the envelopes' error and the crest factor, all as logarithms."""
    first_heard = (torch.rand(CLIPS) < 0.1) * torch.randint(6, (CLIPS,))
    heard, crest = model(sent, random_paths(), first_heard)
    sent = sent[:, : heard.shape[1]].contiguous()
    counted = torch.arange(heard.shape[1]) >= ft.BLOCK_FRAMES * first_heard[:, None]
    frames = (link.frame_errors(heard, sent) * counted).mean(1)
    envelopes = link.envelope_errors(heard, sent)
    crest_db = 10 * crest.pow(4).mean().log10() / 4
    return torch.stack([(frames + 0.01).log().mean(), (envelopes + 0.05).log().mean(), crest_db])


def main(*arguments: str) -> None:
    decoder_only = arguments[0] == "--decoder"
    start, out, minutes, rate, *sources = arguments[decoder_only:]
    stored = torch.cat([torch.load(source) for source in sources])
    model = shipped(Path(start))[0].train() if Path(start).is_dir() else link.Link()
    if start != "-" and not Path(start).is_dir():
        model.load_state_dict(torch.load(start))
    model.encoder.requires_grad_(not decoder_only)
    optimiser = Optimiser(model.decoder if decoder_only else model, float(rate))
    weights = torch.tensor([1, ENVELOPE_WEIGHT, CREST_WEIGHT])
    began, steps = time.monotonic(), 0
    for minute in range(1, int(minutes) + 1):
        history = []
        while (seconds := time.monotonic() - began) < 60 * minute:
            parts = losses(model, random_stretches(stored))
            optimiser.step(parts @ weights, seconds / 60 / int(minutes))
            history.append(parts.detach())
        steps += len(history)
        frames, envelopes, crest_db = torch.stack(history).mean(0).tolist()
        hours = steps * CLIPS * SYMBOLS * air.SYMBOL_S / 3600
        print(
            f"{minute} min, {hours:.0f} h: {frames:.3f} {envelopes:.3f} {crest_db:.2f} dB",
            flush=True,
        )
        torch.save(model.state_dict(), out)


if __name__ == "__main__":
    torch.set_flush_denormal(True)
    main(*sys.argv[1:])
