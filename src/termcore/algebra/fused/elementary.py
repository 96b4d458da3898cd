"""Logarithms and powers in vector instructions, to within two units in the last place.

The system's own take one number at a time, which would be most of a kernel's cost.
"""

import struct
from collections.abc import Callable, Sequence
from math import factorial, inf, nan, sqrt

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from termcore.algebra.fused.vectors import Vectors

_LOG_2 = 0.6931471805599453
_LOG_2_HEAD = 0.693145751953125  # so short that its product with an exponent is exact
_LOG_2_TAIL = 1.4286068203094173e-06
_ROUNDER = 1.5 * 2.0**52  # adding it leaves a whole number in the last bits
_MANTISSA, _BIAS = 52, 1023  # bits, and the exponent of 1
_NEARLY = 1e-14  # a mean of equal elasticities is off by as much
_SMALLEST_NORMAL = 2.0**-1022


def _shorten_series(taylor: list[float], low: float, high: float, terms: int) -> list[float]:
    """Fewer terms that are as good on an interval: the rest are replaced by their Chebyshev fit."""
    rest = Polynomial([0.0] * terms + taylor[terms:]).convert([low, high], Chebyshev)
    fit = rest.truncate(terms).convert(kind=Polynomial).coef
    return list(np.add(taylor[:terms], fit).tolist())


_LOG_SERIES = _shorten_series([2 / (2 * n + 3) for n in range(12)], 0.0, 0.0295, 7)
_EXP_SERIES = _shorten_series([1 / factorial(n) for n in range(1, 16)], -0.347, 0.347, 11)


def _bits_of(number: float) -> int:
    return int(struct.unpack("<q", struct.pack("<d", number))[0])


class Elementary(Vectors):
    def log(self, x: str) -> str:
        """With x = m * 2 ** k, the series of log m = 2 atanh((m - 1) / (m + 1))."""
        is_tiny = self.less(x, _SMALLEST_NORMAL)
        bits = self._as_bits(self.choose(is_tiny, self.multiply(x, 2.0**54), x))
        k = self._on_bits("ashr", self._on_bits("sub", bits, _bits_of(sqrt(0.5))), _MANTISSA)
        m = self._as_number(self._on_bits("sub", bits, self._on_bits("shl", k, _MANTISSA)))
        rounded = self._as_number(self._on_bits("add", k, _bits_of(_ROUNDER)))
        exponent = self.subtract(rounded, self.choose(is_tiny, _ROUNDER + 54, _ROUNDER))
        f = self.subtract(m, 1.0)
        s = self.divide(f, self.add(m, 1.0))
        square = self.multiply(s, s)
        series = self._sum_series(square, _LOG_SERIES)
        # 2 s = f - s f, and f is exact.
        small = self.subtract(f, self.multiply(s, self.subtract(f, self.multiply(square, series))))
        value = self.add(self.multiply(exponent, _LOG_2), small)
        value = self.choose(self.less(x, inf), value, x)
        return self.choose(
            self.greater(x, 0.0), value, self.choose(self.not_equal(x, 0.0), nan, -inf)
        )

    def exp(self, x: str) -> str:
        """With x = k log 2 + r, Taylor's series in r times 2 ** k."""
        x = self.choose(self.less(x, -746.0), -746.0, x)
        x = self.choose(self.greater(x, 710.0), 710.0, x)
        rounded = self.add(self.multiply(x, 1 / _LOG_2), _ROUNDER)
        k = self.subtract(rounded, _ROUNDER)
        r = self.subtract(x, self.multiply(k, _LOG_2_HEAD))
        r = self.subtract(r, self.multiply(k, _LOG_2_TAIL))
        series = self._sum_series(r, _EXP_SERIES)
        value = self.add(self.multiply(r, series), 1.0)
        # In two halves, since 2 ** k alone may be out of range.
        both = self._on_bits("sub", self._as_bits(rounded), _bits_of(_ROUNDER) - 2 * _BIAS)
        first = self._on_bits("lshr", both, 1)
        for half in (first, self._on_bits("sub", both, first)):
            value = self.multiply(value, self._as_number(self._on_bits("shl", half, _MANTISSA)))
        return value

    def log1p(self, x: str) -> str:
        """The quotient undoes the rounding of 1 + x (Kahan's method)."""
        u = self.add(x, 1.0)
        value = self.multiply(self.log(u), self.divide(x, self.subtract(u, 1.0)))
        return self.choose(self.logical_and(self.not_equal(u, 1.0), self.less(x, inf)), value, x)

    def expm1(self, x: str) -> str:
        series = self._sum_series(x, [1 / factorial(n) for n in range(1, 16)])
        is_small = self.less(self.absolute(x), 0.5)
        return self.choose(is_small, self.multiply(x, series), self.subtract(self.exp(x), 1.0))

    def power(self, x: str, y: str) -> str:
        size = self.exp(self.multiply(self.log(self.absolute(x)), y))
        is_odd = self._is_fraction(self.multiply(y, 0.5))
        signed = self.choose(
            self._is_fraction(y), nan, self.choose(is_odd, self.negative(size), size)
        )
        value = self.choose(self.less(x, 0.0), signed, size)
        is_plain = self.logical_and(self.not_equal(y, 0.0), self.not_equal(x, 1.0))
        return self.choose(is_plain, value, 1.0)

    def raise_positive(self, x: str, y: str) -> str:
        return self.exp(self.multiply(self.log(x), y))

    def prepare_power(self, y: str) -> Callable[[str], str]:
        """Raises to a power that is the same in every lane: by multiplying, if it is whole."""
        size = self.absolute(y)
        rounded = self.add(size, _ROUNDER)
        gap = self.absolute(self.subtract(self.subtract(rounded, _ROUNDER), size))
        is_whole = self.logical_and(self.less(gap, _NEARLY), self.less(size, 7.5))
        is_whole, is_negative = self.take_first(is_whole), self.less(y, 0.0)
        bits = self._as_bits(rounded)
        has = [
            self.apply("icmp ne", self.whole, self._on_bits("and", bits, k), 0) for k in (1, 2, 4)
        ]

        def multiply_out(x: str) -> str:
            x = self.choose(is_negative, self.divide(1.0, x), x)
            value = self.choose(has[0], x, 1.0)
            for has_bit in has[1:]:
                x = self.multiply(x, x)
                value = self.choose(has_bit, self.multiply(value, x), value)
            return value

        return lambda x: self.listing.branch(
            is_whole, self.real, lambda: multiply_out(x), lambda: self.raise_positive(x, y)
        )

    def raise_to_number(self, x: str, y: float) -> str:
        """`y` is a half, or a small whole number."""
        if y < 0:
            return self.divide(1.0, self.raise_to_number(x, -y))
        if y <= 1:
            return self.call("sqrt", x) if y == 0.5 else x if y else self.spell(1.0)
        half = self.raise_to_number(x, y // 2)
        square = self.multiply(half, half)
        return self.multiply(square, x) if y % 2 else square

    def _is_fraction(self, x: str) -> str:
        return self.not_equal(self.subtract(self.add(x, _ROUNDER), _ROUNDER), x)

    def _sum_series(self, x: str, coefficients: Sequence[float]) -> str:
        """Horner's rule on the even and the odd terms apart, so that their steps overlap."""
        square, halves = self.multiply(x, x), []
        for own in (coefficients[::2], coefficients[1::2]):
            total = self.spell(own[-1])
            for coefficient in reversed(own[:-1]):
                total = self.add(self.multiply(total, square), coefficient)
            halves.append(total)
        return self.add(self.multiply(halves[1], x), halves[0])

    def _as_bits(self, x: str) -> str:
        return self.cast("bitcast", self.real, x, self.whole)

    def _as_number(self, bits: str) -> str:
        return self.cast("bitcast", self.whole, bits, self.real)

    def _on_bits(self, instruction: str, a: str, b: str | int) -> str:
        return self.apply(instruction, self.whole, a, b)
