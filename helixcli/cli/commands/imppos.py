"""`helixcli imppos`."""

from typing import Unpack

import click

from helixcli.analysis.impedance import against_position
from helixcli.cli import options
from helixcli.cli.batch import Batch
from helixcli.cli.runs import Job
from helixcli.models.base import Task
from helixcli.read import load
from helixcli.write import legacy

FORMATS = "legacy", "csv", "json"
DIRECTIONS = "along", "across"


@click.command()
@options.cases
@click.option("--direction", type=click.Choice(DIRECTIONS), help="Only this sweep.")
@click.option(
    "--points",
    type=click.IntRange(2, 100_000),
    metavar="N",
    help="Positions in each sweep. Default: every 1 mm.",
)
@options.batch(*FORMATS)
def imppos(
    paths: tuple[str, ...], direction: str | None, points: int | None, **shared: Unpack[options.Batching]
) -> None:
    """Impedance against feed position (IMPPOS).

    Moves the feed along the patch and then across it, at the resonance. Rows are position in m,
    then resistance and reactance in ohm. With no CASE it reads ./FT19F001; - is standard input.

    \b
    Example:
      helixcli imppos patch.toml --set feed.along=12mm -o positions.csv
    """
    job = Job(
        "imppos",
        Task.IMPEDANCE,
        load.IMPEDANCE,
        FORMATS,
        lambda model: against_position(model, (direction,) if direction else DIRECTIONS, points),
        lambda model, result, form: model.warnings(Task.IMPEDANCE),
        lambda name, model, result: legacy.imppos(result, model.quality_factor),
    )
    Batch(job, paths, shared).run()
