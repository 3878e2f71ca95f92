"""Chooses the family of antennas that a request asks for, has it solved, and checks the result."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from helixcli.analysis import report
from helixcli.analysis.impedance import Impedance, against_frequency
from helixcli.analysis.polarization import impurity
from helixcli.analysis.report import Report
from helixcli.analysis.result import Result
from helixcli.case import Case
from helixcli.case.parts import ENDLESS
from helixcli.designs import first_guess, probe_feed
from helixcli.designs.request import NoMatchError, Request
from helixcli.designs.solver import meet
from helixcli.layout import network_sizing
from helixcli.models.base import Model, Task
from helixcli.models.choice import model_for
from helixcli.physics import measures
from helixcli.progress import Progress

WORST_DB = -25.0  # a design that reflects more than this is refused
WORST_STEPPED_DB = -20.0  # the same for copper on triangles, whose mesh changes by steps
HOPELESS = 0.3  # a search on triangles that ends so far from its goals is not worth going on with
NEARLY = 0.15  # from a sketch that reflects less, one step usually meets the goal, so it is solved in full
WORST_IMPURITY = 0.086  # an axial ratio of 1.5 dB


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
        return against_frequency(self.solved(), grid)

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


# About how long the stages take: the sketches, the full solves, and then for a whole board its slopes and its
# trials.
STAGE_SHARES = 1.0, 1.0, 2.0, 6.0


def _joined(request: Request, case: Case) -> Case:
    return network_sizing.as_etched(replace(case, network=request.network))


def _in_stages(request: Request, width: float, progress: Progress) -> Model:
    """Meet the goals first where a trial is cheap, and go on from there to the antenna as it is asked for."""
    from helixcli.designs import cut_patch, one_mode

    family = (cut_patch.CutPatch if request.circular else one_mode.OneMode)(request, width, progress)
    patches, joined = replace(request, whole=False), request.network != "none"
    first = replace(patches, **ENDLESS) if request.shaped else patches  # on triangles, a body is slow
    for stage, sketching in ((first, True), (patches if joined else request, False)):
        family.request, family.sketching = stage, sketching
        family.nearly = NEARLY if sketching and not request.shaped else 0.0
        case = meet(family, progress)
        progress.advance("stage")
        if family.shortfall > HOPELESS and request.shaped:
            goals = "matched and circular" if request.circular else "matched"
            raise NoMatchError(f"the search did not settle on sizes that are {goals}")
    if request.whole and joined:
        from helixcli.designs.whole_network import WholeNetwork

        board = WholeNetwork(replace(case, network=request.network), family.quality, progress)
        progress.advance("stage")
        case = meet(board, progress)
        if board.model.case == case:
            return board.model
    elif family.model.case == case:
        return family.model.with_network(_joined(request, case)) if joined else family.model
    return model_for(_joined(request, case), Task.REPORT, progress)


def _at_width(request: Request, width: float, progress: Progress | None) -> Model:
    if not request.plain:
        progress = progress or Progress()
        with progress.rounds("stage", STAGE_SHARES if request.whole else STAGE_SHARES[:2]):
            return _in_stages(request, width, progress)
    if request.circular:
        from helixcli.designs import circular

        side = first_guess.resonant_length(request, request.wavelength / 2)
        case = circular.tuned(request, first_guess.probe_fed(request, side, width), progress)
    else:
        case = meet(probe_feed.ProbeFed(request, width, progress), progress)
    return model_for(case, Task.REPORT, progress)


def _at_best_width(request: Request, progress: Progress | None) -> Model:
    *widths, last = first_guess.widths_to_try(request)
    for width in widths:
        with suppress(NoMatchError):
            return _at_width(request, width, progress)
    return _at_width(request, last, progress)


def _checked(request: Request, progress: Progress | None) -> Model:
    model, target = _at_best_width(request, progress), request.target_frequency
    if request.circular and request.plain:  # which has its own limits
        return model
    s11 = float(measures.s11_db(model.impedance(np.array([target])), request.target_impedance)[0])
    if s11 > (WORST_STEPPED_DB if model.changes_by_steps else WORST_DB):
        mode = probe_feed.rival_mode(model) if model.names_modes else None
        cause = f", because at this width mode {mode} resonates beside the wanted one" if mode else ""
        raise NoMatchError(f"the design did not settle: S11 is {s11:.1f} dB{cause}")
    if request.circular:
        other = abs(impurity(model.broadside(target), request.target_polarization or ""))
        if other > WORST_IMPURITY:
            raise NoMatchError(
                f"the design did not settle: broadside, the other hand has {other:.2f} of its field"
            )
    return model


def matched_case(request: Request) -> Case:
    """The designed antenna, checked for its match but without a report."""
    return _checked(request, None).case


def solve(request: Request, progress: Progress | None = None) -> Design:
    """A design, or the bare reason why there is none; `advice.design` adds what to change."""
    model = _checked(request, progress)
    return Design(model.name, model.case, report.compute(model)).sharing(model, keep=True)
