"""A case's copper as the moment method takes it: its basis, its drives, and what their impedance is in
ohms.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from helixcli.case import Case
from helixcli.case.checks import NARROWEST_GAP, what_would_fit
from helixcli.errors import InputError
from helixcli.models import media
from helixcli.physics.arrays import Complexes, Numbers, Reals, blocks
from helixcli.physics.constants import ETA0
from helixcli.physics.cylinder.stack import Cylinder
from helixcli.physics.helix import Rectangle
from helixcli.physics.moment.interpolant import MatrixInterpolant, Span
from helixcli.physics.moment.layout import Layout
from helixcli.physics.moment.probe import Probes
from helixcli.physics.moment.rectangle import Profiles, RectangleBasis, choose_profiles
from helixcli.units import at_least, at_most, show_length

MODE, FEED = 0, 1  # the drives; a case with no feed has only the first
SHORTEST_STUB = 2.0  # heights of a feed line that are solved, however little room it has
MOST_PROFILE_PAIRS = 1100  # half the number of unknowns


class Discretisation(ABC):
    def __init__(self, case: Case, medium: Callable[[float], Cylinder]) -> None:
        self.case, self.medium = case, medium
        length, width = media.thin_sides(case)
        self.patch = case.patch._replace(length=length, width=float(width))
        self.period = case.circumference / case.count
        gap = case.patch.clearance(self.period)
        if not case.band and (
            gap < NARROWEST_GAP * case.height or self.patch.clearance(self.period) < gap / 4
        ):
            least = max(NARROWEST_GAP * case.height, 2 * (case.foil or 0))
            raise InputError(
                f"the gap between the patch and its neighbour round the cylinder is {show_length(gap, 3)}; "
                f"the fullwave model needs {at_least(least)} or more, so {what_would_fit(case.values())}"
            )

    def layout(self, bounds: Rectangle | None = None) -> Layout:
        """`bounds` holds all the copper, if that is more than the patch."""
        return Layout(bounds or self.patch, self.case.radius + self.case.height, self.case.ring)

    def wavenumber(self, span: Span) -> float:
        """The highest in the substrate."""
        return span.high * self.medium(span.high).equivalent.refraction

    def extent(self, span: Span) -> float:
        """How far the copper reaches from z = 0."""
        return self.patch.height / 2

    @abstractmethod
    def fits(self, span: Span, level: int) -> bool:
        """Whether its basis is small enough to solve."""

    @abstractmethod
    def interpolant(self, span: Span, level: int) -> tuple[MatrixInterpolant, list[Numbers]]:
        """The band, and each sector's coefficients for the drives."""

    def conversion(self, interpolant: MatrixInterpolant, k0: Reals) -> Complexes:
        """The feed's ohms at the patch are linear in its drive's impedance: (offset, slope) at each k0."""
        return np.outer(np.ones(k0.size), [0j, ETA0])

    def drive_per_ampere(self, k0: float) -> float:
        return 1.0

    def lost_before_feed(
        self, interpolant: MatrixInterpolant, k0: float, cylinders: list[Cylinder], solved: list[Complexes]
    ) -> Reals:
        """On each cylinder, the watts absorbed by copper that is solved but is not the antenna's."""
        return np.zeros(len(cylinders))


class RectangleDiscretisation(Discretisation):
    """A whole rectangle, on which one solution serves a probe anywhere."""

    def _profiles(self, span: Span, level: int) -> tuple[Profiles, Profiles]:
        across, along = (
            choose_profiles(size, self.case.height, self.wavenumber(span), level)
            for size in (self.patch.width, self.patch.length)
        )
        return across, along

    def fits(self, span: Span, level: int) -> bool:
        return math.prod(side.total for side in self._profiles(span, level)) <= MOST_PROFILE_PAIRS

    def _probes(self, across: Reals, along: Reals) -> Probes:
        case = self.case
        if case.diameter > min(case.width, case.length):
            raise InputError(
                f"the probe's diameter, {show_length(case.diameter)}, is more than the patch's shorter "
                f"side; set feed.diameter under {at_most(min(case.width, case.length))}"
            )
        scales = self.patch.width / case.width, self.patch.length / case.length
        return Probes(across * scales[0], along * scales[1], case.diameter / 2)

    def _feed(self) -> Probes:
        across, along = self.case.feed()
        return self._probes(np.array([across]), np.array([along]))

    def interpolant(self, span: Span, level: int) -> tuple[MatrixInterpolant, list[Numbers]]:
        case, (across, along) = self.case, self._profiles(span, level)
        drives = np.zeros((1, across.cosines, along.cosines))
        # A band far below the mode's resonance may not hold it; only the feed matters there.
        drives[0, min(case.mode[0], across.cosines - 1), min(case.mode[1], along.cosines - 1)] = 1
        if case.feed_along is not None:
            drives = np.concatenate([drives, self._feed().drive((across, along))])
        basis = RectangleBasis(across, along, case.ring.symmetric and not case.shape, self.patch.aligned)
        return MatrixInterpolant(self.layout(), self.medium, span, level, basis), basis.ports(drives)

    def _conversion(
        self, interpolant: MatrixInterpolant, probes: Probes, k0: Reals
    ) -> tuple[Complexes, Reals]:
        """Shape (k0, probes) and (k0, 1)."""
        stacks = [(k, self.medium(k)) for k in k0.tolist()]
        slope = np.array([[ETA0 * probes.averaging(*medium) ** 2] for medium in stacks])
        return slope * probes.remainder(self._profiles(interpolant.span, interpolant.level), stacks), slope

    def conversion(self, interpolant: MatrixInterpolant, k0: Reals) -> Complexes:
        return np.hstack(self._conversion(interpolant, self._feed(), k0))

    def drive_per_ampere(self, k0: float) -> float:
        return self._feed().averaging(k0, self.medium(k0))

    def ports_at(self, interpolant: MatrixInterpolant, across: float, along: float) -> list[Numbers]:
        """Each sector's driven coefficients for a probe somewhere else."""
        assert isinstance(interpolant.basis, RectangleBasis)
        return interpolant.basis.ports(
            self._probes(np.array([across]), np.array([along])).drive(interpolant.basis.sides)[0]
        )

    def ohms_at(self, interpolant: MatrixInterpolant, k0: float, across: Reals, along: Reals) -> Complexes:
        """With the probe at each position in turn."""
        assert isinstance(interpolant.basis, RectangleBasis)
        matrices: dict[int, Complexes] = {}
        impedance = np.zeros(across.size, complex)
        for part in blocks(
            across.size, interpolant.basis.sides[0].cosines * interpolant.basis.sides[1].cosines
        ):
            probes = self._probes(across[part], along[part])
            for sector, ports in enumerate(interpolant.basis.ports(probes.drive(interpolant.basis.sides))):
                if ports.any():
                    if sector not in matrices:
                        matrices[sector] = interpolant.port_impedances(sector, k0)
                    impedance[part] += (ports.conj() @ matrices[sector] * ports).sum(axis=1)
            offset, slope = self._conversion(interpolant, probes, np.array([k0]))
            impedance[part] = offset[0] + slope[0] * impedance[part]
        return impedance
