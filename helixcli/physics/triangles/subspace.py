"""The currents onto which a mesh's matrix is projected (V of eq. E30), as they are gathered pass by pass."""

import numpy as np

from helixcli import cores
from helixcli.physics.arrays import Complexes, Numbers, Reals, product
from helixcli.physics.triangles.operator import BATCH, Images, Operator


class Subspace:
    """Some currents on a mesh, and what its matrix makes of each at every frequency of the span.

    `vectors` has the currents' coefficients in its columns, beginning with those that came `first`. `series`
    is the small matrix between them, as Chebyshev coefficients in k0 from so many `fills`.
    """

    def __init__(self, operator: Operator, fills: int, first: Numbers) -> None:
        self._operator, self._span = operator, operator.span
        weights, tables = operator.at(self._span.nodes(fills))
        self._weights, self._tables = self._span.fit(weights), self._span.fit(tables)
        self.vectors = first[:, :0]
        self.series: Complexes = np.empty((fills, 0, 0), complex)
        self._batches: list[Images] = []
        for start in range(0, first.shape[1], BATCH):
            self.add(first[:, start : start + BATCH])

    def add(self, new: Numbers) -> None:
        """Add some currents, with their rows and columns of the small matrix."""
        old, images = self.vectors.shape[1], self._operator.images(self._tables, new)
        self.vectors = np.hstack([self.vectors, new])
        fields = np.hstack([*(batch.fields for batch in self._batches), images.fields])
        self.series = np.pad(self.series, ((0, 0), (0, new.shape[1]), (0, new.shape[1])))
        self.series[:, :, old:] = images.tested(self._weights, self.vectors, fields)
        if new.dtype == float:  # between real currents the matrix is symmetric
            self.series[:, old:, :old] = self.series[:, :old, old:].swapaxes(1, 2)
        elif old:
            rows = [batch.tested(self._weights, new, images.fields) for batch in self._batches]
            self.series[:, old:, :old] = np.concatenate(rows, axis=2)
        if new.dtype == float:  # the potentials now serve only the residuals, which need few digits
            images = images._replace(potentials=images.potentials.astype(np.complex64))
        self._batches.append(images)

    def reactions(self, k0: Reals, amplitudes: Complexes) -> Complexes:
        """The whole matrix times sums of the currents, each at its own k0: shape (mesh's functions, k0).

        `amplitudes` has shape (currents, k0).
        """
        polynomials = self._span.polynomials(k0, len(self.series)).T
        weights, ends = (
            self._weights.T @ polynomials,
            np.cumsum([batch.fields.shape[1] for batch in self._batches]),
        )
        by_batch = list(zip(self._batches, np.split(amplitudes, ends[:-1]), strict=True))

        def local() -> Numbers:
            total = np.zeros((len(self.vectors), k0.size), complex)
            for (_, images, _), own in by_batch:
                total += product(images.reshape(len(images), -1), np.concatenate(weights[:, None] * own))
            return total

        def distant() -> Numbers:
            total = np.zeros((len(self._batches[0].fields), k0.size), complex)
            for (_, _, images), own in by_batch:
                mixed = np.concatenate(polynomials[:, None] * own).astype(images.dtype)
                total += images.reshape(len(images), -1) @ mixed
            return self._operator.coarse_grid.tested(total)

        whole: Complexes = np.add(*cores.shared(lambda part: part(), (local, distant)))
        return whole
