"""Where to put the feed, and at what frequency a feed matches best."""

from typing import NamedTuple

import numpy as np

from helixcli.models.base import Model
from helixcli.physics.arrays import Complexes, Reals
from helixcli.physics.measures import reflection


class Position(NamedTuple):
    across: float
    along: float
    impedance: complex


def _feed_line(model: Model, points: int) -> tuple[Reals, Reals]:
    """(across, along) from the nearest that a probe can stand to an edge, to the mode's first null."""
    case = model.case
    m, n = case.mode
    rim = min(case.diameter / 2, case.length / (4 * n + 4), case.width / (4 * m + 4))
    if n == 0:
        along = case.length / 2 if case.feed_along is None else case.feed_along
        return np.linspace(rim, case.width / (2 * m), points), np.full(points, along)
    strong = abs(np.cos(m * np.pi * case.across / case.width)) > 0.5
    return np.full(points, case.across if strong else rim), np.linspace(rim, case.length / (2 * n), points)


def feed_for_resistance(model: Model, frequency: float, resistance: float) -> Position:
    """The position on the mode's slope whose resistance is nearest to the one wanted."""
    across, along = _feed_line(model, 65)
    impedance: Complexes = model.impedance_at(frequency, across, along)
    excess = impedance.real - resistance
    crossings = np.flatnonzero(excess[:-1] * excess[1:] <= 0)
    if not crossings.size:
        nearest = np.argmin(np.abs(excess))
        return Position(float(across[nearest]), float(along[nearest]), complex(impedance[nearest]))
    # The square root of the resistance is nearly linear in position, down to the null.
    i = crossings[-1]
    before, after = np.sqrt(impedance.real[i : i + 2])
    weight = (before - np.sqrt(resistance)) / (before - after)
    x, y, z = (v[i] + weight * (v[i + 1] - v[i]) for v in (across, along, impedance))
    return Position(float(x), float(y), complex(resistance, z.imag))


def best_match(model: Model, reference: float) -> tuple[float, complex]:
    """The frequency near the resonance where the case's feed reflects least, and its impedance."""
    centre, reach = model.resonance, min(3 / model.quality_factor, 0.06) * model.resonance
    for _ in range(4):
        frequencies = np.linspace(centre - reach, centre + reach, 21)
        impedance = model.impedance(frequencies)
        best = np.argmin(np.abs(reflection(impedance, reference)))
        centre, reach = float(frequencies[best]), reach / 10
    return centre, complex(impedance[best])
