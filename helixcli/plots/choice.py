"""The figure for each kind of result."""

from collections.abc import Callable, Sequence
from typing import Any

from matplotlib.figure import Figure

from helixcli.analysis.cuts import Cuts
from helixcli.analysis.impedance import Impedance, Positions
from helixcli.analysis.report import Report
from helixcli.analysis.result import Table
from helixcli.analysis.scattering import Scattering
from helixcli.analysis.sphere import Pattern
from helixcli.designs.design import Design
from helixcli.errors import InputError
from helixcli.fitting.fit import Fit
from helixcli.fitting.measurement import Compared
from helixcli.plots import budget, impedance, polar, scattering, sphere, style, sweep
from helixcli.sweeps.sweep import Sweep

_FIGURES: dict[type, Callable[[Any], Figure]] = {
    Positions: impedance.against_position,
    Impedance: impedance.against_frequency,
    Compared: impedance.against_frequency,
    Fit: lambda results: impedance.against_frequency([("fitted", fit.comparison) for _, fit in results]),
    Design: impedance.of_design,
    Scattering: scattering.figure,
    Cuts: polar.cuts,
    Pattern: sphere.gain,
    Report: budget.shares,
    Sweep: sweep.figure,
}


def picture(results: Sequence[tuple[str, Table]], kind: str) -> bytes:
    """Named results of one kind, as png, svg or pdf."""
    draw = _FIGURES.get(type(results[0][1]))
    if draw is None:
        raise InputError("this result has no plot", "save it as .csv or .json")
    return style.render(lambda: draw(results), kind)
