"""Compiles kernels with LLVM, and keeps the machine code in the user's cache."""

import ctypes
import hashlib
import os
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path

import llvmlite
import numpy as np
from llvmlite import binding

from termcore.algebra.fused.assembly import NAME, write_assembly
from termcore.algebra.fused.loops import Loops, Runner, list_tiles
from termcore.algebra.kernels import Call
from termcore.algebra.nodes import Values
from termcore.support.cache import cache_folder

_FUNCTION = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 2, *[ctypes.c_int64] * 3)
_DIGEST = 32  # bytes at the start of a cached file
_lock = threading.Lock()


def compile_loops(loops: Loops) -> Runner:
    code, arrays = write_assembly(loops)
    with _lock:
        function = _start_engine().load(code)
    return partial(_list_calls, function, arrays, list_tiles(loops.inner.size))


def _list_calls(
    function: Callable[..., None],
    arrays: list[Values],
    tiles: list[range],
    rows: Values,
    stand_ins: dict[int, Values],
) -> list[Call]:
    own = [stand_ins.get(id(array), array) for array in arrays]
    table = np.array([array.ctypes.data for array in own], np.uintp)
    args = table.ctypes.data, rows.ctypes.data, len(rows)

    def run_tile(tile: range, _kept_alive: object = (own, table, rows)) -> None:
        function(*args, tile.start, tile.stop)

    return [partial(run_tile, tile) for tile in tiles if len(rows)]


class _Engine:
    """Machine code for this processor. A function is named by a hash of all that shapes it."""

    def __init__(self) -> None:
        binding.initialize_native_target()
        binding.initialize_native_asmprinter()
        processor, features = binding.get_host_cpu_name(), ""
        with suppress(RuntimeError):  # some systems do not tell
            features = binding.get_host_cpu_features().flatten()
        target = binding.Target.from_default_triple()
        self._machine = target.create_target_machine(processor, features, opt=2, jit=True)
        self._engine = binding.create_mcjit_compiler(binding.parse_assembly(""), self._machine)
        self._host = " ".join([llvmlite.__version__, target.triple, processor, features])
        self._functions: dict[str, Callable[..., None]] = {}

    def load(self, code: str) -> Callable[..., None]:
        name = "kernel_" + hashlib.sha256(f"{self._host} {code}".encode()).hexdigest()[:32]
        if name not in self._functions:
            path = cache_folder() / "kernels" / name
            if not (compiled := _read_cached(path)):
                module = binding.parse_assembly(code.replace(NAME, name))
                module.verify()
                _write_cached(path, compiled := self._machine.emit_object(module))
            self._engine.add_object_file(binding.ObjectFileRef.from_data(compiled))
            self._engine.finalize_object()
            self._functions[name] = _FUNCTION(self._engine.get_function_address(name))
        return self._functions[name]


@cache
def _start_engine() -> _Engine:
    return _Engine()


def _read_cached(path: Path) -> bytes:
    """Nothing, if the file is missing or damaged."""
    with suppress(OSError):
        content = path.read_bytes()
        if _sign(path, content[_DIGEST:]) == content[:_DIGEST]:
            return content[_DIGEST:]
    return b""


def _write_cached(path: Path, compiled: bytes) -> None:
    with suppress(OSError):  # a cache that cannot be written only costs time
        path.parent.mkdir(parents=True, exist_ok=True)
        temporary = path.with_suffix(f".{os.getpid()}")
        temporary.write_bytes(_sign(path, compiled) + compiled)
        temporary.replace(path)


def _sign(path: Path, compiled: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + compiled).digest()
