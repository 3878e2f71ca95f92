"""The elevation and azimuth cuts of DIARAD and DIARADS."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from helixcli.errors import ComputationError, InputError
from helixcli.models.base import Model, Task
from helixcli.physics.arrays import Numbers, Reals
from helixcli.physics.measures import decibels
from helixcli.physics.radiation import AXIS_ANGLE
from helixcli.studies.result import Result

_THETA = np.arange(2.0, 179.0)
_PHI = np.arange(360.0)


class Cut(NamedTuple):
    """Degrees, and decibels from the cut's own peak."""

    theta: Reals
    phi: Reals
    power_db: Reals


@dataclass(frozen=True, eq=False, repr=False)
class Cuts(Result):
    """The elevation cut runs down the side at phi and back up the side opposite."""

    task: Task
    cuts: dict[str, Cut]

    def columns(self) -> dict[str, Numbers]:
        theta, phi, power = np.hstack(list(self.cuts.values()))
        names = np.repeat(list(self.cuts), [cut.phi.size for cut in self.cuts.values()])
        return {"cut": names, "theta_deg": theta, "phi_deg": phi, "power_db": power}


def _relative(power: Reals) -> Reals:
    if not power.max() > 0:
        raise ComputationError("nothing radiates in this cut; choose another cuts.phi or cuts.theta")
    return decibels(power / power.max())


def _radians(degrees: Reals) -> Reals:
    return degrees * math.pi / 180


def _elevation(model: Model, task: Task) -> Cut:
    sides = model.case.cut_phi + np.array([0.0, 180.0])
    power = model.intensity(task, _radians(_THETA), _radians(sides))
    levels = _relative(np.append(power[:, 0], power[::-1, 1]))
    return Cut(np.append(_THETA, _THETA[::-1]), np.repeat(sides % 360, _THETA.size), levels)


def _azimuth(model: Model, task: Task) -> Cut:
    theta, nearest = model.case.cut_theta, math.degrees(AXIS_ANGLE)
    if min(theta, 180 - theta) < nearest * (1 - 1e-9):
        raise InputError(
            f"cuts.theta (TETA) = {theta:g} is on the cylinder's axis, where the field has no limit; "
            f"it must be from {nearest:g} to {180 - nearest:g} deg"
        )
    power = model.intensity(task, _radians(np.array([theta])), _radians(_PHI))
    return Cut(np.full_like(_PHI, theta), _PHI, _relative(power[0]))


def compute(model: Model, task: Task, names: tuple[str, ...] = ("elevation", "azimuth")) -> Cuts:
    makers = {"elevation": _elevation, "azimuth": _azimuth}
    return Cuts(model.name, model.case, task, {name: makers[name](model, task) for name in names})


def departure(result: Cuts, correct: Cuts) -> dict[str, float]:
    """Each cut's largest difference in dB, wherever either version is above -30 dB.

    A null counts as -80 dB.
    """
    errors = {}
    for name, cut in result.cuts.items():
        levels = np.maximum([cut.power_db, correct.cuts[name].power_db], -80)
        errors[name] = float(np.abs(levels[0] - levels[1])[levels.max(axis=0) > -30].max())
    return errors


def errata_warnings(model: Model, result: Cuts) -> Iterator[str]:
    """One line, if the model's known errors move these cuts by more than 1 dB."""
    correct = model.correct_counterpart()
    if correct is None:
        return
    try:
        errors = departure(result, compute(correct, result.task, tuple(result.cuts)))
    except (InputError, ComputationError) as error:
        yield f"the thesis's pattern cannot be checked against the correct one: {error}"
        return
    wrong = [f"{error:.1f} dB in {name}" for name, error in errors.items() if error > 1]
    if wrong:
        yield (
            f"the thesis's errata put this pattern off by up to {' and '.join(wrong)}; "
            "use --model cavity for the correct one"
        )
