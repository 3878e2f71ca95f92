"""Divide a patch or a closed band, with its feed, into tiles, and build their basis (eqs. E20, E21).

A feed line is solved as a stub, which a vertical current feeds at its far end. `deembedding` then moves the
reference plane back to the patch's lower end.
"""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from helixcli.physics.moment import tiles
from helixcli.physics.moment.basis import VERTICAL
from helixcli.physics.moment.deembedding import deembedding
from helixcli.physics.moment.intervals import (
    EvenIntervals,
    Interval,
    Intervals,
    PairedIntervals,
    choose_interval,
)
from helixcli.physics.moment.strip import LineMode
from helixcli.physics.moment.tiles import Function, Tile, TileFunctions

SLIVER = 0.02  # of the height; a narrower piece of copper is left out, or joined to its neighbour


class NotchedOutline(NamedTuple):
    """The copper and its feed, in metres from the patch's corner.

    If `closed`, it is a band round the cylinder, and `width` is the spacing of its feeds.
    """

    length: float
    width: float
    closed: bool
    across: float  # of the feed's centre
    along: float  # of a probe, or how deep a line enters
    feed_width: float  # of a line, or of the square that stands for a probe
    slot: float = 0.0  # the gap on each side of an inset line
    stub: float = 0.0  # the length of line that is solved outside the patch; 0 for a probe
    mirrored: bool = False  # whether the field is its own image in the centre line, on which the feed lies


def _intervals(
    breakpoints: list[tuple[float, int, int]], centre: float, scales: tuple[float, float, int]
) -> list[Interval]:
    """The intervals between breakpoints on one axis, measured from `centre`, with slivers merged.

    A breakpoint is (position, edge before it, edge after it), with the edges graded as in `choose_interval`.
    """
    kept = breakpoints[:1]
    for point in breakpoints[1:]:
        if point[0] - kept[-1][0] > SLIVER * scales[0]:
            kept.append(point)
        else:
            kept[-1] = (
                (kept[-1] if point is not breakpoints[-1] else point)[0],
                max(kept[-1][1], point[1]),
                max(kept[-1][2], point[2]),
            )
    return [choose_interval((a[0] - centre, b[0] - centre), (a[2], b[1]), *scales) for a, b in pairwise(kept)]


def _own_image(intervals: list[Interval]) -> bool:
    """Whether a row of intervals, with their profiles, is its own mirror image about its middle one."""
    return len(intervals) % 2 == 1 and all(
        (one.degree, one.total) == (other.degree, other.total) and math.isclose(one.start, -other.stop)
        for one, other in zip(intervals, reversed(intervals), strict=True)
    )


def _index_at(intervals: list[Interval], position: float) -> int:
    """The index of the interval that holds a position."""
    return min(sum(interval.stop <= position for interval in intervals), len(intervals) - 1)


def _mode_drive(
    sides: tuple[Intervals, Intervals], patch: list[Tile], copper: NotchedOutline, mode: tuple[int, int]
) -> Function:
    """A vertical current in the shape of a cavity mode, of 1 A rms, over the patch."""
    function: Function = {}
    for tile in patch:
        first, second = (
            side.intervals[index].expansion(order * math.pi / size, -size / 2)
            * (math.sqrt(2) if order else 1)
            / size
            for side, index, order, size in zip(sides, tile, mode, (copper.width, copper.length), strict=True)
        )
        with_image = 2 if isinstance(sides[0], EvenIntervals) and tile[0] else 1
        first = with_image * first[sides[0].intervals[tile[0]].degrees < mode[0] + 2]
        for (i, j), value in np.ndenumerate(np.outer(first, second[: mode[1] + 2])):
            function[VERTICAL, sides[0].firsts[tile[0]] + i, sides[1].firsts[tile[1]] + j] = float(value)
    return function


def basis(
    copper: NotchedOutline,
    mode: tuple[int, int],
    scales: tuple[float, float, int],
    symmetric: bool,
    line: Callable[[float], LineMode],
) -> TileFunctions:
    """The basis on an outline. Its first driven functions are the cavity mode's current and the feed.

    `scales` is the substrate's height, the highest wavenumber in it, and the level of refinement. `symmetric`
    is `Ring.symmetric`, and `line` gives the feed line's wave at each k0.
    """
    width, length, half = copper.width, copper.length, copper.feed_width / 2
    rim, fed, inset = (
        0 if copper.closed else 2,
        copper.stub > 0,
        copper.stub > 0 and copper.along > SLIVER * scales[0],
    )
    low, high = copper.across - half, copper.across + half
    if inset:
        inner = [(low - copper.slot, 2, 0), (low, 0, 2), (high, 2, 0), (high + copper.slot, 0, 2)]
    else:
        inner = [(low, 1, 2 * fed), (high, 2 * fed, 1)]
    if fed:
        steps = [(-copper.stub, 0, 2), (-copper.stub / 2, 2, 0), (0.0, 1, 2), *[(copper.along, 1, 1)] * inset]
    else:
        steps = [(0.0, 0, 2), (max(copper.along - half, 0), 1, 0), (min(copper.along + half, length), 0, 1)]
    across = _intervals(
        [(0.0, 0, rim), *((min(max(x, 0), width), a, b) for x, a, b in inner), (width, rim, 0)],
        width / 2,
        scales,
    )
    along = _intervals([*steps, (length, 2, 0)], length / 2, scales)
    column = _index_at(across, copper.across - width / 2)
    centred = not copper.closed and _own_image(across)
    kind = Intervals if not centred else EvenIntervals if copper.mirrored else PairedIntervals
    across, column = (across[column:], 0) if kind is EvenIntervals else (across, column)
    columns = range(len(across))
    slots = {(other, 2) for other in (column - 1, column + 1) if inset}
    patch = [(c, row) for row in range(2 * fed, len(along)) for c in columns if (c, row) not in slots]
    if copper.closed:
        across.append(Interval(across[0].start + width, across[0].stop + width, 0))
    sides = kind(across), Intervals(along)
    found = list(tiles.currents(sides, [(column, 0), (column, 1)] * fed + patch, copper.closed))
    solved, shaped = [function for _, function in found], _mode_drive(sides, patch, copper, mode)
    modes = math.ceil(scales[1] * width / math.pi) * math.ceil(scales[1] * length / math.pi)
    middle = sides[0].firsts[column]
    if not fed:
        probe = {(VERTICAL, middle, sides[1].firsts[_index_at(along, copper.along - length / 2)]): 1.0}
        return TileFunctions(sides, (solved, [shaped, probe]), modes, symmetric)
    rates = along[0].rates
    port, twin = (
        {(VERTICAL, middle, 0): 1.0, (VERTICAL, middle, along[0].degree + 1 + rates.index(rate)): 1.0}
        for rate in (min(rates), max(rates))
    )
    far_half = np.flatnonzero([tile == (column, 0) for tile, _ in found])
    return TileFunctions(
        sides,
        ([*solved, port], [shaped, {}, twin]),
        modes,
        symmetric,
        sides[1].firsts[2],
        deembedding(far_half, copper.stub, line),
    )
