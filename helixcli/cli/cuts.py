"""What `diarad` and `diarads` share."""

from collections.abc import Sequence

import click

from helixcli.cli import options
from helixcli.cli.batch import Batch
from helixcli.cli.runs import Job
from helixcli.models.base import Task
from helixcli.read import load
from helixcli.write import legacy

FORMATS = "legacy", "csv", "json"
CUTS = "elevation", "azimuth"

arguments = options.together(
    options.cases,
    click.option("--cut", type=click.Choice(CUTS), help="Only this cut."),
    options.batch(*FORMATS),
)


def run(
    task: Task,
    paths: Sequence[str],
    cut: str | None,
    shared: options.Batching,
    frequency: float | None = None,
) -> None:
    from helixcli.analysis import cuts

    name, needs = ("diarad", load.BARE_CUTS) if task is Task.BARE_CUTS else ("diarads", load.COATED_CUTS)
    names = (cut,) if cut else CUTS
    job = Job(
        name,
        task,
        needs,
        FORMATS,
        lambda model: cuts.compute(model, task, names, frequency),
        lambda model, result, form: cuts.warnings(model, result),
        lambda name, model, result: legacy.cuts(result),
        None if frequency else lambda cases: cuts.together(cases, task, names),
    )
    Batch(job, paths, shared).run()
