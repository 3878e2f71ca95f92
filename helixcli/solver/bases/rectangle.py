"""The basis for a whole rectangle with a probe (eq. E18). One solution serves a probe anywhere."""

import math
from functools import cached_property

import numpy as np

from helixcli.drawing.patch import Probe
from helixcli.physics.arrays import Complexes, Reals, blocks
from helixcli.physics.constants import ETA0
from helixcli.physics.moment.ground_coupling import GroundCoupling
from helixcli.physics.moment.interpolant import MatrixInterpolant, Span
from helixcli.physics.moment.probe import Probes
from helixcli.physics.moment.rectangle import Profiles, RectangleFunctions, choose_profiles
from helixcli.physics.moment.reduced import ReducedModel, reduce
from helixcli.solver import accuracy
from helixcli.solver.bases.base import Attempt
from helixcli.solver.bases.spectral import Drives, ProbeSurface, SpectralBasis
from helixcli.solver.bases.spectral_sources import SpectralSources, source_of
from helixcli.solver.findings import ProbeTooWide
from helixcli.solver.solution import Radiation, Solution

MOST_PROFILE_PAIRS = 1100  # half the number of unknowns
CALIBRATION_NODES = 9  # frequencies at which the probe's own field is found; it varies slowly


class RectangleBasis(SpectralBasis):
    """Cosines and edge terms over the whole patch, in each direction."""

    moves_probe = True

    @property
    def agreement(self) -> accuracy.Tolerance:
        return accuracy.LAYERED_TOLERANCE if len(self.drawing.stack.slabs) > 1 else accuracy.BARE_TOLERANCE

    @property
    def probe(self) -> Probe:
        assert isinstance(self.patch.feed, Probe)
        return self.patch.feed

    def probes_at(self, across: Reals, along: Reals) -> Probes:
        """Probes at these positions on the patch, moved to the same places on its `thin` rectangle."""
        patch, diameter = self.patch, self.probe.diameter
        if diameter > (shorter := min(patch.width, patch.length)):
            raise self.listener.refusal(ProbeTooWide(diameter, shorter))
        return Probes(
            across * (self.thin.width / patch.width), along * (self.thin.length / patch.length), diameter / 2
        )

    @cached_property
    def own_probe(self) -> Probes:
        return self.probes_at(np.array([self.probe.across]), np.array([self.probe.along]))

    def _profiles(self, span: Span, level: int) -> tuple[Profiles, Profiles]:
        across, along = (
            choose_profiles(size, self.section.height, self._wavenumber(span), level)
            for size in (self.thin.width, self.thin.length)
        )
        return across, along

    def _fits(self, span: Span, level: int) -> bool:
        return math.prod(side.total for side in self._profiles(span, level)) <= MOST_PROFILE_PAIRS

    def _interpolant(self, span: Span, level: int) -> tuple[MatrixInterpolant, Drives]:
        (m, n), (across, along) = self.patch.mode, self._profiles(span, level)
        drives = np.zeros((1, across.cosines, along.cosines))
        # A span far below the mode's resonance may not hold it; only the feed matters there.
        drives[0, min(m, across.cosines - 1), min(n, along.cosines - 1)] = 1
        if self.drawing.ports:
            drives = np.concatenate([drives, self.own_probe.drive((across, along))])
        symmetric = self.drawing.ring.symmetric and not self.drawing.ground.finite
        functions = RectangleFunctions(across, along, symmetric, self.thin.aligned)
        return MatrixInterpolant(self._layout(), self.medium, span, level, functions), functions.ports(drives)

    def _solution(self, interpolant: MatrixInterpolant, matrix: ReducedModel) -> Solution:
        probe, sources = RectangleProbe(self, interpolant), SpectralSources(self, interpolant, matrix)
        return Solution(self.drawing, matrix, sources, probe, drives_mode=True, moving_probe=probe)

    def restored(self, span: Span, level: int, tables: list[Complexes]) -> Attempt | None:
        unfilled, drives = self._taken(span, level)
        sizes, on_body = (
            [sector.direction.size for sector in unfilled.basis.sectors],
            self.drawing.ground.finite,
        )
        if [table.shape[-1] for table in tables] != (2 * sizes if on_body else sizes):
            return None
        interpolant = unfilled.filled_with(tables[: len(sizes)], tables[-1] if on_body else None)
        # A body's cost grows with each frequency that the reduced matrix is made for.
        samples = math.sqrt(span.low * span.high) * np.array([0.95, 1, 1.05]) if on_body else None
        return self._attempt(interpolant, drives, reduce(interpolant, drives, samples))


class RectangleProbe(ProbeSurface):
    """A round probe as the rectangle's vertical cosines carry it, and the rest of its field (eq. E23)."""

    def __init__(self, basis: RectangleBasis, interpolant: MatrixInterpolant) -> None:
        super().__init__(basis.drawing, basis.probe)
        assert isinstance(interpolant.basis, RectangleFunctions)
        self._basis, self._interpolant, self._functions = basis, interpolant, interpolant.basis

    def _terms(self, probes: Probes, k0: Reals) -> tuple[Complexes, Reals]:
        """Eq. E23 as an offset in ohms, shape (k0, probes), and a slope, shape (k0, 1)."""
        media = [(k, self._basis.medium(k)) for k in k0.tolist()]
        slope = np.array([[ETA0 * probes.averaging(*medium) ** 2] for medium in media])
        remainder = probes.remainder(self._functions.sides, media)
        return slope * remainder + self.pin_resistance(k0)[:, None], slope

    @cached_property
    def _own_terms(self) -> Complexes:
        """The series in k0 of the offset and the slope, for the drawing's own probe."""
        span = self._interpolant.span
        return span.fit(np.hstack(self._terms(self._basis.own_probe, span.nodes(CALIBRATION_NODES))))

    def in_ohms(self, k0: Reals, matrices: Complexes) -> Complexes:
        offset, slope = self._interpolant.span.evaluate(self._own_terms, k0).T[..., None, None]
        ohms: Complexes = offset + slope * matrices
        return ohms

    def drive_per_ampere(self, k0: float) -> float:
        return self._basis.own_probe.averaging(k0, self._basis.medium(k0))

    def impedances(self, k0: float, across: Reals, along: Reals, body: GroundCoupling | None) -> Complexes:
        sides, matrices = self._functions.sides, dict[int, Complexes]()
        impedance = np.zeros(across.size, complex)
        for part in blocks(across.size, sides[0].cosines * sides[1].cosines):
            probes = self._basis.probes_at(across[part], along[part])
            for sector, ports in enumerate(self._functions.ports(probes.drive(sides))):
                if ports.any():
                    if sector not in matrices:
                        matrices[sector] = self._interpolant.port_impedances(sector, k0, body)
                    impedance[part] += (ports.conj() @ matrices[sector] * ports).sum(axis=1)
            offset, slope = self._terms(probes, np.array([k0]))
            impedance[part] = offset[0] + slope[0] * impedance[part]
        return impedance

    def radiation(self, k0: float, across: float, along: float, body: GroundCoupling | None) -> Radiation:
        (drive,) = self._basis.probes_at(np.array([across]), np.array([along])).drive(self._functions.sides)
        solved = self._interpolant.currents(k0, self._functions.ports(drive), body)
        return body.radiating(k0, solved[0]) if body else source_of(self._interpolant, k0, solved)

    def tables(self, on_body: bool) -> tuple[int, list[Complexes]]:
        """Each sector's series of eq. E28, and on a body the part of that which an endless tube radiates."""
        whole = self._interpolant
        return whole.level, [*whole.series, whole.radiated] if on_body else whole.series
