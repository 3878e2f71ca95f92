"""What one antenna does. Each function takes a Case, a solved antenna, or a case file's path."""

from numpy.typing import ArrayLike

from helixcli.analysis import cuts as cut_study
from helixcli.analysis import report, sphere
from helixcli.analysis import scattering as matrix_study
from helixcli.analysis.cuts import Cuts
from helixcli.analysis.impedance import (
    Impedance,
    Positions,
    against_frequency,
    against_position,
    frequency_grid,
)
from helixcli.analysis.report import Report
from helixcli.analysis.sphere import Pattern
from helixcli.api.arguments import (
    CaseLike,
    as_antenna,
    computing,
    hertz,
    optional,
    positive,
    warn,
    whole,
)
from helixcli.api.solved import SolvedAntenna, model_of
from helixcli.models.base import Task
from helixcli.read import load


def solve(case: CaseLike) -> SolvedAntenna:
    """The case as an antenna that keeps its solutions. The other functions take it, and share them."""
    antenna = as_antenna(case)
    model_of(antenna, Task.REPORT)  # which refuses a case that its model cannot take
    return antenna


def impedance(
    case: CaseLike, frequencies: ArrayLike | None = None, *, reference: float | str | None = None
) -> Impedance:
    """Input impedance at frequencies in Hz; by default 41 of them about the target or the resonance."""
    model, ohms = model_of(as_antenna(case), Task.IMPEDANCE), optional("reference", reference, "ohm")
    with computing():
        grid = frequency_grid(model, reference=ohms) if frequencies is None else hertz(frequencies)
        result = against_frequency(model, grid, ohms)
        warn(model.warnings(Task.IMPEDANCE, grid))
    return result


def scattering(
    case: CaseLike, frequencies: ArrayLike | None = None, *, reference: float | str | None = None
) -> matrix_study.Scattering:
    """The scattering matrix of all the ports, at the frequencies that `impedance` takes."""
    model, ohms = model_of(as_antenna(case), Task.IMPEDANCE), optional("reference", reference, "ohm")
    with computing():
        grid = frequency_grid(model, reference=ohms) if frequencies is None else hertz(frequencies)
        result = matrix_study.compute(model, grid, ohms)
        warn(model.warnings(Task.IMPEDANCE, grid))
    return result


def positions(case: CaseLike, *, points: int | None = None) -> Positions:
    """Input impedance as the feed moves along the patch and then across it, as `imppos` gives it."""
    model = model_of(as_antenna(case), Task.IMPEDANCE)
    with computing():
        steps = None if points is None else whole("points", points, 2, 100_000)
        result = against_position(model, ("along", "across"), steps)
        warn(model.warnings(Task.IMPEDANCE))
    return result


def cuts(case: CaseLike, *, bare: bool = False, frequency: float | str | None = None) -> Cuts:
    """The elevation and azimuth cuts of `diarads`, or if `bare` of `diarad`."""
    task, needs = (Task.BARE_CUTS, load.BARE_CUTS) if bare else (Task.COATED_CUTS, load.COATED_CUTS)
    model = model_of(as_antenna(case, needs), task)
    with computing():
        result = cut_study.compute(model, task, frequency=optional("frequency", frequency, "Hz"))
        warn(cut_study.warnings(model, result))
    return result


def pattern(case: CaseLike, *, step: float = 2.0, frequency: float | str | None = None) -> Pattern:
    """The far field every `step` degrees, at a frequency in Hz, or the target, or the resonance."""
    model = model_of(as_antenna(case), Task.PATTERN)
    with computing():
        result = sphere.compute(
            model, positive("step", step, "degrees"), optional("frequency", frequency, "Hz")
        )
        warn(sphere.warnings(model, result))
    return result


def analyze(case: CaseLike, *, reference: float | str | None = None) -> Report:
    """Resonance, Q budget, match and beam. Its warnings are in the report's own `warnings`."""
    model = model_of(as_antenna(case), Task.REPORT)
    with computing():
        return report.compute(model, optional("reference", reference, "ohm"))
