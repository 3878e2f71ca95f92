"""What to change in a design request that fails or wastes its power. Each cure is tried first."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from helixcli.case.parts import DEFAULT_DIAMETER, REFERENCE
from helixcli.errors import ComputationError, InputError
from helixcli.models.base import Progress
from helixcli.spelling import either, length_option, option
from helixcli.studies import counting
from helixcli.studies.design import WASTEFUL, Design, solve
from helixcli.studies.request import OPTIONS, NoMatchError, Request
from helixcli.units import rounded_down, rounded_up, show_length

MOST_CURES = 3
MOST_TRIALS = 10  # of the slow ones, which get as far as solving a patch
USUAL_THICKNESS = 0.025  # wavelengths in the dielectric: efficient, and still thin for a probe
NEAR_USUAL = 1.4  # a board within this ratio of that is not the trouble
NARROW = 0.7  # width over length, below which a patch has been narrowed to fit or to match
THICKEST_PROBE = 0.1  # wavelengths in the dielectric

Change = dict[str, Any]  # new values for some of a request's fields


def _tried(request: Request, change: Change, progress: Progress | None) -> Design | None:
    try:
        return solve(replace(request, **change), progress)
    except (InputError, ComputationError):
        return None


def _longer_body(request: Request) -> Change:
    """Ends that leave room for any patch, with its transformer and its network."""
    wavelength = request.wavelength
    front = (0.35 + 0.3 * (request.helix_angle % 180 != 90)) * wavelength + 6 * request.height
    levels = request.count.bit_length() * (request.network != "none")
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
    """The same, for ways to reach the impedance."""
    usual = USUAL_THICKNESS * request.wavelength
    if request.circular and request.helix_angle % 90:
        yield [{"helix_angle": 90.0}]
    if request.feed == "edge":
        yield [{"feed": "inset"}]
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
    usual = {
        "radius": radius,
        "loss_tangent": min(request.loss_tangent, 0.02),
        "conductivity": max(request.conductivity, Request.conductivity),
        "target_impedance": REFERENCE,
        "count": request.counts()[0],
        "feed": "probe" if request.network == "none" else "inset",
        "thickness": rounded_down(USUAL_THICKNESS * wavelength, 2),
        "helix_angle": 90.0,
        "probe_diameter": min(DEFAULT_DIAMETER, rounded_down(wavelength / 30, 2)),
        "width": None,
    }
    change: Change = {name: value for name, value in usual.items() if value != getattr(request, name)}
    return change | _longer_body(replace(request, **change))


def _found(request: Request, unmatched: bool, progress: Progress | None) -> list[tuple[Change, Design]]:
    """Single changes that work; failing those, one set of changes with none to spare."""
    kinds = [*_match_changes(request)] if unmatched else [*_shape_changes(request), *_match_changes(request)]
    cures: dict[str, tuple[Change, Design]] = {}
    enough = 1 if request.shape else MOST_CURES  # each trial on a body takes many seconds
    for change in itertools.islice(itertools.chain(*kinds), MOST_TRIALS):
        name = " ".join(change)
        if name not in cures and len(cures) < enough and (result := _tried(request, change, progress)):
            cures[name] = change, result
    if cures:
        return list(cures.values())
    change = _everything(request)
    result = _tried(request, change, progress)
    if result is None:
        return []
    for name in list(change):
        fewer = {other: value for other, value in change.items() if other != name}
        if fewer and (simpler := _tried(request, fewer, progress)):
            change, result = fewer, simpler
    return [(change, result)]


def _typed(name: str, value: Any) -> str:
    if name in ("rear", "front"):
        return either(f"--set cylinder.{name}={show_length(value).replace(' ', '')}", f"{name}={value:g}")
    if name in ("radius", "thickness", "width", "probe_diameter"):
        return length_option(OPTIONS[name], value)
    return option(OPTIONS.get(name, name), value)


def _worded(request: Request, change: Change, result: Design) -> str:
    """The options to type, after what they mean where one change is enough."""
    values = {name: getattr(result.case, name) if value is None else value for name, value in change.items()}
    typed = either(" ", ", ").join(_typed(name, value) for name, value in values.items())
    (name, value), *more = values.items()
    if more or name not in ("thickness", "width", "count"):
        return typed
    less = value < getattr(request, name)
    meaning = {
        "thickness": f"a {'thinner' if less else 'thicker'} board",
        "width": f"a {'narrower' if less else 'wider'} patch",
        "count": f"a count of at most {value}" if less else "more feeds",
    }
    return f"{meaning[name]}, {typed}"


def check_probe(request: Request) -> None:
    """People give the tube's diameter as the probe's."""
    diameter = request.probe_diameter
    if diameter > max(min(THICKEST_PROBE * request.wavelength, request.radius), DEFAULT_DIAMETER):
        raise InputError(
            f"{option('diameter', diameter, show_length(diameter))} is the feed probe's, and no probe is "
            "that thick (an SMA pin is 1.27 mm); for a tube, leave it out and give "
            f"{length_option('radius', diameter / 2)}"
        )


def _waste_warning(request: Request, result: Design, progress: Progress | None) -> str:
    efficiency, case = result.report.efficiency, result.case
    narrowed = not request.width and case.width < NARROW * case.length
    text = (
        f"only {efficiency:.1%} of the power is radiated"
        + " by the narrow patch that fits and matches" * narrowed
    )
    change = {"thickness": rounded_down(USUAL_THICKNESS * request.wavelength, 2)}
    better = _tried(request, change, progress) if change["thickness"] > case.thickness else None
    if better and better.report.efficiency > efficiency:
        text += f"; {better.report.efficiency:.0%} is with {_worded(request, change, better)}"
    return text


def design(request: Request, progress: Progress | None = None, ripple: float | None = None) -> Design:
    """The design with its warnings, or a refusal that ends with changes that were seen to work.

    With a `ripple`, the count is the fewest that meets it.
    """
    check_probe(request)
    try:
        result = counting.fewest(request, ripple, progress) if ripple else solve(request, progress)
    except counting.NoCountError as error:
        counted = replace(request, count=error.count)
        cures = [
            ({"count": error.count} | change, found) for change, found in _found(counted, False, progress)
        ]
        if not cures:
            raise
        advice = "; or ".join(_worded(counted, *cure) for cure in cures)
        raise InputError(f"{error}. With no {option('ripple')}, tried and found to work: {advice}") from None
    except (InputError, ComputationError) as error:
        cures = [] if ripple else _found(request, isinstance(error, NoMatchError), progress)
        if not cures:
            raise
        advice = "; or ".join(_worded(request, *cure) for cure in cures)
        raise type(error)(f"{str(error).split('; ')[0]}. Tried and found to work: {advice}") from None
    request, warnings = replace(request, count=result.case.count), []
    if request.feed == "inset" and (old := request.line_width) and old != result.case.line_width:
        keep = either(f"--set feed.line_width={show_length(old).replace(' ', '')}", f"line_width={old:g}")
        warnings.append(
            f"the case's line, {show_length(old)} wide, does not have {request.target_impedance:g} ohm on "
            f"this board, so it is sized afresh; {keep} keeps it"
        )
    for name in (name for name in request.lossless_layers() if name != "substrate"):
        warnings.append(f"{name} has no loss_tangent and no material, so it is taken as lossless")
    if "substrate" in request.lossless_layers():
        warnings.append(
            f"no {option('loss-tangent')} is given, so the board is taken as lossless, which puts the feed "
            "in the wrong place on a real one; give the laminate's (FR-4 has about 0.02), or 0"
        )
    if result.report.efficiency < WASTEFUL:
        warnings.append(_waste_warning(request, result, progress))
    return replace(result, report=replace(result.report, warnings=(*warnings, *result.report.warnings)))
