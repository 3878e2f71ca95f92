"""A case adjusted to a measured reflection, how far to believe it, and what to do next."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from helixcli import units
from helixcli.analysis.result import Result
from helixcli.case import Case, changed, keys
from helixcli.case.drawn import SizeKey
from helixcli.case.key import Key, RadiusKey, WidthKey
from helixcli.errors import InputError, located
from helixcli.fitting import causes, doubts, trim
from helixcli.fitting.estimation import MOST_FREE, Search
from helixcli.fitting.fixture import DB_PER_NEPER
from helixcli.fitting.measurement import Compared, Measurement, overlaid
from helixcli.layout import network_sizing
from helixcli.models.base import Task
from helixcli.progress import Progress
from helixcli.spelling import option
from helixcli.sweeps.sweep import nominal_value
from helixcli.units import show_frequency

DEFAULT_FREE = "substrate.permittivity", "substrate.loss_tangent"
USUAL_SOLVES = 16  # of a fit, for the estimate of the time that is left


@dataclass(frozen=True, eq=False)
class Fit(Result):
    """The result of a fit. `case` is the adjusted one.

    An uncertainty is one standard deviation, and includes the model's own error.

    The case, seen through `fixture`, is the curve that `residual` scores and that the plot draws.
    """

    fitted: dict[str, float]
    uncertainty: dict[str, float]
    delay_s: float | None  # of the cable, there and back; None if the measurement has no phase
    cable_loss_db: float  # for the round trip
    residual: float  # rms, in S11
    trim_m: float | None
    advice: str
    warnings: tuple[str, ...]
    measured_match_hz: float
    model_match_hz: float  # of the case, through the fixture
    fixture: dict[str, Any]
    good: bool  # if not, there is no trim, and `advice` says which keys to free
    comparison: Compared
    measurement_files: tuple[str, ...] = ()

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
            "measured_match_hz",
            "model_match_hz",
            "fixture",
            "good",
        )
        return {name: getattr(self, name) for name in names}

    def inputs(self) -> list[str]:
        return [*super().inputs(), *self.measurement_files]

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
            if type(key) not in (Key, RadiusKey, SizeKey, WidthKey) or name.startswith(
                ("target.", "cuts.", "board.")
            ):
                raise InputError(
                    "must be a continuous value that the impedance depends on, such as cover.thickness"
                )
            if key.field not in (other.field for other in found):
                found[key] = nominal_value(case, key)
    if not 0 < len(found) <= MOST_FREE:
        raise InputError(f"{option('free')} takes from 1 to {MOST_FREE} keys", "one curve cannot tell more")
    return found


def compute(
    case: Case, measured: Measurement, start: dict[Key, float], progress: Progress | None = None
) -> Fit:
    """Fit the keys in `start` to a measurement, judge the fit, and work out the trim."""
    progress = progress or Progress()
    with progress.rounds("trial", USUAL_SOLVES):
        return _fitted(case, measured, start, progress)


def _fitted(case: Case, measured: Measurement, start: dict[Key, float], progress: Progress) -> Fit:
    case.need_feed()
    case = network_sizing.as_etched(case)
    found = Search(case, start, measured, progress).run()
    model, fixture, usual = found.model, found.fixture, causes.Causes(case, start, measured, progress)
    faults, warnings = list(doubts.faults(start, found)), list(doubts.warnings(start, found))
    if faults:
        warnings.insert(0, f"the fit is poor, so its values are not to be trusted: {'; '.join(faults)}")
        where = f"This board matches best at {show_frequency(found.measured_match, 5)}"
        trimming = trim.Trim(None, f"{where}. {usual.of_poor_fit()}")
    else:
        warnings += usual.of_materials(found)
        trimming = trim.compute(found, progress)
    fitted = {
        key: min(max(float(f"{value:.6g}"), key.low), key.high)
        for key, value in zip(start, found.values, strict=True)
    }
    return Fit(
        model=model.name,
        case=changed(case, {key.field: value for key, value in fitted.items()}),
        fitted={key.name: value for key, value in fitted.items()},
        uncertainty={key.name: sigma for key, sigma in zip(start, found.sigmas.tolist(), strict=True)},
        delay_s=fixture.delay if measured.phased else None,
        cable_loss_db=fixture.loss * DB_PER_NEPER,
        residual=found.residual,
        trim_m=trimming.metres,
        advice=trimming.advice,
        warnings=(*warnings, *model.warnings(Task.IMPEDANCE)),
        measured_match_hz=found.measured_match,
        model_match_hz=found.model_match,
        fixture=fixture.summary(measured.phased),
        good=not faults,
        comparison=overlaid(model, fixture, found.measured, found.model_match),
    )
