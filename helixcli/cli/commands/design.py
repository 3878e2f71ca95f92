"""`helixcli design`."""

from typing import Unpack

import click

from helixcli.case import keys
from helixcli.case.parts import POLARIZATIONS, SHAPES
from helixcli.cli import destinations, options, progress_bar, terminal, tube
from helixcli.designs.request import FEEDS, NEEDED, OPTIONS, Request, afresh, check_width, ripple_for
from helixcli.errors import InputError
from helixcli.spelling import keys_as
from helixcli.version import __version__
from helixcli.write import output

FORMATS = "toml", "json", "csv"


@click.command()
@options.tube
@click.option(
    "--angle", metavar="ANGLE", help="In degrees: 0 is round the cylinder, 90 along it. Default: 90."
)
@click.option(
    "--width",
    metavar="LENGTH",
    help="Of the patch; around for a closed band, or auto. Default: one that radiates well and fits.",
)
@click.option(
    "--shape",
    type=click.Choice(SHAPES, case_sensitive=False),
    help="corners is circular, and shorted is half as long. Default: rectangle, or corners for a circular "
    "patch on a line.",
)
@click.option("--impedance", type=options.OHMS, help="To match, in ohm. Default: the target's, or else 50.")
@click.option(
    "--probe-diameter",
    "--diameter",
    "diameter",
    metavar="LENGTH",
    help="Of the feed probe, not the tube. Default: 1.27mm.",
)
@click.option(
    "--feed",
    type=click.Choice(FEEDS, case_sensitive=False),
    help="An edge feed has a quarter-wave transformer. Default: probe.",
)
@click.option(
    "--count",
    metavar="N",
    help="Patches round the cylinder, or a band's feeds, or auto. Default: 1, or enough for an even band.",
)
@click.option(
    "--ripple",
    type=options.DECIBELS,
    help="In dB, round the tube: --count auto takes the fewest that meet it. Default: 3.",
)
@click.option(
    "--order",
    metavar="N",
    help="Turns of phase round the ring; 1 fills the nulls at nose and tail. Default: 0.",
)
@click.option(
    "--network",
    type=click.Choice(["none", "corporate"], case_sensitive=False),
    help="corporate etches lines from 2 to 16 feeds to one connector.",
)
@click.option(
    "--polarization",
    "--polarisation",
    "polarization",
    type=click.Choice(POLARIZATIONS, case_sensitive=False),
    help="At broadside. Default: the target's, or else linear.",
)
@click.option(
    "--whole", is_flag=True, help="Finish on the whole board, with its bends, forks and connector. Slow."
)
@options.model("The model that finishes the design.", "fullwave")
@options.formats(*FORMATS)
@options.output
@options.plot
@options.quiet
def design(
    *,
    angle: str | None,
    width: str | None,
    shape: str | None,
    whole: bool,
    impedance: float | None,
    feed: str | None,
    diameter: str | None,
    count: str | None,
    ripple: float | None,
    order: str | None,
    network: str | None,
    polarization: str | None,
    model: str,
    plot: str | None,
    **shared: Unpack[options.Tube],
) -> None:
    """A matched antenna for a frequency and a tube, as a TOML case.

    Solves for the length, and for the probe's position or the line's inset or transformer. A circular patch
    has its width solved too, and any cut. A CASE gives the tube, its layers and the target, and options
    override it. In a ring each patch is matched with all of them fed. The summary goes to standard output
    when -o takes the case.

    \b
    Example:
      helixcli design --frequency 868MHz --radius 63.5mm --thickness 0.51mm \\
        --permittivity 2.2 --loss-tangent 0.0009 --count 2 -o rocket.toml
    """
    from helixcli.designs import advice
    from helixcli.write import formats, screen, toml_case

    path, quiet = shared["path"], shared["quiet"]
    destination = destinations.single(shared, FORMATS, [path] if path else [], plot)
    if diameter and not (shared["radius"] or path):
        raise InputError("--diameter is the feed probe's", "give the tube as --radius, half its diameter")
    own = {
        "model": model,
        "helix_angle": angle,
        "width": None if width == "auto" else width,
        "patch_shape": shape,
        "whole": "true" if whole else None,
        "target_impedance": impedance,
        "probe_diameter": diameter,
        "count": None if count == "auto" else count,
        "order": order,
        "network": network,
        "target_polarization": polarization,
    }
    by_line = feed in ("edge", "inset") or (feed is None and network == "corporate")
    values, warnings = tube.values(
        shared, own, NEEDED, afresh(feed, width, count, shape), destination.guard, by_line
    )
    check_width(width, values)
    stated = [override.key.field for override in options.overrides(shared["settings"], None)]
    stated += [field for field, value in own.items() if value is not None]
    stated += ["radius"] if shared["radius"] else []
    named = {keys.BY_FIELD[field].name: name for field, name in OPTIONS.items() if field != "model"}
    with keys_as({} if path else named), progress_bar.shown(quiet) as progress:
        result = advice.design(Request.of(values, feed, stated), progress, ripple_for(count, ripple))
    if not quiet:
        terminal.warn([*warnings, *result.report.warnings])
    if destination.form == "toml":
        output.write(
            destination.path, [toml_case.write(result.case, (f"Designed by helixcli {__version__}.",))]
        )
    else:
        output.write(destination.path, formats.chunks(destination.form, [("design", result)]))
    destinations.summarise(screen.design(result), destination.path, quiet)
    if plot:
        destinations.save_plot(plot, [("design", result)])
