"""The patch as a cavity with magnetic walls: resonances (eqs. 3.12 to 3.17) and impedance (eq. 3.45).

The equations are the thesis's. Mode (m, n) has m half waves across the width and n along the length. A feed's
position, `across` and `along`, is in metres from the patch's corner.
"""

import math
from typing import NamedTuple

import numpy as np

from helixcli.physics.arrays import Complexes, Integers, Reals, blocks
from helixcli.physics.constants import MU0, Vacuum

HIGHEST_MODE = 50  # the impedance series runs over modes 0..50 each way
_INDICES = np.arange(HIGHEST_MODE + 1.0)
_NEUMANN = np.where(_INDICES == 0, 1.0, 2.0)
_M, _N = np.indices((_INDICES.size, _INDICES.size), float).reshape(2, -1)
_SQUARES = np.array([_N**2 * (_M == 0), _M**2 * (_N == 0), _M**2 * (_N > 0), _N**2 * (_M > 0)])
_POWERS = np.arange(9.0)
_FAR = 40.0  # the series is cut at 40 to the power -9


class Cavity(NamedTuple):
    """The dielectric under a patch, with its sizes in metres."""

    length: float
    width: float
    thickness: float
    permittivity: float
    vacuum: Vacuum

    def ideal_frequency(self, mode: tuple[int, int]) -> float:
        """Eq. 3.12: the resonance with no fringing, in Hz."""
        half_waves = math.hypot(mode[0] / self.width, mode[1] / self.length)
        return self.vacuum.speed / (2 * math.sqrt(self.permittivity)) * half_waves

    def fringed_frequencies(self, m: Integers | int, n: Integers | int) -> Reals:
        """Eqs. 3.13 and 3.14, with one extension at each edge (erratum 6), in Hz."""
        width, length, over_width, over_length, mixed = self._fringed()
        effective = over_width * (m == 0) + over_length * (m > 0) * (n == 0) + mixed * (m * n > 0)
        across, along = m / width, n / length
        frequencies: Reals = self.vacuum.speed / 2 * np.sqrt((across**2 + along**2) / effective)
        return frequencies

    def all_squares(self) -> Reals:
        """The fringed resonance squared, in Hz^2, of every mode of the impedance series, shape (m, n)."""
        width, length, over_width, over_length, mixed = self._fringed()
        across, along = ((self.vacuum.speed / 2 / side) ** 2 for side in (width, length))
        squares: Reals = np.dot(
            [along / over_width, across / over_length, across / mixed, along / mixed], _SQUARES
        )
        return squares.reshape(_INDICES.size, -1)

    def _fringed(self) -> tuple[float, float, float, float, float]:
        """The fringed width and length, and the effective permittivity for m = 0, n = 0 and neither."""
        over_width, length_extension = self._fringing(self.width)
        over_length, width_extension = self._fringing(self.length)
        sides = self.width + 2 * width_extension, self.length + 2 * length_extension
        return *sides, over_width, over_length, over_width * over_length / self.permittivity

    def resonance(self, mode: tuple[int, int]) -> float:
        """A mode's resonance with fringing, in Hz."""
        return float(self.fringed_frequencies(*mode))

    def _fringing(self, side: float) -> tuple[float, float]:
        """Eqs. 3.15 to 3.17: a strip's effective permittivity, and the extension of its open end."""
        er, ratio = self.permittivity, side / self.thickness
        effective = (er + 1) / 2 + (er - 1) / 2 / math.sqrt(1 + 10 / ratio)
        extension = (effective + 0.3) * (ratio + 0.264) / ((effective - 0.258) * (ratio + 0.8))
        return effective, 0.412 * self.thickness * extension

    @property
    def capacitance(self) -> float:
        """The parallel-plate capacitance, in farads."""
        permittivity = self.permittivity / (self.vacuum.impedance * self.vacuum.speed)
        return permittivity * self.length * self.width / self.thickness

    def stored_energy(self, mode: tuple[int, int]) -> float:
        """Eq. 3.50 with erratum 7, in joules for 1 V peak."""
        return self.capacitance * (1 + (mode[0] == 0)) * (1 + (mode[1] == 0)) / 8


class ImpedanceSeries:
    """Eq. 3.45: the input impedance, in ohms, of a feed strip of the given width."""

    def __init__(self, cavity: Cavity, quality_factor: float, strip_width: float) -> None:
        self._cavity = cavity
        self._loss = 1 / quality_factor
        self._squares = cavity.all_squares()
        phase = np.maximum(_INDICES * (math.pi * strip_width / (2 * cavity.width)), 1e-20)
        self._strip = (np.sin(phase) / phase) ** 2 * _NEUMANN / (2 * math.pi * cavity.capacitance)

    def against_frequency(self, frequencies: Reals, across: float, along: float) -> Complexes:
        """The impedance of one feed at each frequency, in Hz."""
        weights, squares = self._coupling(across, along).ravel(), self._squares.ravel()
        top = float(frequencies.max(initial=0.0)) ** 2 * abs(1 - 1j * self._loss)
        # Most modes lie far above the sweep, and their terms sum to a short power series.
        (near,) = (squares <= _FAR * top).nonzero()
        low, high = np.empty((2, 3, squares.size))  # powers 0, 1 and 2; the terms times powers 0, 3 and 6
        low[0], ratios = 1, np.divide(top, squares + 1e-200, low[1])
        ratios[near] = 0
        cube = np.square(ratios, low[2]) * ratios
        np.multiply(np.multiply(np.multiply(weights, ratios, high[0]), cube, high[1]), cube, high[2])
        far = (high @ low.T).ravel() * (1 - 1j * self._loss) ** _POWERS / top
        weights, squares = weights[near], squares[near, None]
        impedance = np.empty(frequencies.size, complex)
        for part in blocks(frequencies.size, 4 * near.size + far.size):  # small enough to stay in cache
            f = frequencies[part]
            x = f * f
            total = weights @ np.reciprocal(squares - x * (1 - 1j * self._loss))
            impedance[part] = 1j * f * (total + (x / top)[:, None] ** _POWERS @ far)
        return impedance

    def against_position(self, frequency: float, across: Reals, along: Reals) -> Complexes:
        """The impedance at one frequency of a feed at each position."""
        cavity, detuning, damping = self._cavity, self._squares - frequency**2, frequency**2 * self._loss
        scale = (frequency * self._strip)[:, None] * _NEUMANN / (detuning**2 + damping**2)
        response = np.concatenate([damping * scale, detuning * scale])  # resistances, then reactances
        impedance = np.empty(across.size, complex)
        for part in blocks(across.size, _INDICES.size):
            rows, columns = _squared_cosines(
                np.array([across[part] / cavity.width, along[part] / cavity.length])
            )
            terms = (response @ columns).reshape(2, *rows.shape) * rows
            impedance.real[part], impedance.imag[part] = terms.sum(axis=1)
        return impedance

    def amplitudes(self, frequency: float, across: float, along: float) -> Reals:
        """Each mode's peak voltage, in any unit, shape (m, n)."""
        coupling = np.sqrt(self._coupling(across, along) * np.outer(_NEUMANN, _NEUMANN))
        amplitudes: Reals = coupling / np.abs(self._squares - frequency**2 * (1 - 1j * self._loss))
        return amplitudes

    def _coupling(self, across: float, along: float) -> Reals:
        """The numerator of each mode's term in eq. 3.45, for one feed, shape (m, n)."""
        rows = np.cos(_INDICES * (math.pi * across / self._cavity.width)) ** 2 * self._strip
        columns = np.cos(_INDICES * (math.pi * along / self._cavity.length)) ** 2 * _NEUMANN
        coupling: Reals = rows[:, None] * columns
        return coupling


def _squared_cosines(fractions: Reals) -> Reals:
    """cos(m pi t)^2 for each m of the series, shape (rows of t, m, t). Products are quicker than cosines."""
    waves = np.empty((64, *fractions.shape), complex)
    waves[0], step = 1, np.exp(1j * math.pi * fractions)
    for known in (1, 2, 4, 8, 16, 32):
        np.multiply(waves[:known], step, waves[known : 2 * known])
        step *= step
    squares: Reals = np.square(waves[: _INDICES.size].real).swapaxes(0, 1)
    return squares


def skin_depth(frequency: float, conductivity: float) -> float:
    """The skin depth in metres, from Hz and S/m; zero for an infinite conductivity."""
    return 1 / math.sqrt(math.pi * frequency * MU0 * conductivity)
