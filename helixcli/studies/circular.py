"""A nearly square patch with one probe, whose two modes make circular polarisation at broadside.

Two sides and the probe's two coordinates meet four conditions: no field of the other hand, and no reflection.
On a curved body the modes differ in Q, and at an oblique angle they mix, so these are solved for and not set
by rule.
"""

import contextlib
import math
from dataclasses import replace
from functools import lru_cache

import numpy as np
from scipy.optimize import least_squares

from helixcli.case import Case, changed
from helixcli.errors import ComputationError, InputError
from helixcli.models.base import Progress
from helixcli.models.fullwave.model import FullWave
from helixcli.physics.arrays import Reals
from helixcli.physics.measures import axial_ratio_db, reflection, s11_db
from helixcli.studies.beam import impurity
from helixcli.studies.matching import end_resistance
from helixcli.studies.request import NoMatchError, Request

WORST_RATIO_DB, WORST_MATCH_DB = 0.8, -15.5  # anything worse is refused
MATCH_WEIGHT = 0.25  # of a reflection against an impurity, in proportion to those two limits
GOOD_ENOUGH = 0.004  # as an impurity, 0.07 dB of axial ratio
MOST_TRIALS = 14


class _Found(Exception):
    """Ends a search early."""


def _search(square: Case, start: Reals, width: float, progress: Progress | None) -> tuple[float, Case]:
    """The least misfit and its case. A point is the sides' logarithms over `width`, and the probe's
    fractions.
    """
    frequency, ohms, hand = square.target_frequency or 0, square.reference(), square.target_polarization or ""
    best = math.inf, square

    @lru_cache(maxsize=4)
    def model(across: float, along: float) -> FullWave:
        sides = square.length * np.exp(width * np.array([across, along]))
        return FullWave(replace(square, width=sides[0], length=sides[1], feed_across=sides[0] / 3), progress)

    def misfit(point: Reals) -> Reals:
        nonlocal best
        solved = model(*point[:2].tolist())
        probe = float(point[2] * solved.case.width), float(point[3] * solved.case.length)
        echo = reflection(solved.impedance_at(frequency, np.array(probe[:1]), np.array(probe[1:])), ohms)[0]
        parts = np.array([impurity(solved.broadside(frequency, probe), hand), MATCH_WEIGHT * echo])
        if (size := float(np.linalg.norm(parts))) < best[0]:
            best = size, replace(solved.case, feed_across=probe[0], feed_along=probe[1])
        if size < GOOD_ENOUGH:
            raise _Found
        return parts.view(float)

    def slopes(point: Reals) -> Reals:
        here = misfit(point)
        return np.column_stack(
            [(misfit(point + step) - here) / step.sum() for step in np.diag([0.03, 0.03, 0.002, 0.002])]
        )

    rim = min(square.diameter / square.length, 0.2)
    bounds = np.array([[*start[:2] - 4, rim, rim], [*start[:2] + 4, 1 - rim, 1 - rim]])
    with contextlib.suppress(_Found):
        least_squares(
            misfit,
            start.clip(*bounds),
            slopes,
            tuple(bounds),
            x_scale=[1, 1, 0.2, 0.2],
            ftol=0.02,
            max_nfev=MOST_TRIALS,
        )
    return best


def tuned(request: Request, square: Case, progress: Progress | None) -> Case:
    """`square` is a square patch of about the right size, with a probe."""
    frequency, first = request.target_frequency, FullWave(square, progress)
    along, across = first.mode_pair()
    width = (along.imag + across.imag) / frequency
    depth = math.acos(min(math.sqrt(request.target_impedance / end_resistance(first)), 0.95)) / math.pi
    found = []
    # The mode that resonates lower lags. Moving the probe to the other side reverses which should.
    for side in (1, -1):
        sign = side * (1 if request.target_polarization == "rhcp" else -1)
        sides = [
            math.log(pole.real / (frequency + s * pole.imag)) / width
            for pole, s in ((across, sign), (along, -sign))
        ]
        try:
            found.append(
                _search(square, np.array([*sides, 0.5 - side * (0.5 - depth), depth]), width, progress)
            )
        except (InputError, ComputationError):
            if side < 0 and not found:
                raise
        if found and found[-1][0] < 4 * GOOD_ENOUGH:
            break
    case = min(found, key=lambda pair: pair[0])[1]
    names = "length", "width", "feed_across", "feed_along"
    case = changed(case, {name: float(f"{getattr(case, name):.6g}") for name in names})
    model = FullWave(case, progress)
    field = model.broadside(frequency)
    ratio = float(axial_ratio_db(field[:1], field[1:])[0])
    match = float(s11_db(model.impedance(np.array([frequency])), request.target_impedance)[0])
    if (
        ratio > WORST_RATIO_DB
        or match > WORST_MATCH_DB
        or abs(impurity(field, request.target_polarization or "")) > 1
    ):
        raise NoMatchError(
            f"one probe cannot make this patch both circular and matched: the nearest has an axial ratio of "
            f"{ratio:.1f} dB and S11 of {match:.0f} dB"
        )
    return case
