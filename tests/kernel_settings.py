"""Makes small formulas take the path of vast ones."""

from contextlib import contextmanager

import pytest

from termcore.algebra import sizes
from termcore.algebra.fused import loops, rows


@contextmanager
def generating_kernels(compiles=True, fused=1, short=2):
    """Every operation on `fused` cells or more goes into a kernel, with several tiles and parts."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TERMCORE_COMPILE", str(int(compiles)))
        vast = {"VAST": 4 * fused, "VAST_WITHOUT_COMPILER": 0}
        for name, value in {"LARGE": fused - 1, "FUSED": fused, "SHORT": short, **vast}.items():
            patch.setattr(sizes, name, value)
        patch.setattr(loops, "TILE", 16)
        patch.setattr(rows, "_PART_CELLS", 20)
        yield
