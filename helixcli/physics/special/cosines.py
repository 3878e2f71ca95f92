"""The Fourier transform of a cavity mode's cosine along one side of the patch, for eqs. E19 and E44."""

import numpy as np

from helixcli.physics.arrays import Integers, Numbers


def cosine_transform(index: Integers | int, phase: Numbers) -> Numbers:
    """The mean of cos(index pi t) exp(-j phase (t - 1/2)) over 0 < t < 1, times j for an odd index.

    `phase` is the wavenumber times the side's length. The result is real where that is real.
    """
    turns = phase / (2 * np.pi)
    sign = np.array([1, -1, -1, 1])[index % 4]
    parity = 1 - 2 * (index % 2)
    value: Numbers = sign * (np.sinc(turns - index / 2) + parity * np.sinc(turns + index / 2)) / 2
    return value
