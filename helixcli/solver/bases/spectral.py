"""What the rectangle and the tiles share: functions that are products of profiles, with a whole matrix (eq.
E12).

A "sector" is one of the blocks into which symmetry splits that matrix.
"""

import math
from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from helixcli.drawing import Drawing, polygons
from helixcli.drawing.patch import Patch, Probe
from helixcli.physics.arrays import Cost, Numbers, Reals, keep_scratch
from helixcli.physics.constants import ETA0, hertz
from helixcli.physics.cylinder.stack import Cylinder
from helixcli.physics.helix import NARROWEST_GAP, Rectangle
from helixcli.physics.moment.interpolant import FILLS, MatrixInterpolant, Sketch, Span
from helixcli.physics.moment.layout import Layout
from helixcli.physics.moment.reduced import ReducedModel, coarse_error, reduce, ripple
from helixcli.solver import findings, limits
from helixcli.solver.bases.base import INTERPOLATION_TOLERANCE, Attempt, Basis, Footprint
from helixcli.solver.findings import Caveat, Listener
from helixcli.solver.precision import Precision
from helixcli.solver.resonances import estimated_wavenumber
from helixcli.solver.solution import Calibration, Resonance, Solution
from helixcli.units import show_frequency

FINEST_LEVEL = 2
MOST_FILLS = 17
RIPPLED = 0.3  # twice the degree only squares the error, so from this much it takes four times
MOST_GROWTH = 100.0  # a broad pole lies where the polynomials grow, and beyond this is mostly their error
LOWEST = 0.01  # of the resonance; below it the currents' loops are lost in rounding
SHORTEST_STUB = 2.0  # heights of a feed line that are solved, however little room it has
SLENDEREST = 5000.0  # the patch's longer side over its height
DEEPEST = 20.0  # the patch's height over its shorter side
MOST_TURNS = 20.0  # the patch's longer side over its spacing round the cylinder

Drives = list[Numbers]  # each sector's driven coefficients, shape (drives, driven functions)


class ProbeSurface(Calibration):
    """A probe whose own surface resistance is not in the matrix."""

    def __init__(self, drawing: Drawing, probe: Probe) -> None:
        self._squares = drawing.height / (math.pi * probe.diameter)
        self._conductivity = drawing.section.conductivity

    def pin_resistance(self, k0: Reals) -> Reals:
        ohms: Reals = self._squares * np.sqrt(k0 * ETA0 / (2 * self._conductivity))
        return ohms


class SpectralBasis(Basis):
    """A basis for the `patch` that a drawing says it is. A line's port is at the patch's lower end.

    `thin` is the rectangle of no thickness that stands for the patch and its foil.
    """

    tolerance = 1e-3
    largest_tube = 600.0
    thickest_cover = 10.0
    narrowest = 1.01
    flank = 1.15

    def __init__(self, drawing: Drawing, precision: Precision, listener: Listener) -> None:
        super().__init__(drawing, precision, listener)
        assert drawing.rectangle
        self.patch: Patch = drawing.rectangle
        self.thin = self.patch.rectangle
        self._check_proportions()
        if foil := self.section.foil:
            self.thin = self.patch.thinned(self.section.height, foil, self.section.foil_contrast(foil))
        self._check_gap()
        keep_scratch()
        self._layered: dict[float, Cylinder] = {}
        self._unfilled: dict[tuple[Span, int], tuple[MatrixInterpolant, Drives]] = {}

    def _check_proportions(self) -> None:
        shorter, longer = sorted((self.patch.length, self.patch.width))
        least, most = longer / SLENDEREST, min(2 * self.drawing.ground.radius, DEEPEST * shorter)
        if not least <= self.section.height <= most:
            raise self.listener.refusal(findings.HeightOutOfRange(least, most))
        if longer > MOST_TURNS * self.patch.period:
            raise self.listener.refusal(findings.TooManyTurns(MOST_TURNS * self.patch.period, MOST_TURNS))

    def _check_gap(self) -> None:
        gap, finest = self.patch.clearance(self.patch.rectangle), NARROWEST_GAP * self.section.height
        if gap < finest or self.patch.clearance(self.thin) < gap / 4:
            raise self.listener.refusal(
                findings.NeighbourTooNear(gap, max(finest, 2 * (self.section.foil or 0)))
            )

    def layered(self, k0: float) -> Cylinder:
        """The lossy cylinder, with one layer for each of the drawing's."""
        if k0 not in self._layered:
            self._layered[k0] = self.section.lossy(self.patch.across_current(self.drawing.girth), hertz(k0))
        return self._layered[k0]

    def medium(self, k0: float) -> Cylinder:
        """The lossy cylinder as it is solved, with like layers joined."""
        return self.layered(k0).simplified()

    def _layout(self, bounds: Rectangle | None = None) -> Layout:
        """The copper's place on the cylinder. `bounds` encloses it, if it is more than the patch."""
        return Layout(bounds or self.thin, self.section.radius, self.drawing.ring)

    def _wavenumber(self, span: Span) -> float:
        """The wavenumber in the substrate at the top of the span, in rad/m."""
        return span.high * self.medium(span.high).equivalent.refractive_index

    def _stub(self, span: Span) -> float:
        """The length of feed line that is solved with the patch, in metres."""
        return 0.0

    def _extent(self, span: Span) -> float:
        """How far the solved copper reaches from z = 0."""
        return self.thin.height / 2

    @abstractmethod
    def _fits(self, span: Span, level: int) -> bool:
        """Whether the basis for this span and level of refinement is small enough to solve."""

    @abstractmethod
    def _interpolant(self, span: Span, level: int) -> tuple[MatrixInterpolant, Drives]:
        """The moment matrix over a span (eq. E28), not yet filled, and its drives: the mode's, then the
        feed's.
        """

    @abstractmethod
    def _solution(self, interpolant: MatrixInterpolant, matrix: ReducedModel) -> Solution:
        """The solution whose whole matrix and reduced matrix these are."""

    @property
    def lowest(self) -> float:
        return LOWEST * estimated_wavenumber(self.drawing)

    def footprint(self) -> Footprint:
        def reaches(lead: float) -> dict[str, float]:
            low, high = self.patch.reach(lead)
            return {"rear": -low, "front": high}

        def bounds(span: Span) -> tuple[float, float, float, float]:
            return polygons.bounds([self.patch.on_tube(self.patch.outline(self._stub(span)))])

        if body := self.drawing.ground.body:  # a line needs ground under it
            for end, reach in reaches(self.patch.line.transformer if self.patch.line else 0).items():
                if (beyond := reach - getattr(body, end)) > 1e-9:
                    raise self.listener.refusal(findings.TransformerOffBody(end, beyond, reach))
        return Footprint(
            self._layout(), self._extent, bounds, reaches(0), reaches(SHORTEST_STUB * self.section.height)
        )

    def caveats(self, k0: float) -> Iterator[Caveat]:
        patch, probe = self.patch, self.patch.feed
        if not isinstance(probe, Probe):
            return
        yield from self._probe_caveats(
            estimated_wavenumber(self.drawing) * self.drawing.cavity.permittivity**0.5
        )
        if probe.along is not None:
            margins = probe.across, probe.along, patch.width - probe.across, patch.length - probe.along
            if min(margins) < probe.diameter / 2:
                yield findings.OverhangingProbe()

    def _cost(self, span: Span, level: int) -> Cost:
        """The cost of a solve. Its quadrature is laid out to find that, and is kept until it is `_taken`."""
        if (span, level) not in self._unfilled:
            self._unfilled[span, level] = self._interpolant(span, level)
        return self._unfilled[span, level][0].cost(FILLS)

    def _taken(self, span: Span, level: int) -> tuple[MatrixInterpolant, Drives]:
        return self._unfilled.pop((span, level), None) or self._interpolant(span, level)

    def check(self, spans: list[Span]) -> None:
        level, top = self.precision.level, hertz(spans[-1].high)
        if not self._fits(spans[-1], level):
            raise self.listener.refusal(findings.PatchTooLarge(top))
        costs = [self._cost(span, level) for span in spans]
        whole = Cost(sum(cost.seconds for cost in costs), max(cost.memory for cost in costs))
        if not limits.affordable(whole):
            raise self.listener.refusal(findings.TooCostly(whole, top, len(spans)))

    def attempts(self, span: Span) -> Iterator[Attempt]:
        yield self._solved_at(span, self.precision.level)
        for level in range(self.precision.level + 1, FINEST_LEVEL + 1):
            if not (self._fits(span, level) and limits.affordable(self._cost(span, level))):
                return
            yield self._solved_at(span, level)

    def _solved_at(self, span: Span, level: int) -> Attempt:
        step = f"solving from {show_frequency(hertz(span.low), 4)} up"
        self.listener.progress.doing(step, self._cost(span, level).seconds)
        interpolant, drives = self._taken(span, level)
        interpolant = _refilled(interpolant, math.inf if ripple(interpolant, drives) > RIPPLED else 0.0)
        matrix = reduce(interpolant, drives)
        while (finer := _refilled(interpolant, matrix.interpolation_error)) is not interpolant:
            interpolant, matrix = finer, reduce(finer, drives)
        return self._attempt(interpolant, drives, matrix)

    def _attempt(self, interpolant: MatrixInterpolant, drives: Drives, matrix: ReducedModel) -> Attempt:
        solution = replace(self._solution(interpolant, matrix), ripple=matrix.interpolation_error)
        return Attempt(solution, partial(_error, interpolant, drives))

    def sketch(self, span: Span, k0: float) -> Solution | None:
        if not span.low < k0 < span.high:
            return None
        whole, drives = self._taken(span, self.precision.level)
        return self._solution(sketch := Sketch(whole, k0), reduce(sketch, drives))


def _refilled(interpolant: MatrixInterpolant, error: float) -> MatrixInterpolant:
    """The matrix filled at more frequencies, if its `error` needs that and the budget allows it."""
    if error >= INTERPOLATION_TOLERANCE:
        for factor in (4, 2) if error > RIPPLED else (2,):
            fills = factor * (interpolant.fills - 1) + 1
            if fills <= MOST_FILLS and limits.affordable(interpolant.cost(fills)):
                return interpolant.with_more_fills(factor)
    return interpolant


def _error(
    interpolant: MatrixInterpolant, drives: Drives, resonances: list[Resonance], terms: int | None
) -> float:
    """How far the resonances move on the next smaller basis, relative."""
    poles, terms = [one.pole for one in resonances], terms or interpolant.fills
    steady = [pole for pole in poles if interpolant.span.growth(pole.wavenumber, terms) < MOST_GROWTH]
    return coarse_error(interpolant, drives, steady or poles, terms)
