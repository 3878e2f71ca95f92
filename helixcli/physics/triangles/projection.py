"""Projects a mesh's matrix onto the few currents that its ports set up over a span (eq. E30).

The currents are found together. Each pass solves the small system at several frequencies, and adds the
corrections that one factorisation of the short-range reactance makes from their residuals.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from helixcli.physics.arrays import Complexes, Numbers, Reals, product
from helixcli.physics.constants import ETA0
from helixcli.physics.triangles.operator import Operator

LOAD = 50 / ETA0  # that ends each port while the currents are sought; any other needs the same ones
TOLERANCE = 3e-6  # on a scattering parameter, as the residuals estimate it
TRIED = 15  # frequencies
AT_ONCE = 14  # the most currents that one pass adds for each port
MOST_PASSES = 60


class Projection(NamedTuple):
    """A small system: its unknowns first, and then one function for each port, which carries 1 A."""

    series: Complexes  # Chebyshev coefficients in k0, shape (fills, functions, functions)
    vectors: Numbers  # each function on the mesh, shape (mesh's functions, functions)
    ports: int
    residual: float  # as TOLERANCE; it is larger only if the search gave up


def project(
    operator: Operator,
    ports: int,
    fills: int,
    progress: Callable[[int, int], None],
    source: Reals | None = None,
) -> Projection:
    """The last `ports` functions are driven. Any other posts are shorts. `progress` takes steps done and in
    all.

    If a `source` gives a voltage for each function, the currents are those that it sets up instead.
    """
    span, size = operator.span, operator.functions.count
    matrices, n = operator.at(span.nodes(fills)), size - ports
    rough = operator.reactance()
    scale = 1 / np.sqrt(np.abs(rough.diagonal()))[:, None]
    free = sparse.diags(scale[:, 0] * (np.arange(size) < n))
    rough = (free @ rough @ free + sparse.diags(1.0 * (np.arange(size) >= n))).tocsc()
    factors = splu(rough, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=1e-3, options={"SymmetricMode": True})
    real = rough.dtype == float and operator.layout.ring.symmetric

    k0 = span.nodes(TRIED)
    polynomials = span.polynomials(k0, fills)
    vectors = np.eye(size, ports, -n, float if real else complex)
    images, orthonormal = span.fit(matrices.times(vectors)), vectors[:, :0]
    series, voltages = product(vectors.conj().T, images), vectors
    if source is not None:  # of such a size that it drives about as much current as a port does
        voltages = (source / scale[:, 0] / np.sqrt(size * LOAD * span.low))[:, None]
    for _ in range(MOST_PASSES):
        small = span.evaluate(series, k0)
        small[:, :ports, :ports] += LOAD * k0[:, None, None] * np.eye(ports)
        solved = np.linalg.solve(small, k0[:, None, None] * (vectors.conj().T @ voltages))
        mixed = np.einsum("km,kvp->mvkp", polynomials, solved).reshape(fills, len(series[0]), -1)
        residuals = ((images @ mixed).sum(axis=0) - np.kron(k0, voltages)) * scale
        residuals[n:] = 0
        if rough.dtype == float:
            steps = np.ascontiguousarray(factors.solve(residuals.view(float)))
            steps = steps.view(complex)
        else:
            steps = factors.solve(residuals)
        error = float(np.abs(residuals * steps).sum(axis=0).max() * 2 * LOAD / span.low)
        progress(int(np.clip(-np.log10(error + 1e-300), 0, 5)), 6)
        if error < TOLERANCE:
            break
        new = steps.view(float) if real else steps
        for _ in range(2):
            new = new - orthonormal @ (orthonormal.conj().T @ new)
        left, values, _ = np.linalg.svd(new, full_matrices=False)
        new = left[:, : min(AT_ONCE * ports, np.count_nonzero(values > 3e-3 * values[0]))]
        new[n:] = 0
        orthonormal, new = np.hstack([orthonormal, new]), new * scale
        vectors, added = np.hstack([vectors, new]), span.fit(matrices.times(new))
        series = np.concatenate([series, product(new.conj().T, images)], axis=1)
        series = np.concatenate([series, product(vectors.conj().T, added)], axis=2)
        images = np.concatenate([images, added], axis=2)
    order = np.roll(np.arange(len(series[0])), -ports)
    return Projection(series[:, order[:, None], order], vectors[:, order], ports, error)
