"""The patch as a cavity with magnetic side walls (chapter 3 of the thesis)."""

import math
from typing import NamedTuple

import numpy as np

from helixcli.physics.arrays import Complexes, Integers, Reals, blocks, product
from helixcli.physics.constants import MU0, Vacuum

HIGHEST_MODE = 50  # the impedance series runs over modes 0..50 each way
_INDICES = np.arange(HIGHEST_MODE + 1)
_NEUMANN = np.where(_INDICES == 0, 1.0, 2.0)
_FAR = 40.0  # the series is cut at 40 to the power -9


class Cavity(NamedTuple):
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
        over_width, length_extension = self._fringing(self.width)
        over_length, width_extension = self._fringing(self.length)
        mixed = over_width * over_length / self.permittivity
        effective = np.array([over_width, over_length, mixed]).take((m > 0) * (1 + (n > 0)))
        across = m / (self.width + 2 * width_extension)
        along = n / (self.length + 2 * length_extension)
        frequencies: Reals = self.vacuum.speed / 2 * np.sqrt((across**2 + along**2) / effective)
        return frequencies

    def resonance(self, mode: tuple[int, int]) -> float:
        return float(self.fringed_frequencies(*mode))

    def _fringing(self, side: float) -> tuple[float, float]:
        """Eqs. 3.15 to 3.17: a strip's effective permittivity, and the extension of its open end."""
        er, ratio = self.permittivity, side / self.thickness
        effective = (er + 1) / 2 + (er - 1) / 2 / math.sqrt(1 + 10 / ratio)
        extension = (effective + 0.3) * (ratio + 0.264) / ((effective - 0.258) * (ratio + 0.8))
        return effective, 0.412 * self.thickness * extension

    @property
    def capacitance(self) -> float:
        """Of the plates, in farads."""
        permittivity = self.permittivity / (self.vacuum.impedance * self.vacuum.speed)
        return permittivity * self.length * self.width / self.thickness

    def stored_energy(self, mode: tuple[int, int]) -> float:
        """Eq. 3.50 with erratum 7, in joules for 1 V peak."""
        return self.capacitance * (1 + (mode[0] == 0)) * (1 + (mode[1] == 0)) / 8


class Series:
    """Eq. 3.45: the input impedance, in ohms, of a feed strip of the given width."""

    def __init__(self, cavity: Cavity, quality_factor: float, strip_width: float) -> None:
        self._cavity = cavity
        self._loss = 1 / quality_factor
        self._squares = cavity.fringed_frequencies(_INDICES[:, None], _INDICES) ** 2
        phase = np.maximum(_INDICES * (math.pi * strip_width / (2 * cavity.width)), 1e-20)
        self._strip = (np.sin(phase) / phase) ** 2 * _NEUMANN / (2 * math.pi * cavity.capacitance)

    def against_frequency(self, frequencies: Reals, across: float, along: float) -> Complexes:
        weights, squares = self._coupling(across, along).ravel(), self._squares.ravel()
        top = float(frequencies.max(initial=0.0)) ** 2 * abs(1 - 1j * self._loss)
        # Most modes lie far above the sweep, and their terms sum to a short power series.
        near = np.flatnonzero(squares <= _FAR * top)
        low, high = np.ones((2, 3, squares.size))  # powers 0, 1 and 2; the terms times powers 0, 3 and 6
        low[1] = top / np.maximum(squares, _FAR * top)
        low[1, near] = 0
        low[2], high[0] = low[1] ** 2, weights * low[1]
        cube = low[1] * low[2]
        high[1] = high[0] * cube
        high[2] = high[1] * cube
        powers, weights, squares = (high @ low.T).ravel() / top, weights[near], squares[near]
        impedance = np.empty(frequencies.size, complex)
        for part in blocks(frequencies.size, 4 * near.size + powers.size):  # small enough to stay in cache
            f = frequencies[part]
            x = f**2 * (1 - 1j * self._loss)
            total = weights @ (1 / (squares[:, None] - x)) + powers @ _powers(x / top, powers.size)
            impedance[part] = 1j * f * total
        return impedance

    def against_position(self, frequency: float, across: Reals, along: Reals) -> Complexes:
        response = 1j * frequency / (self._squares - frequency**2 * (1 - 1j * self._loss))
        impedance = np.empty(across.size, complex)
        for part in blocks(across.size, _INDICES.size):
            rows, columns = self._weights(across[part], along[part])
            impedance[part] = np.einsum("np,np->p", product(rows.T, response).T, columns)
        return impedance

    def amplitudes(self, frequency: float, across: float, along: float) -> Reals:
        """Each mode's peak voltage, in any unit, shape (m, n)."""
        coupling = np.sqrt(self._coupling(across, along) * np.outer(_NEUMANN, _NEUMANN))
        amplitudes: Reals = coupling / np.abs(self._squares - frequency**2 * (1 - 1j * self._loss))
        return amplitudes

    def _coupling(self, across: float, along: float) -> Reals:
        """Of one feed to each mode, shape (m, n)."""
        rows, columns = self._weights(np.array([across]), np.array([along]))
        return rows * columns.T

    def _weights(self, across: Reals, along: Reals) -> tuple[Reals, Reals]:
        """The feed's coupling to each m and each n, shape (modes, positions)."""
        cavity = self._cavity
        turns = np.exp(1j * math.pi * np.array([across / cavity.width, along / cavity.length]))
        squares = _powers(turns, _INDICES.size).real ** 2
        return squares[:, 0] * self._strip[:, None], squares[:, 1] * _NEUMANN[:, None]


def _powers(x: Complexes, count: int) -> Complexes:
    """From the zeroth, on a new first axis."""
    factors = np.empty((count, *x.shape), complex)
    factors[0], factors[1:] = 1, x
    return factors.cumprod(axis=0)


def skin_depth(frequency: float, conductivity: float) -> float:
    """In metres; zero for an infinite conductivity."""
    return 1 / math.sqrt(math.pi * frequency * MU0 * conductivity)
