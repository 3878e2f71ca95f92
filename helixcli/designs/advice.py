"""A design with its warnings, or a refusal that ends with changes that were seen to work."""

from dataclasses import replace
from typing import Any

from helixcli.case.parts import DEFAULT_DIAMETER
from helixcli.designs import counting, remedies
from helixcli.designs.design import Design, solve
from helixcli.designs.probe_feed import WASTEFUL
from helixcli.designs.remedies import Change
from helixcli.designs.request import OPTIONS, NoMatchError, Request
from helixcli.errors import ComputationError, InputError
from helixcli.layout import bend
from helixcli.progress import Progress
from helixcli.spelling import either, length_option, option
from helixcli.units import rounded_down, show_length

NARROW = 0.7  # width over length, below which a patch has been narrowed to fit or to match
THICKEST_PROBE = 0.1  # wavelengths in the dielectric


def _typed(name: str, value: Any) -> str:
    if name in ("rear", "front"):
        return either(f"--set cylinder.{name}={show_length(value).replace(' ', '')}", f"{name}={value:g}")
    if name == "whole":
        return either("--set whole=false", "whole=False")
    if name in ("radius", "thickness", "width", "probe_diameter"):
        return length_option(OPTIONS[name], value)
    return option(OPTIONS.get(name, name), value)


def _worded(request: Request, change: Change, result: Design) -> str:
    """The options to type, after what they mean where one change is enough."""
    values = {name: getattr(result.case, name) if value is None else value for name, value in change.items()}
    typed = either(" ", ", ").join(_typed(name, value) for name, value in values.items())
    (name, value), *more = values.items()
    if name == "patch_shape" and not more:
        return f"a quarter-wave patch, {typed}"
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
    """Refuse a probe so thick that its diameter is most likely the tube's, given by mistake."""
    diameter = request.probe_diameter
    if diameter > max(min(THICKEST_PROBE * request.wavelength, request.radius), DEFAULT_DIAMETER):
        raise InputError(
            f"{option('diameter', diameter, show_length(diameter))} is the feed probe's, and no probe is "
            "that thick (an SMA pin is 1.27 mm)",
            f"for a tube, leave it out and give {length_option('radius', diameter / 2)}",
        )


def _waste_warning(request: Request, result: Design, progress: Progress | None) -> str:
    efficiency, case = result.report.efficiency, result.case
    narrowed = not request.width and case.width < NARROW * case.length
    text = (
        f"only {efficiency:.1%} of the power is radiated"
        + " by the narrow patch that fits and matches" * narrowed
    )
    change = {"thickness": rounded_down(remedies.USUAL_THICKNESS * request.wavelength, 2)}
    better = remedies.tried(request, change, progress) if change["thickness"] > case.thickness else None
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
        working = [
            ({"count": error.count} | change, found)
            for change, found in remedies.found(counted, False, progress)
        ]
        if not working:
            raise
        advice = "; or ".join(_worded(counted, *remedy) for remedy in working)
        raise InputError(f"{error}. With no {option('ripple')}, tried and found to work: {advice}") from None
    except (InputError, ComputationError) as error:
        working = [] if ripple else remedies.found(request, isinstance(error, NoMatchError), progress)
        if not working:
            raise
        advice = "; or ".join(_worded(request, *remedy) for remedy in working)
        raise type(error)(f"{error.fault}. Tried and found to work: {advice}") from None
    request, warnings = replace(request, count=result.case.count), []
    if request.feed == "inset" and (old := request.line_width) and old != result.case.line_width:
        keep = either(f"--set feed.line_width={show_length(old).replace(' ', '')}", f"line_width={old:g}")
        warnings.append(
            f"the case's line, {show_length(old)} wide, does not have {request.target_impedance:g} ohm on "
            f"this board, so it is sized afresh; {keep} keeps it"
        )
    if request.feed == "edge" and request.keeps_line:
        warnings.append(
            "an edge feed's line is its transformer, whose width is solved for, so the feed.line_width that "
            f"was given is not used; {option('feed', 'inset')} keeps it"
        )
    if request.whole and request.plain:
        warnings.append("a rectangle with a probe is all of its board, so there was nothing more to finish")
    for name in (name for name in request.lossless_layers() if name != "substrate"):
        warnings.append(f"{name} has no loss_tangent and no material, so it is taken as lossless")
    if "substrate" in request.lossless_layers():
        warnings.append(
            f"no {option('loss-tangent')} is given, so the board is taken as lossless, which puts the feed "
            "in the wrong place on a real one; give the laminate's (FR-4 has about 0.02), or 0"
        )
    if not result.case.material:  # the report warns of a named one
        warnings += bend.warnings(result.case, building=True)
    if result.report.efficiency < WASTEFUL:
        warnings.append(_waste_warning(request, result, progress))
    model = result.solved()
    warned = replace(result.report, warnings=(*warnings, *result.report.warnings)).sharing(model)
    return replace(result, report=warned).sharing(model, keep=True)
