"""The C headers, as ctypes sees them. A struct may stop short, since the library's only grow."""

from __future__ import annotations

import ctypes
from ctypes import (
    POINTER,
    Structure,
    c_bool,
    c_char,
    c_char_p,
    c_double,
    c_int,
    c_size_t,
    c_uint,
    c_uint8,
    c_uint64,
    c_void_p,
)
from pathlib import Path
from typing import Any

# The glue is linked to libhfvoice, so the loader finds that wherever the two were installed.
library = ctypes.CDLL(str(Path(__file__).with_name("_glue.so")))

FRAME_BITS = 54
MAX_PATHS = 16
MIN_RATE_HZ, MAX_RATE_HZ = 6000, 64e6
ALL_WAVEFORMS = 0xFFFFFFFF
MODES = {"auto": 0, "2400": 1, "800": 2, "opaque": 3, "neural": 4}
SIDEBANDS = {"usb": 0, "lsb": 1, "either": 2}
CODECS = {"lpc10": 0, "lpc800": 1, "apc": 2, "cvsd": 3, "ulaw": 4}
OK, ERR_ARGUMENT, ERR_MEMORY = range(3)

MessageIndicator = c_uint8 * 14
PhaseMap = c_int * 4


def _fields(kind: Any, names: str) -> list[tuple[str, Any]]:
    return [(name, kind) for name in names.split()]


class TxConfig(Structure):
    _fields_ = (
        ("size", c_size_t),
        ("mode", c_int),
        ("rate_hz", c_double),
        ("iq", c_bool),
        ("sideband", c_int),
        *_fields(c_double, "dial_offset_hz peak_dbfs"),
        *_fields(c_bool, "clip live"),
        ("control", c_int),
        ("mi", MessageIndicator),
        ("phase_map", PhaseMap),
        *_fields(c_bool, "level_control limiter"),
        *_fields(c_void_p, "on_samples user"),
        ("speech_rate_hz", c_int),
    )


class RxConfig(Structure):
    _fields_ = (
        ("size", c_size_t),
        ("rate_hz", c_double),
        ("mode", c_int),
        ("lookahead_s", c_double),
        ("fixed_phase_map", c_bool),
        ("phase_map", PhaseMap),
        ("iq", c_bool),
        ("sideband", c_int),
        *_fields(c_double, "dial_offset_hz search_low_hz search_high_hz"),
        *_fields(c_void_p, "on_start on_frame on_speech on_end on_diagnostics user"),
        ("waveforms", c_uint),
        ("speech_rate_hz", c_int),
    )


class TransmissionRecord(Structure):
    _fields_ = (
        ("id", c_uint),
        *_fields(c_double, "start_s end_s"),
        ("mode", c_int),
        *_fields(c_bool, "preamble has_mi"),
        ("control", c_int),
        ("mi", MessageIndicator),
        ("call", c_char * 15),
        ("phase_map", PhaseMap),
        ("offset_hz", c_double),
        ("inverted", c_bool),
        ("sideband", c_int),
        *_fields(c_double, "dial_offset_hz clock_ppm snr_db"),
        *_fields(c_uint64, "frames lost"),
        ("eot", c_bool),
        ("speech_rate_hz", c_int),
        ("doubtful", c_uint64),
        ("why", c_int),
        ("resumes", c_uint),
    )


class ChannelConfig(Structure):
    _fields_ = (
        ("size", c_size_t),
        ("rate_hz", c_double),
        *_fields(c_bool, "iq live"),
        ("seed", c_uint64),
        *_fields(c_double, "signal_dbfs snr_db"),
        ("path_count", c_size_t),
        ("paths", c_double * 4 * MAX_PATHS),
        *_fields(c_double, "offset_hz drift_hz_per_s clock_ppm"),
        ("inverted", c_bool),
        *_fields(c_double, "clip_dbfs passband_low_hz passband_high_hz"),
        *_fields(c_double, "crashes_per_s crash_ms crash_db carrier_hz carrier_db"),
        *_fields(c_double, "swing_db swing_period_s drop_every_s drop_ms gain_db"),
        *_fields(c_void_p, "read_interference interference_user on_samples user"),
    )


class EncoderConfig(Structure):
    _fields_ = (
        ("size", c_size_t),
        ("codec", c_int),
        ("cvsd_rate_bps", c_double),
        *_fields(c_bool, "level_control limiter"),
        *_fields(c_void_p, "on_bits user"),
    )


class DecoderConfig(Structure):
    _fields_ = (
        ("size", c_size_t),
        ("codec", c_int),
        ("cvsd_rate_bps", c_double),
        *_fields(c_void_p, "on_speech user"),
    )


# The rest are the glue's.


class Buffer(Structure):
    _fields_ = (("bytes", c_void_p), *_fields(c_size_t, "size capacity unit"), ("failed", c_bool))


class Over(Structure):
    _fields_ = (
        ("next", c_void_p),
        *_fields(Buffer, "speech frames lost log_ratios"),
        ("ended", c_bool),
        ("transmission", TransmissionRecord),
    )


class Overs(Structure):
    _fields_ = (("first", c_void_p), ("failed", c_bool))


class Clip(Structure):
    _fields_ = (("samples", c_void_p), ("count", c_size_t), ("rate_hz", c_double))


def _declare(names: str, result: Any, *arguments: Any) -> None:
    for name in names.split():
        function = getattr(library, "hfv_" + name)
        function.restype, function.argtypes = result, arguments


for _kind in ("tx", "rx", "channel", "encoder", "decoder"):
    _declare(f"{_kind}_config_init", None, c_void_p, c_size_t)
    _declare(f"{_kind}_create", c_int, c_void_p, POINTER(c_void_p))
    _declare(f"{_kind}_destroy", None, c_void_p)
_declare("rx_push channel_push encoder_push", None, c_void_p, c_void_p, c_size_t)
_declare("decoder_push decoder_push_soft", None, c_void_p, c_void_p, c_size_t)
_declare("rx_finish channel_finish encoder_finish decoder_finish", None, c_void_p)
_declare("decoder_push_lost", None, c_void_p, c_size_t)
_declare("tx_begin tx_end", c_int, c_void_p)
_declare("tx_push_speech", c_int, c_void_p, c_void_p, c_size_t)
_declare("tx_push_frame", c_int, c_void_p, c_void_p)
_declare("call_to_mi", c_int, c_char_p, c_void_p)
_declare("channel_set_profile", c_int, c_void_p, c_char_p)
_declare("channel_profile_name", c_char_p, c_size_t)
_declare("version", c_char_p)
_declare("python_free python_forget", None, c_void_p)
_declare("python_listen", None, c_void_p, c_void_p, c_bool)
_declare("python_measure", c_int, c_void_p, c_size_t, c_double, c_bool, c_double, c_void_p)
_declare("python_score", c_int, c_void_p, c_void_p, c_void_p)

KEEP_SAMPLES = ctypes.cast(library.hfv_python_keep_samples, c_void_p)
KEEP_BITS = ctypes.cast(library.hfv_python_keep_bits, c_void_p)


def check(status: int, refusal: str) -> None:
    """Raise what a status stands for."""
    if status == ERR_MEMORY:
        raise MemoryError
    if status != OK:
        raise ValueError(refusal)
