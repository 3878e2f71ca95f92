"""Lays the copper of a case's [drawing] on the tube. What cannot be built is refused, by its place."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import shapely

from helixcli.case import Case
from helixcli.case.drawn import Points, file_unit_size
from helixcli.case.parts import DEFAULT_DIAMETER
from helixcli.drawing.drawing import Drawing, Pin, Port
from helixcli.drawing.phrases import place
from helixcli.drawing.shapes import Shape
from helixcli.errors import InputError, located
from helixcli.importers import tidying
from helixcli.importers.artwork import Artwork, Hints
from helixcli.importers.line_ends import LineEnd
from helixcli.layout import bend, own_ports, wrapping
from helixcli.layout.board_shape import given_corners
from helixcli.layout.stackup import on_board
from helixcli.physics.arrays import Reals
from helixcli.physics.constants import C0
from helixcli.units import at_least, printable, show_frequency, show_length

MOST_PORTS, MOST_PINS = 32, 300
LARGEST_BOARD = 40.0  # m, round its edge
SIZES = 0.01, 25.0  # wavelengths across the copper; beyond these its unit is most likely wrong


def _polygons(polygons: tuple[Points, ...], name: str) -> Iterator[Shape]:
    for number, points in enumerate(polygons, 1):
        polygon = shapely.Polygon(points)
        if not polygon.convex_hull.area:
            raise InputError(
                f"drawing.{name}, polygon {number}: its points lie in one line, from {place(points[0])}"
            )
        # An outline may run out and back along a cut. One that crosses itself loses area.
        mended = shapely.make_valid(polygon, method="structure", keep_collapsed=False)
        if abs(mended.area - polygon.area) > 1e-9 * mended.area:
            x, y = map(float, re.findall(r"\[(\S+) (\S+)\]", shapely.is_valid_reason(polygon))[0])
            raise InputError(
                f"drawing.{name}, polygon {number}: its sides cross at {place((x, y))}",
                "list its corners in order round it",
            )
        yield mended


def _hints(case: Case) -> Hints:
    probes, lines = (
        tuple((1e3 * x, 1e3 * y) for x, y, *_ in some or ()) for some in (case.probes, case.lines)
    )
    unit = 1e3 * file_unit_size(case.file_unit) if case.file_unit else None
    return Hints(case.file_layer, unit, case.outermost, probes, lines)


def _artwork(case: Case) -> Artwork:
    """The copper in the drawing's own axes, with the case's holes cut out."""
    if case.drawing_file:
        from helixcli.importers import load

        with located(f'drawing.file = "{printable(case.drawing_file)}"'):
            art = tidying.windowed(load.read(case.drawing_file, _hints(case)), case.window)
    else:
        art = Artwork(shapely.union_all(list(_polygons(case.copper or (), "copper"))), origin=(0.0, 0.0))
    for number, hole in enumerate(_polygons(case.holes or (), "holes"), 1):
        if not (hole & art.copper).area:
            raise InputError(
                f"drawing.holes, polygon {number}: cuts no copper at {place(hole.centroid.coords[0])}"
            )
        art = art._replace(copper=art.copper - hole)
    if not art.copper.area:
        raise InputError("drawing.holes leave no copper")
    return tidying.healed(art)


def _check_size(case: Case, copper: Shape) -> None:
    left, bottom, right, top = copper.bounds
    size, fault = max(right - left, top - bottom), ""
    if case.target_frequency:
        wavelengths = size * case.target_frequency / C0
        if not SIZES[0] < wavelengths < SIZES[1]:
            fault = f"{wavelengths:.2g} wavelengths at {show_frequency(case.target_frequency)}"
    if size < case.height or size > 2e4 * case.height:
        fault = f"{size / case.height:.2g} times its height over the metal"
    if fault:
        advice = (
            "give the unit of the file's numbers as drawing.file_unit"
            if case.drawing_file
            else wrapping.BARE_NUMBERS
        )
        raise InputError(f"the drawing is {show_length(size, 3)} across, which is {fault}", advice)


def _placing(case: Case, art: Artwork) -> Callable[[Reals], Reals]:
    """The map from the drawing's own points to the tube's: a turn about its origin, and then the bend."""
    left, bottom, right, top = art.copper.bounds
    origin = np.array(art.origin or ((left + right) / 2, (bottom + top) / 2))
    cosine, sine = (round(part(math.radians(case.turn)), 15) for part in (math.cos, math.sin))

    def turned(points: Reals) -> Reals:
        moved: Reals = (points - origin) @ np.array([[cosine, sine], [-sine, cosine]])
        return moved

    flat = art.flat if case.etched_flat is None else case.etched_flat
    stretch = bend.stretch(case) if flat else bend.Stretch(0, 0, 0)
    columns = shapely.bounds(shapely.get_parts(shapely.transform(art.copper, turned)))[:, ::2]
    covered = shapely.get_parts(shapely.union_all(shapely.box(columns[:, 0], 0, columns[:, 1], 1)))
    starts, ends = shapely.bounds(covered).T[::2]

    def placed(points: Reals) -> Reals:
        x, y = turned(points).T
        under = (np.clip(x[:, None], starts, ends) - np.clip(0, starts, ends)).sum(axis=1)
        return np.column_stack([under / (1 - stretch.under_copper) + (x - under) / (1 - stretch.bare), y])

    return placed


def _check_posts(case: Case, art: Artwork, posts: list[Pin], ports: int) -> None:
    if not ports:
        advice = "give drawing.probes, or drawing.lines with a point on a line's end, or drawing.gaps"
        raise InputError(
            "the drawing has no port", "; ".join(filter(None, [advice, own_ports.candidate_list(art)]))
        )
    if ports > MOST_PORTS or len(posts) > MOST_PINS:
        raise InputError(
            f"the drawing has {ports} ports and {len(posts)} pins",
            f"the limits are {MOST_PORTS} and {MOST_PINS}",
        )
    if case.port_targets and len(case.port_targets) != ports:
        raise InputError(
            f"drawing.port_targets has {len(case.port_targets)} frequencies, and the drawing has {ports} "
            "ports",
            "give one for each port, or leave it out",
        )
    if case.port > ports:
        raise InputError(f"there is no port {case.port}: the drawing has {ports}")
    for number, (centre, diameter, _) in enumerate(posts):
        for other in posts[:number]:
            if math.dist(centre, other.centre) < (enough := 0.81 * (diameter + other.diameter)):
                raise InputError(
                    f"the pins at {place(other.centre)} and {place(centre)} are too close to solve",
                    f"part them by {at_least(enough)} or more, or lessen drawing.pin_diameter",
                )


def prepared(case: Case) -> tuple[Artwork, list[LineEnd], list[Reals]]:
    """The copper that will be solved, in the drawing's own axes, with its ports' line ends and gaps."""
    art = _artwork(case)
    if case.drawing_file:
        if art.copper.envelope.length > LARGEST_BOARD:  # its ports could not be found, so this is said first
            _check_size(case, art.copper)
        art = tidying.without_fixings(art) if case.probes is None else art
    probes = (
        [probe.centre for probe in art.probes]
        if case.probes is None
        else [(x, y) for x, y, *_ in case.probes]
    )
    art = own_ports.with_probe_holes_filled(art, probes)
    art, ends = own_ports.with_line_ends(
        art, art.lines if case.lines is None else [(x, y) for x, y in case.lines]
    )
    gaps = [
        own_ports.gap(art.copper, (x, y), number, case.height)
        for number, (x, y) in enumerate(case.gaps or (), 1)
    ]
    if case.drawing_file:
        held = [*(case.pins or ()), *(case.probes or ()), *(side for gap in gaps for side in gap.tolist())]
        art = tidying.pruned(art, [(x, y) for x, y, *_ in held], [end.middle for end in ends], case.height)
        art = tidying.over_its_ground(art)
    return art, ends, gaps


def of(case: Case) -> Drawing:
    """The drawing of a case that gives its own copper, as polygons or in a board file."""
    art, line_ends, gaps = prepared(case)
    _check_size(case, art.copper)
    shorts, probes = own_ports.pins(case, art, "pins"), own_ports.pins(case, art, "probes")
    ends = [np.array([[at.real, at.imag] for at in (end.first, end.second)]) for end in line_ends]
    if (widest := max((pin.diameter for pin in shorts + probes), default=0.0)) ** 2 > art.copper.area / 4:
        raise InputError(
            f"a pin {show_length(widest)} wide is nearly as large as the copper", "check drawing.pin_diameter"
        )
    _check_posts(case, art, shorts + probes, len(probes) + len(ends) + len(gaps))
    placed = _placing(case, art)

    def moved(pin: Pin) -> Pin:
        x, y = placed(np.array([pin.centre]))[0].tolist()
        return Pin((x, y), pin.diameter)

    ports = [Port(moved(probe).centre, probe.diameter, None) for probe in probes]
    for first, second in (placed(end) @ np.array([1, 1j]) for end in ends):
        middle, heading = complex(first + second) / 2, math.degrees(np.angle(1j * (second - first)))
        ports.append(Port((middle.real, middle.imag), float(abs(second - first)), round(heading, 6)))
    for first, second in (placed(gap) @ np.array([1, 1j]) for gap in gaps):
        middle, heading = complex(first + second) / 2, round(math.degrees(np.angle(second - first)), 6)
        wire = case.pin_diameter or DEFAULT_DIAMETER
        ports.append(Port((middle.real, middle.imag), wire, heading, float(abs(second - first))))
    bare = on_board(case, (), map(moved, shorts), ports)
    corners = given_corners(case) or ([] if art.outline is None else art.outline.exterior.coords[:-1])
    if corners:
        bare = replace(bare, outline=tuple((x, y) for x, y in placed(np.array(corners)).tolist()))
    return wrapping.on_tube(case, bare, art._replace(copper=shapely.transform(art.copper, placed)))
