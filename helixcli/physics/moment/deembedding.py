"""De-embedding."""

import cmath
from collections.abc import Callable

import numpy as np

from helixcli.physics.arrays import Complexes, Integers
from helixcli.physics.moment.interpolant import eliminate
from helixcli.physics.moment.strip import Wave


def deembedding(
    far_half: Integers, length: float, line: Callable[[float], Wave]
) -> Callable[[float, Complexes], None]:
    """The last four functions are the port, the mode, the feed at the patch, and the port's twin."""
    port, feed, alone = -4, -2, np.append(far_half, [-4, -1])

    def add(k0: float, matrix: Complexes) -> None:
        wave = line(k0)
        ports = eliminate(matrix[np.ix_(alone, alone)], far_half.size)[0]
        own, mutual = (ports[0, 0] + ports[1, 1]) / 2, ports[0, 1]
        # Driven alike and oppositely, each side is a port's series and shunt parts, and an open or a short
        # line.
        tangent = cmath.tanh(0.25j * wave.wavenumber * length)
        open_, short = tangent / wave.impedance, 1 / (tangent * wave.impedance)
        root = cmath.sqrt((short - open_) ** 2 / 4 + (short - open_) / (2 * mutual))
        shunt = min((sign * root - (open_ + short) / 2 for sign in (1, -1)), key=abs)
        series = 1j * (own + mutual - 1 / (shunt + open_)).imag
        abcd = np.array([[1, series], [0, 1]]) @ np.array([[1, 0], [1j * shunt.imag, 1]]) @ wave.chain(length)
        matrix[port, port] -= abcd[0, 0] / abcd[1, 0]
        matrix[port, feed] = matrix[feed, port] = 1 / abcd[1, 0]
        matrix[feed, feed] = -abcd[1, 1] / abcd[1, 0]

    return add
