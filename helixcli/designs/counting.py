"""The fewest patches that give an even pattern round the tube."""

import math
from dataclasses import replace

import numpy as np

from helixcli.case import Case
from helixcli.case.parts import ENDLESS
from helixcli.designs import design, first_guess
from helixcli.designs.request import Request
from helixcli.errors import ComputationError, InputError
from helixcli.layout.stackup import section_of
from helixcli.lines import ring_waves
from helixcli.models.base import Task
from helixcli.models.choice import model_for
from helixcli.physics.measures import decibels
from helixcli.progress import Progress
from helixcli.spelling import option

# A count is worth designing if the estimate is within this factor of the limit, plus these dB.
LENIENCE = 1.3, 1.5
MOST = 64
MOST_FAILURES = 6  # designs, each of which takes seconds


class NoCountError(InputError):
    """No count could be designed at all. `count` is the one that looked best."""

    count = 1


def _estimate(request: Request) -> float:
    """The azimuth ripple of a rough patch: by the cavity model, on the plain substrate that the layers are
    most like. That model has no bands, so a band is solved once, with probes.
    """
    patch = first_guess.first_patch(request)
    if request.band:
        if request.count >= ring_waves.fewest_feeds(
            section_of(request), request.order, request.target_frequency
        ):
            return 0.0
        endless = replace(patch, **ENDLESS)
        return model_for(endless, Task.PATTERN).radiator().ripple()
    plain = Case(
        radius=request.radius,
        thickness=request.height,
        permittivity=request.plain_permittivity,
        length=patch.length,
        width=patch.width,
        helix_angle=request.helix_angle,
        count=request.count,
        order=request.order,
    )
    ring = (np.array([math.pi / 2]), np.radians(np.arange(0, 360, 0.5)))
    power = sum(
        model_for(replace(plain, mode=mode), Task.COATED_CUTS).intensities(
            Task.COATED_CUTS, [ring], request.target_frequency
        )[0]
        for mode in ((0, 1), (1, 0))[: 1 + request.circular]
    )
    return float(np.ptp(decibels(np.asarray(power) / np.max(power))))


def fewest(request: Request, ripple: float, progress: Progress | None) -> design.Design:
    """The design with the fewest patches that was found to meet a ripple, in dB round the tube."""
    if request.flat:
        raise InputError(
            "a flat board has no tube to go round", f"leave out {option('count')} and {option('ripple')}"
        )
    estimates: dict[int, float] = {}
    ripples: dict[int, float] = {}
    failures: dict[int, str] = {}

    def meets(count: int) -> design.Design | None:
        try:
            result = design.solve(replace(request, count=count, whole=False), progress)
            if request.whole and (result.report.azimuth_ripple_db or 0.0) <= ripple:
                result = design.solve(replace(request, count=count), progress)
        except (InputError, ComputationError) as error:
            failures[count] = error.fault
            return None
        ripples[count] = result.report.azimuth_ripple_db or 0.0
        return result if ripples[count] <= ripple else None

    limit = f"no more than {min(MOST, request.counts()[-1])} are tried"
    for count in (count for count in request.counts() if count <= MOST):
        try:
            estimates[count] = _estimate(replace(request, count=count))
        except (InputError, ComputationError) as error:
            if request.band:  # too few feeds for the solver, and more make it easier
                continue
            limit = f"with {count}, {error.fault}"
            if request.circular or request.width or count > 2 * max(estimates, default=0):
                break  # no more of this size fit; but a chosen width narrows, and may fit again
            continue
        if estimates[count] <= LENIENCE[0] * ripple + LENIENCE[1] and (result := meets(count)):
            return result
        if len(failures) == MOST_FAILURES:
            limit = f"the search stopped at {count}"
            break
    passed_over = sorted(estimates.keys() - ripples.keys() - failures.keys(), key=estimates.__getitem__)
    for count in passed_over[:2]:  # so that there is a design to offer
        if not ripples and (result := meets(count)):
            return result
    text = f"found no count with a ripple within {ripple:g} dB: {limit}"
    if failures:
        counts, first = ", ".join(map(str, sorted(failures))), min(failures)
        text += f". No design was found for {counts}: with {first}, {failures[first]}"
    if not ripples:
        refusal = NoCountError(text)
        refusal.count = min(failures, default=request.counts()[0])
        raise refusal
    best = min(ripples, key=ripples.__getitem__)
    raise InputError(
        f"{text}. {option('count', best)} is the most even of those designed, and meets "
        f"{option('ripple', math.ceil(ripples[best] * 10) / 10)}"
    )
