"""Checks that name the argument at fault, which the library's status cannot."""

from __future__ import annotations

import math
from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._library import MAX_RATE_HZ, MIN_RATE_HZ

Audio = NDArray[np.float32]
Signal = NDArray[Any]  # float32 audio, or complex64 IQ
Bits = NDArray[np.uint8]


def number(name: str, value: object, low: float = -math.inf, high: float = math.inf) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a number, not {type(value).__name__}")
    if not low <= float(value) <= high:
        raise ValueError(f"{name} must be from {low:.10g} to {high:.10g}, not {value}")
    return float(value)


def whole(name: str, value: object, low: int, high: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"{name} must be a whole number, not {type(value).__name__}")
    if not low <= int(value) <= high:
        raise ValueError(f"{name} must be from {low} to {high}, not {value}")
    return int(value)


def signal_rate(rate_hz: object) -> float:
    return number("rate_hz", rate_hz, MIN_RATE_HZ, MAX_RATE_HZ)


def speech_rate(rate_hz: object) -> int:
    if number("speech_rate_hz", rate_hz) not in (8000, 16000):
        raise ValueError(f"speech_rate_hz must be 8000 or 16000, not {rate_hz}")
    return 8000 if rate_hz == 8000 else 16000


def choice(name: str, value: object, values: Mapping[str, int], *but: str) -> int:
    allowed = [key for key in values if key not in but]
    if str(value).lower() not in allowed:
        raise ValueError(f"{name} must be one of {', '.join(allowed)}, not {value!r}")
    return values[str(value).lower()]


def samples(name: str, values: ArrayLike, *, iq: bool = False) -> Signal:
    """Give `values` as the library takes them, without a copy if they are so already."""
    array = np.asarray(values)
    if array.dtype.kind == "i" and array.dtype.itemsize == 2 and not iq:
        array = array * np.float32(1 / 32768)
    if array.dtype.kind != ("c" if iq else "f") and (array.size or array.ndim != 1):
        wanted = "complex IQ" if iq else "floats with a full scale of 1, or int16"
        raise TypeError(f"{name} must be {wanted}, not {array.dtype}")
    if array.ndim != 1:
        raise ValueError(f"{name} must have one dimension, not the shape {array.shape}")
    dtype = np.complex64 if iq else np.float32
    if array.dtype != dtype or not (array.flags.c_contiguous and array.flags.aligned):
        with np.errstate(over="ignore"):
            array = array.astype(dtype)
    if not np.isfinite(array.view(np.float32)).all():
        raise ValueError(f"{name} holds NaN or infinity")
    return array


def bits(name: str, values: ArrayLike) -> Bits:
    array = np.asarray(values)
    if array.size and array.dtype.kind not in "biu":
        raise TypeError(f"{name} must be integers or booleans, not {array.dtype}")
    if array.size and (array.max() > 1 or (array.dtype.kind == "i" and array.min() < 0)):
        raise ValueError(f"{name} must hold only 0 and 1; numpy.unpackbits() unpacks bytes")
    return np.ascontiguousarray(array, np.uint8)
