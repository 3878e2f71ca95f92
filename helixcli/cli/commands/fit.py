"""`helixcli fit`."""

from typing import Unpack

import click

from helixcli.cli import destinations, measured, options, progress_bar, single, terminal
from helixcli.errors import located
from helixcli.read import load
from helixcli.version import __version__
from helixcli.write import output

FORMATS = "toml", "json"


@click.command()
@options.case
@click.argument("measurement", type=options.PATH)
@click.option(
    "--free",
    multiple=True,
    metavar="KEY",
    help="A key to fit; may be repeated. Default: the substrate's permittivity and loss tangent.",
)
@measured.columns
@measured.port
@options.model("The model that is fitted.", "fullwave")
@options.settings
@options.formats(*FORMATS)
@options.output
@options.plot
@options.quiet
def fit(
    path: str,
    measurement: str,
    free: tuple[str, ...],
    columns: str | None,
    port: int | None,
    **shared: Unpack[options.Plotting],
) -> None:
    """The case, adjusted to a measured reflection.

    MEASUREMENT is Touchstone or CSV, with or without phase. The cable and the connector are always
    fitted too. With -o FILE.toml, --format json prints the figures and still saves the case.

    \b
    Example:
      helixcli fit patch.toml bench.s1p -o fitted.toml
    """
    from helixcli.fitting import measured_port
    from helixcli.fitting.fit import compute, freed
    from helixcli.write import formats, screen, toml_case

    destination, quiet = (
        destinations.single(shared, FORMATS, [path, measurement], shared["plot"]),
        shared["quiet"],
    )
    measured_file = measured.MeasuredFile(measurement, columns, port, quiet)
    if options.is_default("model") and any(text.startswith("model=") for text in shared["settings"]):
        shared["model"] = None
    with single.opened(path, load.IMPEDANCE, shared, destination.guard) as case:
        case = measured_port.driven(case, port)
        start = freed(case, [key.strip() for text in free for key in text.split(",")])
    curve = measured_file.curve(case)
    with located(measured_file.name), progress_bar.shown(quiet) as progress:
        result = compute(case, curve, start, progress)
    if not quiet:
        terminal.warn(result.warnings)
    as_case = destination.form == "toml" or formats.suffix(destination.path or "") == ".toml"
    if as_case:
        comment = f"Fitted by helixcli {__version__} to {measured_file.name}: {', '.join(result.fitted)}."
        output.write(destination.path, [toml_case.write(result.case, (comment,), destination.path)])
    data = None if as_case and destination.form == "json" else destination.path
    if destination.form == "json":
        output.write(data, formats.chunks("json", [(destinations.case_name(path), result)]))
    destinations.summarise(screen.fit(result, destination.path if as_case else None), data, quiet)
    if shared["plot"]:
        destinations.save_plot(shared["plot"], [("fit", result)])
