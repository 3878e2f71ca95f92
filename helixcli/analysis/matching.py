"""Where to put a probe so that it is matched."""

import math
from typing import NamedTuple

import numpy as np

from helixcli.analysis.bands import FAR_MATCH, FARTHEST, MATCHED
from helixcli.models.base import Model
from helixcli.physics.arrays import Complexes, Reals
from helixcli.physics.measures import reflection

WELL_MATCHED = 0.18  # a reflection of -15 dB
FARTHEST_DESIGN = 0.25  # relative; a match further from the resonance is no longer this mode's


class Position(NamedTuple):
    """A feed's position in metres from the patch's corner, and its impedance in ohms."""

    across: float
    along: float
    impedance: complex


def end_resistance(model: Model) -> float:
    """The resonant resistance in ohms at the patch's end, scaled from the probe's by the cos² law."""
    resistance = model.impedance(np.array([model.resonance]))[0].real
    return float(resistance / math.cos(math.pi * model.case.feed()[1] / model.case.length) ** 2)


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


def matched_feed(model: Model, reference: float) -> tuple[float, Position] | None:
    """The frequency and feed position at which this patch's impedance is `reference`, if any.

    Just above the resonance the mode turns capacitive and cancels the probe's inductance.
    """
    resonance, quality = model.resonance, model.quality_factor
    frequency, slope = resonance, -2 * quality * reference / resonance  # of the reactance
    feed = feed_for_resistance(model, frequency, reference)
    for _ in range(20):
        if abs(feed.impedance.real - reference) > 1e-6 * reference:
            break
        if abs(feed.impedance.imag) < 2e-4 * reference:
            return frequency, feed
        step = -feed.impedance.imag / slope
        frequency, previous = frequency + step, feed
        if abs(frequency / resonance - 1) > FARTHEST_DESIGN:
            break
        feed = feed_for_resistance(model, frequency, reference)
        slope = min((feed.impedance.imag - previous.impedance.imag) / step, slope / 4)
    return None


def _least_reflection(model: Model, frequency: float, reference: float) -> Position:
    across, along = _feed_line(model, 513)
    impedance = model.impedance_at(frequency, across, along)
    best = np.argmin(np.abs(reflection(impedance, reference)))
    candidates = (
        Position(float(across[best]), float(along[best]), complex(impedance[best])),
        feed_for_resistance(model, frequency, reference),
    )
    return min(candidates, key=lambda feed: abs((feed.impedance - reference) / (feed.impedance + reference)))


def best_feed(model: Model, reference: float, own: float) -> tuple[float, Position]:
    """The feed to recommend, and the frequency at which it was tried.

    That is the target, if any feed is matched there. Otherwise it is the resonance, unless the probe's
    reactance would spoil a feed chosen there, or leave it worse than the case's, which reflects `own`.
    """
    target = model.case.target_frequency
    if target and 1 / FARTHEST < target / model.resonance < FARTHEST:
        feed = _least_reflection(model, target, reference)
        if abs(reflection(np.array(feed.impedance), reference)) <= MATCHED:
            return target, feed
    feed = feed_for_resistance(model, model.resonance, reference)
    curve = feed.impedance.real / (1 + 1j * np.linspace(-3, 3, 301)) + 1j * feed.impedance.imag
    spoilt = np.abs(reflection(curve, reference)).min() > max(WELL_MATCHED, min(own, MATCHED))
    if not spoilt or abs(feed.impedance.imag) < WELL_MATCHED * reference:
        return model.resonance, feed
    if matched := matched_feed(model, reference):
        return matched
    frequencies = model.resonance + FAR_MATCH.of(model) * np.linspace(0, 1, 7)
    tried = [(float(f), _least_reflection(model, float(f), reference)) for f in frequencies]
    return min(tried, key=lambda pair: float(abs(reflection(np.array(pair[1].impedance), reference))))
