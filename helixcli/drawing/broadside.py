"""Which way the driven antenna of a drawing faces, round the tube."""

import math

import numpy as np
import shapely

from helixcli.drawing import shapes
from helixcli.drawing.drawing import Drawing
from helixcli.physics.triangles.meshing import shifted


def azimuth(drawing: Drawing) -> float:
    """The azimuth in radians over the middle of the antenna that the driven port feeds.

    That antenna is the copper that the port touches, and each piece with no port of its own that is nearer to
    it than to any other port's copper.
    """
    if drawing.ground.flat:
        return 0.0
    pieces = np.concatenate([shapely.get_parts(shapes.of(copper.islands)) for copper in drawing.copper])
    touched = np.array(
        [shapely.dwithin(pieces, shapely.Point(at.centre), at.gap + 1e-6) for at in drawing.ports]
    )
    turns = [shifted(pieces, n * drawing.period) for n in (-1, 0, 1)]
    distances = np.min([shapely.distance(pieces[:, None], turned) for turned in turns], axis=0)
    nearest = np.where(touched[:, None], distances, np.inf).min(axis=2)  # shape (ports, pieces)
    own = pieces[nearest[drawing.termination.driven] <= nearest.min(axis=0)]
    lefts, rights = shapely.bounds(own[np.argsort(shapely.bounds(own)[:, 0])]).T[::2]
    left, right = lefts[0], rights.max()
    for cut in range(1, own.size):  # pieces on both sides of the seam are nearer together the other way
        other = lefts[cut], max(rights[cut:].max(), rights[:cut].max() + drawing.period)
        if other[1] - other[0] < right - left - 1e-4:
            left, right = other
    return math.remainder(round((left + right) / 2, 9) / drawing.radius, math.tau) + 0.0
