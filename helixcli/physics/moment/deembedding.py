"""Calibrate a feed line's port (eq. E24), and remove it and the line's stub from the matrix (eq. E25).

A vertical current feeds the stub at its far end, and the impedance is wanted at the patch. The port's own
inductance and capacitance come from the same matrix: from the stub's far half alone, with a twin port at its
other end. The whole stub would not do, because at a quarter wave the two cannot be told apart.
"""

import cmath
from collections.abc import Callable

import numpy as np

from helixcli.physics.arrays import Complexes, Integers
from helixcli.physics.moment.interpolant import eliminate
from helixcli.physics.moment.strip import LineMode


def port_and_stub(ports: Complexes, wave: LineMode, half: float, length: float) -> Complexes:
    """The ABCD matrix of a port's own reactances (eq. E24), followed by `length` metres of its line.

    `ports` is the impedance matrix of two such ports, with twice `half` metres of that line between them.
    """
    own, mutual = (ports[0, 0] + ports[1, 1]) / 2, ports[0, 1]
    # Under even and odd excitation, each side is a port's series and shunt parts, ended by an open or a
    # shorted line.
    tangent = cmath.tanh(1j * wave.wavenumber * half)
    open_, short = tangent / wave.impedance, 1 / (tangent * wave.impedance)
    root = cmath.sqrt((short - open_) ** 2 / 4 + (short - open_) / (2 * mutual))
    shunt = min((sign * root - (open_ + short) / 2 for sign in (1, -1)), key=abs)
    series = 1j * (own + mutual - 1 / (shunt + open_)).imag
    abcd: Complexes = (
        np.array([[1, series], [0, 1]]) @ np.array([[1, 0], [1j * shunt.imag, 1]]) @ wave.abcd(length)
    )
    return abcd


def deembedding(
    far_half: Integers, length: float, line: Callable[[float], LineMode]
) -> Callable[[float, Complexes], None]:
    """A function of (k0, moment matrix) that applies eq. E25 to the matrix in place.

    `far_half` indexes the functions on the stub's far half, `length` is the whole stub's in metres, and
    `line` gives its wave at each k0. The matrix's last four functions must be the port, the mode, the feed at
    the patch, and the port's twin.
    """
    port, feed, alone = -4, -2, np.append(far_half, [-4, -1])

    def add(k0: float, matrix: Complexes) -> None:
        ports = eliminate(matrix[np.ix_(alone, alone)], far_half.size)[0]
        abcd = port_and_stub(ports, line(k0), length / 4, length)
        matrix[port, port] -= abcd[0, 0] / abcd[1, 0]
        matrix[port, feed] = matrix[feed, port] = 1 / abcd[1, 0]
        matrix[feed, feed] = -abcd[1, 1] / abcd[1, 0]

    return add
