"""The basis for copper of any shape: the functions of Rao, Wilton and Glisson on a mesh of triangles."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from helixcli.physics.arrays import Cost
from helixcli.physics.constants import ETA0, hertz
from helixcli.physics.helix import Rectangle
from helixcli.physics.moment.interpolant import Span
from helixcli.physics.moment.layout import Layout
from helixcli.physics.moment.reduced import ReducedModel, System
from helixcli.physics.triangles import projection
from helixcli.physics.triangles.mesh import Mesh
from helixcli.physics.triangles.plan import MatrixPlan
from helixcli.solver import accuracy, findings, limits
from helixcli.solver.bases import line_ports
from helixcli.solver.bases.base import INTERPOLATION_TOLERANCE, Attempt, Basis, Footprint
from helixcli.solver.bases.meshes import Mesher
from helixcli.solver.bases.triangle_sources import TriangleSources
from helixcli.solver.findings import Caveat
from helixcli.solver.outputs import HALF_SPAN
from helixcli.solver.solution import Resonance, Solution

# The matrix is first filled at seven frequencies, which follow it over a span on all but ringing covers. Each
# later count halves the steps of the one before.
FILLS = 7, 13, 25
RIPPLE = INTERPOLATION_TOLERANCE / 5  # more fills are cheap beside the mesh, so they leave a margin
POLES_RIPPLE = 0.05  # this moves a resonance by about a fortieth of its width
# The two meshes that give the error differ by this ratio in size. The coarser then costs under half as much
# as the finer, and their errors still differ by more than a factor of two.
RATIO = 1.5
CHECK_SHARE = 0.45  # what the coarser mesh costs, over the finer
REFINED = 0.3  # about the share of drawings whose first mesh proves too coarse
NUDGE = 1.25  # about half a step of RATIO; a cheap first mesh is so much finer, and one too large coarser
FEW_UNKNOWNS = 1000  # with fewer, the time goes on the kernels' tables, so a finer mesh costs next to nothing
MANY_UNKNOWNS = 9000  # a mesh is not refined to more, which would take minutes; its error is reported instead
# The next two are the usual sizes of a mesh's two errors. They are empirical, and enter only the estimate of
# the error, never a result. The seeded polygons of docs/validation.md check that estimate against finer
# meshes.
DISPERSION = 1.5e-3  # how much too fast a wave crosses triangles, over their size in radians squared
EDGE_ERROR = 0.15  # how far inside an edge a mesh takes it to be, over the width of its outermost row
MOST_SPANS = 12  # of one sweep, each of which is a whole solve
LOWEST = 0.02  # radians across the copper; below this the currents' loops are lost in rounding
WIDEST_LINE = 2.0  # radians across a line; at pi, less its fringes, a second mode propagates


class Meshed(NamedTuple):
    """One of a drawing's meshes, and how it is to be solved."""

    mesher: Mesher
    scale: float
    mesh: Mesh
    plan: MatrixPlan

    @property
    def cost(self) -> Cost:
        """The cost of its solve, and of the check on a coarser mesh that gives the error."""
        return Cost(*((1 + CHECK_SHARE) * part for part in self.plan.cost))


class TriangleBasis(Basis):
    """A mesh is made for each span.

    A `scale` above 1 gives a coarser one, and each level divides it by RATIO.
    """

    tolerance = 2.5e-3  # within the 0.3 % to which the openEMS references of drawings are known
    largest_tube = 1500.0
    narrowest = 1.05
    flank = HALF_SPAN**2
    changes_by_steps = True

    @property
    def agreement(self) -> accuracy.CurveTolerance:
        return accuracy.DRAWN_TOLERANCE

    @property
    def lowest(self) -> float:
        left, bottom, right, top = self.drawing.bounds
        return LOWEST / max(right - left, top - bottom)

    def footprint(self) -> Footprint:
        drawing, (left, bottom, right, top) = self.drawing, self.drawing.bounds
        ends = {"rear": -bottom, "front": top}
        layout = Layout(Rectangle(top - bottom, right - left, math.pi / 2), self.section.radius, drawing.ring)

        def bounds(span: Span) -> tuple[float, float, float, float]:
            return Mesher(drawing, span, self.listener).bounds

        return Footprint(layout, lambda span: max(map(abs, bounds(span)[1::2])), bounds, ends, ends)

    def caveats(self, k0: float) -> Iterator[Caveat]:
        wavenumber = k0 * self.section.cylinder.equivalent.refractive_index
        for number, port in enumerate(self.drawing.ports, 1):
            if port.kind == "line" and port.width * wavenumber > WIDEST_LINE:
                yield findings.WideLine(number, port.width)
        if self.drawing.has_probe or self.drawing.pins:
            yield from self._probe_caveats(wavenumber)

    def check(self, spans: list[Span]) -> None:
        if len(spans) > MOST_SPANS:
            margins = 1.03  # that a sweep's ends keep from those of its spans
            raise self.listener.refusal(findings.SweepTooWide(HALF_SPAN ** (2 * MOST_SPANS) / margins))

    @property
    def _driven(self) -> list[int]:
        """The indices of the ports whose currents are sought."""
        return sorted({self.drawing.termination.driven, *self.precision.also_driven})

    def meshed(self, mesher: Mesher, scale: float) -> Meshed:
        """The drawing's mesh at one scale, with the plan of its solve."""
        mesh = mesher.mesh(scale)
        return Meshed(mesher, scale, mesh, mesher.planned(mesh, scale, self.drawing.ring, len(self._driven)))

    def first_mesh(self, span: Span) -> Meshed:
        """The mesh to start from for a span. It is refused if its solve would cost too much."""
        self.listener.progress.doing("meshing the copper")
        like = Mesher(self.precision.like, span, self.listener) if self.precision.like else None
        mesher, scale = Mesher(self.drawing, span, self.listener, like), RATIO**-self.precision.level
        if mesher.mesh(scale).unknowns < FEW_UNKNOWNS:
            scale /= NUDGE
        meshed = self.meshed(mesher, scale)
        if not limits.affordable(meshed.cost):  # a coarser one may yet do, and its error is reported
            meshed = self.meshed(mesher, scale * NUDGE)
        if not limits.affordable(meshed.cost):
            raise self.listener.refusal(
                findings.MeshTooCostly(hertz(span.high), meshed.cost, len(self._driven))
            )
        return meshed

    def sketch(self, span: Span, k0: float) -> Solution:
        meshed = self.first_mesh(span)
        return self.solved_on(meshed, meshed.plan.cost.seconds)

    def attempts(self, span: Span) -> Iterator[Attempt]:
        meshed = self.first_mesh(span)
        refinable = RATIO**2 * meshed.mesh.unknowns < MANY_UNKNOWNS
        # The estimate of the time that is left allows for the chance that a finer mesh will be needed.
        after = REFINED * RATIO**2 * meshed.plan.cost.seconds if refinable else 0.0
        first = self.solved_on(meshed, meshed.cost.seconds + after)
        yield Attempt(first, partial(self._error, meshed, None, after))
        if refinable:
            finer = self.meshed(meshed.mesher, meshed.scale / RATIO)
            if limits.affordable(finer.plan.cost):
                yield Attempt(
                    self.solved_on(finer, finer.plan.cost.seconds), partial(self._error, finer, first, 0.0)
                )

    def _error(
        self,
        meshed: Meshed,
        coarse: Solution | None,
        after: float,
        resonances: list[Resonance],
        terms: int | None,
    ) -> float:
        """How far a mesh's resonances are from their limit, if their error falls as the square of the cells.

        `coarse` is the solution on a mesh that is RATIO times coarser, if there is one already. The errors of
        the cells and of the edges can cancel between two meshes, so the usual size of each is added. `after`
        is the estimated time of the work that will follow, in seconds.
        """
        (mesher, scale, mesh, plan), apart = meshed, 0.0
        if resonances:
            coarse = coarse or self.solved_on(
                self.meshed(mesher, scale * RATIO), CHECK_SHARE * plan.cost.seconds + after, poles_only=True
            )
            apart = max(
                coarse.one_port(one.shorted).distance_to_pole(one.pole.wavenumber) for one in resonances
            )
        wavenumber = mesher.span.high * self.section.cylinder.equivalent.refractive_index
        edges = (
            2 * EDGE_ERROR * mesh.row * wavenumber / math.pi
        )  # two edges, on a patch that is half a wave long
        return math.hypot(apart / (RATIO**2 - 1), edges, DISPERSION * (wavenumber * scale * mesher.cell) ** 2)

    def solved_on(self, meshed: Meshed, seconds: float, poles_only: bool = False) -> Solution:
        """The solution on one mesh, filled at as many frequencies as its span needs.

        `seconds` is the estimated time of this solve and of any that is known to follow it. If it is to give
        its `poles_only`, its currents are found less closely.
        """
        mesher, scale, mesh, plan = meshed
        step = "checking with" if poles_only else "solving"
        self.listener.progress.doing(f"{step} {len(mesh.triangles)} triangles", seconds)
        span, count = mesher.span, len(self.drawing.ports)
        operator = mesher.operator(mesh, plan)
        circuits, (driven, reference) = line_ports.circuits(mesher, scale), self.drawing.termination
        ports = projection.Ports(
            count,
            [driven] if poles_only else self._driven,
            partial(line_ports.loads_on_posts, count, circuits, reference / ETA0),
        )
        tolerance, start = projection.POLES_ONLY if poles_only else projection.FULL, None
        for fills in FILLS:
            start = found = projection.project(operator, ports, fills, tolerance, start)
            moved = line_ports.at_reference_planes(span, found, circuits)
            matrix = ReducedModel(span, [System(moved.series, moved.series.shape[-1] - count, moved.vectors)])
            ripple = self._ripple(matrix, ports.driven)
            if ripple < (POLES_RIPPLE if poles_only else RIPPLE):
                break
        return Solution(
            self.drawing,
            matrix,
            TriangleSources(operator, moved, count),
            caveats=tuple(map(findings.CrampedPort, mesher.cramped)),
            ripple=ripple,
            residual=found.residual,
        )

    def _ripple(self, matrix: ReducedModel, driven: Sequence[int]) -> float:
        """The largest change in a wave from the `driven` ports when the last polynomial is left out, doubled.

        S is 1 - 2 R / (Z + R), and the doubling makes its change about the relative one of a matched
        impedance.
        """
        k0 = np.linspace(*matrix.span, 41)
        load = self.drawing.termination.reference / ETA0 * np.eye(len(self.drawing.ports))
        full, rough = (
            np.linalg.inv(own.impedances(k0) + load) @ load for own in (matrix, matrix.truncated(-1))
        )
        return 4 * float(np.abs(full - rough)[..., driven].max())
