"""Speech at 8 kHz to bits and back, with no modem."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments as valid
from ._arguments import Audio, Bits
from ._library import CODECS, KEEP_BITS, KEEP_SAMPLES, DecoderConfig, EncoderConfig, library
from ._stream import Filter, default_config, push

# As the command spells them.
_CVSD_RATES_BPS = {"cvsd16": 16_000, "cvsd32": 32_000}
_NAMES = {**CODECS, **dict.fromkeys(_CVSD_RATES_BPS, CODECS["cvsd"])}
_MOST_LOST_FRAMES = 1_000_000


def _set_codec(config: EncoderConfig | DecoderConfig, codec: str, rate_bps: float | None) -> str:
    """Give what to say if the library refuses the config."""
    config.codec = valid.choice("codec", codec, _NAMES)
    config.cvsd_rate_bps = _CVSD_RATES_BPS.get(codec.lower(), config.cvsd_rate_bps)
    if rate_bps is not None:
        if codec.lower() != "cvsd":
            raise ValueError('cvsd_rate_bps needs codec="cvsd"')
        config.cvsd_rate_bps = valid.number("cvsd_rate_bps", rate_bps)
    return f"CVSD cannot run at a cvsd_rate_bps of {rate_bps}"


class Encoder(Filter):
    """Gives whole frames of bits as the speech comes. The arguments are those of `encode`."""

    def __init__(
        self,
        *,
        codec: str = "lpc10",
        cvsd_rate_bps: float | None = None,
        level_control: bool = True,
        limiter: bool = True,
    ) -> None:
        config = default_config("encoder", EncoderConfig)
        refusal = _set_codec(config, codec, cvsd_rate_bps)
        config.level_control, config.limiter = level_control, limiter
        config.on_bits = KEEP_BITS
        super().__init__("encoder", config, refusal, np.uint8)

    def _code(self, speech: ArrayLike, *, end: bool) -> Bits:
        array = valid.samples("speech", speech)
        with self._handle as encoder:
            push(library.hfv_encoder_push, encoder, array)
            if end:
                library.hfv_encoder_finish(encoder)
            return self._take()

    def push(self, speech: ArrayLike) -> Bits:
        return self._code(speech, end=False)

    def finish(self) -> Bits:
        """Code all that is held, padded to a whole frame. The next push starts a new stream."""
        return self._code([], end=True)


class Decoder(Filter):
    """Gives speech as the bits come. They need not end on a frame."""

    def __init__(self, *, codec: str = "lpc10", cvsd_rate_bps: float | None = None) -> None:
        config = default_config("decoder", DecoderConfig)
        refusal = _set_codec(config, codec, cvsd_rate_bps)
        config.on_speech = KEEP_SAMPLES
        super().__init__("decoder", config, refusal, np.float32)

    def _speak(self, values: ArrayLike, *, soft: bool, end: bool) -> Audio:
        array = (
            valid.samples("log-ratios", np.ravel(values)) if soft else valid.bits("bits", values)
        )
        with self._handle as decoder:
            push(
                library.hfv_decoder_push_soft if soft else library.hfv_decoder_push, decoder, array
            )
            if end:
                library.hfv_decoder_finish(decoder)
            return self._take()

    def push(self, bits: ArrayLike) -> Audio:
        return self._speak(bits, soft=False, end=False)

    def push_soft(self, log_ratios: ArrayLike) -> Audio:
        """Take ln(P(0) / P(1)) for each bit, which lets the decoder hide errors better."""
        return self._speak(log_ratios, soft=True, end=False)

    def push_lost(self, frames: int) -> Audio:
        """Conceal frames that were lost, so that the speech keeps its timing."""
        count = valid.whole("frames", frames, 0, _MOST_LOST_FRAMES)
        with self._handle as decoder:
            library.hfv_decoder_push_lost(decoder, count)
            return self._take()

    def finish(self) -> Audio:
        """Give out all that is held. The next push starts a new stream."""
        return self._speak([], soft=False, end=True)


def encode(
    speech: ArrayLike,
    *,
    codec: str = "lpc10",
    cvsd_rate_bps: float | None = None,
    level_control: bool = True,
    limiter: bool = True,
) -> Bits:
    """Give the bits of `speech` at 8 kHz, one in each element, in the order sent.

    `codec` is lpc10, lpc800, apc, cvsd16, cvsd32 or ulaw; or cvsd, at `cvsd_rate_bps`. The level
    control and the limiter are the LPC vocoders'.
    """
    with Encoder(
        codec=codec, cvsd_rate_bps=cvsd_rate_bps, level_control=level_control, limiter=limiter
    ) as encoder:
        return encoder._code(speech, end=True)


def decode(
    bits: ArrayLike, *, codec: str = "lpc10", cvsd_rate_bps: float | None = None, soft: bool = False
) -> Audio:
    """Give speech at 8 kHz from bits, or with `soft` from their log-ratios, ln(P(0) / P(1))."""
    with Decoder(codec=codec, cvsd_rate_bps=cvsd_rate_bps) as decoder:
        return decoder._speak(bits, soft=soft, end=True)
