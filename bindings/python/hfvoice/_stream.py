"""What every object of the library shares: its config, its life, and its output."""

from __future__ import annotations

import ctypes
import threading
import weakref
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._library import Buffer, check, library

Config = TypeVar("Config", bound=ctypes.Structure)
AnyStream = TypeVar("AnyStream", bound="Stream")

# Ctrl-C is seen between blocks of this many samples.
BLOCK = 1 << 20


def default_config(kind: str, struct: type[Config]) -> Config:
    config = struct()
    getattr(library, f"hfv_{kind}_config_init")(ctypes.byref(config), ctypes.sizeof(config))
    return config


class _Block:
    """Memory from the glue, which lives as long as an array looks at it."""

    def __init__(self, address: int, count: int, dtype: np.dtype[Any]) -> None:
        self._address, self._free = address, library.hfv_python_free
        self.__array_interface__ = {
            "version": 3,
            "data": (address, False),
            "shape": (count,),
            "typestr": dtype.str,
        }

    def __del__(self) -> None:
        self._free(self._address)


def take(buffer: Buffer, dtype: DTypeLike) -> NDArray[Any]:
    """Empty `buffer` into an array, with no copy."""
    if not buffer.bytes and not buffer.failed:
        return np.empty(0, dtype)
    kind = np.dtype(dtype)
    address, count, failed = buffer.bytes, buffer.size // kind.itemsize, buffer.failed
    buffer.bytes, buffer.size, buffer.capacity, buffer.failed = None, 0, 0, False
    block = _Block(address, count, kind)
    if failed:
        raise MemoryError
    return np.asarray(block)


class _Handle:
    """An object of the library. Whoever holds the lock may use it; None once it is closed."""

    def __init__(self, kind: str, address: int | None, tidy: Callable[[], object]) -> None:
        self.address = address
        self.lock = threading.Lock()
        destroy = getattr(library, f"hfv_{kind}_destroy")
        self.destroy = weakref.finalize(self, lambda: (destroy(address), tidy()))
        # At exit another thread may still be inside it.
        self.destroy.atexit = False

    def __enter__(self) -> int:
        self.lock.acquire()
        if self.address is None:
            self.lock.release()
            raise ValueError("it has been closed")
        return self.address

    def __exit__(self, *exception: object) -> None:
        self.lock.release()


class Stream:
    """Its memory is freed when it is dropped, or at once by `close()` or a `with` block."""

    def __init__(
        self, kind: str, config: ctypes.Structure, refusal: str, tidy: Callable[[], object]
    ) -> None:
        address = ctypes.c_void_p()
        create = getattr(library, f"hfv_{kind}_create")
        check(create(ctypes.byref(config), ctypes.byref(address)), refusal)
        self._handle = _Handle(kind, address.value, tidy)

    def close(self) -> None:
        with self._handle.lock:
            self._handle.address = None
            self._handle.destroy()

    def __enter__(self: AnyStream) -> AnyStream:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


class Filter(Stream):
    """A stream whose output is one array."""

    def __init__(self, kind: str, config: ctypes.Structure, refusal: str, dtype: DTypeLike) -> None:
        self._dtype = dtype
        self._output = output = Buffer(unit=np.dtype(dtype).itemsize)
        config.user = ctypes.addressof(output)
        super().__init__(kind, config, refusal, lambda: take(output, dtype))

    def _take(self) -> NDArray[Any]:
        return take(self._output, self._dtype)


def push(function: Callable[[int, int, int], object], address: int, array: NDArray[Any]) -> None:
    start = array.ctypes.data
    for first in range(0, array.size, BLOCK):
        function(address, start + first * array.itemsize, min(BLOCK, array.size - first))
