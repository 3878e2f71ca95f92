"""A case adjusted to a measured reflection, how far to believe it, and what to do next."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from helixcli import models, units
from helixcli.case import Case, changed, keys
from helixcli.case.key import Key, WidthKey
from helixcli.errors import ComputationError, InputError, located
from helixcli.models import accuracy
from helixcli.models.base import Model, Progress, Task
from helixcli.physics.measures import s11_db
from helixcli.spelling import option
from helixcli.studies import estimation, matching
from helixcli.studies.impedance import against_frequency
from helixcli.studies.measurement import WINDOW, Compared, Measurement, compared
from helixcli.studies.result import Result
from helixcli.studies.sweep import nominal_value
from helixcli.units import show_frequency, show_length

DEFAULT_FREE = "substrate.permittivity", "substrate.loss_tangent"
MOST_FREE = 6
DETUNING = 0.002  # one standard deviation of the fullwave resonance on a thin patch, against openEMS
ALIKE = 0.95  # a correlation above which two keys cannot be told apart
POOR = 0.03  # an rms misfit, beyond the noise, that the model's own errors do not explain
SURE = 3.0  # standard deviations
FAR = 0.2  # a permittivity or a size of the patch that moves by this share was not simply a little off
GAINFUL = 0.03  # nepers of gain in the cable that a calibration could still explain
TUNED = 0.05  # half-power widths from the target, within which there is nothing to trim


class Trim(NamedTuple):
    metres: float | None  # None if trimming cannot reach the target
    advice: str


@dataclass(frozen=True, eq=False)
class Fit(Result):
    """`case` is the adjusted one. An uncertainty is one standard deviation, with the model's own error."""

    fitted: dict[str, float]
    uncertainty: dict[str, float]
    delay_s: float | None  # of the cable, there and back; None if the measurement has no phase
    cable_loss_db: float  # likewise
    residual: float  # rms, in S11
    trim_m: float | None
    advice: str
    warnings: tuple[str, ...]
    comparison: Compared

    def summary(self) -> dict[str, Any]:
        names = (
            "fitted",
            "uncertainty",
            "delay_s",
            "cable_loss_db",
            "residual",
            "trim_m",
            "advice",
            "warnings",
        )
        return {name: getattr(self, name) for name in names}

    def records(self) -> list[dict[str, Any]]:
        return [
            {"key": name, "fitted": value, "uncertainty": self.uncertainty[name]}
            for name, value in self.fitted.items()
        ]


def freed(case: Case, names: Sequence[str]) -> dict[Key, float]:
    """Each key that is to be fitted, and its value to start from."""
    found: dict[Key, float] = {}
    for name in names or DEFAULT_FREE:
        with located(option("free", units.printable(name[:60]))):
            key = keys.named(name)
            if type(key) not in (Key, WidthKey) or name.startswith(("target.", "cuts.")):
                raise InputError(
                    "must be a continuous value that the impedance depends on, such as cover.thickness"
                )
            if key.field not in (other.field for other in found):
                found[key] = nominal_value(case, key)
    if not 0 < len(found) <= MOST_FREE:
        raise InputError(f"{option('free')} takes from 1 to {MOST_FREE} keys; one curve cannot tell more")
    return found


def _doubts(start: dict[Key, float], found: estimation.Estimate, sigmas: list[float]) -> Iterator[str]:
    free, spreads = list(start), np.sqrt(np.diag(found.covariance))
    for i, j in itertools.combinations(range(len(free)), 2):
        if abs(found.covariance[i, j]) > ALIKE * spreads[i] * spreads[j]:
            yield (
                f"{free[i].name} and {free[j].name} cannot be told apart by this curve, so neither value "
                "is to be trusted alone; measure one, and free only the other"
            )
    if found.residual > POOR + 2 * found.noise:
        yield (
            f"the fit is poor: S11 is off by {found.residual:.2g} rms, where the noise is "
            f"{found.noise:.1g}, so the values and their uncertainties are not to be trusted; check the "
            "case against the board, or free other keys"
        )
    for key, value, sigma, pull in zip(free, found.values.tolist(), sigmas, found.pulled, strict=True):
        sized = key.field.endswith("permittivity") or key.field in ("length", "width")
        if pull > SURE:
            yield (
                f"{key.name} stops at {key.show(value)} but the curve asks for more, which is not "
                "physical; another key is wrong"
            )
        elif sized and abs(value / start[key] - 1) > FAR + SURE * sigma / start[key]:
            yield (
                f"{key.name} moved from {key.show(start[key])} to {key.show(value)}, too far to be "
                "physical if the start was known; it may stand in for a gap, a cover or a wrong size"
            )
        if sigma > 0.7 * estimation.prior(key, start[key], found.model.case):
            yield f"this curve says almost nothing of {key.name}"
    if found.loss < -GAINFUL:
        yield "the cable would have gain, which is not physical; check the calibration"
    if found.delay is not None and found.delay * found.model.resonance < -0.1:
        yield "the cable's delay is negative, which is not physical unless a port extension was set too long"


def _trim(model: Model, progress: Progress) -> Trim:
    case, target = model.case, model.case.target_frequency
    if target is None:
        return Trim(None, "With target.frequency in the case, this would say how much to trim.")
    match = matching.match(model, case.reference()).frequency
    where = f"This board matches best at {show_frequency(match, 5)}"
    if case.circular:
        return Trim(
            None, f"{where}. A circular patch has two sides to keep in step, so it is not for trimming."
        )
    if abs(match / target - 1) * model.quality_factor < TUNED:
        return Trim(0.0, f"{where}, on its target: there is nothing to trim.")
    if match > target:
        return Trim(None, f"{where}, above its target, and trimming only raises that.")
    side = "length" if case.mode[1] else "width"
    try:
        whole = size = getattr(case, side)
        for _ in range(2):
            size *= (match / target) ** 1.04  # the fringes do not shrink with it
            model = models.build(
                changed(case, {side: size, "feed_across": case.across}), Task.IMPEDANCE, progress
            )
            match = matching.match(model, case.reference()).frequency
        level = float(s11_db(model.impedance(np.array([target])), case.reference())[0])
    except (InputError, ComputationError):
        level = 0.0
    if level > matching.MATCHED_DB:
        return Trim(None, f"{where}, and no trimming matches it at {show_frequency(target)}.")
    edge = "upper end" if side == "length" else "right edge"
    return Trim(
        whole - size,
        f"{where}. Trim {show_length(whole - size, 2)} from the {edge} of "
        f"{'each' if case.count > 1 and not case.band else 'the'} "
        f"patch, for S11 of {level:.0f} dB at {show_frequency(target)}.",
    )


def compute(
    case: Case, measured: Measurement, start: dict[Key, float], progress: Progress | None = None
) -> Fit:
    progress = progress or (lambda label, done, total: None)
    case.feed()
    case = models.as_etched(case)
    found = estimation.Search(case, list(start), np.array(list(start.values())), measured, progress).run()
    model, thickness = found.model, found.model.electrical_thickness
    detuning = DETUNING if thickness <= accuracy.THIN else accuracy.shortfall(thickness).most / 200
    if model.name != "fullwave":
        detuning = max(detuning, accuracy.CAVITY_DETUNING)
    sigmas = np.hypot(
        np.sqrt(np.diag(found.covariance))[: len(start)], detuning * found.per_detuning
    ).tolist()
    fitted = {
        key: min(max(float(f"{value:.6g}"), key.low), key.high)
        for key, value in zip(start, found.values, strict=True)
    }
    centre = matching.match(model, measured.reference).frequency
    grid = np.linspace(
        max(centre * (1 - WINDOW), measured.frequencies[0]),
        min(centre * (1 + WINDOW), measured.frequencies[-1]),
        301,
    )
    if grid[-1] <= grid[0]:
        grid = centre * np.linspace(1 - WINDOW, 1 + WINDOW, 301)
    trim = _trim(model, progress)
    return Fit(
        model.name,
        changed(case, {key.field: value for key, value in fitted.items()}),
        {key.name: value for key, value in fitted.items()},
        {key.name: sigma for key, sigma in zip(start, sigmas, strict=True)},
        found.delay,
        found.loss * 20 / math.log(10),
        found.residual,
        *trim,
        (*_doubts(start, found, sigmas), *model.warnings(Task.IMPEDANCE)),
        compared(model, against_frequency(model, grid, measured.reference), measured, found.delay),
    )
