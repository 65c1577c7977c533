"""What lies between the encoder and the decoder: the OFDM symbol, the path, and its estimate.

The symbol is that of modem/ofdm/modulator.c. The receiver's Kalman filter is stood in for by Wiener
filters of each path's gain, whose errors are of about the same size. Axes are [symbol, clip, tone].
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import torch
from torch import Tensor

TONES, PILOTS, DATA = 56, 9, 45
SPACING_HZ, SYMBOL_S = 3600 / 130, 0.04
PILOT_AMPLITUDE, SIDE_AMPLITUDE = 0.9, 0.9
CLIP_ROUNDS, CLIP_FFT, CEILING, OVERSHOOT = 6, 128, 1.1, 1.7
JOIN_DISTORTION_DB = -26  # From clipping and filtering where symbols meet.
PAST = 20  # Symbols that a path's estimate draws on.

_PILOT_TONES, _SIDE_TONES = torch.arange(3, TONES, 6), torch.tensor([0, TONES - 1])
_DATA_TONES = torch.tensor([tone for tone in range(1, TONES - 1) if tone % 6 != 3])
_PILOT_ANGLES = math.pi * torch.arange(PILOTS) ** 2 / PILOTS


def _real_form(matrix: Tensor) -> Tensor:
    """The same product on rows that hold all the real parts and then all the imaginary ones."""
    real, imaginary = matrix.real, matrix.imag
    return torch.cat([torch.cat([real, imaginary], -1), torch.cat([-imaginary, real], -1)], -2)


def _waves(tones: Tensor) -> Tensor:
    angles = 2 * math.pi * tones[:, None] * torch.arange(CLIP_FFT) / CLIP_FFT
    return _real_form(torch.exp(1j * angles) / math.sqrt(TONES))


_DATA_WAVES, _SIDE_WAVES = _waves(_DATA_TONES), SIDE_AMPLITUDE * _waves(_SIDE_TONES)
_PILOT_WAVE = torch.cat([_PILOT_ANGLES.cos(), _PILOT_ANGLES.sin()]) @ _waves(_PILOT_TONES)


def _envelope(wave: Tensor) -> Tensor:
    real, imaginary = wave.chunk(2, -1)
    return torch.addcmul(real * real, imaginary, imaginary)


def _excess(wave: Tensor) -> Tensor:
    share = 1 - CEILING * _envelope(wave).clamp(min=CEILING**2).rsqrt()
    return (wave.unflatten(-1, (2, -1)) * share[..., None, :]).flatten(-2)


def clipped(data: Tensor, side: Tensor) -> tuple[Tensor, Tensor]:
    """Lowers each symbol's crest by moving its data alone. Gives them, and the envelope's peaks."""
    rows = data.flatten(0, 1)
    with torch.autocast("cpu", torch.bfloat16, enabled=data.requires_grad):
        fixed = torch.addmm(PILOT_AMPLITUDE * _PILOT_WAVE, side.flatten(0, 1), _SIDE_WAVES)
        for _ in range(CLIP_ROUNDS):
            excess = _excess(torch.addmm(fixed, rows, _DATA_WAVES)) @ _DATA_WAVES.T
            rows = rows - OVERSHOOT * TONES / CLIP_FFT * excess.float()
        peak = _envelope(torch.addmm(fixed, rows, _DATA_WAVES)).max(-1).values.float()
    return rows.view_as(data), peak


def random_side(data: Tensor) -> Tensor:
    return torch.randn(*data.shape[:2], 2 * len(_SIDE_TONES)).sign() / math.sqrt(2)


def mean_power(data: Tensor) -> Tensor:
    """Of a tone, for each clip."""
    fixed = PILOTS * PILOT_AMPLITUDE**2 + len(_SIDE_TONES) * SIDE_AMPLITUDE**2
    return (data.square().sum(-1).mean(0) + fixed) / TONES


@dataclass
class Paths:
    """One value for each clip. A spread of zero is one steady path."""

    snr_db: Tensor
    delay_s: Tensor
    spread_hz: Tensor


def _path_gains(symbols: int, spread_hz: Tensor) -> Tensor:
    """Watterson's two paths as [clip, path, symbol]."""
    size = 1024
    shape = (torch.fft.fftfreq(size, SYMBOL_S) / spread_hz.clamp(min=0.05)[:, None, None]).square()
    shape = (-shape.clamp(max=30)).exp()
    gains = torch.fft.ifft(shape * torch.randn(len(shape), 2, size, dtype=torch.cfloat))
    gains = gains[..., :symbols] * size / (2 * shape.square().sum(-1, keepdim=True)).sqrt()
    return torch.where(spread_hz[:, None, None] > 0, gains, 0.5**0.5)


def _estimates(gains: Tensor, noise: Tensor, spread_hz: Tensor) -> tuple[Tensor, Tensor]:
    """Each gain as known at once and a symbol later, [lag, clip, path, symbol], and the errors."""
    noise = 1.4 * noise / (PILOTS * PILOT_AMPLITUDE**2) + 5e-4
    seen = gains + torch.randn_like(gains) * noise.sqrt()[:, None, None]
    times = torch.arange(PAST) * SYMBOL_S
    apart = math.pi * (1.15 * spread_hz + 0.15)[:, None, None] * (times[:, None] - times)
    covariance = 0.5 * (-0.5 * apart.square().clamp(max=60)).exp()
    wanted = covariance[..., [-1, -2]]
    weights = torch.linalg.solve(covariance + noise[:, None, None] * torch.eye(PAST), wanted)
    guesses = seen.unfold(-1, PAST, 1) @ weights.cfloat()[:, None]
    return guesses.permute(3, 0, 1, 2), (1 - 2 * (weights * wanted).sum(1)).clamp(min=0).T


def _interference(symbols: int, clips: int) -> Tensor:
    """How far a carrier, static crashes or a late start raise the noise above its usual level."""
    from_carrier = (torch.arange(DATA) - DATA * torch.rand(clips, 1)).square() + 1
    carrier = (torch.rand(clips, 1) < 0.1) * 300 * torch.rand(clips, 1) / from_carrier
    crashes = (torch.rand(symbols, clips, 1) < 0.2) * (torch.rand(clips, 1) < 0.08)
    return 1 + carrier + crashes * 10 ** (2 * torch.rand(symbols, clips, 1))


def _trusted(tones: Tensor, guess: Tensor, doubt: Tensor) -> Tensor:
    strength = guess.real.square() + guess.imag.square()
    heard = tones * (2 * guess.conj() / (strength + doubt))
    return torch.cat([heard.real, heard.imag, 2 * strength / (strength + doubt) - 1], -1)


def carried(data: Tensor, paths: Paths, first_heard: Tensor) -> Tensor:
    """The decoder's input: each symbol as known at once, then the one before as known by then."""
    symbols, clips = data.shape[:2]
    with torch.no_grad():
        noise = 10 ** (-paths.snr_db / 10) * TONES * SPACING_HZ / 3000
        noise = noise + 10 ** (JOIN_DISTORTION_DB / 10)
        gains = _path_gains(symbols + PAST - 1, paths.spread_hz)
        guesses, errors = _estimates(gains, noise, paths.spread_hz)
        tones = _DATA_TONES - (TONES - 1) / 2
        angle = math.pi * SPACING_HZ * tones * paths.delay_s[:, None]
        turn = torch.complex(angle.cos(), angle.sin())
        scale = torch.where(paths.spread_hz > 0, 1, 0.5**0.5)[:, None]

        def response(pair: Tensor) -> Tensor:
            first, second = pair.permute(1, 2, 0)[..., None]
            return scale * (first * turn.conj() + second * turn)

        truth = response(gains[..., PAST - 1 :])
        at_once, later = response(guesses[0]), response(guesses[1][..., 1:])
        noise = noise[:, None] * _interference(symbols, clips)
        added = torch.randn_like(truth) * noise.sqrt()
        believed = noise * 10 ** (0.08 * torch.randn(clips, 1))
        believed = believed + 1e6 * (torch.arange(symbols)[:, None] < first_heard)[..., None]
        errors = errors[..., None] * scale.square()
    heard = torch.complex(data[..., :DATA], data[..., DATA:]) * truth + added
    before = _trusted(heard[:-1], later, errors[1] + believed[:-1])
    nothing = torch.cat([torch.zeros(1, clips, 2 * DATA), -torch.ones(1, clips, DATA)], -1)
    return torch.cat(
        [_trusted(heard, at_once, errors[0] + believed), torch.cat([nothing, before])], -1
    )
