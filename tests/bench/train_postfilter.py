#!/usr/bin/env python3
"""Train the LPC vocoders' postfilter, and print vocoder/lpc/postfilter_weights.c.

    train_postfilter.py BUILD_DIR SHARE_DIR

SHARE_DIR is /usr/share, or where the Debian packages named in VOICES were unpacked. It needs numpy,
scipy, soundfile, PyTorch and sox. Train again after changing the encoders or the synthesiser.
"""

import argparse
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
import soundfile
import torch
from scipy import signal

RATE, FRAME, HOP, WINDOW = 8000, 180, 90, 256
BINS = WINDOW // 2
KNOTS, FEATURES, HIDDEN = 32, 112, 64  # as in vocoder/lpc/postfilter.h
FIRST_ROOT, LAST_ROOT, LARGEST_GAIN = 0.1, 0.7, 1.5  # as in vocoder/lpc/postfilter.c
DECODER_LAG = 270  # samples by which postfilter_examples is late
SOX_LAG = 625  # and by which the frames of sox are later than ours
RUN = 17  # frames in one example: the 384 ms over which envelopes are compared
ADDED_WEIGHT = 0.3  # of added sound, beyond what any error counts
ERROR_WEIGHTS = 1, 0.03, 0.01, 0.004  # envelopes, shapes, loudness, size of the gains
STEPS, BATCH = 12000, 40


def each(pattern, names, seconds):
    return {pattern.format(name): seconds for name in names.split()}


# Each pattern is about one talker, with the seconds to draw from it.
VOICES = {
    # tuxpaint-stamps-default
    **each("tuxpaint/**/*_desc_{}.ogg", "be bg ca da el es fr ro ru", 160),
    "tuxpaint/**/*_desc.ogg": 60,
    **each("tuxpaint/**/*_desc_{}.ogg", "lt nl", 60),
    # ktuberling-data
    **each("ktuberling/sounds/{}/*", "ca da de el en fr gl lt nn ru sl uk wa", 50),
    # klettres-data
    **each("klettres/{}/*/*.ogg", "ar da de en en_GB es fr he hu it lt ml nb nds nl", 30),
    **each("klettres/{}/*/*.ogg", "pt_BR ru tn uk", 30),
    # fillets-ng-data-nl
    **each("games/fillets-ng/sound/*/nl/*-{}-*.ogg", "m v", 300),
    # asterisk-core-sounds-en-wav and asterisk-prompt-it-menardi-wav
    **each("asterisk/sounds/{}/*.wav", "en_US_f_Allison it_IT_f_Menardi", 300),
}


def altered(path, random):
    """Return a recording at 8 kHz as if from another talker, microphone and room."""
    samples, rate = soundfile.read(path, always_2d=True, frames=300_000)
    speed = random.choice([0.7, 0.8, 0.9, 0.95, 1, 1, 1.05, 1.1, 1.2])
    x = signal.resample_poly(samples.mean(axis=1), 80, round(rate * speed / 100))
    loud = np.flatnonzero(np.abs(x) > 0.03 * np.abs(x).max())
    x = np.pad(x[max(loud[0] - 300, 0) : loud[-1] + 400], (0, 300))
    x = signal.lfilter([1, *random.uniform(-0.4, 0.4, 2)], [1, *random.uniform(-0.35, 0.35, 2)], x)
    if random.random() < 0.2:
        x = signal.lfilter(*signal.butter(2, random.uniform(100, 350), "high", fs=RATE), x)
    if random.random() < 0.4:
        echoes = random.normal(size=1600) * np.exp(-np.arange(1600) / random.uniform(100, 400))
        echoes *= random.uniform(0.1, 0.5) / np.linalg.norm(echoes)
        echoes[0] = 1
        x = signal.fftconvolve(x, echoes)[: len(x)]
    hiss = signal.lfilter([1], [1, -random.uniform(0, 0.95)], random.normal(size=len(x)))
    x = x / x.std() + hiss / hiss.std() * 10 ** (random.uniform(-60, -30) / 20)
    return np.clip(x * 10 ** (random.uniform(-31, -23) / 20), -1, 1)


def talker_speech(share, pattern, seconds, random):
    paths = sorted(share.glob(pattern))
    if not paths:
        sys.exit(f"train_postfilter.py: nothing matches {share / pattern}")
    parts = []
    while sum(map(len, parts)) < seconds * RATE:
        path = random.choice(paths)
        if soundfile.info(path).duration > 0.2:
            parts.append(altered(path, random))
    return np.concatenate(parts).astype(np.float32)


def spectra(samples, first_centre, count):
    """Return the power spectra at `count` instants, half a frame apart."""
    padded = np.pad(samples, 1000)[1000 + first_centre - WINDOW // 2 :]
    frames = np.lib.stride_tricks.sliding_window_view(padded, WINDOW)[::HOP][:count]
    return np.abs(np.fft.rfft(frames * np.hanning(WINDOW))[:, :BINS]).astype(np.float32) ** 2


def examples_of(build, speech, coder):
    """Return for each frame its features, and for each instant its pitch and two spectra."""

    def through(command, data):
        return subprocess.run(command, input=data, stdout=subprocess.PIPE, check=True).stdout

    if coder == "sox":
        encode = "sox -V1 -D -t f32 -r 8000 -c 1 - -t lpc10 -".split()
    else:
        encode = [build / "hfvoice", "encode", "--codec", coder, "--no-denoise", "--no-limiter"]
        encode += "--no-level-control --in-format f32 --in-rate 8000 - -".split()
    frames = through(encode, speech.tobytes())
    decode = [build / "tests/bench_postfilter_examples", "lpc10" if coder == "sox" else coder]
    records = np.frombuffer(through(decode, frames), np.float32).reshape(-1, FEATURES + 4 + FRAME)
    features, periods, voicings, plain = np.split(records, [FEATURES, FEATURES + 2, -FRAME], 1)
    lag = DECODER_LAG + (SOX_LAG if coder == "sox" else 0)
    count = 2 * len(records)
    return (
        features,
        np.where(voicings >= 0.5, periods, 0),
        spectra(speech, HOP - lag, count).reshape(-1, 2, BINS),
        spectra(plain.ravel() / 2048, HOP, count).reshape(-1, 2, BINS),
    )


def collect(build, share):
    random = np.random.default_rng(1)
    examples = []
    for pattern, seconds in VOICES.items():
        for coder, part in ("lpc10", 0.8), ("sox", 0.15), ("lpc800", 1):
            speech = talker_speech(share, pattern, part * seconds, random)
            examples.append(examples_of(build, speech, coder))
    return [torch.from_numpy(np.concatenate(column)) for column in zip(*examples)]


HZ = torch.arange(BINS) * RATE / WINDOW


def summing(edges_hz):
    """Return the matrix that sums bins into bands, sharing those that lie on an edge."""
    upper = torch.minimum(HZ[:, None] + HZ[1] / 2, edges_hz[1:])
    lower = torch.maximum(HZ[:, None] - HZ[1] / 2, edges_hz[:-1])
    return (upper - lower).clamp(min=0) / HZ[1]


THIRD_OCTAVES = summing(150 * 2 ** ((torch.arange(16) - 0.5) / 3))
# Bands of about 0.4 bark, as heard through a handset.
EAR = summing(600 * torch.sinh(torch.linspace(0.13, 2.55, 41)))
EAR *= (HZ**4 / (HZ**4 + 330**4) / (1 + (HZ / 3600) ** 24))[:, None] * 2e7


def filtered(plain, periods, log_gains):
    """Predict the spectra after the postfilter. A voiced bin takes its harmonic's gain."""
    pitch_hz = RATE / periods.clamp(min=1)[..., None]
    hz = torch.where(periods[..., None] > 0, (HZ / pitch_hz).round().clamp(min=1) * pitch_hz, HZ)
    place = ((hz / RATE).sqrt() - FIRST_ROOT) * (KNOTS - 1) / (LAST_ROOT - FIRST_ROOT)
    place = place.clamp(0, KNOTS - 1.001)
    below = place.long()
    lower, upper = log_gains.gather(2, below), log_gains.gather(2, below + 1)
    gains = torch.lerp(lower, upper, place.frac()).exp()
    # The window also hears the instants on either side.
    heard = plain.sqrt() + 1e-9
    before, after = 0.25 * heard[:, :-2], 0.25 * heard[:, 2:]
    now = 0.5 * heard[:, 1:-1]
    blend = before * gains[:, :-2] + now * gains[:, 1:-1] + after * gains[:, 2:]
    return plain[:, 1:-1] * (blend / (before + now + after)) ** 2


def power(x, exponent):
    return (exponent * x.log()).exp()  # faster than **


def standardised(x, axis):
    x = x - x.mean(axis, keepdim=True)
    return x / (x.square().sum(axis, keepdim=True) + 1e-12).sqrt()


def envelope_error(wanted, made):
    """Return how far the bands' envelopes are from moving together, in time and in frequency."""
    speaking = wanted.sum(2, keepdim=True) > 0.003
    x, y = (standardised((p @ THIRD_OCTAVES + 1e-7).sqrt() * speaking, 1) for p in (wanted, made))
    in_time = (x * y).sum(1).mean()
    in_frequency = (standardised(x, 2) * standardised(y, 2)).sum(2).mean()
    return 1.5 - in_time - 0.5 * in_frequency


def loudness_errors(wanted, made):
    """Return the audible error of the spectra's shapes, in which added sound counts for more than
    missing sound, and the plain error of their loudness."""
    x, y = wanted @ EAR + 30, made @ EAR + 30
    x_total, y_total = x.sum(2, keepdim=True) + 5e3, y.sum(2, keepdim=True) + 5e3
    x_loud, y_loud = power(x, 0.23), power(y, 0.23)
    plain = (y_loud - x_loud).square().mean().sqrt()
    levelling = (x_total / y_total) ** 0.8
    y_loud = y_loud * levelling**0.23
    audible = ((y_loud - x_loud).abs() - 0.25 * torch.minimum(x_loud, y_loud)).clamp(min=0)
    excess = (y * levelling / x - 2).clamp(0, 8) * 1.5
    errors = (audible.square().mean(2) + 1e-6).sqrt() + ADDED_WEIGHT * (audible * excess).mean(2)
    errors = errors / (x_total[..., 0] / 1e7 + 0.01) ** 0.04
    return (errors**4).mean(1).pow(0.25).mean(), plain


def errors_of(outputs, periods, wanted, plain):
    log_gains = outputs / (1 + (outputs / LARGEST_GAIN) ** 2).sqrt()
    made, goal = filtered(plain, periods, log_gains), wanted[:, 1:-1]
    return envelope_error(goal, made), *loudness_errors(goal, made), log_gains.square().mean()


def train(features, periods, wanted, plain):
    torch.manual_seed(1)
    network = torch.nn.Sequential(
        torch.nn.Linear(FEATURES, HIDDEN),
        torch.nn.ReLU(),
        torch.nn.Linear(HIDDEN, HIDDEN),
        torch.nn.ReLU(),
        torch.nn.Linear(HIDDEN, 2 * KNOTS),
    )
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.02, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 4e-3, STEPS, pct_start=0.05)
    for step in range(STEPS):
        rows = torch.randint(len(features) - RUN, (BATCH, 1)) + torch.arange(RUN)
        outputs = network(features[rows]).reshape(BATCH, 2 * RUN, KNOTS)
        columns = (column[rows].flatten(1, 2) for column in (periods, wanted, plain))
        errors = errors_of(outputs, *columns)
        loss = sum(weight * error for weight, error in zip(ERROR_WEIGHTS, errors))
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
        schedule.step()
        if step % 500 == 0:
            print(f"step {step}: loss {loss.item():.4f}", file=sys.stderr)
    return network


def source_of(network):
    """Return the C file, with each layer's weights rounded to 8 bits."""
    lines = [
        "/* Written by tests/bench/train_postfilter.py. */",
        '#include "vocoder/lpc/postfilter.h"',
        "",
        "/* clang-format off */",
    ]
    rows = []
    for number, layer in enumerate(network[::2]):
        weights = torch.cat([layer.weight.T, layer.bias[None]]).detach()
        scale = weights.abs().max().item() / 127
        lines.append(f"static const float layer_{number}[{len(weights)}][HFV_LPC_HIDDEN] = {{")
        for row in (weights / scale).round().int().tolist():
            text = "{" + ", ".join(map(str, row)) + "},"
            lines += textwrap.wrap(text, 100, initial_indent="    ", subsequent_indent="     ")
        lines += ["};", ""]
        rows.append(f"    {{{scale:.6e}f, layer_{number}}},")
    lines += ["const hfv_lpc_layer hfv_lpc_postfilter_layers[HFV_LPC_LAYERS] = {", *rows, "};"]
    return "\n".join(lines)


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("build_dir", type=Path)
    parser.add_argument("share_dir", type=Path)
    arguments = parser.parse_args()
    torch.set_flush_denormal(True)
    print(source_of(train(*collect(arguments.build_dir, arguments.share_dir))))


if __name__ == "__main__":
    main()
