"""Remainders of the series of tanh(x) / x, without cancellation, for the probe's integrals in eq. E9."""

import numpy as np

from helixcli.physics.arrays import Numbers

DEPTH = 9  # of Lambert's continued fraction, which then holds to 1e-13 within `REACH`
REACH = 4.0


def _by_fraction(z: Numbers) -> tuple[Numbers, Numbers]:
    """`tanh_remainders` for small z, from the continued fraction t = 1 / (1 + z / (3 + z / (5 + ...)))."""
    far: Numbers | float = 1.0
    near: Numbers = z + (2 * DEPTH + 1) * (2 * DEPTH + 3)
    middle: Numbers | float = 2 * DEPTH + 3.0
    for odd in range(2 * DEPTH - 1, 1, -2):
        far, middle, near = middle, near, odd * near + z * middle
    scale = 1 / (near + z * middle)
    return middle * scale, (3 * middle - far * near / middle) * middle * scale / (4 * near)


def tanh_remainders(z: Numbers) -> tuple[Numbers, Numbers]:
    """With t = tanh(sqrt z) / sqrt z: (1 - t) / z, and (3 / t - t z - 3) / (4 z^2)."""
    large = z.real**2 + z.imag**2 > REACH**2
    if not large.any():
        return _by_fraction(z)
    far = z[large]
    root = np.sqrt(far + 0j if far.real.min() < 0 else far)
    ratio = np.tanh(root) / root
    ratio = ratio.real if z.dtype == float else ratio
    first, second = np.empty_like(z), np.empty_like(z)
    first[~large], second[~large] = _by_fraction(z[~large])
    first[large], second[large] = (1 - ratio) / far, (3 / ratio - ratio * far - 3) / (4 * far**2)
    return first, second
