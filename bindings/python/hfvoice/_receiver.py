"""A signal to transmissions."""

from __future__ import annotations

import ctypes
import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments as valid
from ._arguments import Audio, Bits
from ._library import ALL_WAVEFORMS, FRAME_BITS, MODES, SIDEBANDS, Over, Overs, RxConfig, library
from ._stream import Stream, default_config, push, take

_MODE_NAMES = {number: name for name, number in MODES.items()}
_SIDEBAND_NAMES = {number: name for name, number in SIDEBANDS.items()}
_REASONS = (None, "weak", "random", "unknown-code", "data")


@dataclass(eq=False)
class Transmission:
    """A transmission; or from a `Receiver`, what has come of it since the last call."""

    id: int  # Counts from 1.
    mode: str  # "2400", "800", "neural" or "opaque"; "auto" while it is not yet known.
    why: str | None  # Why it is opaque: "weak", "random", "unknown-code" or "data".
    resumes: int | None  # The id that it continues, after another station cut in.
    call: str | None
    start_s: float  # From the first sample.
    end_s: float
    ended: bool
    snr_db: float  # Average power over the noise in 3 kHz.
    offset_hz: float
    clock_ppm: float
    inverted: bool
    preamble: bool  # False after late entry.
    mi: bytes | None  # The message indicator, if it was decoded.
    sideband: str | None  # These two only in IQ.
    dial_offset_hz: float | None
    doubtful: int  # How many frames were given as good, though probably spoilt.
    speech_rate_hz: int
    speech: Audio = field(repr=False)
    frames: Bits = field(repr=False)  # A row of 54 bits for each; superframes in mode 800.
    lost: NDArray[np.bool_] = field(repr=False)  # Whether each frame was, and so means nothing.
    log_ratios: NDArray[np.float32] = field(repr=False)  # With `soft`: 54 for each modem frame.


def _transmission(over: Over, *, iq: bool) -> Transmission:
    record = over.transmission
    return Transmission(
        id=record.id,
        mode=_MODE_NAMES[record.mode],
        why=_REASONS[record.why],
        resumes=record.resumes or None,
        doubtful=record.doubtful,
        call=record.call.decode() or None,
        start_s=record.start_s,
        end_s=record.end_s,
        ended=over.ended,
        snr_db=record.snr_db,
        offset_hz=record.offset_hz,
        clock_ppm=record.clock_ppm,
        inverted=record.inverted,
        preamble=record.preamble,
        mi=bytes(record.mi) if record.has_mi else None,
        sideband=_SIDEBAND_NAMES[record.sideband] if iq else None,
        dial_offset_hz=record.dial_offset_hz if iq else None,
        speech_rate_hz=record.speech_rate_hz,
        speech=take(over.speech, np.float32),
        frames=take(over.frames, np.uint8).reshape(-1, FRAME_BITS),
        lost=take(over.lost, np.bool_),
        log_ratios=take(over.log_ratios, np.float32).reshape(-1, FRAME_BITS),
    )


class Receiver(Stream):
    """Gives transmissions piece by piece. The arguments are those of `receive`.

    Each call gives one `Transmission` for each that has news, with only its new speech and frames.
    A `lookahead_s` of 0.045 suits a conversation.
    """

    def __init__(
        self,
        *,
        rate_hz: float = 8000,
        mode: str | int = "auto",
        speech_rate_hz: int = 8000,
        lookahead_s: float = 1,
        iq: bool = False,
        sideband: str = "either",
        dial_offset_hz: float | None = None,
        soft: bool = False,
    ) -> None:
        config = default_config("rx", RxConfig)
        config.rate_hz = valid.signal_rate(rate_hz)
        config.mode = valid.choice("mode", mode, MODES)
        config.waveforms = ALL_WAVEFORMS
        config.speech_rate_hz = valid.speech_rate(speech_rate_hz)
        config.lookahead_s = valid.number("lookahead_s", lookahead_s, 0, 1)
        config.iq = self._iq = bool(iq)
        config.sideband = valid.choice("sideband", sideband, SIDEBANDS)
        if dial_offset_hz is not None:
            edge_hz = config.rate_hz / 2
            config.dial_offset_hz = valid.number(
                "dial_offset_hz", dial_offset_hz, -edge_hz, edge_hz
            )
        tuned = config.sideband != SIDEBANDS["either"] or not math.isnan(config.dial_offset_hz)
        if tuned and not iq:
            raise ValueError("sideband and dial_offset_hz apply only to IQ, which is complex")
        self._overs = overs = Overs()
        library.hfv_python_listen(ctypes.byref(config), ctypes.byref(overs), soft)
        refusal = f"this library cannot receive mode {mode}"
        super().__init__(
            "rx", config, refusal, lambda: library.hfv_python_forget(ctypes.byref(overs))
        )

    def _hear(self, signal: ArrayLike, *, end: bool) -> list[Transmission]:
        array = valid.samples("signal", signal, iq=self._iq)
        with self._handle as rx:
            push(library.hfv_rx_push, rx, array)
            if end:
                library.hfv_rx_finish(rx)
            try:
                return self._take()
            finally:
                library.hfv_python_forget(ctypes.byref(self._overs))

    def _take(self) -> list[Transmission]:
        if self._overs.failed:
            raise MemoryError
        heard = []
        address = self._overs.first
        while address:
            over = Over.from_address(address)
            heard.append(_transmission(over, iq=self._iq))
            address = over.next
        return heard

    def push(self, signal: ArrayLike) -> list[Transmission]:
        return self._hear(signal, end=False)

    def finish(self) -> list[Transmission]:
        """Decode all that is held, and end every transmission. Times and ids carry on after it."""
        return self._hear([], end=True)


def receive(
    signal: ArrayLike,
    *,
    rate_hz: float = 8000,
    mode: str | int = "auto",
    speech_rate_hz: int = 8000,
    lookahead_s: float = 1,
    sideband: str = "either",
    dial_offset_hz: float | None = None,
    soft: bool = False,
) -> list[Transmission]:
    """Give every transmission in `signal`, which is audio, or IQ if it is complex.

    It finds each one's mode unless `mode` says how to take it. In IQ it listens at
    `dial_offset_hz`, or else searches the whole band. With `soft` it keeps the log-ratios.
    """
    with Receiver(
        rate_hz=rate_hz,
        mode=mode,
        speech_rate_hz=speech_rate_hz,
        lookahead_s=lookahead_s,
        iq=np.iscomplexobj(signal),
        sideband=sideband,
        dial_offset_hz=dial_offset_hz,
        soft=soft,
    ) as receiver:
        return receiver._hear(signal, end=True)
