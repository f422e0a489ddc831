"""The special functions behind the gamma and t families. SciPy's cannot be cached in a kernel."""

import math

from lpmode.kernels.jit import kernel

_TINY = 1e-300
_PRECISION = 1e-15


@kernel
def digamma(x: float) -> float:
    shift = 0.0
    while x < 12.0:
        shift -= 1.0 / x
        x += 1.0
    r = 1.0 / (x * x)
    series = r * (1 / 12 - r * (1 / 120 - r * (1 / 252 - r * (1 / 240 - r / 132))))
    return shift + math.log(x) - 0.5 / x - series


@kernel
def trigamma(x: float) -> float:
    shift = 0.0
    while x < 12.0:
        shift += 1.0 / (x * x)
        x += 1.0
    r = 1.0 / (x * x)
    series = 1 / 6 - r * (1 / 30 - r * (1 / 42 - r * (1 / 30 - r * 5 / 66)))
    return shift + (1.0 + 0.5 / x + r * series) / x


@kernel
def _lentz_step(numerator: float, denominator: float, c: float, d: float) -> tuple[float, float]:
    """Take in one more term of a continued fraction; its value changes by the factor c * d."""
    d = denominator + numerator * d
    c = denominator + numerator / c
    return (c if c != 0.0 else _TINY), 1.0 / (d if d != 0.0 else _TINY)


@kernel
def gamma_cdf(shape: float, x: float) -> float:
    """The regularised incomplete gamma function (DLMF 8.7.1, and Legendre's fraction)."""
    if x <= 0.0:
        return 0.0
    if shape > 1e6:  # The series would take thousands of terms; the cube root is normal to 1e-8.
        z = ((x / shape) ** (1 / 3) - 1.0 + 1.0 / (9.0 * shape)) * math.sqrt(9.0 * shape)
        return 0.5 * math.erfc(-z / math.sqrt(2.0))
    front = math.exp(shape * math.log(x) - x - math.lgamma(shape))
    if x < shape + 1.0:
        term = total = 1.0 / shape
        k = 0
        while term > _PRECISION * total:
            k += 1
            term *= x / (shape + k)
            total += term
        return front * total
    fraction = c = x + 1.0 - shape
    d = 0.0
    for k in range(1, 20_000):
        c, d = _lentz_step(k * (shape - k), x + 2.0 * k + 1.0 - shape, c, d)
        fraction *= c * d
        if abs(c * d - 1.0) < _PRECISION:
            break
    return 1.0 - front / fraction


@kernel
def _beta_cdf(a: float, b: float, x: float) -> float:
    """The regularised incomplete beta function, for x below the mean (DLMF 8.17.22)."""
    if x <= 0.0:
        return 0.0
    log_beta = math.lgamma(a) + math.lgamma(b) - math.lgamma(a + b)
    front = math.exp(a * math.log(x) + b * math.log1p(-x) - log_beta) / a
    fraction = c = 1.0
    d = 0.0
    for k in range(1, 2_000):
        m = k // 2
        top = -(a + m) * (a + b + m) if k % 2 else m * (b - m)
        c, d = _lentz_step(top * x / ((a + k - 1.0) * (a + k)), 1.0, c, d)
        fraction *= c * d
        if abs(c * d - 1.0) < _PRECISION:
            break
    return front / fraction


@kernel
def t_cdf(df: float, z: float) -> float:
    outer = df / (df + z * z)
    if outer < (df + 2.0) / (df + 5.0):
        tail = 0.5 * _beta_cdf(0.5 * df, 0.5, outer)
    else:
        tail = 0.5 - 0.5 * _beta_cdf(0.5, 0.5 * df, z * z / (df + z * z))
    return tail if z < 0.0 else 1.0 - tail
