"""The Python package, against the command and against itself."""

import copy
import gc
import json
import os
import subprocess
import sys
import tempfile
import unittest
import wave
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

import hfvoice

SPEECH_PATH = "/usr/share/codec2/wav/hts1a.wav"
with wave.open(SPEECH_PATH) as file:
    INTEGERS = np.frombuffer(file.readframes(file.getnframes()), "<i2")
SPEECH = INTEGERS / 32768
RAW = "--in-format f32 --in-rate 8k"


def command(line, samples=None):
    data = None if samples is None else np.asarray(samples, np.float32).tobytes()
    words = [os.environ["HFVOICE"], *line.split()]
    return subprocess.run(words, input=data, capture_output=True, check=True).stdout


def pieces(array):
    return np.split(array, np.sort(np.random.default_rng(1).integers(0, len(array), 40)))


class BesideTheCommand(unittest.TestCase):
    def test_the_signal_is_that_of_tx(self):
        ours = hfvoice.transmit(INTEGERS, mode=800, call="n0call", rate_hz=12000, peak_dbfs=-9)
        theirs = command(
            f"tx --no-denoise --mode 800 --call N0CALL --level -9 --out-rate 12k --out-format f32 "
            f"{SPEECH_PATH} -"
        )
        assert_allclose(ours, np.frombuffer(theirs, np.float32), atol=1e-5)

    def test_the_channel_is_the_commands_with_every_fault(self):
        signal = hfvoice.transmit(SPEECH, peak_dbfs=-50)
        ours = hfvoice.channel(
            signal,
            profile="poor",
            peak_snr_db=9,
            seed=7,
            inverted=True,
            offset_hz=40,
            drift_hz_per_s=2,
            clock_ppm=300,
            passband_low_hz=300,
            passband_high_hz=2700,
            crashes_per_s=2,
            crash_ms=3,
            crash_db=10,
            carrier_hz=900,
            swing_db=6,
            swing_period_s=2,
            drop_every_s=1,
            drop_ms=7,
        )
        with tempfile.NamedTemporaryFile() as sent:
            signal.tofile(sent.name)
            theirs = command(
                f"channel {RAW} --out-format f32 --profile poor --peak-snr 9 --seed 7 --invert "
                "--offset 40 --drift 2 --clock-ppm 300 --passband 300:2700 --crashes 2 "
                "--crash-ms 3 --crash-db 10 --carrier 900 --swing 6 --swing-period 2 "
                f"--drop-every 1 --drop-ms 7 {sent.name} -"
            )
        assert_allclose(ours, np.frombuffer(theirs, np.float32), atol=1e-6)

    def test_a_transmission_is_what_rx_reports(self):
        signal = hfvoice.transmit(SPEECH, mode="800", call="N0CALL")
        faded = hfvoice.channel(signal, snr_db=5, offset_hz=30, clock_ppm=200, inverted=True)
        (over,) = hfvoice.receive(faded)
        end = json.loads(command(f"rx --json {RAW} -", faded).splitlines()[-1])
        self.assertEqual((over.mode, over.call, over.ended), ("800", "N0CALL", True))
        self.assertEqual((over.inverted, over.preamble, over.speech_rate_hz), (True, True, 8000))
        self.assertEqual(over.frames.shape, (end["frames"], 54))
        self.assertAlmostEqual(over.snr_db, end["snr_db"], delta=0.3)
        self.assertAlmostEqual(over.offset_hz, end["offset_hz"], delta=0.3)
        self.assertGreater(hfvoice.score(SPEECH, over.speech).stoi, 0.8)

    def test_each_vocoder_carries_speech_at_its_bit_rate(self):
        for codec in ("lpc10", "lpc800", "apc", "cvsd16", "cvsd32", "ulaw"):
            with self.subTest(codec):
                bits = hfvoice.encode(SPEECH, codec=codec)
                heard = hfvoice.decode(bits, codec=codec)
                self.assertGreater(hfvoice.score(SPEECH, heard).stoi, 0.8)
                rate_bps = {"lpc10": 2400, "lpc800": 800, "apc": 9600, "ulaw": 64000}.get(codec)
                self.assertAlmostEqual(bits.size / 3 / (rate_bps or int(codec[4:]) * 1000), 1, 1)


class Streams(unittest.TestCase):
    def test_cutting_the_input_changes_nothing(self):
        signal = hfvoice.transmit(SPEECH, mode="800")
        level = hfvoice.power(signal).average_dbfs
        faded = hfvoice.channel(signal, profile="good", snr_db=12)
        bits = hfvoice.encode(SPEECH)
        cases = (
            (hfvoice.Transmitter(mode="800"), SPEECH, signal),
            (hfvoice.Channel(profile="good", snr_db=12, signal_dbfs=level), signal, faded),
            (hfvoice.Encoder(), SPEECH, bits),
            (hfvoice.Decoder(), bits, hfvoice.decode(bits)),
        )
        for stream, given, whole in cases:
            with self.subTest(type(stream).__name__), stream:
                parts = [*map(stream.push, pieces(given)), stream.finish()]
                assert_allclose(np.concatenate(parts), whole, atol=1e-5)

        receiver = hfvoice.Receiver()
        heard = [over for piece in pieces(faded) for over in receiver.push(piece)]
        self.assertGreater(len(heard), 3)
        heard += receiver.finish()
        self.assertEqual([over.ended for over in heard], [False] * (len(heard) - 1) + [True])
        whole = hfvoice.receive(faded)[0].speech
        assert_array_equal(np.concatenate([over.speech for over in heard]), whole)

    def test_frames_cross_as_they_are_and_their_log_ratios_decode(self):
        frames = hfvoice.encode(SPEECH).reshape(-1, 54)
        transmitter = hfvoice.Transmitter()
        signal = np.concatenate([transmitter.push_frames(frames), transmitter.finish()])
        (over,) = hfvoice.receive(hfvoice.channel(signal, snr_db=20), soft=True)
        assert_array_equal(over.frames[: len(frames)], frames)
        self.assertFalse(over.lost[: len(frames)].any())
        heard = hfvoice.decode(over.log_ratios, soft=True)
        self.assertGreater(hfvoice.score(SPEECH, heard).stoi, 0.8)
        self.assertGreater(len(hfvoice.Decoder().push_lost(20)), 15 * 180)

    def test_the_neural_mode_carries_wide_speech_and_its_call_sign_through_deep_noise(self):
        wide = np.fft.irfft(np.fft.rfft(SPEECH), 2 * len(SPEECH)) * 2
        signal = hfvoice.transmit(wide, mode="neural", call="N0CALL", speech_rate_hz=16000)
        (over,) = hfvoice.receive(hfvoice.channel(signal, snr_db=0), speech_rate_hz=16000)
        self.assertEqual((over.mode, over.call, over.speech_rate_hz), ("neural", "N0CALL", 16000))
        self.assertEqual(over.frames.shape, (0, 54))
        self.assertGreater(hfvoice.score(wide, over.speech, rate_hz=16000).stoi, 0.7)

    def test_random_frames_are_opaque_and_say_why(self):
        transmitter = hfvoice.Transmitter()
        frames = np.random.default_rng(1).integers(0, 2, (150, 54))
        signal = np.concatenate([transmitter.push_frames(frames), transmitter.finish()])
        (over,) = hfvoice.receive(signal)
        self.assertEqual((over.mode, over.why, over.resumes), ("opaque", "random", None))
        self.assertEqual(over.speech.size, 0)

    def test_a_search_of_iq_finds_two_stations_at_once(self):
        def station(call, sideband, dial_hz):
            return hfvoice.transmit(
                SPEECH, call=call, rate_hz=24000, iq=True, sideband=sideband, dial_offset_hz=dial_hz
            )

        band = station("A1AA", "usb", 3000) + station("B2BB", "lsb", -5000)
        overs = hfvoice.receive(hfvoice.channel(band, rate_hz=24000, snr_db=25), rate_hz=24000)
        found = {over.call: (over.sideband, round(over.dial_offset_hz, -2)) for over in overs}
        self.assertEqual(found, {"A1AA": ("usb", 3000), "B2BB": ("lsb", -5000)})

    def test_arrays_outlive_their_stream_and_any_layout_is_taken(self):
        encoder = copy.copy(hfvoice.Encoder(codec="ulaw"))
        bits = encoder.push(np.repeat(INTEGERS.astype(">i2"), 2)[::2])
        encoder.close()
        gc.collect()
        assert_array_equal(bits, hfvoice.encode(list(SPEECH), codec="ulaw")[: bits.size])
        self.assertRaisesRegex(ValueError, "closed", encoder.push, SPEECH)
        self.assertEqual(hfvoice.receive([]), [])

    def test_threads_may_share_a_stream(self):
        link = hfvoice.Channel(profile="poor")
        with ThreadPoolExecutor(4) as pool:
            count = sum(len(part) for part in pool.map(link.push, [SPEECH] * 16))
        self.assertEqual(count + len(link.finish()), 16 * len(SPEECH))


class WrongArguments(unittest.TestCase):
    def test_each_is_named(self):
        h = hfvoice
        cases = (
            (ValueError, "mode", lambda: h.transmit(SPEECH, mode="1200")),
            (ValueError, "call", lambda: h.transmit(SPEECH, call="N0\0CALL")),
            (ValueError, "call", lambda: h.transmit(SPEECH, call="X" * 15)),
            (TypeError, "call", lambda: h.transmit(SPEECH, call=5)),
            (ValueError, "rate_hz", lambda: h.transmit(SPEECH, rate_hz=float("nan"))),
            (TypeError, "rate_hz", lambda: h.receive(SPEECH, rate_hz="8000")),
            (ValueError, "speech_rate_hz", lambda: h.transmit(SPEECH, speech_rate_hz=44100)),
            (ValueError, "does not fit", lambda: h.transmit(SPEECH, iq=True, dial_offset_hz=3e3)),
            (ValueError, "shape", lambda: h.transmit(np.zeros((100, 2)))),
            (TypeError, "speech", lambda: h.transmit(np.zeros(100, np.int32))),
            (TypeError, "speech", lambda: h.transmit("speech.wav")),
            (TypeError, "speech", lambda: h.transmit(None)),
            (ValueError, "NaN", lambda: h.receive([0.0, float("nan")])),
            (TypeError, "signal", lambda: h.Receiver().push(SPEECH * 1j)),
            (ValueError, "IQ", lambda: h.receive(SPEECH, dial_offset_hz=100)),
            (ValueError, "poor", lambda: h.channel(SPEECH, profile="bad")),
            (ValueError, "seed", lambda: h.channel(SPEECH, seed=-1)),
            (TypeError, "ofset_hz", lambda: h.channel(SPEECH, ofset_hz=1)),
            (ValueError, "delay_ms", lambda: h.channel(SPEECH, paths=[(-1, 0, 0, 0)])),
            (ValueError, "silent", lambda: h.channel(np.zeros(800), snr_db=0)),
            (ValueError, "signal_dbfs", lambda: h.Channel(snr_db=0)),
            (ValueError, "cvsd_rate_bps", lambda: h.encode(SPEECH, codec="cvsd", cvsd_rate_bps=1)),
            (ValueError, "0 and 1", lambda: h.decode([0, 1, 256])),
            (ValueError, "54", lambda: h.Transmitter().push_frames([0] * 50)),
            (ValueError, "0.4 s", lambda: h.score(SPEECH[:800], SPEECH)),
            (ValueError, "degraded is too short", lambda: h.score(SPEECH, SPEECH[:10])),
            (ValueError, "degraded is silent", lambda: h.score(SPEECH, SPEECH * 0)),
            (ValueError, "reference is silent", lambda: h.score(np.full(8000, 0.3), SPEECH)),
        )
        for number, (kind, words, call) in enumerate(cases):
            with self.subTest(number):
                self.assertRaisesRegex(kind, words, call)


class Example(unittest.TestCase):
    def test_it_plots_a_curve(self):
        example = Path(__file__).parents[2] / "examples/curve.py"
        with tempfile.TemporaryDirectory() as folder:
            subprocess.run([sys.executable, "-B", example, SPEECH_PATH], cwd=folder, check=True)
            self.assertEqual(Path(folder, "curve.png").read_bytes()[:4], b"\x89PNG")
