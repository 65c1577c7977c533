"""Speech to a signal."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments as valid
from ._arguments import Signal
from ._library import FRAME_BITS, KEEP_SAMPLES, MODES, SIDEBANDS, TxConfig, check, library
from ._stream import Filter, default_config, push


class Transmitter(Filter):
    """Gives the signal as the speech comes. The arguments are those of `transmit`.

    The first push begins a transmission, and `finish` ends it; another may follow. With `live` it
    holds back as little as possible.
    """

    def __init__(
        self,
        *,
        mode: str | int = "2400",
        call: str | None = None,
        rate_hz: float = 8000,
        speech_rate_hz: int = 8000,
        peak_dbfs: float = -6,
        clip: bool = True,
        iq: bool = False,
        sideband: str = "usb",
        dial_offset_hz: float = 0,
        live: bool = False,
    ) -> None:
        config = default_config("tx", TxConfig)
        config.mode = valid.choice("mode", mode, MODES, "auto", "opaque")
        config.rate_hz = valid.signal_rate(rate_hz)
        config.speech_rate_hz = valid.speech_rate(speech_rate_hz)
        config.peak_dbfs = valid.number("peak_dbfs", peak_dbfs, -200, 0)
        config.sideband = valid.choice("sideband", sideband, SIDEBANDS, "either")
        config.dial_offset_hz = valid.number("dial_offset_hz", dial_offset_hz)
        config.clip, config.iq, config.live = clip, iq, live
        config.on_samples = KEEP_SAMPLES
        if not iq and (dial_offset_hz or config.sideband):
            raise ValueError("sideband and dial_offset_hz need iq=True")
        if call is not None:
            _set_call(config, call)
        self._has_frames = config.mode != MODES["neural"]
        self._sending = False
        refusal = f"with its dial at {dial_offset_hz} Hz, the signal does not fit in {rate_hz} Hz"
        super().__init__("tx", config, refusal, np.complex64 if iq else np.float32)

    def _begin(self, tx: int) -> None:
        if not self._sending:
            library.hfv_tx_begin(tx)
        self._sending = True

    def _send(self, speech: ArrayLike, *, end: bool) -> Signal:
        array = valid.samples("speech", speech)
        with self._handle as tx:
            self._begin(tx)
            push(library.hfv_tx_push_speech, tx, array)
            if end:
                library.hfv_tx_end(tx)
            self._sending = not end
            return self._take()

    def push(self, speech: ArrayLike) -> Signal:
        return self._send(speech, end=False)

    def push_frames(self, frames: ArrayLike) -> Signal:
        """Send whole frames of 54 bits exactly as given, in place of speech."""
        array = valid.bits("frames", frames)
        if not self._has_frames:
            raise ValueError("the neural mode has no frames of bits")
        if array.size % FRAME_BITS:
            raise ValueError(f"frames must hold a multiple of {FRAME_BITS} bits, not {array.size}")
        start = array.ctypes.data
        with self._handle as tx:
            self._begin(tx)
            for frame in range(start, start + array.size, FRAME_BITS):
                library.hfv_tx_push_frame(tx, frame)
            return self._take()

    def finish(self) -> Signal:
        with self._handle as tx:
            if self._sending:
                library.hfv_tx_end(tx)
            self._sending = False
            return self._take()


def _set_call(config: TxConfig, call: object) -> None:
    if not isinstance(call, str):
        raise TypeError(f"call must be a string, not {type(call).__name__}")
    text = call.encode() if call.isascii() and call.isprintable() else b""
    refusal = f"call must be 1 to 14 letters, digits, spaces or signs such as /, not {call!r}"
    check(library.hfv_call_to_mi(text, config.mi), refusal)


def transmit(
    speech: ArrayLike,
    *,
    mode: str | int = "2400",
    call: str | None = None,
    rate_hz: float = 8000,
    speech_rate_hz: int = 8000,
    peak_dbfs: float = -6,
    clip: bool = True,
    iq: bool = False,
    sideband: str = "usb",
    dial_offset_hz: float = 0,
) -> Signal:
    """Give one whole transmission of `speech`, as float32 audio or complex64 IQ at `rate_hz`.

    `mode` is "2400", "800" or "neural", and `speech_rate_hz` is 8000 or 16000. The envelope never
    passes `peak_dbfs`; without `clip` the signal is exact, and weaker. In IQ, the suppressed
    carrier of `sideband` lies at `dial_offset_hz`.
    """
    with Transmitter(
        mode=mode,
        call=call,
        rate_hz=rate_hz,
        speech_rate_hz=speech_rate_hz,
        peak_dbfs=peak_dbfs,
        clip=clip,
        iq=iq,
        sideband=sideband,
        dial_offset_hz=dial_offset_hz,
    ) as transmitter:
        return transmitter._send(speech, end=True)
