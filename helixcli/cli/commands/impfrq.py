"""`helixcli impfrq`."""

from collections.abc import Iterator
from typing import Any, Unpack

import click
import numpy as np

from helixcli.analysis import impedance
from helixcli.case import Case
from helixcli.cli import destinations, options, terminal
from helixcli.cli.batch import Batch
from helixcli.cli.measured import MeasuredFile
from helixcli.cli.measured import columns as columns_option
from helixcli.cli.measured import port as port_option
from helixcli.cli.runs import Job
from helixcli.errors import InputError, located
from helixcli.models.base import Model, Task
from helixcli.read import load
from helixcli.units import printable
from helixcli.write import formats, legacy

FORMATS = "legacy", "csv", "json", "touchstone", "s1p"
COMPARED_POINTS = 201
LEGACY_STEP = 0.99e5  # Hz; the table's last digit, less rounding


def _matrix_job(
    ports: int | None, sweep: tuple[float | None, float | None, int], reference: float | None
) -> Job[Any]:
    """The job that writes the whole scattering matrix, as a file with this number of ports."""
    from helixcli.analysis import scattering

    def compute(model: Model) -> scattering.Scattering:
        scattering.check_ports(model.case, ports)
        return scattering.compute(model, impedance.frequency_grid(model, *sweep, reference), reference)

    return Job(
        "impfrq",
        Task.IMPEDANCE,
        load.IMPEDANCE,
        FORMATS,
        compute,
        lambda model, result, form: model.warnings(Task.IMPEDANCE, result.frequency_hz),
    )


@click.command()
@options.cases
@click.option(
    "--start",
    type=options.FREQUENCY,
    help="In Hz, or as 2.3GHz. Default: 100 MHz below the centre, or more to hold the matched band.",
)
@click.option("--stop", type=options.FREQUENCY, help="Default: as far above.")
@click.option(
    "--points",
    type=click.IntRange(1, impedance.MOST_POINTS),
    metavar="N",
    help="Frequencies in the sweep. Default: 41, or 201 with --measured.",
)
@click.option(
    "--measured",
    type=options.PATH,
    metavar="FILE",
    help="A Touchstone or CSV reflection, to lay over --plot.",
)
@columns_option
@options.reference
@port_option
@options.batch(*FORMATS)
def impfrq(
    paths: tuple[str, ...],
    start: float | None,
    stop: float | None,
    points: int | None,
    measured: str | None,
    columns: str | None,
    reference: float | None,
    port: int | None,
    **shared: Unpack[options.Batching],
) -> None:
    """Impedance against frequency (IMPFRQ).

    Legacy rows are frequency in MHz, then resistance and reactance in ohm. The other formats are
    in Hz and add S11. -o FILE.sNp writes the whole scattering matrix of a ring's feeds or a
    drawing's ports. With no CASE it reads ./FT19F001; - is standard input.

    \b
    Example:
      helixcli impfrq patch.toml --start 2.3GHz --stop 2.5GHz --points 201 -o patch.s1p
    """

    if columns and not measured:
        raise InputError("--columns names those of the --measured file", "give that too")
    options.driving(shared, None if measured else port)
    ports = formats.touchstone_ports(shared["output"])
    if ports not in (None, 1) and shared["form"] in (None, "touchstone"):
        if measured:
            raise InputError("--measured is laid over one port's curve", "leave it out, or write a .s1p")
        shared["form"] = "touchstone"
        return Batch(
            _matrix_job(ports, (start, stop, points or impedance.POINTS), reference), paths, shared
        ).run()
    measured_file = MeasuredFile(measured, columns, port, shared["quiet"]) if measured else None

    def driven(case: Case) -> Case:
        from helixcli.fitting import measured_port

        return measured_port.driven(case, port)

    def compute(model: Model) -> impedance.Impedance:
        curve = measured_file.curve(model.case) if measured_file else None
        count = points or (COMPARED_POINTS if curve and model.name != "thesis" else impedance.POINTS)
        result = impedance.against_frequency(
            model, impedance.frequency_grid(model, start, stop, count, reference), reference
        )
        if curve is None:
            return result
        from helixcli.fitting.measurement import compared

        with located(printable(destinations.case_name(measured or ""))):
            both = compared(model, result, curve)
        if not shared["quiet"]:
            terminal.say(f"{both.offset()}.")
        return both

    def warnings(model: Model, result: impedance.Impedance, form: str) -> Iterator[str]:
        yield from model.warnings(Task.IMPEDANCE, result.frequency_hz)
        if start is None and stop is None:
            yield from impedance.sampling_warnings(model, result.frequency_hz)
        if form == "legacy" and np.any(np.diff(result.frequency_hz[:2]) < LEGACY_STEP):
            yield "the legacy table rounds to 0.1 MHz, more than a step; use --format csv"

    job = Job(
        "impfrq",
        Task.IMPEDANCE,
        load.IMPEDANCE,
        FORMATS,
        compute,
        warnings,
        lambda name, model, result: legacy.impfrq(result, None if model.case.drawn else model.quality_factor),
        prepared=driven if measured else None,
    )
    Batch(job, paths, shared, [measured] if measured else []).run()
