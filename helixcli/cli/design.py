"""`helixcli design`."""

from typing import TYPE_CHECKING, Any

import click

from helixcli import models
from helixcli.cli import destinations, options, terminal
from helixcli.files import output
from helixcli.models.base import Task
from helixcli.studies import REFERENCE
from helixcli.studies.impedance import against_frequency, frequency_grid
from helixcli.units import show_frequency
from helixcli.version import __version__

if TYPE_CHECKING:
    from helixcli.studies.design import Design

FORMATS = "toml", "json", "csv"
# The option that gives each of the case's fields.
FIELDS = {
    "model": "model",
    "radius": "radius",
    "thickness": "thickness",
    "permittivity": "permittivity",
    "loss_tangent": "loss_tangent",
    "conductivity": "conductivity",
    "helix_angle": "angle",
    "width": "width",
    "probe_diameter": "diameter",
    "count": "count",
}


def _plot(path: str, result: "Design") -> None:
    model, reach = (
        models.build(result.case, Task.IMPEDANCE),
        min(4 * result.report.bandwidth_hz, result.frequency / 5),
    )
    grid = frequency_grid(model, result.frequency - reach, result.frequency + reach, 201)
    curves = [
        (
            f"design for {show_frequency(result.frequency)}",
            against_frequency(model, grid, result.report.reference_ohm),
        )
    ]
    destinations.save_plot(path, destinations.deferred("plots.impedance", "against_frequency"), curves)


@click.command()
@options.tube
@click.option("--loss-tangent", default="0", show_default=True, metavar="NUMBER", help="Of the substrate.")
@click.option("--conductivity", metavar="NUMBER", help="In S/m; inf is lossless. Default: copper.")
@click.option(
    "--angle",
    default="90",
    show_default=True,
    metavar="ANGLE",
    help="In degrees: 0 is round the cylinder, 90 along it.",
)
@click.option("--width", metavar="LENGTH", help="Of the patch. Default: one that radiates well and fits.")
@click.option(
    "--impedance", type=options.OHMS, default=REFERENCE, show_default=True, help="To match, in ohm."
)
@click.option("--diameter", default="1.27mm", show_default=True, metavar="LENGTH", help="Of the probe.")
@click.option(
    "--count", default="1", show_default=True, metavar="N", help="Patches round the cylinder, fed in phase."
)
@options.model("The model that finishes the design.", "fullwave")
@options.formats(*FORMATS)
@options.output
@options.plot
@options.quiet
def design(frequency: float, impedance: float, **given: Any) -> None:
    """A matched antenna for a frequency and a tube, as a TOML case.

    Solves for the length and the feed position, with the probe's reactance. In a ring each patch
    is matched with all of them fed. The summary goes to standard output when -o takes the case.

    \b
    Example:
      helixcli design --frequency 868MHz --radius 63.5mm --thickness 0.51mm \\
        --permittivity 2.2 --loss-tangent 0.0009 --count 2 -o rocket.toml
    """
    from helixcli.files import csv_table, json_document, screen, toml_case
    from helixcli.studies.design import Request, compute

    path, quiet = destinations.file_or_none(given["output"]), given["quiet"]
    form = destinations.choose_format(given["form"], path, FORMATS)
    destinations.check_plot(given["plot"])
    destinations.Guard([]).claim(path, given["plot"])
    texts = {field: ("--" + name.replace("_", "-"), given[name]) for field, name in FIELDS.items()}
    values, warnings = options.case_values(texts)
    progress = terminal.progress(quiet)
    result = compute(Request(frequency, impedance, values), progress)
    progress("", 0, 1)
    if not quiet:
        terminal.warn([*warnings, *result.report.warnings])
    if form == "toml":
        purpose = (
            f"Designed by helixcli {__version__} for {impedance:g} ohm at {show_frequency(frequency, 9)}."
        )
        output.write(path, [toml_case.write(result.case, (purpose,))])
    else:
        output.write(path, (csv_table if form == "csv" else json_document).write([("design", result)], False))
    destinations.summarise(screen.design(result), path, quiet)
    if given["plot"]:
        _plot(given["plot"], result)
