"""`helixcli pattern`."""

from typing import Unpack

import click

from helixcli.cli import options
from helixcli.cli.batch import Batch
from helixcli.cli.runs import Job
from helixcli.models.base import Task
from helixcli.read import load

FORMATS = "csv", "json", "ffd", "cut"


@click.command()
@options.case
@click.option(
    "--step", type=options.DEGREES, default=2, show_default=True, help="In degrees; it must divide 180."
)
@click.option(
    "--frequency",
    type=options.FREQUENCY,
    help="In Hz, or as 2.4GHz. Default: the target, or else the resonance.",
)
@options.port
@options.batch(*FORMATS)
def pattern(
    path: str, step: float, frequency: float | None, port: int | None, **shared: Unpack[options.Batching]
) -> None:
    """The complex far field over the sphere.

    Theta is from the cylinder's axis and phi from the patch's centre, in degrees. Fields are
    R exp(jkR) E in peak volts, with time as exp(+jwt); directivity and gain are in dBi. ffd is
    HFSS's format and cut is GRASP's.

    \b
    Example:
      helixcli pattern patch.toml --step 5 -o patch.ffd --plot pattern.png
    """
    from helixcli.analysis import sphere

    options.driving(shared, port)
    job = Job(
        "pattern",
        Task.PATTERN,
        load.GEOMETRY,
        FORMATS,
        lambda model: sphere.compute(model, step, frequency),
        lambda model, result, form: sphere.warnings(model, result),
    )
    Batch(job, [path], shared).run()
