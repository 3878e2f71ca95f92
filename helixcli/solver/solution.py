"""What every basis gives for one drawing over one span of k0. A solution never changes once it is made.

Its reduced matrix (eq. E30) has the unknown functions first, and then the "drives": one for each port, and
before those perhaps a vertical current in the shape of the patch's cavity mode.
"""

from dataclasses import dataclass, field, replace
from typing import NamedTuple, Protocol

import numpy as np

from helixcli.drawing import Drawing
from helixcli.physics.arrays import Complexes, Integers, Reals
from helixcli.physics.constants import ETA0
from helixcli.physics.cylinder.plane import PlanarSource
from helixcli.physics.cylinder.radiation import Source
from helixcli.physics.moment.ground_coupling import GroundCoupling, GroundCurrents
from helixcli.physics.moment.interpolant import Span
from helixcli.physics.moment.poles import Pole
from helixcli.physics.moment.reduced import ProjectedBodyCoupling, ReducedModel, System
from helixcli.solver.findings import Caveat
from helixcli.solver.sources import Currents, Sources, Spectrum

# What radiates: a source on a tube or on a plane, or a body's currents with the watts that cross its
# aperture.
Radiation = Source | PlanarSource | tuple[GroundCurrents, float]

MODE_DRIVE, PORT_DRIVE = 0, -1  # in a one-port's matrix and in its poles' residues


class Resonance(NamedTuple):
    """A natural resonance of the copper, with the driven port open or `shorted`."""

    pole: Pole
    shorted: bool
    peak: float  # its part of the impedance, or else of the admittance, over the reference's

    @classmethod
    def of(cls, pole: Pole, shorted: bool, reference: float) -> "Resonance":
        return cls(pole, shorted, abs(pole.residues[PORT_DRIVE]) / pole.wavenumber.imag * ETA0 / reference)


class Calibration:
    """What lies between the ports' drives and their terminals. By default a drive is 1 A at its terminal."""

    def in_ohms(self, k0: Reals, matrices: Complexes) -> Complexes:
        """The ports' impedance matrices at each k0, from those of their drives over that of free space."""
        return ETA0 * matrices + self.pin_resistance(k0)[:, None, None]

    def drive_per_ampere(self, k0: float) -> float:
        """The amplitude of a port's drive for 1 A at its terminal."""
        return 1.0

    def pin_resistance(self, k0: Reals) -> Reals:
        """The ohms of a lone probe's own surface, where the matrix leaves that out."""
        return np.zeros(k0.size)


class MovingProbe(Protocol):
    """The ability to feed the copper by a probe anywhere, with no new fill of the matrix.

    Positions are in metres from the patch's corner. `body` is the solution's finite ground, if it has one.
    """

    def impedances(self, k0: float, across: Reals, along: Reals, body: GroundCoupling | None) -> Complexes:
        """The input impedance in ohms for a probe at each position."""

    def radiation(self, k0: float, across: float, along: float, body: GroundCoupling | None) -> Radiation:
        """What radiates for a probe at one position, on an arbitrary scale."""

    def tables(self, on_body: bool) -> tuple[int, list[Complexes]]:
        """The level of refinement and the whole matrix's series, which `Basis.restored` takes."""


class OnBody(NamedTuple):
    """The finite ground under a solution, and the weights of its coupled functions in the reduced ones."""

    coupling: GroundCoupling
    weights: Complexes


@dataclass(frozen=True, eq=False)
class Solution:
    """The reduced matrix of one drawing over a span, with its ports and its functions' fields."""

    drawing: Drawing
    matrix: ReducedModel
    sources: Sources
    calibration: Calibration = field(default_factory=Calibration)
    drives_mode: bool = False  # whether it has the drive MODE_DRIVE
    moving_probe: MovingProbe | None = None
    caveats: tuple[Caveat, ...] = ()
    ripple: float = 0.0  # the error of the polynomials in k0, relative
    residual: float = 0.0  # what an iterative solve leaves unsure in a scattering parameter
    # Refinement adds the next two. The resonances stay those of the endless ground when a body is added.
    resonances: tuple[Resonance, ...] = ()
    error: float = 0.0  # of a resonance's frequency, relative
    body: OnBody | None = None

    @property
    def span(self) -> Span:
        return self.matrix.span

    @property
    def coupling(self) -> GroundCoupling | None:
        return self.body.coupling if self.body else None

    def on_body(self, coupling: GroundCoupling, spectrum: Spectrum) -> "Solution":
        """A new solution, in which a finite ground takes the place of the endless one (eq. E43)."""
        (system,) = self.matrix.systems
        finite = system._replace(
            series=system.series - spectrum.radiated, body=ProjectedBodyCoupling(coupling, spectrum.weights)
        )
        return replace(
            self, matrix=ReducedModel(self.span, [finite]), body=OnBody(coupling, spectrum.weights)
        )

    def impedances(self, k0: Reals) -> Complexes:
        """The N-port: the ports' impedance matrix in ohms, shape (k0, ports, ports)."""
        first = int(self.drives_mode)
        return self.calibration.in_ohms(k0, self.matrix.impedances(k0)[:, first:, first:])

    def _port_currents(self, impedances: Complexes) -> Complexes:
        """The current into each port for 1 A at the driven one, with the others terminated."""
        driven, reference = self.drawing.termination
        others = np.arange(impedances.shape[-1]) != driven
        amperes: Complexes = np.linalg.inv(impedances + reference * np.diag(others))[..., driven]
        amperes /= amperes[..., driven, None].copy()
        return amperes

    def input_impedance(self, k0: Reals) -> Complexes:
        """The driven port's impedance in ohms at each k0, with the other ports terminated."""
        impedances = self.impedances(k0)
        if len(self.drawing.ports) == 1:
            return impedances[:, 0, 0]
        volts: Complexes = (
            impedances[:, self.drawing.termination.driven] * self._port_currents(impedances)
        ).sum(axis=1)
        return volts

    def terminated_share(self, k0: float) -> float:
        """The share of the power that the driven port accepts which ends in the other ports' loads."""
        if len(self.drawing.ports) <= 1:
            return 0.0
        (impedances,), (driven, reference) = self.impedances(np.array([k0])), self.drawing.termination
        amperes = self._port_currents(impedances)
        loads = reference * np.sum(np.abs(np.delete(amperes, driven)) ** 2)
        return float(loads / (impedances[driven] @ amperes).real)

    def fed_currents(self, k0: float) -> Currents:
        """The currents for 1 A into the driven port, with the other ports terminated."""
        amperes = np.ones(1, complex)
        if len(self.drawing.ports) > 1:
            amperes = self._port_currents(self.impedances(np.array([k0]))[0])
        drives = np.pad(amperes, (int(self.drives_mode), 0))
        drives *= self.calibration.drive_per_ampere(k0)
        return self.matrix.coefficients(k0, drives)

    def mode_currents(self, k0: float) -> Currents:
        """The currents under the cavity mode's own drive, for 1 V at the mode's peak.

        The field is along +rho, as in the cavity model, so the patch is negative there.
        """
        assert self.drives_mode
        assert self.drawing.patch
        impedance = ETA0 * self.matrix.impedance(np.array([k0]))[0, MODE_DRIVE]
        amperes = -1 / (impedance * np.sqrt(2) ** np.count_nonzero(self.drawing.patch.mode))
        return self.matrix.coefficients(k0, np.pad([amperes], (0, len(self.drawing.ports))))

    def radiation(self, k0: float, currents: Currents) -> Radiation:
        """What radiates for these currents, over this solution's ground."""
        if self.body:
            return self.body.coupling.radiating(k0, self.body.weights @ currents[0])
        return self.sources.radiation(k0, currents)

    def one_port(self, shorted: bool = False) -> ReducedModel:
        """The matrix as the driven port sees it, with the other ports ended in the reference impedance.

        Its last drive gives that port's impedance, or if `shorted` minus its admittance times the reference
        squared.
        """
        if len(self.drawing.ports) <= 1 and not shorted:
            return self.matrix
        (system,), (driven, ohms) = self.matrix.systems, self.drawing.termination
        size, own, reference = system.series.shape[-1], system.unknowns + driven, ohms / ETA0
        last = [own, size] if shorted else [own]
        order: Integers = np.append(np.delete(np.arange(size), own), last).astype(np.intp)
        circuit = np.diag((order >= system.unknowns) & (order < size) & (order != own)) * reference + 0j
        if shorted:  # the port's current is then unknown, and a voltage drives it
            circuit[-1, -2] = circuit[-2, -1] = reference
        series = np.pad(system.series, ((0, 0), (0, 1), (0, 1)))[:, order[:, None], order]
        series += self.span.fit(self.span.nodes(len(series))[:, None, None] * circuit)
        vectors = np.eye(size, size + 1, dtype=complex)[:, order]
        body = system.body.projected(vectors) if system.body else None
        return ReducedModel(self.span, [System(series, order.size - 1, vectors, body)])
