"""How intelligible speech is."""

from __future__ import annotations

import ctypes
from typing import NamedTuple

from numpy.typing import ArrayLike

from . import _arguments as valid
from ._library import Clip, check, library


class Score(NamedTuple):
    stoi: float
    estoi: float
    delay_ms: float  # How late the degraded speech is.
    level_db: float  # Its level less the reference's.


def score(reference: ArrayLike, degraded: ArrayLike, *, rate_hz: float = 8000) -> Score:
    """Find the delay of `degraded`, and give its STOI and ESTOI against `reference`.

    Speech that is missing counts as silence, so an empty `degraded` scores 0, as it does in `sim`.
    """
    rate_hz = valid.number("rate_hz", rate_hz, 4000, 384_000)
    arrays = valid.samples("reference", reference), valid.samples("degraded", degraded)
    clips = [ctypes.byref(Clip(array.ctypes.data, array.size, rate_hz)) for array in arrays]
    result = (ctypes.c_double * 4)()
    check(library.hfv_python_score(*clips, result), "reference holds under 0.4 s of speech")
    return Score(*result)
