#!/usr/bin/env python3
"""Print the scores and speeds of docs/vocoders.md for a folder of speech, beside sox and codec2.

    vocoders.py BUILD_DIR SPEECH_DIR

It needs numpy, sox, c2enc and c2dec. PESQ needs the pesq module, which conda-forge has.
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import wave
from dataclasses import dataclass
from pathlib import Path

import numpy as np

try:
    from pesq import pesq
except ImportError:
    pesq = None

RATE = 8000
FRAME_BITS = 54
RAW = f"-t s16 -r {RATE} -c 1".split()
SPEED_SECONDS, SPEED_RUNS = 300, 3


@dataclass
class Case:
    encoder: str  # a coder's name, and any options of hfvoice encode
    decoder: str = ""  # if it is another
    gain_db: float = 0
    snr_db: float = np.inf  # of white noise, against the whole clip's power
    error_rate: float = 0
    loss_rate: float = 0

    def __str__(self):
        conditions = [
            (self.decoder, f"decoded by {self.decoder}"),
            (self.gain_db, f"{self.gain_db:+} dB"),
            (self.snr_db < np.inf, f"{self.snr_db} dB SNR"),
            (self.error_rate, f"{100 * self.error_rate:g} % bit errors"),
            (self.loss_rate, f"{100 * self.loss_rate:g} % lost"),
        ]
        return ", ".join([self.encoder] + [text for holds, text in conditions if holds])


CODERS = "lpc10", "sox", "codec2 2400", "lpc800", "codec2 1300", "codec2 700C"
CASES = [
    *(Case(coder) for coder in CODERS),
    Case("lpc10", decoder="sox"),
    Case("sox", decoder="lpc10"),
    *(Case(coder, error_rate=0.02) for coder in ("lpc10", "sox")),
    *(Case(coder, loss_rate=0.1) for coder in ("lpc10", "lpc800")),
    *(Case(coder, gain_db=-25) for coder in ("lpc10", "sox", "lpc800")),
    *(Case(coder, snr_db=10) for coder in ("lpc10", "lpc10 --no-denoise", "sox", "lpc800")),
    Case("codec2 1300", snr_db=10),
]


def run(command, data=b""):
    return subprocess.run(command, input=data, stdout=subprocess.PIPE, check=True).stdout


def commands(build, coder):
    """Return the filters from 16-bit samples to frames, and back."""
    name, *options = coder.split()
    if name == "sox":
        sox, frames = ["sox", "-V1", "-D"], ["-t", "lpc10", "-"]
        return [*sox, *RAW, "-", *frames], [*sox, *frames, *RAW, "-"]
    if name == "codec2":
        return ["c2enc", *options, "-", "-"], ["c2dec", *options, "-", "-"]
    hfvoice, shared = build / "hfvoice", ["--codec", name, "-", "-"]
    return (
        [hfvoice, "encode", *options, "--in-format", "s16", "--in-rate", str(RATE), *shared],
        [hfvoice, "decode", "--out-format", "s16", *shared],
    )


def heard(build, case, clip, random):
    """Return the clip as it comes out of the case's decoder."""
    noise = random.normal(size=len(clip)) * clip.std() * 10 ** (-case.snr_db / 20)
    spoken = np.clip(np.rint((clip + noise) * 10 ** (case.gain_db / 20)), -32768, 32767)
    frames = run(commands(build, case.encoder)[0], spoken.astype("<i2").tobytes())
    decode = commands(build, case.decoder or case.encoder)[1]
    if case.error_rate or case.loss_rate:
        bits = np.unpackbits(np.frombuffer(frames, np.uint8)).reshape(-1, 56)[:, :FRAME_BITS]
        bits ^= random.random(bits.shape) < case.error_rate
        frames = np.packbits(bits, axis=1).tobytes()
    if case.loss_rate:
        lost = random.random(len(bits)) < case.loss_rate
        text = np.where(lost[:, None], ord("x"), ord("0") + bits).astype(np.uint8)
        frames = b"".join(line.tobytes() + b"\n" for line in text)
        decode += ["--in-format", "bits"]
    return np.frombuffer(run(decode, frames), "<i2")


def write_clips(folder, clips):
    folder.mkdir(exist_ok=True)
    for number, clip in enumerate(clips):
        with wave.open(str(folder / f"{number}.wav"), "wb") as file:
            file.setparams((1, 2, RATE, 0, "NONE", ""))
            file.writeframes(clip.tobytes())


def print_scores(build, clips, work):
    print("| Coder | STOI | ESTOI | PESQ |\n|---|---|---|---|")
    write_clips(work / "spoken", clips)
    for case in CASES:
        random = np.random.default_rng(1)
        results = [heard(build, case, clip, random) for clip in clips]
        write_clips(work / "heard", results)
        score = json.loads(run([build / "hfvoice", "score", "--json", work / "spoken", work / "heard"]))
        qualities = [pesq(RATE, *pair, "nb") for pair in zip(clips, results)] if pesq else []
        quality = f"{np.mean(qualities):.2f}" if qualities else ""
        print(f"| {case} | {score['stoi']:.3f} | {score['estoi']:.3f} | {quality} |", flush=True)


def least_seconds(command, source, result):
    """Return the least processor time that a filter took between two files, in a few runs."""

    def seconds_so_far():
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    times = []
    for _ in range(SPEED_RUNS):
        start = seconds_so_far()
        with source.open("rb") as reading, result.open("wb") as writing:
            subprocess.run(command, stdin=reading, stdout=writing, check=True)
        times.append(seconds_so_far() - start)
    return min(times)


def print_speeds(build, clips, work):
    print("\n| Times real time | Encoding | Decoding |\n|---|---|---|")
    np.resize(np.concatenate(clips), SPEED_SECONDS * RATE).tofile(work / "speech")
    for coder in CODERS:
        encode, decode = commands(build, coder)
        encoding_s = least_seconds(encode, work / "speech", work / "frames")
        decoding_s = least_seconds(decode, work / "frames", work / "decoded")
        print(f"| {coder} | {SPEED_SECONDS / encoding_s:.0f} | {SPEED_SECONDS / decoding_s:.0f} |")


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("build_dir", type=Path)
    parser.add_argument("speech_dir", type=Path)
    parser.add_argument("--only", choices=["scores", "speeds"])
    arguments = parser.parse_args()
    build, paths = arguments.build_dir.resolve(), sorted(arguments.speech_dir.glob("*.wav"))
    if not paths:
        sys.exit(f"vocoders.py: {arguments.speech_dir}: no .wav files")
    if not pesq:
        print("vocoders.py: no pesq module, so no PESQ", file=sys.stderr)
    try:
        clips = [np.frombuffer(run(["sox", "-D", path, *RAW, "-"]), "<i2") for path in paths]
        with tempfile.TemporaryDirectory() as work:
            if arguments.only != "speeds":
                print_scores(build, clips, Path(work))
            if arguments.only != "scores":
                print_speeds(build, clips, Path(work))
    except (OSError, RuntimeError, subprocess.CalledProcessError) as error:
        sys.exit(f"vocoders.py: {error}")


if __name__ == "__main__":
    main()
