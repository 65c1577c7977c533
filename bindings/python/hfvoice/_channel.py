"""The simulated ionosphere, noise and a rig's faults."""

from __future__ import annotations

import ctypes
import itertools
import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments as valid
from ._arguments import Signal
from ._library import KEEP_SAMPLES, MAX_PATHS, ChannelConfig, check, library
from ._stream import Filter, default_config, push

PROFILES: tuple[str, ...] = tuple(
    name.decode()
    for name in itertools.takewhile(bool, map(library.hfv_channel_profile_name, itertools.count()))
)

Path = tuple[float, float, float, float]  # delay_ms, gain_db, shift_hz, spread_hz


def _fault_ranges(rate_hz: float) -> dict[str, tuple[float, float]]:
    band = (-rate_hz / 2, rate_hz / 2)
    return {
        "offset_hz": band,
        "drift_hz_per_s": band,
        "clock_ppm": (-50_000, 50_000),
        "clip_dbfs": (-200, math.inf),
        "passband_low_hz": (-math.inf, math.inf),
        "passband_high_hz": (-math.inf, math.inf),
        "crashes_per_s": (0, 1000),
        "crash_ms": (0, 10_000),
        "crash_db": (-200, 200),
        "carrier_hz": band,
        "carrier_db": (-math.inf, 200),
        "swing_db": (0, 200),
        "swing_period_s": (0.001, 86_400),
        "drop_every_s": (0, 86_400),
        "drop_ms": (0, 60_000),
        "gain_db": (-400, 400),
    }


def _set_faults(config: ChannelConfig, faults: Mapping[str, float]) -> None:
    ranges = _fault_ranges(config.rate_hz)
    if "carrier_hz" in faults:
        config.carrier_db = 0
    for name, value in faults.items():
        if name not in ranges:
            raise TypeError(f"there is no argument {name}; the faults are {', '.join(ranges)}")
        setattr(config, name, valid.number(name, value, *ranges[name]))


def _set_paths(config: ChannelConfig, profile: str | None, paths: list[Path]) -> None:
    if profile is not None and paths:
        raise ValueError("give profile or paths, not both")
    if profile is not None:
        index = valid.choice("profile", profile, dict(zip(PROFILES, itertools.count())))
        library.hfv_channel_set_profile(ctypes.byref(config), PROFILES[index].encode())
        return
    if len(paths) > MAX_PATHS or any(np.shape(path) != (4,) for path in paths):
        raise ValueError(
            f"paths must be up to {MAX_PATHS} of (delay_ms, gain_db, shift_hz, spread_hz)"
        )
    config.path_count = len(paths)
    edge_hz = config.rate_hz / 2
    for index, (delay_ms, gain_db, shift_hz, spread_hz) in enumerate(paths):
        config.paths[index][:] = (
            valid.number("a path's delay_ms", delay_ms, 0, 100),
            valid.number("a path's gain_db", gain_db, -200, 200),
            valid.number("a path's shift_hz", shift_hz, -edge_hz, edge_hz),
            valid.number("a path's spread_hz", spread_hz, 0, 100),
        )


class Power(NamedTuple):
    """A full-scale sine wave is -3 dBFS in both, and silence is minus infinity."""

    average_dbfs: float
    peak_dbfs: float  # Of the envelope.


def _measure(array: Signal, rate_hz: float, clip_dbfs: float) -> Power:
    result = (ctypes.c_double * 2)()
    iq = np.iscomplexobj(array)
    status = library.hfv_python_measure(
        array.ctypes.data, array.size, valid.signal_rate(rate_hz), iq, clip_dbfs, result
    )
    check(status, "the signal cannot be measured")
    return Power(*result)


def power(signal: ArrayLike, *, rate_hz: float = 8000) -> Power:
    """Measure a signal as `channel` does: silence between transmissions does not count."""
    return _measure(valid.samples("signal", signal, iq=np.iscomplexobj(signal)), rate_hz, math.inf)


class Channel(Filter):
    """Passes a stream through the link that `channel` describes.

    It cannot measure what is yet to come, so noise, crashes and a carrier need `signal_dbfs`, the
    signal's average power. `power` gives that.
    """

    def __init__(
        self,
        *,
        rate_hz: float = 8000,
        profile: str | None = None,
        paths: Iterable[Path] = (),
        snr_db: float | None = None,
        signal_dbfs: float | None = None,
        seed: int = 1,
        inverted: bool = False,
        iq: bool = False,
        **faults: float,
    ) -> None:
        config = default_config("channel", ChannelConfig)
        config.rate_hz = valid.signal_rate(rate_hz)
        config.seed = valid.whole("seed", seed, 0, 2**64 - 1)
        config.inverted = inverted
        config.iq = self._iq = bool(iq)
        config.on_samples = KEEP_SAMPLES
        _set_paths(config, profile, list(paths))
        _set_faults(config, faults)
        if snr_db is not None:
            config.snr_db = valid.number("snr_db", snr_db, -200)
        if signal_dbfs is not None:
            config.signal_dbfs = valid.number("signal_dbfs", signal_dbfs, -200, 200)
        elif _needs_level(snr_db, faults):
            raise ValueError("noise, crashes and a carrier need signal_dbfs to be set against")
        refusal = "the passband must rise from low to high, and drop_ms be under drop_every_s"
        super().__init__("channel", config, refusal, np.complex64 if iq else np.float32)

    def _pass(self, array: Signal, *, end: bool) -> Signal:
        with self._handle as link:
            push(library.hfv_channel_push, link, array)
            if end:
                library.hfv_channel_finish(link)
            return self._take()

    def push(self, signal: ArrayLike) -> Signal:
        return self._pass(valid.samples("signal", signal, iq=self._iq), end=False)

    def finish(self) -> Signal:
        """Give out what is held. The channel's time carries on if more is pushed."""
        return self._pass(np.empty(0), end=True)


def _needs_level(snr_db: float | None, faults: Mapping[str, float]) -> bool:
    return snr_db is not None or bool({"crashes_per_s", "carrier_hz", "carrier_db"} & set(faults))


def channel(
    signal: ArrayLike,
    *,
    rate_hz: float = 8000,
    profile: str | None = None,
    paths: Iterable[Path] = (),
    snr_db: float | None = None,
    peak_snr_db: float | None = None,
    signal_dbfs: float | None = None,
    seed: int = 1,
    inverted: bool = False,
    **faults: float,
) -> Signal:
    """Give `signal`, audio or complex IQ, as it comes out of a simulated HF link.

    The ionosphere is one of `PROFILES`, or `paths` of (delay_ms, gain_db, shift_hz, spread_hz), or
    one steady path. The noise in 3 kHz lies `snr_db` below the signal's average power, or
    `peak_snr_db` below its envelope's peak. That power is measured, unless `signal_dbfs` states it.

    The faults are offset_hz, drift_hz_per_s, clock_ppm, clip_dbfs, passband_low_hz,
    passband_high_hz, crashes_per_s, crash_ms, crash_db, carrier_hz, carrier_db, swing_db,
    swing_period_s, drop_every_s, drop_ms and gain_db. The output may pass full scale.
    """
    iq = np.iscomplexobj(signal)
    array = valid.samples("signal", signal, iq=iq)
    if peak_snr_db is not None and (snr_db is not None or signal_dbfs is not None):
        raise ValueError("give peak_snr_db without snr_db or signal_dbfs")
    if signal_dbfs is None and (peak_snr_db is not None or _needs_level(snr_db, faults)):
        clip_dbfs = valid.number("clip_dbfs", faults.get("clip_dbfs", math.inf), -200)
        signal_dbfs, peak_dbfs = _measure(array, rate_hz, clip_dbfs)
        if signal_dbfs < -200:
            raise ValueError("signal is silent, so state signal_dbfs to set the noise against")
        if peak_snr_db is not None:
            snr_db = valid.number("peak_snr_db", peak_snr_db, -150) - (peak_dbfs - signal_dbfs)
    with Channel(
        rate_hz=rate_hz,
        profile=profile,
        paths=paths,
        snr_db=snr_db,
        signal_dbfs=signal_dbfs,
        seed=seed,
        inverted=inverted,
        iq=iq,
        **faults,
    ) as link:
        return link._pass(array, end=True)
