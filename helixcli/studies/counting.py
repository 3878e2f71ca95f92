"""The fewest patches that give an even pattern round the tube."""

import contextlib
import math
from dataclasses import replace

import numpy as np

from helixcli import models
from helixcli.case import Case
from helixcli.errors import ComputationError, InputError
from helixcli.models import bands
from helixcli.models.base import Progress, Task
from helixcli.physics.measures import decibels
from helixcli.studies import design
from helixcli.studies.request import Request

# A count is worth designing if the estimate is within this factor of the limit, plus these dB.
LENIENCE = 1.3, 1.5
MOST = 64


def _estimate(request: Request) -> float:
    """The azimuth ripple by the cavity model, on the plain substrate that the layers are most like."""
    patch = design.first_patch(request)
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
        models.build(replace(plain, mode=mode), Task.COATED_CUTS).intensities(
            Task.COATED_CUTS, [ring], request.target_frequency
        )[0]
        for mode in ((0, 1), (1, 0))[: 1 + request.circular]
    )
    return float(np.ptp(decibels(np.asarray(power) / np.max(power))))


def fewest(request: Request, ripple: float, progress: Progress | None) -> Request:
    """The request with that count. The ripple is in dB, round the tube at broadside."""
    best: tuple[float, int] | None = None
    skipped: list[tuple[float, int]] = []
    reason = f"no more than {min(MOST, request.counts()[-1])} are tried"

    def tried(count: int) -> float:
        nonlocal best
        found = design.solve(replace(request, count=count), progress).report.azimuth_ripple_db
        best = min(best or (found, count), (found, count))
        return found

    least = bands.fewest_feeds(request, request.order, request.target_frequency) if request.band else 1
    failures = 0
    for count in (count for count in request.counts() if least <= count <= MOST):
        try:
            estimate = 0.0 if request.band else _estimate(replace(request, count=count))
            if estimate > LENIENCE[0] * ripple + LENIENCE[1]:
                skipped.append((estimate, count))
            elif tried(count) <= ripple:
                return replace(request, count=count)
        except (InputError, ComputationError) as error:
            reason, failures = f"with {count}, {str(error).split('; ')[0]}", failures + 1
            if failures > 1:
                break
    if best is None and skipped:
        with contextlib.suppress(InputError, ComputationError):
            tried(min(skipped)[1])
    nearest = (
        f". --count {best[1]} is the most even, and meets --ripple {math.ceil(best[0] * 10) / 10:g}"
        if best
        else ""
    )
    raise InputError(f"no count gives a ripple within {ripple:g} dB: {reason}{nearest}")
