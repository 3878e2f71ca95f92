"""Divides frequency into spans of k0, each of which one solution serves.

The spans depend only on what is asked, and never on what has been solved before. So a result is the same
whatever was asked for first.
"""

import math

import numpy as np

from helixcli.physics.arrays import Numbers, Reals
from helixcli.physics.moment.interpolant import Span
from helixcli.solver.outputs import HALF_SPAN

MARGIN = 1.01  # keeps a sweep's ends inside its spans


def about(centre: float) -> Span:
    """The widest span that has this k0 at its centre."""
    return Span(centre / HALF_SPAN, centre * HALF_SPAN)


def within(span: Span, k0: Reals) -> Numbers:
    """Whether the span holds each k0."""
    return (k0 >= span.low) & (k0 <= span.high)


def tiling(k0: Reals, narrowest: float) -> dict[Span, Numbers]:
    """The fewest rising spans that cover a sweep, each with a mask of the k0 that it serves.

    A span runs at least from its centre over `narrowest` to its centre times that.
    """
    low, high = float(k0.min()), float(k0.max())
    margin = max(narrowest * math.sqrt(low / high), MARGIN)
    count = math.ceil(math.log(margin**2 * high / low, HALF_SPAN**2))
    ends = np.geomspace(low / margin, high * margin, count + 1)
    places = np.clip(np.searchsorted(ends, k0) - 1, 0, count - 1)
    return {Span(*ends[place : place + 2].tolist()): places == place for place in np.unique(places).tolist()}


def flanking(anchor: Span, k0: Reals, wanted: Numbers, ratio: float) -> dict[Span, Numbers]:
    """Rising spans for the `wanted` k0, out of a fixed series on either side of the `anchor`, each with its
    mask.

    The ends of each are in this `ratio`. A search that makes many calls thus solves each span only once.
    """
    steps = np.ceil(np.log(np.maximum(k0 / anchor.high, anchor.low / k0).clip(1)) / math.log(ratio))
    places, served = (np.sign(k0 - anchor.low) * steps).astype(int), {}
    for place in np.unique(places[wanted]).tolist():
        start = anchor.high * ratio ** (place - 1) if place > 0 else anchor.low * ratio**place
        served[Span(start, start * ratio) if place else anchor] = wanted & (places == place)
    return served
