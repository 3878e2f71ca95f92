"""Makes real artwork fit to solve, and notes all that is joined, dropped or ignored."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from helixcli.drawing.drawing import Pin
from helixcli.drawing.patch import Point
from helixcli.drawing.phrases import counted, place
from helixcli.errors import InputError
from helixcli.importers.artwork import Artwork
from helixcli.physics.triangles.meshing import grown
from helixcli.units import show_length

HAIRLINE = 20e-6  # m; no board is etched with a narrower gap, so one comes only from rounding
STROKE = 0.35e-3  # m; loose copper that is on the whole narrower is a frame or lettering
SPECK = 0.03  # of the drawing's size
PAD = 1.5e-3, 12e-3  # m; a connector's pad is within this of its line's end, or a height more, and no larger
HEADER_PITCH = 2.6e-3  # m; no two connectors stand as near each other as a header's pins do
UNGROUNDED = 0.03  # of the copper's area; the clearance round a connector's pin takes less


def windowed(art: Artwork, window: Sequence[float] | None) -> Artwork:
    if window is None:
        return art
    frame = shapely.box(*window)
    inside = shapely.union_all([part for part in shapely.get_parts(art.copper & frame) if part.area])
    if not inside.area:
        bounds = art.copper.bounds
        raise InputError(
            f"drawing.window, from {place(window[:2])} to {place(window[2:])}, holds none of its "
            f"copper, which runs from {place(bounds[:2])} to {place(bounds[2:])}"
        )
    pins, probes = (
        tuple(pin for pin in some if frame.covers(shapely.Point(pin.centre))) for some in art[1:3]
    )
    lines = tuple(point for point in art.lines if frame.covers(shapely.Point(point)))
    return art._replace(copper=inside, pins=pins, probes=probes, lines=lines)


def healed(art: Artwork) -> Artwork:
    """Close the artwork's hairline gaps, and remove the hairline slivers that rounding leaves."""
    closed = grown(grown(art.copper, HAIRLINE / 2), -HAIRLINE / 2)
    gaps = [
        part for part in shapely.get_parts(closed - grown(art.copper, 1e-7)) if part.length > 20 * HAIRLINE
    ]
    art = art._replace(copper=grown(grown(closed, -HAIRLINE / 4), HAIRLINE / 4).simplify(1e-7))
    if not art.copper.area:
        raise InputError(
            f"none of the drawing's copper is wider than {show_length(HAIRLINE / 2)}", "check its unit"
        )
    if not gaps:
        return art
    first = place(gaps[0].centroid.coords[0])
    return art.noting(
        f"closed {counted(len(gaps), 'gap')} of under {show_length(HAIRLINE)} in the copper, the first "
        f"at {first}"
    )


def without_fixings(art: Artwork) -> Artwork:
    """Leave out of a file's probes the pins of headers, and the holes whose copper is only their own pad."""
    pieces = shapely.get_parts(art.copper)

    def is_fixing(probe: Pin) -> bool:
        if any(0 < math.dist(probe.centre, other.centre) < HEADER_PITCH for other in art.probes):
            return True
        own = pieces[shapely.intersects(pieces, shapely.Point(probe.centre))]
        if not own.size or own[0].length > 4 * (2 * probe.diameter + 1e-3):
            return False
        # A pad that a ring of bare board parts from a patch feeds it through that gap.
        return not any(piece.convex_hull.contains(own[0]) for piece in pieces if piece is not own[0])

    fixings = [probe for probe in art.probes if is_fixing(probe)]
    if not fixings:
        return art
    return art._replace(probes=tuple(probe for probe in art.probes if probe not in fixings)).noting(
        f"took {counted(len(fixings), 'plated hole')} for a header's pins or for mounting holes, the first "
        f"at {place(fixings[0].centre)}; list any that is a port as drawing.probes"
    )


def over_its_ground(art: Artwork) -> Artwork:
    """Warn if the board's own ground is missing under its copper, since a solve takes it to be whole."""
    if art.ground is None or (bare := art.copper - art.ground).area < UNGROUNDED * art.copper.area:
        return art
    largest = max(shapely.get_parts(bare), key=lambda part: part.area)
    return art.noting(
        f"the board's ground is cut away under {bare.area / art.copper.area:.0%} of the copper, as at "
        f"{place(largest.point_on_surface().coords[0])}; it is solved over a whole ground, so the results "
        "are not those of this board"
    )


def pruned(art: Artwork, listed: Sequence[Point], lines: Sequence[Point], height: float) -> Artwork:
    """Drop a file's frames, lettering and specks, its connectors' pads, and holes that miss the copper.

    `listed` are the case's own pins and probes, and `lines` are on the ends of lines.
    """
    pieces = shapely.get_parts(art.copper)

    def near(points: Sequence[Point], distance: float) -> np.ndarray:
        found: np.ndarray = shapely.dwithin(pieces, shapely.MultiPoint(list(points)), distance)
        return found

    sizes = np.ptp(shapely.bounds(pieces).reshape(-1, 2, 2), axis=1).max(axis=1)
    fed = near([*listed, *lines, *(probe.centre for probe in art.probes)], 10 * HAIRLINE)
    grounded = near([pin.centre for pin in art.pins], 0) & ~fed
    pads = grounded & (sizes < PAD[1]) & near(lines, PAD[0] + 4 * height + 2e-3)
    slight = (2 * shapely.area(pieces) / shapely.length(pieces) < STROKE) | (sizes < SPECK * sizes.max())
    for dropped, what in (
        (pads, "beside a line's end, as a connector's grounded pads"),
        (slight & ~fed & ~pads, "as frames, lettering or specks that no port touches"),
    ):
        if dropped.any():
            first = place(pieces[dropped][0].point_on_surface().coords[0])
            art = art.noting(
                f"left out {counted(int(dropped.sum()), 'piece')} of copper {what}, the first at {first}"
            )
    copper = shapely.union_all(pieces[fed | ~(pads | slight)])
    if not copper.area:
        raise InputError("the file's copper is all thin strokes", "draw the antenna as filled shapes")
    stray = [pin for pin in art.pins + art.probes if not art.copper.covers(shapely.Point(pin.centre))]
    if len(stray) == len(art.pins + art.probes) > 2:
        art = art.noting(
            f"all {len(stray)} plated holes miss the copper, the first at {place(stray[0].centre)}; if any "
            "should be on it, plot the drills from the copper's origin, or list them as drawing.pins"
        )
    elif stray:
        art = art.noting(
            f"ignored {counted(len(stray), 'hole')} outside the copper, the first at {place(stray[0].centre)}"
        )
    pins, probes = (
        tuple(pin for pin in some if copper.covers(shapely.Point(pin.centre))) for some in art[1:3]
    )
    return art._replace(copper=copper, pins=pins, probes=probes)
