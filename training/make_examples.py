"""make_examples.py SPEECH_DIR LINK.pt HOURS OUT.pt: speech, with its features as they are heard."""

from __future__ import annotations

import random
import sys
from pathlib import Path

import torch
from torch import Tensor

import air
import features as ft
import link
from corpus import Corpus

CLIPS, CLIP_SAMPLES = 64, 81920


def heard_with_true_pitch(model: link.Link, sent: Tensor) -> Tensor:
    """Where the pitch is nearly right it is made exact, so that harmonics can be compared."""
    fades = torch.rand(CLIPS) < 0.4
    snr_db = 26 - 32 * torch.rand(CLIPS) ** 1.7
    paths = air.Paths(snr_db, fades * 2e-3, fades * (0.2 + torch.rand(CLIPS)))
    heard: Tensor = model(sent, paths, torch.zeros(CLIPS))[0]
    sent = sent[:, : heard.shape[1]]
    error = sent[..., ft.PITCH] - heard[..., ft.PITCH]
    voiced = ((sent[..., ft.BANDS + 1] - 0.5) / 0.2).clamp(0, 1)
    heard[..., ft.PITCH] += error * voiced * (error.abs() < 0.15)
    return heard


def main(folder: str, link_path: str, hours: str, out: str) -> None:
    random.seed(Path(out).name)
    torch.manual_seed(random.getrandbits(32))
    corpus, model = Corpus(Path(folder)), link.Link().eval()
    model.load_state_dict(torch.load(link_path))
    speech, heard = [], []
    for _ in range(round(float(hours) * 3600 * ft.RATE_HZ / CLIP_SAMPLES / CLIPS)):
        clips = torch.stack([corpus.clip(CLIP_SAMPLES, noisy_share=0.05) for _ in range(CLIPS)])
        sent = torch.stack([ft.analyse(clip) for clip in clips])
        speech.append(clips.half())
        heard.append(heard_with_true_pitch(model, sent).half())
    torch.save((torch.cat(speech), torch.cat(heard)), out)


if __name__ == "__main__":
    with torch.no_grad():
        main(*sys.argv[1:])
