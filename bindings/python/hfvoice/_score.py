"""How intelligible speech is."""

from __future__ import annotations

import ctypes
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments as valid
from ._library import Clip, check, library

_LEAST_S = 0.4
_DITHER = 5 / 32768  # From peak to peak, in a 16-bit file.


class Score(NamedTuple):
    stoi: float
    estoi: float
    delay_ms: float  # How late the degraded speech is.
    level_db: float  # Its level less the reference's.


def _sound(name: str, samples: ArrayLike, rate_hz: float) -> valid.Signal:
    array = valid.samples(name, samples)
    if array.size < _LEAST_S * rate_hz:
        raise ValueError(f"{name} is too short: a score needs {_LEAST_S} s of speech")
    if np.ptp(array) < _DITHER:
        raise ValueError(f"{name} is silent")
    return array


def score(reference: ArrayLike, degraded: ArrayLike, *, rate_hz: float = 8000) -> Score:
    """Find the delay of `degraded`, and give its STOI and ESTOI against `reference`.

    Speech that is missing counts as silence. As the command does, it refuses either one if that is
    silent or under 0.4 s long, with a ValueError.
    """
    rate_hz = valid.number("rate_hz", rate_hz, 4000, 384_000)
    arrays = _sound("reference", reference, rate_hz), _sound("degraded", degraded, rate_hz)
    clips = [ctypes.byref(Clip(array.ctypes.data, array.size, rate_hz)) for array in arrays]
    result = (ctypes.c_double * 4)()
    check(library.hfv_python_score(*clips, result), "reference holds under 0.4 s of speech")
    return Score(*result)
