"""exp, log and the normal distribution function without branches or library calls.

The C library's versions stop a loop from vectorising. These are accurate to about 1e-15.
"""

import math
from typing import Any

import numpy as np

from lpmode.kernels.jit import inlined, inlined_for

_LOG2_HIGH = 0.6931471803691238  # log 2 in two parts, so that a multiple of the first is exact
_LOG2_LOW = 1.9082149292705877e-10
_EXP_SERIES = tuple(1.0 / math.factorial(power) for power in range(12, -1, -1))
_ATANH_SERIES = tuple(2.0 / power for power in range(21, 0, -2))
_MANTISSA_BITS = 52
_BITS_OF_ROOT_HALF = int(np.float64(math.sqrt(0.5)).view(np.int64))
_TAIL_END = 9.0  # The normal tail beyond is below 1e-18.
_TAIL_SCALE = 4.0


def _tail_series() -> tuple[float, ...]:
    """Interpolate Q(z) exp(z^2 / 2) in t = 4 / (4 + z), where it is nearly a straight line."""
    low = _TAIL_SCALE / (_TAIL_SCALE + _TAIL_END)

    def scaled_tail(points: Any) -> Any:
        scores = _TAIL_SCALE / (low + (1 - low) * (points + 1) / 2) - _TAIL_SCALE
        return np.array([math.erfc(z / math.sqrt(2)) * math.exp(z * z / 2) / 2 for z in scores])

    chebyshev: Any = np.polynomial.chebyshev.chebinterpolate(scaled_tail, 17)
    return tuple(float(c) for c in np.polynomial.chebyshev.cheb2poly(chebyshev)[::-1])


# In two halves, which the processor can work on side by side.
_TAIL_ODD, _TAIL_EVEN = (_tail_series()[start::2] for start in (0, 1))


@inlined
def _nine_terms(c: tuple[float, ...], x: float) -> float:
    """Horner's rule, written out: a loop here can stop the caller's loop from vectorising."""
    total = (((c[0] * x + c[1]) * x + c[2]) * x + c[3]) * x + c[4]
    return (((total * x + c[5]) * x + c[6]) * x + c[7]) * x + c[8]


@inlined_for(lambda x: math.exp(-700.0 if x < -700.0 else 700.0 if x > 700.0 else x))
def exp(x: float) -> float:
    """exp(x), with x held to [-700, 700]."""
    x = min(max(x, -700.0), 700.0)
    doublings = np.floor(x * (1.0 / math.log(2.0)) + 0.5)
    rest = (x - doublings * _LOG2_HIGH) - doublings * _LOG2_LOW
    c = _EXP_SERIES
    total = (((_nine_terms(c, rest) * rest + c[9]) * rest + c[10]) * rest + c[11]) * rest + c[12]
    bits = np.int64((np.int64(np.int32(doublings)) + 1023) << _MANTISSA_BITS)
    return total * bits.view(np.float64)


@inlined_for(lambda x: math.log(1e-300 if x < 1e-300 else x))
def log(x: float) -> float:
    """log(x), with x held to at least 1e-300."""
    bits = np.float64(max(x, 1e-300)).view(np.int64)
    doublings = (bits - _BITS_OF_ROOT_HALF) >> _MANTISSA_BITS
    mantissa = np.int64(bits - (doublings << _MANTISSA_BITS)).view(np.float64)
    ratio = (mantissa - 1.0) / (mantissa + 1.0)
    c, square = _ATANH_SERIES, ratio * ratio
    total = (_nine_terms(c, square) * square + c[9]) * square + c[10]
    return total * ratio + np.int32(doublings) * math.log(2.0)


@inlined
def normal_cdf(z: float) -> float:
    """The standard normal distribution function, to an absolute error of about 1e-15."""
    distance = min(abs(z), _TAIL_END)
    low = _TAIL_SCALE / (_TAIL_SCALE + _TAIL_END)
    point = (_TAIL_SCALE / (_TAIL_SCALE + distance) - low) * (2.0 / (1.0 - low)) - 1.0
    square = point * point
    odd, even = _nine_terms(_TAIL_ODD, square), _nine_terms(_TAIL_EVEN, square)
    tail = (odd * point + even) * exp(-0.5 * distance * distance)
    return tail if z < 0.0 else 1.0 - tail
