"""A tolerance study's samples from a few of their own: those few are solved, and the rest interpolated."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from helixcli.case import keys
from helixcli.models.fullwave.neighbour import Shared
from helixcli.physics.arrays import Integers, Reals, product
from helixcli.physics.special import scattered
from helixcli.units import ANGLE

THRESHOLDS = 5e-5, 1e-5, 2e-6, 4e-7, 1e-7, 1e-8  # on the size of a term, for each attempt in turn
CHECKS = 3  # samples solved both ways, to test an attempt
MOST_SOLVED = 0.75  # of the samples; more leaves nothing to gain
MOST_CANDIDATES = 1000
MOST_MEMORY = 3e8  # bytes of solved samples; an attempt holds a copy
LOSS_WEIGHT = 0.01  # the losses need this much less precision than the matrix, which sets the resonance
# How far a checked sample's figures may be from its own solution's.
RESONANCE = 5e-6  # relative
FIGURES = 3e-4  # relative, or of an amplitude of 1

Values = dict[str, Any]  # a row's columns
Solve = Callable[[Sequence[int]], Iterable[tuple[Values, Shared | None]]]


class Interpolant(NamedTuple):
    degrees: Integers
    inverse: Reals  # from the polynomials at a point to each solved sample's weight
    solved: Shared  # with a row for each

    @classmethod
    def through(cls, degrees: Integers, points: Reals, solved: list[Shared]) -> "Interpolant":
        forms, *parts = zip(*solved, strict=True)
        return cls(
            degrees,
            np.linalg.pinv(scattered.polynomials(points, degrees)),
            Shared(forms[0], *map(np.array, parts)),
        )

    def at(self, point: Reals) -> Shared:
        weights = scattered.polynomials(point[None], self.degrees)[0] @ self.inverse
        form, series, span, losses = self.solved
        return Shared(form, product(weights, series), weights @ span, weights @ losses)


def bends(nominal: Mapping[str, float], amounts: Mapping[str, float]) -> Reals:
    """About how far from linear each key's effect is: its tolerance over the scale on which it acts."""
    scales = [
        math.degrees(0.5) if keys.BY_NAME[name].kind is ANGLE else max(abs(nominal[name]), 2 * amount, 1e-300)
        for name, amount in amounts.items()
    ]
    ratios: Reals = np.minimum(np.array([*amounts.values()]) / scales, 0.5)
    return ratios


def _slopes(linear: Interpolant) -> Reals:
    """How much each key changes what is shared."""
    count = linear.degrees.shape[1]
    centre, slopes = linear.at(np.zeros(count)), []
    for moved in map(linear.at, np.eye(count)):
        losses = np.abs(moved.losses - centre.losses)[:-1] / np.maximum(centre.losses[:-1], 1e-30)
        slopes.append(max(centre.distance(moved), LOSS_WEIGHT * min(losses.max(), 1)))
    return np.minimum(slopes, 0.5)


def _agree(exact: Values, near: Values) -> bool:
    if near["error"] is not None:
        return False
    impedance = math.hypot(exact["peak_resistance_ohm"] or 1, exact["reactance_ohm"] or 0)
    relative = [name for name in exact if name.startswith("q_")] + ["efficiency", "best_feed_along_m"]
    allowed = {name: FIGURES * abs(exact[name] or 0) for name in relative} | {
        "resonance_hz": RESONANCE * exact["resonance_hz"],
        "peak_resistance_ohm": FIGURES * impedance,
        "reactance_ohm": FIGURES * impedance,
        "broadside_gain_dbi": 10 * math.log10(1 + FIGURES),
    }
    pairs = [(exact[name], near[name], limit) for name, limit in allowed.items()]
    for name, sign in (("nominal_s11_db", 1), ("broadside_axial_ratio_db", -1)):
        one, other = (
            None if row.get(name) is None else 10 ** (sign * row[name] / 20) for row in (exact, near)
        )
        pairs.append((one, other, FIGURES))
    return all(
        one is other if None in (one, other) else abs(one - other) <= limit for one, other, limit in pairs
    )


def interpolant(
    draws: Reals, curvature: Reals, valid: Sequence[int], solve: Solve, tried: Callable[[int, Shared], Values]
) -> Interpolant | None:
    """Over `draws`, which are within +-1; None if none passes its checks.

    `solve` solves some of the `valid` samples in full, and `tried` gives one's row from an interpolation.
    The samples that it solves are part of the study anyway, so a failure costs almost nothing.
    """
    points, count = draws[list(valid)], draws.shape[1]
    chosen: list[int] = []
    solved: list[Shared] = []

    def add(more: list[int]) -> list[Values] | None:
        total = len(chosen) + len(more)
        if total > MOST_SOLVED * len(draws) or (solved and total * solved[0].series.nbytes > MOST_MEMORY):
            return None
        results = list(solve([valid[index] for index in more]))
        chosen.extend(more)
        solved.extend(shared for _, shared in results if shared)
        alike = len(solved) == len(chosen) and len({shared.form for shared in solved}) == 1
        return [values for values, _ in results] if alike else None

    if len(points) * MOST_SOLVED < count + 1 + CHECKS:
        return None
    degrees = scattered.terms(np.zeros(count), curvature, 1.0)
    if add(scattered.next_points(scattered.polynomials(points, degrees), [], count + 1)) is None:
        return None
    slopes = _slopes(Interpolant.through(degrees, points[chosen], solved))
    for least in THRESHOLDS:
        degrees, richer = (scattered.terms(slopes, curvature, size) for size in (least, least / 30))
        if len(degrees) > MOST_SOLVED * len(points):
            break
        if len(degrees) < len(chosen) - 1 and least != THRESHOLDS[-1]:
            continue  # the samples that are solved already would fix more terms
        if add(scattered.next_points(scattered.polynomials(points, degrees), chosen)) is None:
            break
        attempt = Interpolant.through(degrees, points[chosen], solved)
        # The checks are where the terms that were left out would show most.
        checks = scattered.next_points(scattered.polynomials(points, richer), chosen, CHECKS)
        if (exact := add(checks)) is None:
            break
        pairs = zip(exact, checks, strict=True)
        if all(_agree(values, tried(valid[index], attempt.at(points[index]))) for values, index in pairs):
            return attempt
    return None
