"""Moves a line's port from the post at the end of its stub to its reference plane (eqs. E24 and E25)."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from helixcli.lines import waves
from helixcli.physics.arrays import Complexes, Reals
from helixcli.physics.constants import ETA0
from helixcli.physics.helix import Ring
from helixcli.physics.moment.deembedding import port_and_stub
from helixcli.physics.moment.interpolant import FILLS, Span, eliminate
from helixcli.physics.moment.strip import LineMode
from helixcli.physics.triangles.projection import Ports, Projection, project
from helixcli.solver.bases.meshes import Mesher

Circuit = Callable[[float], Complexes]  # an ABCD matrix at any k0


class Deembedded(NamedTuple):
    """A projected matrix whose ports are all at their reference planes."""

    series: Complexes
    vectors: Complexes  # each of its functions on the mesh; a line's port has no current there
    circuits: Complexes  # the part of the series that the lines' circuits add


def circuits(mesher: Mesher, scale: float) -> dict[int, Circuit]:
    """The ABCD matrix from each line's post to its port's plane (eq. E24), by the port's index.

    Each comes from the same post on the shortest stub, solved back to back with its twin. Lines of one width
    and heading share that solve.
    """
    span = mesher.span
    found: dict[int, Circuit] = {}
    twins: dict[tuple[float, float | None], Complexes] = {}

    def at(series: Complexes, line: Complexes, length: float, k0: float) -> Complexes:
        matrix, (wavenumber, ohms) = (span.evaluate(part, np.array([k0]))[0] for part in (series, line))
        wave, half = LineMode(complex(wavenumber), complex(ohms) / ETA0), mesher.shortest - mesher.post / 2
        return port_and_stub(eliminate(matrix / k0, len(matrix) - 2)[0], wave, half, length)

    for port, stub in mesher.stubs.items():
        if (kind := (round(port.width, 9), port.heading)) not in twins:
            mesh = mesher.twin_stubs(port, scale)
            operator = mesher.operator(mesh, mesher.planned(mesh, scale, Ring(), drives=2))
            twins[kind] = project(operator, Ports.all_driven(2), FILLS).series
        line = waves.wave_series(mesher.section, span, port.width, port.heading or 0)
        found[mesher.drawing.ports.index(port)] = partial(at, twins[kind], line, stub - mesher.post / 2)
    return found


def loads_on_posts(ports: int, circuits: Mapping[int, Circuit], reference: float, k0: Reals) -> Complexes:
    """The impedance that each port's post sees when the port ends in the `reference`, shape (k0, ports).

    Both are over the impedance of free space. `circuits` holds those of the lines, by their ports' indices.
    """
    loads = np.full((k0.size, ports), reference, complex)
    for index, chain in circuits.items():
        (a, _), (c, d) = np.array([chain(own) for own in k0]).transpose(1, 2, 0)
        loads[:, index] = -a / c - 1 / (c * (c * reference - d))
    return loads


def at_reference_planes(span: Span, found: Projection, circuits: Mapping[int, Circuit]) -> Deembedded:
    """Eq. E25: make each line's post an unknown, and drive it through the inverse of its line's circuit.

    `circuits` holds those of the lines, by their ports' indices.
    """
    series, vectors, added = found.series, found.vectors, np.zeros_like(found.series)
    k0 = span.nodes(len(series))
    for index, chain in circuits.items():
        size = series.shape[-1]
        unknowns = size - found.ports
        (a, _), (c, d) = np.array([chain(own) for own in k0]).transpose(1, 2, 0)
        one, post = np.ones_like(a), unknowns + index
        terms, ends = np.zeros((k0.size, size + 1, size + 1), complex), np.array([post, size])
        terms[:, ends[:, None], ends] = span.fit(
            np.moveaxis(np.array([[-a, one], [one, -d]]) * k0 / c, -1, 0).copy()
        )
        driven = np.arange(unknowns, size)
        order = np.concatenate([np.arange(unknowns), [post], np.where(driven == post, size, driven)])
        series, added = (
            (np.pad(part, ((0, 0), (0, 1), (0, 1))) + terms)[:, order[:, None], order]
            for part in (series, added)
        )
        vectors = np.pad(vectors, ((0, 0), (0, 1)))[:, order]
    return Deembedded(series, vectors, added)
