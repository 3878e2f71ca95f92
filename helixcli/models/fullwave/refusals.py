"""Puts into words why the solver refused a case, with advice in that case's own keys."""

import math
from typing import assert_never

from helixcli.case import Case, scope
from helixcli.case.checks import what_would_fit
from helixcli.drawing.phrases import place
from helixcli.errors import ComputationError, Failure, InputError, Problem
from helixcli.models.coating import coating_problem, named_height
from helixcli.models.fullwave import caveats
from helixcli.physics.arrays import Cost
from helixcli.solver import findings, limits
from helixcli.solver.findings import Breakdown, Limit
from helixcli.spelling import assigned, either, key, option, setting
from helixcli.units import at_least, at_most, rounded_up, show_frequency, show_length

SLENDER_BODY = 10.0  # the patch's longer side over the radius, beyond which that ratio sets the cost
ENDLESS = "leave out cylinder.rear, front, nose and ends for an endless one"
_SWEEP = "impfrq with --start and --stop", "impedance(case, frequencies)"


def failure(case: Case, finding: Limit | Breakdown) -> Failure:
    """The error that ends a solve. A limit is the input's fault, and a breakdown the computation's."""
    if isinstance(finding, Breakdown):
        return ComputationError(*_breakdown(case, finding))
    return InputError(*_limit(case, finding))


LESS_COPPER = "draw one of a ring's patches and give array.count, or leave out small details"


def _endless_board() -> str:
    return setting("board.ground", "board_ground", "endless")


def _over_budget(cost: Cost) -> str:
    most = limits.MOST
    if cost.seconds > most.seconds:
        return (
            f"would take about {math.ceil(cost.seconds / 60)} minutes to solve, and the limit is "
            f"{most.seconds / 60:.0f}"
        )
    return (
        f"would need about {math.ceil(cost.memory / 1e8) / 10} GB of memory, and the limit is "
        f"{most.memory / 1e9:.0f}"
    )


def _too_costly(case: Case, finding: findings.TooCostly) -> Problem:
    """The main cause of a solve's cost, with its remedy."""
    top, need = show_frequency(finding.frequency, 4), _over_budget(finding.cost)
    if finding.spans > 1:
        return Problem(
            f"a sweep up to {top} {need}", f"use a lower {either('--stop', 'frequency')} or a narrower band"
        )
    if case.radius < max(case.length, case.width) / SLENDER_BODY:
        return Problem(
            f"a patch so much longer than the radius {need}",
            f"use a larger {key('cylinder.radius')} or a shorter patch",
        )
    return Problem(
        f"a cylinder and a patch so many wavelengths across at {top} {need}",
        "use a smaller radius, or a lower mode or frequency",
    )


def _fewer_unknowns(case: Case) -> str:
    if case.band:
        return "more feeds"
    if case.line_width:
        return "a narrower patch"
    return "a smaller patch" if scope.beyond("cavity", case.values()) else option("model", "cavity")


def _limit(case: Case, finding: Limit) -> Problem:
    match finding:
        case limits.LayersTooThick() | limits.TubeTooLarge() | limits.CoversTooThick():
            return coating_problem(case, finding)
        case findings.HeightOutOfRange(least, most):
            return Problem(
                f"{named_height(case.height, bool(case.spacers))} is outside the fullwave model's range for "
                f"this patch and radius, {at_least(least)} to {at_most(most)}"
            )
        case findings.TooManyTurns(longest, turns):
            return Problem(
                f"the patch's longer side must be under {at_most(longest)} for the fullwave model, "
                f"{turns:g} times its spacing round the cylinder"
            )
        case findings.NeighbourTooNear(gap, least):
            return Problem(
                f"the gap between the patch and its neighbour round the cylinder is {show_length(gap, 3)}",
                f"the fullwave model needs {at_least(least)} or more, so {what_would_fit(case.values())}",
            )
        case findings.ProbeTooWide(diameter, most):
            return Problem(
                f"the probe's diameter, {show_length(diameter)}, is more than the patch's shorter side",
                f"set {key('feed.diameter')} under {at_most(most)}",
            )
        case findings.FeedTooNarrow(least):
            return Problem(
                f"the feed and its slots must be {at_least(least)} wide or more for the fullwave model"
            )
        case findings.LineMeetsNeighbour(room, needed):
            return Problem(
                f"the line meets the patch's neighbour round the cylinder within {show_length(room, 3)}",
                f"it needs {at_least(needed)}, so use a steeper {key('patch.angle')} or a larger radius",
            )
        case findings.PortBlocked(port, needed, obstacle):
            return Problem(
                f"port {port} needs {at_least(needed)} clear beyond its line's end, and there is copper at "
                f"{place(obstacle)} on the tube",
                "shorten the line, or use a probe",
            )
        case findings.PatchTooLarge(frequency):
            return Problem(
                "the patch is too many wavelengths across for the fullwave model at "
                f"{show_frequency(frequency)}",
                f"use a lower mode or frequency, or {_fewer_unknowns(case)}",
            )
        case findings.MeshTooLarge(frequency, unknowns, limit):
            need = f"needs over {unknowns} unknowns, and the limit is {limit}"
            return Problem(f"at {show_frequency(frequency, 3)} the drawing {need}", LESS_COPPER)
        case findings.MeshTooCostly(frequency, cost, drives):
            driven = f", driven at each of {drives} ports," if drives > 1 else ""
            return Problem(
                f"at {show_frequency(frequency, 3)} the drawing{driven} {_over_budget(cost)}",
                f"{LESS_COPPER}; one port's own match costs less" if drives > 1 else LESS_COPPER,
            )
        case findings.TooCostly():
            return _too_costly(case, finding)
        case findings.FrequencyTooLow(frequency, least):
            advice = f"start at {show_frequency(rounded_up(least, 4))} or above"
            if case.drawn:
                return Problem(
                    f"{show_frequency(frequency)} is too low for this drawing",
                    f"{advice}, or check drawing.unit",
                )
            return Problem(f"{show_frequency(frequency)} is too low for the fullwave model", advice)
        case findings.SweepTooWide(ratio):
            return Problem(f"a drawing's sweep may end at most {ratio:.0f} times higher than it starts")
        case findings.BodyTooWide(frequency, largest):
            return Problem(
                f"{assigned('cylinder.radius', show_length(case.radius))} is too large for a finite body at "
                f"{show_frequency(frequency, 4)}",
                f"it must be under {at_most(largest)}, or {ENDLESS}",
            )
        case findings.BodyTooLong(frequency, outline, longest):
            return Problem(
                f"the body measures {show_length(outline, 4)} from tail to nose over its surface, and at "
                f"{show_frequency(frequency, 4)} must be under {at_most(longest)}",
                f"shorten it, or {ENDLESS}",
            )
        case findings.BodyTooCostly(cost, sweep):
            remedies = "sweep a narrower band, shorten it" if sweep else "shorten it"
            return Problem(f"a body this large {_over_budget(cost)}", f"{remedies}, or {ENDLESS}")
        case findings.BoardTooCostly(frequency, cost, sweep):
            smaller = "sweep a narrower band, make it smaller" if sweep else "make it smaller"
            return Problem(
                f"at {show_frequency(frequency, 3)} a finite board this large {_over_budget(cost)}",
                f"{smaller}, or use {_endless_board()}, which is near the truth for a margin of several "
                "wavelengths",
            )
        case findings.BoardTooThick(frequency, most):
            return Problem(
                f"at {show_frequency(frequency, 3)} the layers are too thick to be solved as a finite board",
                f"they may total {at_most(most)} at most; or use {_endless_board()}",
            )
        case findings.TransformerOffBody(end, beyond, reach):
            return Problem(
                f"feed.transformer runs {show_length(beyond, 3)} off the body's {end} end",
                f"cylinder.{end} must be {at_least(reach)} or more",
            )
        case findings.NoTarget():
            return Problem(
                "a drawing needs target.frequency, near which its resonance is sought",
                f"{either(*_SWEEP)} does without",
            )
    assert_never(finding)


def _breakdown(case: Case, finding: Breakdown) -> Problem:
    match finding:
        case findings.Diverged(frequency, error, residual):
            in_s11 = f", and S11 by {residual:.1g}" if residual else ""
            return Problem(
                f"the moment method does not converge for this case near {show_frequency(frequency, 3)}: "
                f"its two finest bases leave a resonance unsure by {error:.1%}{in_s11}"
            )
        case findings.ModeNotFound(frequency, on_body):
            where = "on this body" if on_body else f"near {show_frequency(frequency)}"
            sweep = either(f"{_SWEEP[0]} and -o FILE.csv", _SWEEP[1])
            return Problem(
                f"mode {case.mode} has no distinct resonance {where}", f"{sweep} still gives the impedance"
            )
        case findings.NoResonance(low, high, undriven):
            if undriven:
                return caveats.of_undriven_mode(case, undriven)
            return Problem(
                f"no distinct resonance was found at port {case.port} from {show_frequency(low, 3)} to "
                f"{show_frequency(high, 3)}",
                f"change target.frequency, or see the impedance by {either(*_SWEEP)}",
            )
        case findings.PowerUnbalanced(frequency, crowded):
            fault = "the moment method's power does not balance for this case"
            if crowded:
                cause = caveats.of_crowded_end(crowded)
                return Problem(f"{fault}, because {cause.fault}", cause.advice)
            if case.covers:
                return Problem(
                    f"{fault}, most likely because the covers resonate themselves",
                    "thinner or lossier ones do not",
                )
            return Problem(
                f"{fault} at {show_frequency(frequency)}", "a frequency nearer the resonance is surer"
            )
    assert_never(finding)
