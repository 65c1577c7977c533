"""Features to speech, as vocoder/neural/speech_synthesiser.c makes it, for training.

A network corrects the envelope, and divides it between pulses and noise.
"""

from __future__ import annotations

import math

import torch
from torch import Tensor, nn
from torch.nn import functional as fn

import features as ft
from layers import Stack

WIDTH, BEHIND, AHEAD = 192, 1, 2  # The network sees these frames on either side.
WINDOW, FFT, LEAD = 2 * ft.HOP, 512, 32
ENVELOPE_KNOTS, MIXTURE_KNOTS = 48, 16
BIN_HZ = ft.RATE_HZ / FFT


def _knots(count: int) -> Tensor:
    """Triangles that are evenly spaced in log(1 + f / 1000 Hz)."""
    return ft.triangles(1000 * (9 ** torch.linspace(0, 1, count) - 1), FFT)


def _minimum_phase() -> Tensor:
    """[bin, bin]: log magnitudes to phases."""
    fold = torch.cat([torch.ones(1), 2 * torch.ones(FFT // 2 - 1), torch.ones(1)])
    cepstra = torch.fft.irfft(torch.eye(FFT // 2 + 1))[:, : FFT // 2 + 1]
    phases: Tensor = torch.fft.rfft(cepstra * fold, FFT).imag
    return phases.contiguous()


_BANDS = ft.triangles(torch.tensor(ft.CENTRES_HZ).float(), FFT)
_ENVELOPE, _MIXTURE, _PHASES = _knots(ENVELOPE_KNOTS), _knots(MIXTURE_KNOTS), _minimum_phase()


def pitch_hz(features: Tensor) -> Tensor:
    return (ft.PITCH_REFERENCE_HZ * 2 ** features[..., ft.PITCH]).clamp(50, 500)


def _voiced(features: Tensor) -> Tensor:
    return ((features[..., ft.BANDS + 1] - 0.35) / 0.3).clamp(0, 1)


def _plain_envelope(features: Tensor) -> Tensor:
    """Log magnitudes. Narrow bands resolve a high voice's harmonics, so average over one."""
    bands = (10 ** features[..., : ft.BANDS].clamp(max=1) - 0.9 * ft.FLOOR).clamp(min=ft.FLOOR / 30)
    power = (bands.log() @ _BANDS).exp()
    reach = (_voiced(features) * pitch_hz(features) / BIN_HZ / 2 + 0.5)[..., None]
    padded, total = fn.pad(power, (8, 8), mode="replicate"), torch.zeros_like(power)
    for step in range(17):
        weight = (reach + 0.5 - abs(step - 8)).clamp(0, 1)
        total.addcmul_(weight, padded[..., step : step + power.shape[-1]])
    return 0.5 * (total / (2 * reach)).log()


def _spectra(excitation: Tensor) -> Tensor:
    pieces = fn.pad(excitation, (ft.HOP, ft.HOP)).unfold(1, WINDOW, ft.HOP)
    spectra: Tensor = torch.fft.rfft(fn.pad(pieces * torch.hann_window(WINDOW), (LEAD, 0)), FFT)
    return spectra


def _excitation(features: Tensor, noise: Tensor) -> tuple[Tensor, Tensor]:
    """The spectra of flat harmonics and of flat noise, both of unit power."""
    ends = torch.stack([pitch_hz(features), _voiced(features)], 1)
    between = fn.interpolate(ends, noise.shape[1] + 1, mode="linear", align_corners=True)
    hz, voiced = between[..., :-1].unbind(1)
    phase = (2 * math.pi * ((hz.double().cumsum(1) / ft.RATE_HZ + 0.5) % 1 - 0.5)).float()
    phase = phase.abs().clamp(min=1e-5).copysign(phase)
    count = (7800 / hz).floor()
    pulses = (((count + 0.5) * phase).sin() / (2 * (phase / 2).sin()) - 0.5) * (2 / count).sqrt()
    # Breath is loudest just after each pulse, and then fuses with it.
    spectra = _spectra(noise * (1 + 0.7 * voiced * (phase - 1).cos()).sqrt())
    # The bands already hold the chance ups and downs of the talker's own noise.
    power = spectra.real.square() + spectra.imag.square()
    bands = power @ (_BANDS / _BANDS.sum(1, keepdim=True)).T / (0.375 * WINDOW)
    return _spectra(pulses), spectra * ((bands + 0.05).rsqrt() @ _BANDS)


class Synthesiser(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        inputs, outputs = (BEHIND + 1 + AHEAD) * ft.COUNT, ENVELOPE_KNOTS + MIXTURE_KNOTS
        self.shaper = Stack(inputs, WIDTH, outputs, 1)
        for parameter in self.shaper.leave[-1].parameters():
            nn.init.zeros_(parameter)

    def forward(self, features: Tensor, noise: Tensor | None = None) -> Tensor:
        """[clip, frame, feature] to [clip, sample], from the first frame's centre to the last's."""
        samples = (features.shape[1] - 1) * ft.HOP
        with torch.no_grad():
            values = fn.pad(ft.normalised(features).mT, (BEHIND, AHEAD), mode="replicate").mT
            context = values.unfold(1, BEHIND + 1 + AHEAD, 1).mT.flatten(2)
            noise = torch.randn(len(features), samples) if noise is None else noise
            pulses, breath = _excitation(features, noise)
            plain = _plain_envelope(features)
        knots = self.shaper(context.transpose(0, 1).contiguous()).transpose(0, 1)
        envelope = plain + knots[..., :ENVELOPE_KNOTS].clamp(-4, 4) @ _ENVELOPE
        # The angle of the mixture, so that the two powers add up to one.
        prior = 5 * _voiced(features)[..., None] - 3
        angle = math.pi / 2 * torch.sigmoid(prior + 2 * knots[..., ENVELOPE_KNOTS:])
        mixed = pulses * (angle.sin() @ _MIXTURE) + breath * (angle.cos() @ _MIXTURE)
        gain, phase = envelope.exp(), envelope.detach() @ _PHASES
        pieces = torch.fft.irfft(mixed * torch.complex(phase.cos(), phase.sin()) * gain)
        parts = fn.pad(pieces, (0, 4 * ft.HOP - FFT)).unflatten(-1, (4, ft.HOP)).unbind(2)
        added = torch.stack([fn.pad(part, (0, 0, i, 3 - i)) for i, part in enumerate(parts)]).sum(0)
        return added.flatten(1)[:, LEAD + ft.HOP :][:, :samples]
