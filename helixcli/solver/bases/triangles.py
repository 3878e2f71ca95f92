"""The basis for copper of any shape: the functions of Rao, Wilton and Glisson on a mesh of triangles."""

import math
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from helixcli.physics.constants import ETA0
from helixcli.physics.helix import Rectangle
from helixcli.physics.moment.interpolant import Span
from helixcli.physics.moment.layout import Layout
from helixcli.physics.moment.reduced import ReducedModel, System
from helixcli.physics.triangles import projection
from helixcli.physics.triangles.mesh import Mesh
from helixcli.solver import accuracy, findings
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
POLES_RIPPLE = 0.02  # this moves a resonance by about a hundredth of its width
# The two meshes that give the error differ by this ratio in size. The coarser then costs under half as much
# as the finer, and their errors still differ by more than a factor of two.
RATIO = 1.5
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
        return Footprint(layout, lambda span: Mesher(drawing, span, self.listener).extent, ends, ends)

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

    def _first_mesh(self, span: Span) -> tuple[Mesher, Mesh, float]:
        """The mesher for a span, the mesh to start from, and its scale."""
        like = Mesher(self.precision.like, span, self.listener) if self.precision.like else None
        mesher, scale = Mesher(self.drawing, span, self.listener, like), RATIO**-self.precision.level
        mesh = mesher.mesh(scale)
        if mesh.unknowns < FEW_UNKNOWNS:
            scale /= NUDGE
            mesh = mesher.mesh(scale)
        if mesher.fault(mesh, scale):  # a coarser one may yet do, and its error is reported
            scale *= NUDGE
            mesh = mesher.mesh(scale)
        if fault := mesher.fault(mesh, scale):
            raise self.listener.refusal(fault)
        return mesher, mesh, scale

    def sketch(self, span: Span, k0: float) -> Solution:
        return self.solved_on(*self._first_mesh(span))

    def attempts(self, span: Span) -> Iterator[Attempt]:
        mesher, mesh, scale = self._first_mesh(span)
        first = self.solved_on(mesher, mesh, scale)
        yield Attempt(first, partial(self._error, mesher, mesh, scale, None))
        if RATIO**2 * mesh.unknowns < MANY_UNKNOWNS:
            scale /= RATIO
            mesh = mesher.mesh(scale)
            if not mesher.fault(mesh, scale):
                yield Attempt(
                    self.solved_on(mesher, mesh, scale), partial(self._error, mesher, mesh, scale, first)
                )

    def _error(
        self,
        mesher: Mesher,
        mesh: Mesh,
        scale: float,
        coarse: Solution | None,
        resonances: list[Resonance],
        terms: int | None,
    ) -> float:
        """How far a mesh's resonances are from their limit, if their error falls as the square of the cells.

        `coarse` is the solution on a mesh that is RATIO times coarser, if there is one already. The errors of
        the cells and of the edges can cancel between two meshes, so the usual size of each is added.
        """
        apart = 0.0
        if resonances:
            coarse = coarse or self.solved_on(
                mesher, mesher.mesh(scale * RATIO), scale * RATIO, poles_only=True
            )
            apart = max(
                coarse.one_port(one.shorted).distance_to_pole(one.pole.wavenumber) for one in resonances
            )
        wavenumber = mesher.span.high * self.section.cylinder.equivalent.refractive_index
        edges = (
            2 * EDGE_ERROR * mesh.row * wavenumber / math.pi
        )  # two edges, on a patch that is half a wave long
        return math.hypot(apart / (RATIO**2 - 1), edges, DISPERSION * (wavenumber * scale * mesher.cell) ** 2)

    def solved_on(self, mesher: Mesher, mesh: Mesh, scale: float, poles_only: bool = False) -> Solution:
        """The solution on one mesh, filled at as many frequencies as its span needs.

        If it is to give its `poles_only`, its currents are found less closely.
        """
        span, count = mesher.span, len(self.drawing.ports)
        operator = mesher.operator(mesh, scale, self.drawing.ring)
        circuits, (driven, reference) = line_ports.circuits(mesher, scale), self.drawing.termination
        ports = projection.Ports(
            count,
            [driven] if poles_only else sorted({driven, *self.precision.also_driven}),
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
