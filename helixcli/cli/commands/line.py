"""`helixcli line`."""

from typing import Unpack

import click

from helixcli.case import keys
from helixcli.cli import destinations, options, terminal, tube
from helixcli.errors import InputError
from helixcli.write import output

FORMATS = "text", "json", "csv"


@click.command()
@options.tube
@click.option(
    "--angle", metavar="ANGLE", help="In degrees: 0 is round the cylinder, 90 along it. Default: the case's."
)
@click.option("--width", metavar="LENGTH", help="Of the strip, in m, or as 4.7mm.")
@click.option("--impedance", type=options.OHMS, help="Find the width for this many ohm.")
@options.model("thesis gives chapter 2's formulas, and fullwave solves on the tube.", "cavity")
@options.formats(*FORMATS)
@options.output
@options.quiet
def line(
    *,
    angle: str | None,
    width: str | None,
    impedance: float | None,
    model: str,
    **shared: Unpack[options.Tube],
) -> None:
    """A helical microstrip line, or its width for an impedance.

    A CASE gives the tube and its layers. thesis and cavity use formulas for a flat line; only
    fullwave knows of the curvature, the helix and the layers.

    \b
    Example:
      helixcli line --radius 50mm --thickness 1.59mm --permittivity 2.32 \\
        --angle 30 --frequency 2.4GHz --impedance 50
    """
    from helixcli.analysis.line import NEEDED, UNUSED, LineSpec, compute
    from helixcli.write import formats, screen

    destination = destinations.single(shared, FORMATS, [shared["path"]] if shared["path"] else [])
    values, warnings = tube.values(
        shared, {"model": model, "helix_angle": angle, "width": width}, NEEDED, UNUSED, destination.guard
    )
    if idle := [keys.BY_FIELD[name].name for name in values if name in UNUSED and name != "width"]:
        raise InputError(f"--set {idle[0]}: a line has no use for this key", "leave it out")
    result = compute(LineSpec.of(values), values.get("width"), impedance)
    if not shared["quiet"]:
        terminal.warn([*warnings, *result.warnings])
    text = destination.form == "text"
    output.write(
        destination.path,
        [screen.line(result)] if text else formats.chunks(destination.form, [("line", result)]),
    )
