"""Fewer digits, so that a file of accounts compresses. The build mends the rounding."""

import numpy as np

from termcore.algebra import Values


def round_values(values: Values, bits: int) -> Values:
    fraction, exponent = np.frexp(values)
    return np.ldexp(np.round(fraction * 2**bits), exponent - bits)
