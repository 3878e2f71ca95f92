"""Evanescent cylinder waves of any real order by Debye's expansion, for eqs. E4 and E7.

With q^2 = order^2 - (radial wavenumber x radius)^2, the relative error is about 0.1 / q^4.
"""

import numpy as np

from helixcli.physics.arrays import Numbers, Reals
from helixcli.physics.special.bessel import DirichletToNeumann, from_log_derivatives

# Debye's U_k(p) and V_k(p) over p^k, with p = order / q: a denominator, then a polynomial in p^2.
_VALUE = ((24, -5, 3), (1152, 385, -462, 81), (414720, -425425, 765765, -369603, 30375))
_SLOPE = ((24, 7, -9), (1152, -455, 594, -135), (414720, 475475, -883575, 451737, -42525))


def _polynomial(row: tuple[int, ...], x: Numbers) -> Numbers:
    value: Numbers = row[1] / row[0] * x
    for coefficient in row[2:-1]:
        value += coefficient / row[0]
        value *= x
    return value + row[-1] / row[0]


def _series(table: tuple[tuple[int, ...], ...], order: Reals, q: Numbers) -> tuple[Numbers, Numbers]:
    """The series for the growing wave and for the decaying one."""
    inverse = 1 / q
    square = (order * inverse) ** 2
    first, second, third = (_polynomial(row, square) for row in table)
    even = 1 + second * inverse**2
    odd = (first + third * inverse**2) * inverse
    return even + odd, even - odd


def decaying_slope(order: Reals, argument_squared: Numbers) -> Numbers:
    """x H'(x) / H(x), given x^2."""
    q = np.sqrt(order**2 - argument_squared)
    slope: Numbers = -q * _series(_SLOPE, order, q)[1] / _series(_VALUE, order, q)[1]
    return slope


def dirichlet_to_neumann(
    order: Reals, wavenumber_squared: Numbers, inner: float, outer: float
) -> DirichletToNeumann:
    """Eq. E4 for the layer between two radii, in metres, given the radial wavenumber squared."""
    q = np.sqrt(order**2 - np.multiply.outer([inner**2, outer**2], wavenumber_squared))
    growing, decaying = _series(_VALUE, order, q)
    growing_slope, decaying_slope = _series(_SLOPE, order, q)
    rise = -wavenumber_squared * (outer**2 - inner**2) / (q[0] + q[1])  # q[1] - q[0], uncancelled
    exponent = rise + order * (np.log(outer / inner) - _log1p(rise / (order + q[0])))
    fall, change = np.exp(-exponent), decaying[1] * growing[0] / (decaying[0] * growing[1])
    up, down = q * growing_slope / growing, -q * decaying_slope / decaying
    # Taken from the Wronskians at both radii, the coupling agrees exactly with the other entries.
    inside, outside = up - down
    return from_log_derivatives(
        up, down, fall**2 * change, fall * outside * np.sqrt(change * inside / outside)
    )


def _log1p(x: Numbers) -> Numbers:
    """log(1 + x), accurate for small complex x, where numpy's log1p is not."""
    value: Numbers = 2 * np.arctanh(x / (2 + x))
    return value
