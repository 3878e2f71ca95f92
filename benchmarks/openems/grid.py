"""The cylindrical mesh for a run. Lengths are in millimetres, and s is the distance round the copper's
surface.
"""

import itertools
import math
from typing import NamedTuple

import numpy as np
import shapely

from helixcli.layout.drawings import etched

GROWTH = 0.3  # of a cell, for each unit of distance from the finest ones
ABSORBER = 8  # cells
PIN = 1.1  # the side of the square that stands for a pin of 1.27 mm
TAPS = 16  # points along a feed line at which its voltage is recorded


class Layout(NamedTuple):
    """The metal on the board, centred round the tube."""

    copper: shapely.Geometry
    probes: np.ndarray  # (s, z) of each
    pins: np.ndarray
    line: tuple | None  # of a feed line from far below: its left, its right and the z of its reference plane
    shift: float  # what was added to s
    sector: float | None  # if it is a ring in phase, only so much of it is solved, between magnetic walls


def layout(case):
    metal = etched(case)
    polygons, probes = metal.all_polygons(metal.front), metal.all_ports if metal.has_probe else []
    copper = shapely.union_all([shapely.Polygon(1e3 * np.array(polygon)) for polygon in polygons])
    probes, pins = (
        1e3 * np.array([pin.centre for pin in own]).reshape(-1, 2) for own in (probes, metal.all_pins)
    )
    if case.band:
        half = 500 * metal.period
        return Layout(
            shapely.box(-2 * half, copper.bounds[1], 2 * half, copper.bounds[3]),
            probes[:1],
            pins,
            None,
            0,
            2 * half,
        )
    shift, line = -(copper.bounds[0] + copper.bounds[2]) / 2, None
    if metal.ports[0].kind == "line":
        (s, z), half = 1e3 * np.array(metal.ports[0].centre), 500 * metal.ports[0].width
        copper |= shapely.box(s - half, z - 1e4, s + half, z + 1e-3)
        line = s + shift - half, s + shift + half, z if case.drawn else -500 * case.length
    return Layout(
        shapely.affinity.translate(copper, shift),
        np.add(probes, (shift, 0)),
        np.add(pins, (shift, 0)),
        line,
        shift,
        None,
    )


def _at_edges(copper, axis, cell):
    """Lines a third of a cell inside each edge that lies across this axis, and two thirds outside it.

    The longest edges come first.
    """
    found = []
    for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(copper.simplify(1e-4)))):
        for start, end in itertools.pairwise(shapely.get_coordinates(ring)):
            run = end - start
            if abs(run[axis]) < 1e-4 and abs(start[axis]) < 5e3:
                outwards = math.copysign(cell, run[1] if axis == 0 else -run[0])
                found.append(
                    (-abs(run[1 - axis]), start[axis] - outwards / 3, start[axis] + 2 * outwards / 3)
                )
    return [line for _, *lines in sorted(found) for line in lines]


def _uncrowded(wanted, cell):
    kept = []
    for line in wanted:
        kept += [line] * all(abs(line - other) > 0.55 * cell for other in kept)
    return np.sort(kept)


def _filled(required, size):
    """The required lines, with others between them at the spacing that `size` gives."""
    lines = [required[:1]]
    for low, high in itertools.pairwise(required):
        x = np.linspace(low, high, 2001)
        cells = np.append(0, np.cumsum(np.diff(x) / size((x[1:] + x[:-1]) / 2)))
        lines.append(np.interp(np.linspace(0, cells[-1], max(round(cells[-1] + 0.2), 1) + 1)[1:], cells, x))
    return np.concatenate(lines)


def _beyond(x, low, high):
    return np.maximum(np.maximum(low - x, x - high), 0)


class Grid(NamedTuple):
    r: np.ndarray
    s: np.ndarray
    z: np.ndarray
    faces: np.ndarray  # the radii of the tube and of each layer's outside
    surface: float  # the copper's radius
    taps: np.ndarray  # z of each


def _round(run, metal, surface, air):
    """Even over the copper, since openEMS's cylindrical operator is only of first order on a graded mesh."""
    half, cell = math.pi * surface, run.cell
    if run.case.shape:  # all even, with the patch's edges a third of a cell past a line
        width = 1e3 * run.case.width
        sectors = min(range(96, 200, 8), key=lambda n: abs((width * n / (4 * half) - 1 / 3 + 0.5) % 1 - 0.5))
        return np.linspace(-half, half, sectors + 1)
    posts = [s + side * PIN / 2 for s, _ in [*metal.probes, *metal.pins] for side in (-1, 0, 1)]
    if metal.sector:  # a magnetic wall stands half a cell inside the mesh
        ends = [side * (metal.sector / 2 + step * cell / 2) for side in (-1, 1) for step in (-1, 1)]
        return _filled(_uncrowded(posts + ends, cell), lambda x: cell + 0 * x)
    fine = _uncrowded(posts + _at_edges(metal.copper, 0, cell), cell)
    left, right = min(fine[0], metal.copper.bounds[0]) - 3, max(fine[-1], metal.copper.bounds[2]) + 3
    coarse = min(math.radians(4) * surface, air)
    return _filled(
        [-half, *fine, half], lambda x: np.minimum(cell + GROWTH * _beyond(x, left, right), coarse)
    )


def _along(run, metal, wave, air):
    """The lines along the tube, without the absorber, and the taps."""
    body, (_, low, _, high), cell = run.case.shape, metal.copper.bounds, run.cell
    low, margin = metal.line[2] if metal.line else low, (2.0 if run.cuts else 0.65) * wave
    posts = [
        z + side * (cell if body else PIN / 2) for _, z in [*metal.probes, *metal.pins] for side in (-1, 0, 1)
    ]
    fine = _uncrowded(posts + _at_edges(metal.copper, 1, cell), cell)
    taps = low - wave / 6 - wave / 25 * np.arange(TAPS if metal.line else 0)
    ends = [low - (1.05 * wave if metal.line else margin), high + margin]
    if body:
        rear, front, tip = -1e3 * body.rear, 1e3 * body.front, 1e3 * (body.front + body.nose)
        ends = [
            rear - 0.45 * wave,
            *(end + step * air / 3 for end in (rear, front) for step in (-1, 0, 1)),
            tip + 0.45 * wave,
        ]

    def size(x):
        near = cell + GROWTH * np.abs(x[:, None] - fine).min(axis=1)
        far = np.where((x < low) & bool(metal.line), wave / 50, air)
        return np.minimum(np.minimum(near, run.along + GROWTH * _beyond(x, low, high)), far)

    return _filled(np.unique([*ends, *fine, *taps]), size), taps


def grid(run, metal):
    case, wave = run.case, 299792458e3 / run.centre
    faces = 1e3 * (case.radius + np.cumsum([0, *(layer.thickness for layer in case.stack().values())]))
    surface, air = 1e3 * (case.radius + case.height), wave / 21
    cell = min(run.cell, 1e3 * case.height / (3 if case.shape else 4))

    def radial(x):
        size = np.minimum(cell + GROWTH * _beyond(x, faces[0], faces[-1] + cell), air)
        return np.where(x < faces[0], np.minimum(size, faces[0] / 20), size)

    r = _filled(
        [*[0.0] * bool(case.shape), *faces, faces[-1] + (0.45 if case.shape else 0.65) * wave], radial
    )
    (z, taps), pad = _along(run, metal, wave, air), air * np.arange(1, ABSORBER + 1)
    z = np.concatenate([z[0] - pad[::-1], z, z[-1] + pad])
    return Grid(np.append(r, r[-1] + pad), _round(run, metal, surface, air), z, faces, surface, taps)
