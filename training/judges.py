"""Measures of speech besides STOI: PESQ, DNSMOS and a recogniser. Nothing is trained on them."""

from __future__ import annotations

import subprocess
import tempfile
from pathlib import Path

import numpy as np
import onnxruntime
import pesq
import soundfile
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy import signal

Samples = NDArray[np.float64]

RATE_HZ = 16000


def read(path: Path) -> Samples:
    samples, rate_hz = soundfile.read(path)
    return np.asarray(signal.resample_poly(samples, RATE_HZ, rate_hz))


def narrowband_pesq(reference: Samples, heard: Samples) -> float:
    """The mean over pieces of 10 s, which is about as long as P.862 is meant for."""
    clean, spoilt = (signal.resample_poly(x, 1, 2) for x in (reference, heard))
    rate_hz, length = RATE_HZ // 2, 5 * RATE_HZ
    scores = [
        pesq.pesq(rate_hz, clean[at : at + length], spoilt[at : at + length], "nb")
        if spoilt[at : at + length].any()
        else 1
        for at in range(0, len(clean) - length // 2, length)
    ]
    return float(np.mean(scores))


class Naturalness:
    """DNSMOS P.808 (Reddy, Gopal and Cutler, 2021), on 9 s of a mel spectrogram every 3 s."""

    WINDOW, HOP, BANDS, FRAMES = 321, 160, 120, 900

    def __init__(self, model: Path) -> None:
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1
        self.session = onnxruntime.InferenceSession(model, options)
        # Slaney's scale is linear up to 15 mel at 1 kHz, and logarithmic above.
        step = np.log(6.4) / 27
        mels = np.linspace(0, 15 + np.log(8) / step, self.BANDS + 2)
        edges = np.where(mels < 15, mels * 200 / 3, 1000 * np.exp((mels - 15) * step))[:, None]
        hz = np.fft.rfftfreq(self.WINDOW, 1 / RATE_HZ)
        rising = (hz - edges[:-2]) / (edges[1:-1] - edges[:-2])
        falling = (edges[2:] - hz) / (edges[2:] - edges[1:-1])
        self.filters = np.minimum(rising, falling).clip(0) * 2 / (edges[2:] - edges[:-2])

    def __call__(self, speech: Samples) -> float:
        pieces = sliding_window_view(np.pad(speech, self.HOP), self.WINDOW)[:: self.HOP]
        spectra = np.abs(np.fft.rfft(pieces * signal.get_window("hann", self.WINDOW))) ** 2
        levels_db = 10 * np.log10((spectra @ self.filters.T).clip(1e-10))
        scores = []
        for at in range(0, len(levels_db) - self.FRAMES, self.FRAMES // 3):
            piece = levels_db[None, at : at + self.FRAMES]
            scaled = ((piece - piece.max()).clip(-80) / 40 + 1).astype(np.float32)
            scores.append(self.session.run(None, {"input_1": scaled})[0].item())
        return float(np.mean(scores))


def transcribed(transcript: Path, least_words: int) -> tuple[Samples, list[str]]:
    """The first utterances of a chapter of LibriSpeech, and their words."""
    pieces: list[Samples] = []
    words: list[str] = []
    for line in transcript.read_text().splitlines():
        if len(words) < least_words:
            name, *spoken = line.lower().split()
            pieces.append(read(transcript.with_name(f"{name}.flac")))
            words += spoken
    return np.concatenate(pieces), words


def word_errors(speech: Samples, words: list[str]) -> float:
    """Substitutions, insertions and deletions by pocketsphinx, as a share of the words."""
    with tempfile.NamedTemporaryFile(suffix=".wav") as file:
        soundfile.write(file.name, speech.clip(-1, 1), RATE_HZ, "PCM_16")
        command = ["pocketsphinx_continuous", "-infile", file.name, "-dither", "yes"]
        heard = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    costs = list(range(len(heard) + 1))
    for count, word in enumerate(words, 1):
        above, costs = costs, [count]
        for i, guess in enumerate(heard):
            costs.append(min(above[i] + (guess != word), above[i + 1] + 1, costs[i] + 1))
    return costs[-1] / len(words)
