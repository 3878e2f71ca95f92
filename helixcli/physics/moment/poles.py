"""The resonances of a small matrix that is a function of k0: where its unknowns' block is singular."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from helixcli.physics.arrays import Complexes, Numbers, blocks

RETRIED = 0.75  # of the reach; a start further out that leads nowhere new is not tried again
STRADDLE = 5e-4  # relative; the widest pair of steps that still fixes a pole


class Pole(NamedTuple):
    """A natural resonance. Near it, each drive's impedance is residue / (k0 - wavenumber)."""

    wavenumber: complex
    residues: Complexes

    @property
    def quality_factor(self) -> float:
        return self.wavenumber.real / (2 * self.wavenumber.imag)


class Pencil(NamedTuple):
    """`at` gives k0 times the matrix, and the slope of that, at each complex k0. The drives come last."""

    at: Callable[[Numbers], tuple[Complexes, Complexes]]
    unknowns: int

    def linearised(self, k0: complex) -> tuple[Numbers, Numbers]:
        """The steps in k0 that would make it singular if it were linear, least first, and a row of currents
        for each.
        """
        (matrix, slope), n = self.at(np.array([k0])), self.unknowns
        steps, vectors = np.linalg.eig(np.linalg.solve(-slope[0, :n, :n], matrix[0, :n, :n]))
        order = np.argsort(np.abs(steps))
        return steps[order], vectors.T[order]

    def within(self, centre: float, reach: float) -> list[Pole]:
        """The poles to which those of the linear matrix within `reach` of the centre lead."""
        steps, vectors = self.linearised(centre)
        starts = centre + steps[np.abs(steps) < reach]
        found: list[Pole] = []

        def keep(pole: Pole | None) -> bool:
            if pole is None or any(abs(pole.wavenumber / other.wavenumber - 1) < 1e-8 for other in found):
                return False
            found.append(pole)
            return True

        for part in blocks(starts.size, self.unknowns**2):
            for start, pole in zip(
                starts[part], self._inverse_iteration(starts[part], vectors[part]), strict=True
            ):
                if not keep(pole) and abs(start - centre) < RETRIED * reach:
                    steps, nearer = self.linearised(start)
                    keep(self._inverse_iteration(start + steps[:1], nearer[:1])[0])
        return found

    def nearest(self, k0: complex) -> Pole | None:
        """By a whole spectrum at each step, which needs no exact slope."""
        last = 0j
        for _ in range(30):
            steps, vectors = self.linearised(k0)
            # Where the slope jumps, the steps can straddle the jump for ever. The pole is between them.
            straddling = abs(steps[0] + last) < 0.01 * abs(last) < 0.01 * STRADDLE * abs(k0)
            k0, last = k0 + steps[0] / (1 + straddling), steps[0]
            if straddling or abs(last) < 1e-7 * abs(k0):
                matrix, slope = self.at(np.array([k0]))
                return _pole(k0, matrix[0], slope[0], vectors[0])
        return None

    def _inverse_iteration(self, k0: Numbers, vectors: Numbers) -> list[Pole | None]:
        """From each rough k0 and current by inverse iteration, which is far cheaper than a spectrum."""
        poles: list[Pole | None] = [None] * k0.size
        left, n = np.arange(k0.size), self.unknowns
        for _ in range(12):
            matrix, slope = self.at(k0)
            images = np.linalg.solve(_regularised(matrix, n), slope[:, :n, :n] @ vectors[..., None])[..., 0]
            steps = 1 / (vectors.conj() * images).sum(axis=1)
            k0, vectors = k0 - steps, images / np.linalg.norm(images, axis=1, keepdims=True)
            done = np.abs(steps) < 1e-9 * np.abs(k0)
            for index in np.flatnonzero(done):
                poles[left[index]] = _pole(k0[index], matrix[index], slope[index], vectors[index])
            left, k0, vectors = left[~done], k0[~done], vectors[~done]
            if not left.size:
                break
        return poles


def _regularised(matrix: Complexes, n: int) -> Complexes:
    """The unknowns' block, kept from being exactly singular."""
    block: Complexes = matrix[..., :n, :n] * (1 + 1e-15 * np.eye(n))
    return block


def _pole(k0: complex, matrix: Complexes, slope: Complexes, current: Numbers) -> Pole:
    n = current.size
    pushed = slope[:n, :n] @ current
    test = np.linalg.solve(_regularised(matrix, n).T, pushed.conj())  # the null vector on the other side
    return Pole(complex(k0), -(matrix[n:, :n] @ current) * (test @ matrix[:n, n:]) / (test @ pushed * k0))
