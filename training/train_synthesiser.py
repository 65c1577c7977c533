"""train_synthesiser.py START.pt OUT.pt MINUTES RATE CRITIC_WEIGHT EXAMPLES.pt...

START.pt may be "-", for random weights. Distances alone teach a blurred average, so two critics
learn to tell its spectrograms from real ones (a least-squares GAN). A weight of 0 leaves them out.
"""

from __future__ import annotations

import random
import sys
import time

import torch
from torch import Tensor, nn

import features as ft
import link
from layers import Optimiser
from synthesiser import Synthesiser

CLIPS, FRAMES = 16, 113
SHORT, LONG, LONG_BINS = 320, 768, 160
_BANDS = ft.triangles(torch.tensor(ft.CENTRES_HZ).float(), SHORT)
_BANDS = (_BANDS / _BANDS.sum(1, keepdim=True)).T
_TILT = 1 + (torch.arange(SHORT // 2 + 1) * ft.RATE_HZ / SHORT / 700).clamp(max=6) ** 1.5


def powers(speech: Tensor, window: int, hop: int, bins: int) -> Tensor:
    pieces = speech.unfold(1, window, hop) * torch.hann_window(window)
    real, imaginary = torch.view_as_real(torch.fft.rfft(pieces)[..., :bins]).unbind(-1)
    return (real.square() + imaginary.square()) / (0.375 * window)


class Spectrograms:
    """One that resolves onsets and formants, and one that resolves harmonics."""

    def __init__(self, speech: Tensor) -> None:
        short = powers(speech, SHORT, ft.HOP, SHORT // 2 + 1)
        self.bands = (short @ _BANDS + ft.FLOOR).log10()
        self.logs = [
            (short * _TILT + 2 * ft.FLOOR).log(),
            (powers(speech, LONG, 2 * ft.HOP, LONG_BINS) + 2 * ft.FLOOR).log(),
        ]


def distances(made: Spectrograms, real: Spectrograms) -> Tensor:
    bands = link.band_errors(made.bands, real.bands).mean(1)
    fine = [
        ((0.15 * a).exp() - (0.15 * b).exp()).square().mean()
        for a, b in zip(made.logs, real.logs, strict=True)
    ]
    envelopes = link.envelope_errors(made.bands, real.bands)
    return torch.stack(
        [(bands + 0.01).log().mean(), (envelopes + 0.05).log().mean(), sum(fine).log()]
    )


class Critic(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.layers = nn.ModuleList(
            [
                nn.Conv2d(2, 16, (3, 7), (1, 3), (1, 3)),
                nn.Conv2d(16, 32, 3, 2, 1),
                nn.Conv2d(32, 32, 3, (1, 2), 1),
                nn.Conv2d(32, 64, 3, 2, 1),
            ]
        )
        self.verdict = nn.Conv2d(64, 1, 3, 1, 1)

    def forward(self, logs: Tensor) -> Tensor:
        place = torch.linspace(-1, 1, logs.shape[-1]).expand_as(logs)
        x = torch.stack([(logs + 10) / 3, place], -1).permute(0, 3, 1, 2)
        with torch.autocast("cpu", torch.bfloat16):
            for layer in self.layers:
                x = nn.functional.leaky_relu(layer(x), 0.2)
            verdict: Tensor = self.verdict(x)
        return verdict.float()


def contest(critics: nn.ModuleList, made: Spectrograms, real: Spectrograms) -> Tensor:
    """The synthesiser's loss, and the critics' own."""
    fooling, telling = torch.zeros(()), torch.zeros(())
    for critic, a, b in zip(critics, made.logs, real.logs, strict=True):
        of_made, of_real = critic(a), critic(b)
        fooling = fooling + (1 - of_made).square().mean()
        telling = telling + of_made.square().mean() + (1 - of_real).square().mean()
    return torch.stack([fooling, telling]) / len(critics)


def main(start: str, out: str, minutes: str, rate: str, critic_weight: str, *sources: str) -> None:
    speech, heard = (torch.cat(parts) for parts in zip(*map(torch.load, sources), strict=True))
    model, critics = Synthesiser(), nn.ModuleList([Critic(), Critic()])
    both: dict[str, nn.Module] = {"synthesiser": model, "critics": critics}
    if start != "-":
        for name, state in torch.load(start).items():
            both[name].load_state_dict(state)
    optimiser = Optimiser(model, float(rate), momentum=0.85)
    critic_optimiser = torch.optim.Adam(critics.parameters(), 1e-3, betas=(0.7, 0.98))
    began, weights = time.monotonic(), torch.tensor([1, 1, 1.0])
    for minute in range(1, int(minutes) + 1):
        history = []
        while (seconds := time.monotonic() - began) < 60 * minute:
            clips, first = (
                torch.randint(len(heard), (CLIPS,)),
                random.randrange(heard.shape[1] - FRAMES),
            )
            real = Spectrograms(
                speech[clips, first * ft.HOP : (first + FRAMES - 1) * ft.HOP].float()
            )
            made = Spectrograms(model(heard[clips, first : first + FRAMES].float()))
            parts, verdicts = distances(made, real), torch.zeros(2)
            if float(critic_weight) > 0:
                verdicts = contest(critics, made, real)
                critic_optimiser.zero_grad()
                verdicts[1].backward(inputs=list(critics.parameters()), retain_graph=True)
            loss = parts @ weights + float(critic_weight) * verdicts[0]
            optimiser.step(loss, seconds / 60 / int(minutes))
            critic_optimiser.step()
            history.append(torch.cat([parts, verdicts]).detach())
        means = " ".join(f"{mean:.3f}" for mean in torch.stack(history).mean(0))
        print(f"{minute} min, {len(history)} steps: {means}", flush=True)
        torch.save({name: part.state_dict() for name, part in both.items()}, out)


if __name__ == "__main__":
    torch.set_flush_denormal(True)
    main(*sys.argv[1:])
