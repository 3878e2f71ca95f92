"""The small system of one mesh over a span: its ports' impedances, its currents and its resonances."""

from functools import cached_property

import numpy as np

from helixcli.models.base import Progress
from helixcli.models.fullwave.body import Body
from helixcli.models.fullwave.drawn.choice import Resonance
from helixcli.models.fullwave.drawn.discretisation import TriangleDiscretisation
from helixcli.models.fullwave.solver import INTERPOLATION_TOLERANCE, VISIBLE_PEAK, VISIBLE_Q
from helixcli.physics.arrays import Complexes, Integers, Numbers, Reals, blocks
from helixcli.physics.constants import ETA0, hertz
from helixcli.physics.moment.body_coupling import BodyCoupling
from helixcli.physics.moment.interpolant import eliminate
from helixcli.physics.moment.reduced import ProjectedBodyCoupling, ReducedModel, System
from helixcli.physics.triangles import projection
from helixcli.physics.triangles.mesh import Mesh
from helixcli.units import show_frequency

FILLS = 7, 13, 25


class Solution:
    """The small system of one mesh. Its functions are the unknown ones, and then one for each port."""

    error = 0.0  # of a resonance, relative

    def __init__(self, parts: TriangleDiscretisation, mesh: Mesh, scale: float, progress: Progress) -> None:
        self.span, self._case, ports = parts.span, parts.case, parts.drawing.own_ports
        label = f"solving {len(mesh.triangles)} triangles at {show_frequency(hertz(self.span.low), 4)} and up"
        progress(label, 0, 8)
        self.operator, self.ports = parts.operator(mesh, scale, parts.drawing.ring), len(ports)
        self.body: ProjectedBodyCoupling | None = None
        self.coupling: BodyCoupling | None = None
        circuits = {port: parts.line_circuit(port, scale) for port in parts.stubs}
        self.scale, self.cell = scale, scale * parts.cell
        self.cramped, self._on_line = parts.cramped, ports[self._case.port - 1].heading is not None
        for fills in FILLS:
            found = projection.project(
                self.operator, self.ports, fills, lambda done, _: progress(label, 2 + done, 8)
            )
            self.series, self.vectors, self.residual = found.series, found.vectors, found.residual
            self._circuits = np.zeros_like(self.series)  # the part of the series that the lines' ports add
            for number, port in enumerate(ports):
                if port.kind == "line":
                    self._move_port(number, np.array([circuits[port](k0) for k0 in self.span.nodes(fills)]))
            self.ripple = self._ripple()
            if self.ripple < INTERPOLATION_TOLERANCE / 5:
                break

    @property
    def unknowns(self) -> int:
        return int(self.series.shape[-1]) - self.ports

    def holds(self, pole: complex) -> bool:
        """Whether the span holds a resonance's curve, or as much of a broad one as any span could."""
        room = min(4 * pole.imag, 0.08 * pole.real)
        return bool(self.span.low < pole.real - room and pole.real + room < self.span.high)

    def _move_port(self, number: int, abcd: Complexes) -> None:
        """Eq. E25: make a port's post an unknown, and drive it through the inverse of its line's circuit."""
        size, post, k0 = self.series.shape[-1], self.unknowns + number, self.span.nodes(len(abcd))
        (a, _), (c, d) = abcd.transpose(1, 2, 0)
        circuit, ends = np.zeros((len(abcd), size + 1, size + 1), complex), np.array([post, size])
        one = np.ones_like(a)
        circuit[:, ends[:, None], ends] = self.span.fit(
            np.moveaxis(np.array([[-a, one], [one, -d]]) * k0 / c, -1, 0).copy()
        )
        driven = np.arange(self.unknowns, size)
        order = np.concatenate([np.arange(self.unknowns), [post], np.where(driven == post, size, driven)])
        self.series, self._circuits = (
            (np.pad(part, ((0, 0), (0, 1), (0, 1))) + circuit)[:, order[:, None], order]
            for part in (self.series, self._circuits)
        )
        self.vectors = np.pad(self.vectors, ((0, 0), (0, 1)))[:, order]

    def stub_watts(self, k0: float, coefficients: Complexes) -> float:
        """What the lines' stubs absorb. It lies before the ports, so their circuits give it back."""
        circuits = self.span.evaluate(self._circuits, np.array([k0]))[0]
        return -ETA0 / (2 * k0) * float(np.vdot(coefficients, circuits @ coefficients).real)

    def attach(self, body: Body) -> None:
        """Make the tube finite (eq. E43). Each function's three directions are coupled apart, then added."""
        operator, k0, size = self.operator, self.span.nodes(len(self.series)), self.series.shape[-1]
        lossless = self.vectors.conj().T @ operator.at(k0, lossless=True).times(self.vectors)
        self.series = self.series - self.span.fit((lossless + lossless.conj().swapaxes(1, 2)) / 2)
        currents = operator.grid.currents(self.vectors)

        def spectra(ks: Reals, kz: Reals) -> Numbers:
            return np.moveaxis(
                operator.grid.transform(currents, ks, kz).reshape(3 * size, ks.size, -1), 0, -1
            )

        cylinder, directions = operator.cylinder.simplified(), np.repeat(np.arange(3), size)
        self.coupling = body.coupling(self.span, operator.layout, lambda k0: cylinder, directions, spectra)
        self.body = ProjectedBodyCoupling(self.coupling, np.tile(np.eye(size, dtype=complex), (3, 1)))

    def _eliminated(self, k0: Reals, terms: int | None = None) -> tuple[Complexes, Complexes]:
        matrices = self.span.evaluate(self.series[:terms], k0)
        ports, currents = eliminate(matrices + self.body.at(k0) if self.body else matrices, self.unknowns)
        return ports * (ETA0 / k0)[:, None, None], currents

    def impedances(self, k0: Reals) -> Complexes:
        """The ports' impedance matrix in ohms, shape (k0, ports, ports)."""
        return np.concatenate(
            [self._eliminated(k0[part])[0] for part in blocks(k0.size, self.series[0].size // 10)]
        )

    def coefficients(self, k0: float, amperes: Complexes) -> Complexes:
        """Those of all the small system's functions, for these currents in the ports."""
        return np.append(self._eliminated(np.array([k0]))[1][0] @ amperes, amperes)

    def _ripple(self) -> float:
        """The largest change in a scattering parameter when the last polynomial is left out, doubled."""
        k0, load = np.linspace(*self.span, 41), self._case.reference() * np.eye(self.ports)
        full, rough = (np.linalg.inv(self._eliminated(k0, terms)[0] + load) @ load for terms in (None, -1))
        return 4 * float(np.abs(full - rough).max())

    def one_port(self, shorted: bool, with_body: bool = False) -> ReducedModel:
        """The system as the case's port sees it, with the others ended in the reference impedance.

        Its drive gives that port's impedance, or if `shorted` minus its admittance times the reference
        squared.
        """
        size, own = self.series.shape[-1], self.unknowns + self._case.port - 1
        reference, fills = self._case.reference() / ETA0, len(self.series)
        order: Integers = np.append(np.delete(np.arange(size), own), [own, *[size] * shorted]).astype(np.intp)
        circuit = np.diag((order >= self.unknowns) & (order < size) & (order != own)) * reference + 0j
        if shorted:  # the port's current is then unknown, and a voltage drives it
            circuit[-1, -2] = circuit[-2, -1] = reference
        series = np.pad(self.series, ((0, 0), (0, 1), (0, 1)))[:, order[:, None], order]
        series += self.span.fit(self.span.nodes(fills)[:, None, None] * circuit)
        vectors = np.tile(np.eye(size, size + 1, dtype=complex)[:, order], (3, 1))
        body = ProjectedBodyCoupling(self.coupling, vectors) if self.coupling and with_body else None
        return ReducedModel(self.span, [System(series, order.size - 1, vectors, body)])

    @cached_property
    def resonances(self) -> list[Resonance]:
        """Those that the case's port sees on the endless tube, so ask before a body is attached.

        A line can turn a patch's resonance into a series one, so a line's port is also shorted.
        """
        found = (
            Resonance.of(pole, shorted, self._case.reference())
            for shorted in (False, True)[: 1 + self._on_line]
            for pole in self.one_port(shorted).poles()
        )
        return [one for one in found if one.pole.quality_factor > VISIBLE_Q and one.peak > VISIBLE_PEAK]
