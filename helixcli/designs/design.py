"""Chooses the family of antennas that a request asks for, has it solved, and checks the result."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from helixcli import models
from helixcli.analysis import report
from helixcli.analysis.impedance import Impedance, against_frequency
from helixcli.analysis.report import Report
from helixcli.analysis.result import Result
from helixcli.case import Case
from helixcli.designs import first_guess, probe_feed
from helixcli.designs.request import NoMatchError, Request
from helixcli.designs.solver import Family, meet, rounded
from helixcli.models.base import Model, Progress, Task
from helixcli.physics import measures

WORST_DB = -25.0  # a design that reflects more than this is refused


@dataclass(frozen=True, eq=False, repr=False)
class Design(Result):
    """A finished design: `case` is the antenna, and `report` is its analysis."""

    report: Report

    APPENDED_COLUMNS = tuple(
        key for key in Report.APPENDED_COLUMNS if not key.startswith(("frequency", "target"))
    )

    def curve(self) -> Impedance:
        """The impedance over a few bandwidths about the target."""
        frequency = self.report.frequency_hz
        reach = min(4 * self.report.bandwidth_hz, frequency / 5)
        grid = np.linspace(frequency - reach, frequency + reach, 201)
        return against_frequency(models.build(self.case, Task.IMPEDANCE), grid)

    def summary(self) -> dict[str, Any]:
        summary = self.report.summary()
        return {
            "model": self.model,
            "frequency_hz": self.report.frequency_hz,
            "length_m": self.case.length,
            "width_m": self.case.width,
            "feed_along_m": self.case.feed_along,
            "feed_across_m": self.case.across,
            **{key: value for key, value in summary.items() if key.startswith("target")},
        } | summary


def _family(request: Request, width: float, progress: Progress | None) -> Family:
    if request.plain:
        return probe_feed.ProbeFed(request, width, progress)
    from helixcli.designs import line_feed

    rough = first_guess.shaped(request, first_guess.resonant_length(request, width), width)
    return line_feed.EtchedFeed(request, rough, progress)


def _at_best_width(request: Request, progress: Progress | None) -> Case:
    if request.circular:
        from helixcli.designs import circular

        side = first_guess.resonant_length(request, request.wavelength / 2)
        return circular.tuned(request, first_guess.shaped(request, side, rounded(side)), progress)
    *widths, last = first_guess.widths_to_try(request)
    for width in widths:
        with suppress(NoMatchError):
            return meet(_family(request, width, progress))
    return meet(_family(request, last, progress))


def _checked(request: Request, progress: Progress | None) -> Model:
    case = models.as_etched(replace(_at_best_width(request, progress), network=request.network))
    model = models.build(case, Task.REPORT, progress)
    s11 = float(
        measures.s11_db(model.impedance(np.array([request.target_frequency])), request.target_impedance)[0]
    )
    if s11 > WORST_DB and not request.circular:  # which has its own limits
        mode = probe_feed.rival_mode(model)
        cause = f", because at this width mode {mode} resonates beside the wanted one" if mode else ""
        raise NoMatchError(f"the design did not settle: S11 is {s11:.1f} dB{cause}")
    return model


def matched_case(request: Request) -> Case:
    """The designed antenna, checked for its match but without a report."""
    return _checked(request, None).case


def solve(request: Request, progress: Progress | None = None) -> Design:
    """A design, or the bare reason why there is none; `advice.design` adds what to change."""
    model = _checked(request, progress)
    return Design(model.name, model.case, report.compute(model))
