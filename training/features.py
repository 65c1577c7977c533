"""The features of 10 ms of speech, as vocoder/neural/features.h defines them and its C measures."""

from __future__ import annotations

import ctypes
import functools
import os

import torch
from torch import Tensor

RATE_HZ, HOP, BLOCK_FRAMES = 16000, 160, 4
CENTRES_HZ = (
    *(60, 160, 260, 360, 460, 570, 690, 820, 960, 1110, 1270, 1440, 1620),
    *(1820, 2040, 2280, 2540, 2830, 3150, 3500, 3900, 4400, 5050, 5850, 6800, 7900),
)
BANDS = len(CENTRES_HZ)
PITCH, VOICING, COUNT = BANDS, slice(BANDS + 1, BANDS + 3), BANDS + 3
FLOOR = 1e-8
PITCH_REFERENCE_HZ = 160
LOOKAHEAD = 384

_MIDDLE = torch.tensor([-4.5] * BANDS + [0, 0.5, 0.5])
_SPAN = torch.tensor([1.5] * BANDS + [0.5, 0.25, 0.25])


def normalised(features: Tensor) -> Tensor:
    return (features - _MIDDLE) / _SPAN


def restored(values: Tensor) -> Tensor:
    return values * _SPAN + _MIDDLE


def triangles(centres_hz: Tensor, fft: int) -> Tensor:
    """[band, bin] weights that sum to one in every bin."""
    hz, last = torch.arange(fft // 2 + 1) * RATE_HZ / fft, len(centres_hz) - 1
    above = torch.searchsorted(centres_hz, hz).clamp(1, last)
    place = above - (centres_hz[above] - hz) / (centres_hz[above] - centres_hz[above - 1])
    return (1 - (place.clamp(0, last) - torch.arange(last + 1)[:, None]).abs()).clamp(min=0)


@functools.cache
def _analyser() -> ctypes.CDLL:
    return ctypes.CDLL(os.environ["HFV_ANALYSER"])


def analyse(speech: Tensor) -> Tensor:
    """[sample] to [frame, feature], in whole blocks."""
    padded = torch.nn.functional.pad(speech.float(), (0, LOOKAHEAD))
    frames = torch.empty(len(speech) // (HOP * BLOCK_FRAMES) * BLOCK_FRAMES, COUNT)
    samples, out = ctypes.c_void_p(padded.data_ptr()), ctypes.c_void_p(frames.data_ptr())
    if not _analyser().hfv_training_analyse(samples, ctypes.c_size_t(len(padded)), out) & 1:
        raise MemoryError
    return frames
