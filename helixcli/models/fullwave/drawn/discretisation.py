"""A drawing as the moment method takes it: a mesh, with a post for each pin and each port."""

import math
from collections.abc import Callable

import numpy as np
import shapely
from scipy.spatial import KDTree

from helixcli.case import Case
from helixcli.drawing.drawing import Pin, Port
from helixcli.drawing.freeform import Freeform, Shape
from helixcli.drawing.phrases import place
from helixcli.errors import InputError
from helixcli.models import media
from helixcli.models.coating import check_coating
from helixcli.models.fullwave import lines
from helixcli.physics.arrays import Complexes
from helixcli.physics.constants import ETA0, hertz
from helixcli.physics.cylinder.statics import strip_index
from helixcli.physics.helix import Ring
from helixcli.physics.microstrip import FOIL, thick_strip
from helixcli.physics.moment.deembedding import port_and_stub
from helixcli.physics.moment.interpolant import Span, eliminate
from helixcli.physics.moment.strip import LineMode
from helixcli.physics.triangles import meshing, stretching
from helixcli.physics.triangles.mesh import Gap, Mesh
from helixcli.physics.triangles.operator import Metal, Operator
from helixcli.physics.triangles.projection import project
from helixcli.units import at_least, show_frequency

SIDE_PER_DIAMETER = 1.1184  # of a square that has, under an even current, a round pin's inductance
SHORTEST_STUB = 2.5, 0.5  # heights, but at most so many radians
LARGEST = 1500.0  # k1 b: wavelengths in the layers, round the tube
MOST_UNKNOWNS = 24_000
NEAR, MOST_PAIRS = (
    3.5,
    10_000_000,
)  # cells, within which two triangles have a sparse entry; about 2 GB of them


def _stepped(size: float, steps: int = 4) -> float:
    """Rounded to one of a few sizes in an octave, so that a small change of a key seldom changes the mesh."""
    return float(2 ** (round(steps * math.log2(size)) / steps))


def _behind(port: Port, near: float, far: float) -> Shape:
    """The rectangle that continues a line past its end, between two distances."""
    back = -np.exp(1j * math.radians(port.heading or 0))
    corners = complex(*port.centre) + back * (
        np.array([near, far, far, near]) + 0.5j * port.width * np.array([1, 1, -1, -1])
    )
    return shapely.Polygon(corners[:, None].view(float))


def _square(pin: Pin) -> Shape:
    return shapely.Point(pin.centre).buffer(SIDE_PER_DIAMETER * pin.diameter / 2, cap_style="square")


def _gap(port: Port) -> Gap:
    direction = complex(np.exp(1j * math.radians(port.heading or 0)))
    return Gap(complex(*port.centre), direction, 1.5 * math.hypot(port.width, port.gap))


class TriangleDiscretisation:
    """Meshes of one drawing for one span of k0. A `scale` above 1 gives a coarser one.

    If it is `like` that of a nearly equal drawing, it has the same meshes, stretched, wherever they will fit.
    """

    def __init__(
        self, case: Case, drawing: Freeform, span: Span, like: "TriangleDiscretisation | None" = None
    ) -> None:
        self.case, self.drawing, self.span, self._like = case, drawing, span, like
        self.cylinder = media.cylinder(case.radius, case)
        check_coating(self.cylinder, hertz(span.high), LARGEST)
        height, foil = drawing.height, case.foil or FOIL
        wavenumber = span.high * self.cylinder.equivalent.refractive_index
        sizes = (
            like._sizes
            if like
            else map(_stepped, meshing.choose_sizes(drawing.shape, height, wavenumber, case.radius))
        )
        self._sizes: meshing.Sizes = meshing.Sizes(*sizes)
        self._widening, recess = 0.0, 0.0
        if case.foil:
            thick = thick_strip(2 * height, height, foil, media.foil_contrast(case, foil))
            self._widening, recess = (
                thick.capacitive_widening / 2,
                (thick.inductive_widening - thick.capacitive_widening) / 2,
            )
        self._metal = Metal(
            1 / case.conductivity, 1 / (case.cylinder_conductivity or case.conductivity), foil, recess
        )
        self._post = min(height, self._sizes.cell) / 2  # the depth of a line's post
        shortest = _stepped(min(SHORTEST_STUB[0] * height, SHORTEST_STUB[1] / wavenumber)) + self._post
        self._shortest: float = like._shortest if like else shortest
        # A quarter wave on each line, by its port's number.
        self._quarters: dict[int, float] = dict(like._quarters) if like else {}
        self.stubs: dict[Port, float] = {}  # the line that is added behind each port, with its post
        self.cramped: list[int] = []  # the numbers of the ports whose stubs are far short of a quarter wave
        for number, port in enumerate(drawing.own_ports, 1):
            if port.kind == "line":
                self._add_stub(number, port)

    def _add_stub(self, number: int, port: Port) -> None:
        """Continue a line for a quarter wave, or as far as there is room.

        A stub's end radiates, as an endless line does not. At a quarter wave it adds nothing in phase.
        """
        drawing, index = self.drawing, strip_index(self.cylinder.simplified(), port.width)
        quarter = _stepped(math.pi / 2 / (index * math.sqrt(self.span.low * self.span.high)), 16)
        quarter = self._quarters.setdefault(number, quarter)
        taken = shapely.union_all(
            [drawing.shape, *(_behind(other, 0, stub) for other, stub in self.stubs.items())]
        )
        copies = [
            meshing.shifted(taken, turn * drawing.period) for turn in ((0,) if self.case.flat else (-1, 0, 1))
        ]
        ends = -(self.case.rear or math.inf), self.case.front or math.inf
        for length in (
            *(share * quarter for share in (1, 0.85, 0.7, 0.5) if share * quarter > self._shortest),
            self._shortest,
        ):
            room = _behind(
                port._replace(width=port.width + drawing.height), 2e-4, length + drawing.height / 2
            )
            met = max((room & copper for copper in copies), key=lambda part: part.area)
            on_body = ends[0] < room.bounds[1] and room.bounds[3] < ends[1]
            if met.area < 1e-3 * room.area and (on_body or length == self._shortest):
                self.stubs[port] = length
                self.cramped += [number] * (length < 0.8 * quarter)
                return
        raise InputError(
            f"port {number} needs {at_least(length + drawing.height / 2)} clear beyond its line's end, and "
            f"there is copper at {place(met.point_on_surface().coords[0])} on the tube",
            "shorten the line, or use a probe",
        )

    @property
    def cell(self) -> float:
        """The size of the largest triangles at a scale of 1, in metres."""
        return self._sizes.cell

    @property
    def extent(self) -> float:
        """How far the copper and its stubs reach from z = 0."""
        stubs = (_behind(port, 0, stub) for port, stub in self.stubs.items())
        return float(np.abs(shapely.bounds([self.drawing.shape, *stubs])[:, 1::2]).max())

    def _outlines(self, twinned: int | None) -> list[Shape]:
        """The copper as it is meshed, and then each post.

        That is the drawing's, or else the shortest stub of the port whose index is `twinned`, back to back
        with its twin.
        """
        drawing = self.drawing
        copper, shorts, ports, stubs = drawing.shape, drawing.own_shorts, drawing.own_ports, self.stubs
        if twinned is not None:
            line = ports[twinned]
            ports = tuple(Port((0.0, 0.0), line.width, (line.heading or 0) + turn) for turn in (0, 180))
            copper, shorts, stubs = shapely.Polygon(), (), dict.fromkeys(ports, self._shortest)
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
                        stubs[port] - self._post,
                        stubs[port] + self._widening,
                    )
                )
        return [shapely.union_all([copper, *posts]), *posts]

    def _mesh(self, scale: float, twinned: int | None = None) -> Mesh:
        """That of `_outlines`."""
        drawing, like, outlines, mesh = self.drawing, self._like, self._outlines(twinned), None
        period = drawing.period if drawing.closed and twinned is None else None
        if like and (nominal := like._mesh(scale, twinned)).period == period:
            mesh = stretching.stretched(nominal, like._outlines(twinned), outlines)
        mesh = mesh or meshing.triangulate(outlines[0], outlines[1:], self._sizes.scaled(scale), period)
        return mesh._replace(
            gaps=tuple(_gap(port) for port in drawing.own_ports if port.gap and twinned is None)
        )

    def mesh(self, scale: float) -> Mesh:
        drawing, cell = self.drawing, self._sizes.scaled(scale).cell
        corners = shapely.get_num_coordinates(drawing.shape.simplify(self._sizes.scaled(scale).row / 8))
        least = 2 * drawing.shape.area / cell**2 + 5 * max(drawing.shape.length / cell, corners)
        if (least := least + 40 * len(drawing.own_shorts)) > 1.5 * MOST_UNKNOWNS:  # too many even to count
            raise self.too_large(f"over {round(least, -3):.0f} unknowns, and the limit is {MOST_UNKNOWNS}")
        return self._mesh(scale)

    def fault(self, mesh: Mesh, scale: float) -> str | None:
        """What a mesh needs that is beyond the limits, if anything."""
        if mesh.unknowns > MOST_UNKNOWNS:
            return f"{mesh.unknowns} unknowns, and the limit is {MOST_UNKNOWNS}"
        centres = KDTree(mesh.points[mesh.triangles].mean(axis=1))
        pairs = int(centres.count_neighbors(centres, NEAR * scale * self.cell))
        return (
            f"{pairs} pairs of close triangles, and the limit is {MOST_PAIRS}" if pairs > MOST_PAIRS else None
        )

    def too_large(self, need: str) -> InputError:
        return InputError(
            f"at {show_frequency(hertz(self.span.high), 3)} the drawing needs {need}",
            "draw one of a ring's patches and give array.count, or leave out small details",
        )

    def operator(self, mesh: Mesh, scale: float, ring: Ring) -> Operator:
        return Operator(mesh, self.cylinder, ring, self._metal, self.span, self._sizes.scaled(scale).cell)

    def line_circuit(self, port: Port, scale: float) -> Callable[[float], Complexes]:
        """At any k0, the ABCD matrix from a line's post to its port's plane (eq. E24).

        It comes from the same post on the shortest stub, solved back to back with its twin.
        """
        operator = self.operator(self._mesh(scale, self.drawing.own_ports.index(port)), scale, Ring())
        series = project(operator, 2, 5, lambda done, total: None).series
        waves = lines.waves(self.case, self.span, port.width, port.heading or 0)

        def at(k0: float) -> Complexes:
            matrix, (wavenumber, ohms) = (
                self.span.evaluate(part, np.array([k0]))[0] for part in (series, waves)
            )
            wave = LineMode(complex(wavenumber), complex(ohms) / ETA0)
            half, length = (stub - self._post / 2 for stub in (self._shortest, self.stubs[port]))
            return port_and_stub(eliminate(matrix / k0, len(matrix) - 2)[0], wave, half, length)

        return at
