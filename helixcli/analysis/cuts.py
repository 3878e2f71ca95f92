"""The elevation and azimuth cuts of DIARAD and DIARADS."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from helixcli.analysis.result import Result
from helixcli.case import Case
from helixcli.case.parts import check_frequency
from helixcli.errors import ComputationError, InputError
from helixcli.models.base import Model, Task
from helixcli.physics.arrays import Grid, Numbers, Reals
from helixcli.physics.constants import AXIS_ANGLE, AXIS_CONE
from helixcli.physics.measures import decibels
from helixcli.solver.outputs import finite
from helixcli.spelling import either, option

ERRATA_DB = 1.0  # a smaller error does not show on a polar plot
SPIKE_DB = 0.5  # a smaller error in a cut's scale is not worth a warning
_THETA = np.arange(2.0, 179.0)
_PHI = np.arange(360.0)


class Cut(NamedTuple):
    """One pattern cut: its directions in degrees, and the power in dB from its own peak."""

    theta: Reals
    phi: Reals
    power_db: Reals


@dataclass(frozen=True, eq=False, repr=False)
class Cuts(Result):
    """A case's pattern cuts by name. The elevation cut runs down the side at phi and up the side opposite."""

    task: Task
    frequency: float | None  # None for the resonance
    cuts: dict[str, Cut]

    def columns(self) -> dict[str, Numbers]:
        theta, phi, power = np.hstack(list(self.cuts.values()))
        names = np.repeat(list(self.cuts), [cut.phi.size for cut in self.cuts.values()])
        return {"cut": names, "theta_deg": theta, "phi_deg": phi, "power_db": power}


def _directions(case: Case, name: str, finite_body: bool) -> tuple[Reals, Reals]:
    """A cut's thetas and phis, in degrees."""
    if name == "elevation":
        return _THETA, case.cut_phi + np.array([0.0, 180.0])
    nearest = math.degrees(AXIS_ANGLE)
    if not finite_body and min(case.cut_theta, 180 - case.cut_theta) < nearest * (1 - 1e-9):
        raise InputError(
            f"cuts.theta (TETA) = {case.cut_theta:g} is on the cylinder's axis, where the field has no limit",
            f"it must be from {nearest:g} to {180 - nearest:g} deg",
        )
    return np.array([case.cut_theta]), _PHI


def _cut(theta: Reals, phi: Reals, power: Reals) -> Cut:
    peak = float(power.max())
    if not 0 < peak < math.inf:
        finite(power)
        raise ComputationError("nothing radiates in this cut", "choose another cuts.phi or cuts.theta")
    level = decibels(power / peak)
    if theta.size == 1:
        return Cut(theta.repeat(phi.size), phi, level[0])
    down_and_up = np.concatenate([level[:, 0], level[::-1, 1]])
    return Cut(np.concatenate([theta, theta[::-1]]), (phi % 360).repeat(theta.size), down_and_up)


def compute(
    model: Model,
    task: Task,
    names: tuple[str, ...] = ("elevation", "azimuth"),
    frequency: float | None = None,
) -> Cuts:
    """The named pattern cuts. Coated ones are at `frequency`, or else the target, or else the resonance."""
    if frequency is not None and (task is Task.BARE_CUTS or model.name == "thesis"):
        raise InputError(
            f"{option('frequency')} is for the coated cuts, and not under thesis",
            f"use {either('diarads with ', '')}{option('model', 'cavity')}",
        )
    check_frequency(frequency)
    grids = _grids(model.case, task, names)
    frequency = None if task is Task.BARE_CUTS else frequency or model.case.target_frequency
    return _result(model, task, frequency, grids, model.intensities(task, _radians(grids), frequency))


def together(cases: Sequence[Case], task: Task, names: tuple[str, ...]) -> list[tuple[Model, Cuts]]:
    """Each case's model and cuts, computed in one pass to save time.

    The list is empty unless every case is a valid one for the thesis model, with no target frequency.
    """
    from helixcli.models import thesis

    if any(
        case.model != "thesis" or case.target_frequency or not (case.thickness or task is Task.BARE_CUTS)
        for case in cases
    ):
        return []
    models, grids = [thesis.Thesis(case) for case in cases], [_grids(case, task, names) for case in cases]
    powers = thesis.intensities(models, task, list(map(_radians, grids)))
    return [
        (model, _result(model, task, None, own, power))
        for model, own, power in zip(models, grids, powers, strict=True)
    ]


def _grids(case: Case, task: Task, names: tuple[str, ...]) -> dict[str, Grid]:
    return {
        name: _directions(case, name, not case.endless_tube and task is not Task.BARE_CUTS) for name in names
    }


def _radians(grids: dict[str, Grid]) -> list[Grid]:
    return [(theta * math.pi / 180, phi * math.pi / 180) for theta, phi in grids.values()]


def _result(
    model: Model, task: Task, frequency: float | None, grids: dict[str, Grid], powers: list[Reals]
) -> Cuts:
    cuts = {name: _cut(*grid, power) for (name, grid), power in zip(grids.items(), powers, strict=True)}
    return Cuts(model.name, model.case, task, frequency, cuts)


def departure(result: Cuts, correct: Cuts) -> dict[str, float]:
    """Each cut's largest difference in dB, wherever either version is above -30 dB.

    A null counts as -80 dB.
    """
    errors = {}
    for name, cut in result.cuts.items():
        levels = np.maximum([cut.power_db, correct.cuts[name].power_db], -80)
        errors[name] = float(np.abs(levels[0] - levels[1])[levels.max(axis=0) > -30].max())
    return errors


def warnings(model: Model, result: Cuts) -> Iterator[str]:
    yield from model.warnings(result.task, np.array([result.frequency]) if result.frequency else None)
    yield from _errata_warnings(model, result)
    if result.task is Task.BARE_CUTS or result.case.endless_tube:
        yield from _axis_warnings(result)


def _axis_warnings(result: Cuts) -> Iterator[str]:
    """Warn where a cut's level is set by the endless cylinder's unphysical field near the axis."""
    for name, cut in result.cuts.items():
        clear = np.abs(cut.theta - 90) <= 90 - AXIS_CONE
        spike = -cut.power_db[clear].max(initial=-np.inf)
        if spike > SPIKE_DB:
            what = (
                f"sets the {name} cut's 0 dB, {spike:.1f} dB above the rest"
                if clear.any()
                else f"is all of the {name} cut"
            )
            yield f"the field within {AXIS_CONE:g} deg of the axis, which no real body has, {what}"


def _errata_warnings(model: Model, result: Cuts) -> Iterator[str]:
    """One line, if the model's known errors move these cuts by more than ERRATA_DB."""
    correct = model.correct_counterpart()
    if correct is None:
        return
    try:
        errors = departure(result, compute(correct, result.task, tuple(result.cuts)))
    except (InputError, ComputationError) as error:
        yield f"the thesis's pattern cannot be checked against the correct one: {error}"
        return
    wrong = [f"{error:.1f} dB in {name}" for name, error in errors.items() if error > ERRATA_DB]
    if wrong:
        yield (
            f"the thesis's errata put this pattern off by up to {' and '.join(wrong)}; "
            f"use {option('model', 'cavity')} for the correct one"
        )
