"""The encoder and the decoder, and how far the features heard lie from those sent."""

from __future__ import annotations

import torch
from torch import Tensor, nn

import air
import features as ft
from layers import Stack

WIDTH, GRUS = 256, 2
WAIT = 2  # Symbols that the decoder waits for.

_HZ = torch.tensor(ft.CENTRES_HZ)
_TILT = (1 + (_HZ / 700) ** 1.5).log10()
_WEIGHT = torch.where(_HZ < 100, 0.3, torch.where(_HZ > 4000, 0.5, 1.0))
_EDGES_HZ = 150 * 2 ** ((torch.arange(16) - 0.5) / 3)
_BIN_HZ = torch.arange(2049)[:, None] * ft.RATE_HZ / 4096
_IN_THIRD = ((_EDGES_HZ[:-1] <= _BIN_HZ) & (_EDGES_HZ[1:] > _BIN_HZ)).float()
_THIRD_OCTAVES = ft.triangles(_HZ.float(), 4096) @ _IN_THIRD
_SYLLABLE_FRAMES = 36


class Link(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.encoder = Stack(ft.BLOCK_FRAMES * ft.COUNT, WIDTH, 2 * air.DATA, GRUS)
        self.decoder = Stack(6 * air.DATA, WIDTH, ft.BLOCK_FRAMES * ft.COUNT, GRUS)

    def encode(self, features: Tensor) -> Tensor:
        """[clip, frame, feature] to [symbol, clip, real parts then imaginary], of unit power."""
        blocks = ft.normalised(features).reshape(len(features), -1, ft.BLOCK_FRAMES * ft.COUNT)
        data: Tensor = self.encoder(blocks.transpose(0, 1).contiguous())
        return data * (2 * data.square().mean(-1, keepdim=True) + 1e-6).rsqrt()

    def decode(self, heard: Tensor) -> Tensor:
        blocks = self.decoder(heard)[WAIT:].transpose(0, 1)
        return ft.restored(blocks.reshape(len(blocks), -1, ft.COUNT))

    def forward(
        self, features: Tensor, paths: air.Paths, first_heard: Tensor
    ) -> tuple[Tensor, Tensor]:
        """The features heard, WAIT symbols fewer than were sent, and each symbol's crest factor."""
        data = self.encode(features)
        data, peak = air.clipped(data, air.random_side(data))
        power = air.mean_power(data)
        paths = air.Paths(
            paths.snr_db - 10 * power.detach().log10(), paths.delay_s, paths.spread_hz
        )
        # The receiver scales by the pilots, but power spent on data must still cost SNR.
        data = data * (power.detach() / power).sqrt()[:, None]
        return self.decode(air.carried(data, paths, first_heard)), peak / power.mean()


def _loudness(bands: Tensor) -> Tensor:
    return (0.4605 * (bands + _TILT + 2.5)).exp()


def band_errors(heard: Tensor, sent: Tensor) -> Tensor:
    a, b = heard[..., : ft.BANDS].clamp(max=1), sent[..., : ft.BANDS]
    errors = 6 * (_loudness(a) - _loudness(b)).square() + 0.08 * (a - b).square()
    return (_WEIGHT * errors).mean(-1)


def frame_errors(heard: Tensor, sent: Tensor) -> Tensor:
    """Those of the bands, and of pitch and voicing where they are audible."""
    audible = (_loudness(sent[..., : ft.BANDS]).mean(-1) * 1.5).clamp(max=1)
    voiced = torch.sigmoid((sent[..., ft.BANDS + 1] - 0.6) * 12)
    pitch = ((heard[..., ft.PITCH] - sent[..., ft.PITCH]).square() + 1e-4).sqrt() * voiced
    voicing = (heard[..., ft.VOICING] - sent[..., ft.VOICING]).square().mean(-1)
    return band_errors(heard, sent) + audible * (0.6 * pitch + 0.7 * voicing)


def _standardised(x: Tensor, axis: int) -> Tensor:
    x = x - x.mean(axis, keepdim=True)
    return x * (x.square().sum(axis, keepdim=True) + 1e-5).rsqrt()


def envelope_errors(heard: Tensor, sent: Tensor) -> Tensor:
    """For each clip, one less the correlation of third-octave envelopes over a syllable or two.

    Errors of single frames favour a blur. This keeps the modulation that carries the words.
    """
    frames = sent.shape[1] // _SYLLABLE_FRAMES * _SYLLABLE_FRAMES
    a, b = (
        ((2.3026 * x[:, -frames:, : ft.BANDS].clamp(max=1)).exp() @ _THIRD_OCTAVES)
        .sqrt()
        .unflatten(1, (-1, _SYLLABLE_FRAMES))
        for x in (heard, sent)
    )
    spoken = (b.mean((2, 3)) * 12).clamp(max=1).square()
    a, b = _standardised(a, 2), _standardised(b, 2)
    in_time = (a * b).sum(2).mean(2)
    in_both = (_standardised(a, 3) * _standardised(b, 3)).sum(3).mean(2)
    return ((1 - (in_time + in_both) / 2) * spoken).sum(1) / (spoken.sum(1) + 0.1)
