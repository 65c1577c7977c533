"""make_features.py SPEECH_DIR HOURS OUT.pt: stores the features of that much varied speech."""

from __future__ import annotations

import random
import sys
from pathlib import Path

import torch

import features
from corpus import Corpus

CLIP_SAMPLES = 81920


def main(folder: str, hours: str, out: str) -> None:
    random.seed(Path(out).name)
    torch.manual_seed(random.getrandbits(32))
    corpus = Corpus(Path(folder))
    clips = round(float(hours) * 3600 * features.RATE_HZ / CLIP_SAMPLES)
    stored = torch.empty(clips, CLIP_SAMPLES // features.HOP, features.COUNT, dtype=torch.half)
    for clip in stored:
        clip.copy_(features.analyse(corpus.clip(CLIP_SAMPLES)))
    torch.save(stored, out)


if __name__ == "__main__":
    main(*sys.argv[1:])
