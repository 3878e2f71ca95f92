"""Changes to a design request that may mend it, and which of them do."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from helixcli.case.parts import DEFAULT_DIAMETER, REFERENCE
from helixcli.designs.design import Design, solve
from helixcli.designs.request import Request
from helixcli.errors import ComputationError, InputError
from helixcli.progress import Progress
from helixcli.units import rounded_down, rounded_up

MOST_REMEDIES = 3
MOST_TRIALS = 10  # of the slow ones, which get as far as solving a patch
USUAL_THICKNESS = 0.025  # wavelengths in the dielectric: efficient, and still thin for a probe
NEAR_USUAL = 1.4  # a board within this ratio of that is not the trouble

Change = dict[str, Any]  # new values for some of a request's fields


def tried(request: Request, change: Change, progress: Progress | None) -> Design | None:
    """The design for the request with this change, or None if that fails too."""
    try:
        return solve(replace(request, **change), progress)
    except (InputError, ComputationError):
        return None


def _longer_body(request: Request) -> Change:
    """Ends that leave room for any patch, with its transformer and its network."""
    wavelength = request.wavelength
    front = (0.35 + 0.3 * (request.helix_angle % 180 != 90)) * wavelength + 6 * request.height
    levels = ((request.count - 1).bit_length() + 1) * (request.network != "none")
    line = 0.35 * wavelength * (request.feed == "edge") + levels * max(0.15 * wavelength, 10 * request.height)
    downwards = math.sin(math.radians(request.helix_angle)) >= 0
    wanted = {"rear": front + line * downwards, "front": front + line * (not downwards)}
    return {
        end: rounded_up(size, 2) for end, size in wanted.items() if (getattr(request, end) or math.inf) < size
    }


def _shape_changes(request: Request) -> Iterator[list[Change]]:
    """Ways to make the patches fit the tube. Each list holds one kind of change, mildest first."""
    length = request.wavelength / 2
    if longer := _longer_body(request):
        yield [longer]
    # Where the patch would overhang the body if it lay along it, half of it may not.
    too_long = min(request.rear or math.inf, request.front or math.inf) < length / 2 + 4 * request.height
    if too_long and request.model == "fullwave" and not (request.shaped or request.band or request.circular):
        yield [{"patch_shape": "shorted"}]
    if request.helix_angle % 180 != 90:
        yield [{"helix_angle": 90.0}]
    girth = request.period * request.count
    if request.count > 1:
        most = min(request.count - 1, max(1, int(girth / (request.width or length / 2))))
        yield [
            {"count": count}
            for count in dict.fromkeys([most, max(most // 2, 1), request.count // 2, 1])
            if count in request.counts()
        ]
    if request.width:
        yield [{"width": None}]
    roomy = 1.2 * request.count * max(request.width or 1.2 * length, length) / (2 * math.pi)
    if roomy > request.radius and not request.band:  # a band fits any tube
        yield [{"radius": rounded_up(roomy, 2)}]


def _match_changes(request: Request) -> Iterator[list[Change]]:
    """Ways to reach the target impedance. Each list holds one kind of change, mildest first."""
    usual = USUAL_THICKNESS * request.wavelength
    if request.circular and request.helix_angle % 90:
        yield [{"helix_angle": 90.0}]
    if request.feed == "edge" or (request.feed == "inset" and request.circular):
        yield [{"feed": "inset" if request.feed == "edge" else "edge"}]
    if request.whole:
        yield [{"whole": False}]
    if request.band:
        yield [
            {"count": request.count * factor}
            for factor in (2, 4)
            if request.count * factor in request.counts()
        ]
    elif request.width:
        yield [{"width": None}]
    if request.count > 1 and not request.band:  # close neighbours take much of the resistance
        yield [
            {"count": count} for count in (request.count // 2, request.count - 1) if count in request.counts()
        ][:1]
    if not 1 / NEAR_USUAL < request.thickness / usual < NEAR_USUAL:
        steps = math.sqrt(request.thickness * usual), usual
        yield [{"thickness": rounded_down(step, 2)} for step in steps]
    if request.target_impedance != REFERENCE:
        halfway = rounded_down(math.sqrt(REFERENCE * request.target_impedance), 1)
        yield [
            {"target_impedance": ohms}
            for ohms in dict.fromkeys([halfway, REFERENCE])
            if ohms != request.target_impedance
        ]


def _everything(request: Request) -> Change:
    """All the changes that make a request an ordinary one, those dearest to the user first."""
    wavelength = request.wavelength
    radius = min(max(request.radius, rounded_up(wavelength / 5, 2)), rounded_down(10 * wavelength, 2))
    by_line = request.network != "none" or request.connector == "edge"
    usual = {
        "radius": request.radius if request.flat else radius,
        "loss_tangent": min(request.loss_tangent, 0.02),
        "conductivity": max(request.conductivity, Request.conductivity),
        "target_impedance": REFERENCE,
        "count": request.counts()[0],
        "feed": ("edge" if request.circular else "inset") if by_line else "probe",
        "thickness": rounded_down(USUAL_THICKNESS * wavelength, 2),
        "helix_angle": 90.0,
        "probe_diameter": request.probe_diameter
        if by_line
        else min(DEFAULT_DIAMETER, rounded_down(wavelength / 30, 2)),
        "width": None,
    }
    change: Change = {name: value for name, value in usual.items() if value != getattr(request, name)}
    return change | _longer_body(replace(request, **change))


def _can_be_typed(request: Request, change: Change) -> bool:
    """Whether `design` accepts the options for this change. It takes no probe's diameter for a line."""
    return "probe_diameter" not in change or change.get("feed", request.feed) == "probe"


def found(request: Request, unmatched: bool, progress: Progress | None) -> list[tuple[Change, Design]]:
    """Changes that make a failed request work, each with its design.

    They are single changes or, failing those, one set with none to spare. If `unmatched` is set, the patch
    fitted the tube but could not be matched, so single changes for its fit are not tried.
    """
    kinds = [*_match_changes(request)] if unmatched else [*_shape_changes(request), *_match_changes(request)]
    working: dict[str, tuple[Change, Design]] = {}
    enough = 1 if request.shape else MOST_REMEDIES  # each trial on a body takes many seconds
    for change in itertools.islice(itertools.chain(*kinds), MOST_TRIALS):
        name = " ".join(change)
        wanted = len(working) < enough or name == "patch_shape"  # which keeps the body as it is
        if name not in working and wanted and (result := tried(request, change, progress)):
            working[name] = change, result
    if working:
        return list(working.values())
    change = _everything(request)
    result = tried(request, change, progress)
    if result is None:
        return []
    for name in list(change):
        fewer = {other: value for other, value in change.items() if other != name}
        if fewer and _can_be_typed(request, fewer) and (simpler := tried(request, fewer, progress)):
            change, result = fewer, simpler
    return [(change, result)]
