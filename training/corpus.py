"""The training speech, and its variation as talkers, rooms and microphones vary."""

from __future__ import annotations

import math
import random
from collections import defaultdict
from pathlib import Path

import soundfile
import torch
from torch import Tensor

from features import RATE_HZ

# The readers of the benchmark's speech, whom nothing may be trained or tuned on.
BENCHMARK_READERS = frozenset(
    (696, 1841, 1898, 2289, 2691, 3112, 3436, 4018, 4397, 5022, 5808, 6531, 7447, 7505, 8014, 8098)
)


def is_kept_aside(reader: int) -> bool:
    """A tenth of the readers serve only to choose between models."""
    return reader % 10 == 3


def uniform(low: float, high: float) -> float:
    return random.uniform(low, high)


def colouring(hz: Tensor, depth_db: float) -> Tensor:
    """The gains of a smooth random filter."""
    knots, place = depth_db * torch.randn(8), 6 * (hz / hz[-1]).sqrt()
    below = place.long()
    return 10 ** (torch.lerp(knots[below], knots[below + 1], place - below) / 20)


class Corpus:
    """LibriSpeech's FLAC files in and below a folder, joined reader by reader."""

    def __init__(self, folder: Path, kept_aside: bool = False) -> None:
        files: dict[int, list[Path]] = defaultdict(list)
        for path in sorted(folder.rglob("*.flac")):
            reader = int(path.name.split("-")[0])
            is_training_subset = any("train-" in part for part in path.parts)
            if is_training_subset and reader not in BENCHMARK_READERS:
                files[reader].append(path)
        self.readers = [
            torch.cat([torch.from_numpy(soundfile.read(p, dtype="int16")[0]) for p in paths])
            for reader, paths in files.items()
            if is_kept_aside(reader) == kept_aside
        ]
        if not self.readers:
            raise SystemExit(f"{folder}: no FLAC files of LibriSpeech's train-* subsets")
        # A few readers have most of the hours. The root gives the many others their share.
        self.weights = [math.sqrt(len(speech)) for speech in self.readers]

    def clip(self, samples: int, noisy_share: float = 0.35) -> Tensor:
        """A stretch of one reader at another speed, colour, bandwidth and level."""
        speech = random.choices(self.readers, self.weights)[0]
        as_child = random.random() < 0.04
        speed = math.exp(uniform(0.2, 0.4) if as_child else uniform(-0.16, 0.16))
        taken = 1024 * round(samples * speed / 1024)
        places = (random.randrange(len(speech)) + torch.arange(taken)) % len(speech)
        spectrum = torch.fft.rfft(speech[places].float())[: samples // 2 + 1]
        spectrum = torch.nn.functional.pad(spectrum, (0, samples // 2 + 1 - len(spectrum)))
        hz = torch.fft.rfftfreq(samples, 1 / RATE_HZ)
        spectrum = spectrum * colouring(hz, uniform(0, 4))
        spectrum = spectrum / spectrum.norm().clamp(min=1e-9)
        if random.random() < noisy_share:
            noise = torch.randn_like(spectrum) * colouring(hz, 8) / (1 + hz / 500).sqrt()
            spectrum = spectrum + noise / noise.norm() * 10 ** (uniform(-50, -12) / 20)
        if random.random() < 0.25:
            spectrum = spectrum * torch.sigmoid((uniform(3400, 3950) - hz) / 30)
        if random.random() < 0.15:
            spectrum = spectrum * (hz / uniform(100, 350)).clamp(max=1) ** 2
        varied: Tensor = torch.fft.irfft(spectrum, samples)
        if random.random() < 0.1:
            # A noise gate, or the gap between two recordings.
            start = random.randrange(samples)
            varied[start : start + int(uniform(0.1, 1) * RATE_HZ)] = 0
        return varied / varied.std().clamp(min=1e-9) * 10 ** (uniform(-31, -22) / 20)
