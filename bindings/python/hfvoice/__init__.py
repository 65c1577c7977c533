"""Digital voice for HF radio: libhfvoice on NumPy arrays.

    signal = hfvoice.transmit(speech, mode="800", call="N0CALL", rate_hz=8000)
    faded = hfvoice.channel(signal, rate_hz=8000, profile="poor", snr_db=5)
    for over in hfvoice.receive(faded, rate_hz=8000):
        print(over.call, over.snr_db, len(over.speech))

Samples are floats with a full scale of 1, or int16; IQ is complex. Each function has a class that
does the same to a stream. A wrong argument raises TypeError or ValueError.
"""

from ._channel import PROFILES, Channel, Power, channel, power
from ._library import library
from ._receiver import Receiver, Transmission, receive
from ._score import Score, score
from ._transmitter import Transmitter, transmit
from ._vocoder import Decoder, Encoder, decode, encode

__version__: str = library.hfv_version().decode()

__all__ = [
    "PROFILES",
    "Channel",
    "Decoder",
    "Encoder",
    "Power",
    "Receiver",
    "Score",
    "Transmission",
    "Transmitter",
    "channel",
    "decode",
    "encode",
    "power",
    "receive",
    "score",
    "transmit",
]
