"""The sizes at which the algebra changes its method."""

import os
from functools import cache
from importlib.util import find_spec

LARGE = 4096  # cells; a smaller node is simply computed whole
SHORT = 16  # elements of an axis, or terms of a sum, that can be written out one by one
FUSED = 1 << 19  # cells; in vast work, an operation on so many belongs in a generated kernel
VAST = 1 << 23  # cells; work on arrays this large repays the loading of a compiler
VAST_WITHOUT_COMPILER = 1 << 29  # cells; kernels are then slow, and serve only to save memory


def is_vast(cells: int) -> bool:
    return cells >= VAST and (cells >= VAST_WITHOUT_COMPILER or can_compile())


def can_compile() -> bool:
    return os.environ.get("TERMCORE_COMPILE") != "0" and _has_compiler()


@cache
def _has_compiler() -> bool:
    return find_spec("llvmlite") is not None
