"""The neural mode through the command, with the live look-ahead: its speech, signal and speed."""

from __future__ import annotations

import argparse
import json
import resource
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import soundfile
from scipy import signal

import judges
from judges import RATE_HZ, Samples

CONDITIONS = (
    *(("awgn", snr_db, (1,)) for snr_db in (20, 0, -6, -8)),
    *(("poor", snr_db, (1, 2, 3)) for snr_db in (10, 0, -3, -6)),
)
WORD_CONDITIONS = (("awgn", 20), ("awgn", -4), ("poor", 2))


class Bench:
    def __init__(self, command: Path, folder: Path) -> None:
        self.command = command
        self.speech, self.sent, self.air, self.heard = (
            folder / f"{name}.wav" for name in ("speech", "sent", "air", "heard")
        )

    def run(self, *arguments: object) -> str:
        """A receiver that hears nothing exits with 3, and is scored on silence."""
        done = subprocess.run(
            [self.command, *map(str, arguments)], capture_output=True, text=True, check=False
        )
        if done.returncode not in (0, 3):
            raise SystemExit(done.stderr)
        return done.stdout

    def send(self, speech: Samples, mode: str = "neural") -> None:
        """After some silence, so that the start is unknown."""
        soundfile.write(self.speech, speech, RATE_HZ, "FLOAT")
        self.run(
            "tx", "--mode", mode, "--call", "N0CALL", "--out-rate", 8000, self.speech, self.sent
        )
        sent, rate_hz = soundfile.read(self.sent)
        soundfile.write(self.sent, np.pad(sent, (5713, 4000)), rate_hz, "FLOAT")

    def hear(self, profile: str, snr_db: float, seed: int) -> Samples:
        path = ("--profile", profile, "--snr", snr_db, "--seed", seed, "--offset", 37)
        self.run("channel", *path, self.sent, self.air)
        soundfile.write(self.heard, np.zeros(RATE_HZ), RATE_HZ)
        self.run("rx", "--lookahead", 0.045, self.air, "-o", self.heard)
        return judges.read(self.heard)

    def score(self, reference: Path) -> tuple[float, int]:
        """STOI, and the delay in samples."""
        result = json.loads(self.run("score", "--json", reference, self.heard))
        return result["stoi"], round(result["delay_ms"] * RATE_HZ / 1000)


def print_speech(bench: Bench, speech: Samples, dnsmos: Path | None) -> None:
    judge = judges.Naturalness(dnsmos) if dnsmos else None

    def naturalness(samples: Samples) -> float:
        return judge(samples) if judge else np.nan

    print(f"| Path | SNR, dB | STOI | PESQ | P.808 (the input: {naturalness(speech):.2f}) |")
    for profile, snr_db, seeds in CONDITIONS:
        scores = []
        for seed in seeds:
            heard = bench.hear(profile, snr_db, seed)
            stoi, delay = bench.score(bench.speech)
            heard = np.pad(heard, (max(-delay, 0), len(speech)))[max(delay, 0) :][: len(speech)]
            scores.append((stoi, judges.narrowband_pesq(speech, heard), naturalness(heard)))
        stoi, quality, natural = np.mean(scores, 0)
        print(f"| {profile} | {snr_db} | {stoi:.3f} | {quality:.2f} | {natural:.2f} |", flush=True)


def print_signal(bench: Bench) -> None:
    sent, rate_hz = soundfile.read(bench.sent)
    envelope = np.abs(signal.hilbert(sent))[sent != 0] ** 2
    hz, density = signal.welch(sent, rate_hz, nperseg=rate_hz)
    low, high = hz[np.searchsorted(np.cumsum(density) / density.sum(), [0.005, 0.995])]
    print(f"Crest factor {10 * np.log10(envelope.max() / envelope.mean()):.2f} dB")
    print(f"99 % of the power in {high - low:.0f} Hz")
    bench.hear("poor", 5, 1)
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    bench.run("rx", "--lookahead", 0.045, bench.air, "-o", bench.heard)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    spent_s = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    print(f"rx at {len(sent) / rate_hz / spent_s:.0f} times real time", flush=True)


def talkers(speech: Samples) -> dict[str, Samples]:
    """The same words as they might reach the microphone."""
    random = np.random.default_rng(1)
    echoes = random.standard_normal(RATE_HZ // 2) * 10 ** np.linspace(-1.8, -4.8, RATE_HZ // 2)
    room = speech + signal.fftconvolve(speech, echoes)[: len(speech)]
    hum = signal.lfilter([1], [1, -0.9], random.standard_normal(len(speech)))
    thin = signal.sosfilt(signal.butter(3, (400, 3000), "band", fs=RATE_HZ, output="sos"), speech)
    return {
        "as recorded": speech,
        "at 8 kHz": signal.resample_poly(signal.resample_poly(speech, 1, 2), 2, 1),
        "20 dB too faint": speech / 10,
        "a room, with noise 10 dB down": room + hum * room.std() / hum.std() / 10**0.5,
        "a thin, overdriven microphone": np.tanh(thin / thin.std() / 2) / 8,
        "pitch and formants 40 % up": signal.resample_poly(speech, 5, 7),
    }


def print_talkers(bench: Bench, speech: Samples, others: list[Path]) -> None:
    print("| Speech | STOI against itself, awgn 20 dB | poor 0 dB |")
    for name, varied in (talkers(speech) | {p.stem: judges.read(p) for p in others}).items():
        bench.send(varied)
        scores = []
        for profile, snr_db in (("awgn", 20), ("poor", 0)):
            bench.hear(profile, snr_db, 1)
            scores.append(f"{bench.score(bench.speech)[0]:.3f}")
        print(f"| {name} | {' | '.join(scores)} |", flush=True)


def print_words(bench: Bench, transcript: Path, least_words: int) -> None:
    speech, words = judges.transcribed(transcript, least_words)
    print(f"Of {len(words)} words, the input has {judges.word_errors(speech, words):.0%} wrong")
    for mode in ("neural", "800"):
        bench.send(speech, mode)
        for profile, snr_db in WORD_CONDITIONS:
            errors = judges.word_errors(bench.hear(profile, snr_db, 1), words)
            print(f"| {mode} | {profile} {snr_db} dB | {errors:.0%} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hfvoice", type=Path)
    parser.add_argument("speech", type=Path, help="a minute or more, at 16 kHz")
    parser.add_argument("--dnsmos", type=Path, help="model_v8.onnx of Microsoft's DNS-Challenge")
    parser.add_argument("--talkers", type=Path, nargs="*", help="vary the speech, and add these")
    parser.add_argument("--transcript", type=Path, help="a *.trans.txt of LibriSpeech")
    parser.add_argument("--words", type=int, default=300, help="how many of them to recognise")
    options = parser.parse_args()
    speech = judges.read(options.speech)
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(options.hfvoice.resolve(), Path(folder))
        bench.send(speech)
        print_signal(bench)
        print_speech(bench, speech, options.dnsmos)
        if options.talkers is not None:
            print_talkers(bench, speech, options.talkers)
        if options.transcript:
            print_words(bench, options.transcript, options.words)


if __name__ == "__main__":
    main()
