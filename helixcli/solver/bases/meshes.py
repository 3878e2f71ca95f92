"""Meshes a drawing, with a post for each pin and each port, and a stub for each line."""

import math
from functools import lru_cache

import numpy as np
import shapely

from helixcli.drawing import shapes
from helixcli.drawing.drawing import Drawing, Pin, Port
from helixcli.drawing.shapes import Shape
from helixcli.physics.arrays import stepped
from helixcli.physics.constants import hertz
from helixcli.physics.cylinder.statics import strip_index
from helixcli.physics.helix import Ring
from helixcli.physics.microstrip import FOIL, thick_strip
from helixcli.physics.moment.interpolant import Span
from helixcli.physics.triangles import meshing, plan, stretching
from helixcli.physics.triangles.mesh import Gap, Mesh
from helixcli.physics.triangles.operator import Conductors, Operator
from helixcli.solver.findings import Listener, MeshTooLarge, PortBlocked

SIDE_PER_DIAMETER = 1.1184  # of a square that has, under an even current, a round pin's inductance
SHORTEST_STUB = 2.5, 0.5  # heights, but at most so many radians
STEPS = 4  # in an octave, to which a mesh's sizes are rounded
MOST_UNKNOWNS = 40_000  # a mesh with more could have run out of points before its triangles were small enough


def _behind(port: Port, near: float, far: float) -> Shape:
    """The rectangle that continues a line past its end, between two distances."""
    back = -np.exp(1j * math.radians(port.heading or 0))
    corners = complex(*port.centre) + back * (
        np.array([near, far, far, near]) + 0.5j * port.width * np.array([1, 1, -1, -1])
    )
    return shapely.Polygon(corners[:, None].view(float))


def _square(pin: Pin) -> Shape:
    return shapely.Point(pin.centre).buffer(SIDE_PER_DIAMETER * pin.diameter / 2, cap_style="square")


@lru_cache(maxsize=8)
def _triangulated(outlines: tuple[Shape, ...], sizes: meshing.Sizes, period: float | None) -> Mesh:
    """The mesh of some copper and its posts. A study asks for its nominal meshes again at every sample."""
    return meshing.triangulate(outlines[0], list(outlines[1:]), sizes, period)


def _gap(port: Port) -> Gap:
    direction = complex(np.exp(1j * math.radians(port.heading or 0)))
    return Gap(complex(*port.centre), direction, 1.5 * math.hypot(port.width, port.gap))


class Mesher:
    """Makes the meshes of one drawing for one span of k0. A `scale` above 1 gives a coarser one.

    If it is `like` that of a nearly equal drawing, it has the same meshes, stretched, wherever they will fit.
    """

    def __init__(
        self, drawing: Drawing, span: Span, listener: Listener, like: "Mesher | None" = None
    ) -> None:
        self.drawing, self.span, self._listener, self._like = drawing, span, listener, like
        (copper,) = drawing.copper
        self.section, self._shape = drawing.section_of(copper), shapes.of(copper.islands)
        height, wavenumber = (
            self.section.height,
            span.high * self.section.cylinder.equivalent.refractive_index,
        )
        if like:
            self._sizes: meshing.Sizes = like._sizes
        else:
            sizes = meshing.choose_sizes(self._shape, height, wavenumber, drawing.ground.radius)
            self._sizes = meshing.Sizes(*(stepped(size, STEPS) for size in sizes))
        self._widening, recess = 0.0, 0.0
        if foil := copper.foil:
            thick = thick_strip(2 * height, height, foil, self.section.foil_contrast(foil))
            self._widening = thick.capacitive_widening / 2
            recess = (thick.inductive_widening - thick.capacitive_widening) / 2
        self._metal = Conductors(
            1 / copper.conductivity, 1 / drawing.ground.conductivity, foil or FOIL, recess
        )
        self.post = min(height, self._sizes.cell) / 2  # the depth of a line's post
        shortest = stepped(min(SHORTEST_STUB[0] * height, SHORTEST_STUB[1] / wavenumber), STEPS) + self.post
        self.shortest: float = like.shortest if like else shortest
        # A quarter wave on each line, by its port's number.
        self._quarters: dict[int, float] = dict(like._quarters) if like else {}
        self.stubs: dict[Port, float] = {}  # the line that is added behind each port, with its post
        self.cramped: list[int] = []  # the numbers of the ports whose stubs are far short of a quarter wave
        for number, port in enumerate(drawing.ports, 1):
            if port.kind == "line":
                self._add_stub(number, port)

    def _add_stub(self, number: int, port: Port) -> None:
        """Continue a line for a quarter wave, or as far as there is room.

        A stub's end radiates, as an endless line does not. At a quarter wave it adds nothing in phase.
        """
        drawing, index = self.drawing, strip_index(self.section.cylinder.simplified(), port.width)
        quarter = stepped(math.pi / 2 / (index * math.sqrt(self.span.low * self.span.high)), 16)
        quarter = self._quarters.setdefault(number, quarter)
        taken = shapely.union_all(
            [self._shape, *(_behind(other, 0, stub) for other, stub in self.stubs.items())]
        )
        copies = [
            meshing.shifted(taken, turn * drawing.period)
            for turn in ((0,) if drawing.ground.flat else (-1, 0, 1))
        ]
        body = drawing.ground.body
        ends = (-body.rear, body.front) if body else (-math.inf, math.inf)
        if board := drawing.ground.board:  # the stub then stands for the line that runs on to the connector
            quarter = min(quarter, max(board.room_behind(port.centre, port.heading or 0), self.shortest))
        for length in (
            *(share * quarter for share in (1, 0.85, 0.7, 0.5) if share * quarter > self.shortest),
            self.shortest,
        ):
            room = _behind(
                port._replace(width=port.width + self.section.height), 2e-4, length + self.section.height / 2
            )
            met = max((room & copper for copper in copies), key=lambda part: part.area)
            on_body = ends[0] < room.bounds[1] and room.bounds[3] < ends[1]
            if met.area < 1e-3 * room.area and (on_body or length == self.shortest):
                self.stubs[port] = length
                if length < 0.8 * quarter:
                    self.cramped.append(number)
                return
        obstacle = met.point_on_surface().coords[0]
        raise self._listener.refusal(PortBlocked(number, length + self.section.height / 2, obstacle))

    @property
    def cell(self) -> float:
        """The size of the largest triangles at a scale of 1, in metres."""
        return self._sizes.cell

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """The left, bottom, right and top of the copper with its stubs."""
        stubs = (_behind(port, 0, stub) for port, stub in self.stubs.items())
        left, bottom, right, top = shapely.total_bounds([self._shape, *stubs]).tolist()
        return left, bottom, right, top

    def _outlines(self, twinned: int | None) -> list[Shape]:
        """The copper as it is meshed, and then each post.

        That is the drawing's, or else the shortest stub of the port whose index is `twinned`, back to back
        with its twin.
        """
        drawing = self.drawing
        copper, shorts, ports, stubs = self._shape, drawing.pins, drawing.ports, self.stubs
        if twinned is not None:
            line = ports[twinned]
            ports = tuple(Port((0.0, 0.0), line.width, (line.heading or 0) + turn) for turn in (0, 180))
            copper, shorts, stubs = shapely.Polygon(), (), dict.fromkeys(ports, self.shortest)
        copper = shapely.union_all([copper, *(_behind(port, -1e-7, stub) for port, stub in stubs.items())])
        bridged = [port for port in ports if port.gap]
        copper = shapely.union_all([copper, *(_behind(port, -port.gap, port.gap) for port in bridged)])
        copper = meshing.grown(copper, self._widening) if self._widening else copper
        posts = [_square(pin) for pin in shorts]
        for port in ports:
            if port.heading is None:
                posts.append(_square(Pin(port.centre, port.width)))
            elif port.kind == "line":  # it takes in the whole end, however that was widened
                posts.append(
                    _behind(
                        port._replace(width=port.width + 2 * self._widening),
                        stubs[port] - self.post,
                        stubs[port] + self._widening,
                    )
                )
        return [shapely.union_all([copper, *posts]), *posts]

    def _mesh(self, scale: float, twinned: int | None = None) -> Mesh:
        """The triangle mesh of the copper and its ports' stubs, or of the twin stubs that `_outlines`
        describes.
        """
        drawing, like, outlines, mesh = self.drawing, self._like, self._outlines(twinned), None
        period = drawing.period if drawing.closed and twinned is None else None
        if like and (nominal := like._mesh(scale, twinned)).period == period:
            mesh = stretching.stretched(nominal, like._outlines(twinned), outlines)
        mesh = mesh or _triangulated(tuple(outlines), self._sizes.scaled(scale), period)
        return mesh._replace(gaps=tuple(_gap(port) for port in drawing.ports if port.gap and twinned is None))

    def mesh(self, scale: float) -> Mesh:
        """The mesh of the drawing. It is refused if it would be far too large."""
        drawing, cell = self.drawing, self._sizes.scaled(scale).cell
        corners = shapely.get_num_coordinates(self._shape.simplify(self._sizes.scaled(scale).row / 8))
        least = 2 * self._shape.area / cell**2 + 5 * max(self._shape.length / cell, corners)
        least += 40 * len(drawing.pins)
        if least <= MOST_UNKNOWNS:
            mesh = self._mesh(scale)
            if mesh.unknowns <= MOST_UNKNOWNS:
                return mesh
            least = mesh.unknowns
        raise self._listener.refusal(
            MeshTooLarge(hertz(self.span.high), int(least // 1000 * 1000), MOST_UNKNOWNS)
        )

    def twin_stubs(self, port: Port, scale: float) -> Mesh:
        """The mesh of a line's shortest stub, back to back with its twin."""
        return self._mesh(scale, self.drawing.ports.index(port))

    def planned(self, mesh: Mesh, scale: float, ring: Ring, drives: int = 1) -> plan.MatrixPlan:
        """How a mesh of this scale is to be solved, for so many driven ports, and what that will cost."""
        return plan.choose(mesh, self.section.cylinder, ring, self.span, scale * self.cell, self.cell, drives)

    def operator(self, mesh: Mesh, planned: plan.MatrixPlan) -> Operator:
        """The moment matrix of a mesh. Making it is the first of a solve's two long steps."""
        return Operator(mesh, planned, self.section.cylinder, self._metal, self.span)
