"""`helixcli sweep`."""

import collections
import contextlib
import itertools
import sys
from collections.abc import Callable, Generator
from typing import TYPE_CHECKING, TypeVar, Unpack

import click

from helixcli.case import Case, keys
from helixcli.case.key import Key
from helixcli.cli import destinations, options, progress_bar, terminal
from helixcli.errors import InputError, located
from helixcli.read import load
from helixcli.units import printable
from helixcli.write import output

if TYPE_CHECKING:
    from helixcli.sweeps.points import Row
    from helixcli.sweeps.sweep import Plan

FORMATS = "csv", "json"
Value = TypeVar("Value")


def _by_name(option: str, texts: tuple[str, ...], read: Callable[[Key, str], Value]) -> dict[str, Value]:
    found: dict[str, Value] = {}
    for text in texts:
        key, value, place = options.assignment(option, text)
        with located(place):
            if key.field in (keys.BY_NAME[name].field for name in found):
                raise InputError(f"{key.name} is given twice", "keep one")
            found[key.name] = read(key, value)
    return found


def _watched(plan: "Plan", jobs: int, quiet: bool, kept: list["Row"]) -> Generator["Row", None, None]:
    """The rows, with progress and failures shown on the way. They also go into `kept`."""
    with (
        progress_bar.shown(quiet) as progress,
        contextlib.closing(plan.rows(jobs, progress)) as rows,
    ):
        for number, row in enumerate(rows, 1):
            kept.append(row)
            progress.hide()
            if row.status:
                terminal.say(f"Error: point {number}: {row.values['error']}")
            yield row


@click.command()
@options.case
@click.option(
    "--vary", multiple=True, metavar="KEY=VALUES", help="START:STOP:COUNT, or A,B,C. Repeat it for a grid."
)
@click.option(
    "--tolerance",
    multiple=True,
    metavar="KEY=AMOUNT",
    help="Draw evenly within plus or minus this, as 0.1mm or 2%.",
)
@click.option(
    "--samples", type=click.IntRange(1, 100_000), metavar="N", help="For --tolerance. Default: 100."
)
@click.option("--seed", type=click.IntRange(0), metavar="N", help="For --tolerance. Default: 0.")
@click.option(
    "--frequency",
    type=options.FREQUENCY,
    help="Also give S11 here. Default: the target; with none, for --tolerance, where the case matches best.",
)
@click.option(
    "-j", "--jobs", type=click.IntRange(1, 256), default=1, show_default=True, metavar="N", help="Processes."
)
@click.option(
    "--redesign",
    is_flag=True,
    help="Design each point for the target before analysing it. The CASE then needs no patch.",
)
@options.reference
@options.overriding
@options.formats(*FORMATS)
@options.output
@options.plot
@options.quiet
def sweep(
    *,
    path: str,
    vary: tuple[str, ...],
    tolerance: tuple[str, ...],
    samples: int | None,
    seed: int | None,
    frequency: float | None,
    redesign: bool,
    jobs: int,
    reference: float | None,
    **shared: Unpack[options.Plotting],
) -> None:
    """analyze over a grid of case values, or over tolerances.

    One CSV row a point, in SI units and degrees, written as it goes. A failed point has its
    reason in the error column, and the rest go on. A fullwave tolerance study solves a few of its
    samples and interpolates the others.

    \b
    Example:
      helixcli sweep patch.toml --vary patch.angle=0:90:7 -o angles.csv
      helixcli sweep patch.toml --tolerance patch.length=0.1mm --samples 20 --seed 1
    """
    from helixcli.read import variations
    from helixcli.sweeps.sweep import Plan, stand_in
    from helixcli.write import csv_table, formats, screen

    if bool(vary) == bool(tolerance):
        raise InputError("give either --vary or --tolerance")
    if vary and (samples or seed is not None):
        raise InputError("--samples and --seed go with --tolerance, not with --vary")
    destination, quiet = destinations.single(shared, FORMATS, [path], shared["plot"]), shared["quiet"]
    overrides, name = options.overrides(shared["settings"], shared["model"]), destinations.case_name(path)
    with located(printable(name)):
        given, notes = (
            load.case_or_requirement(path, overrides)
            if redesign
            else load.load(path, load.GEOMETRY, overrides)
        )
        if not quiet:
            terminal.warn(notes, name)
        warnings: list[str] = []
        axes = _by_name("--vary", vary, lambda key, text: variations.values(key, text, warnings))
        case = given if isinstance(given, Case) else stand_in(given, axes, frequency)
        if vary:
            plan = Plan.over_grid(case, axes, reference, frequency)
        else:
            amounts = _by_name("--tolerance", tolerance, lambda key, text: variations.amount(key, text, case))
            plan = Plan.over_tolerances(case, amounts, (samples, seed), reference, frequency)
        plan = plan.redesigning(None if isinstance(given, Case) else given) if redesign else plan
        destination.guard.add_inputs(plan.files)
    if not quiet:
        terminal.warn(warnings)
    kept: list[Row] = []
    with contextlib.closing(_watched(plan, jobs, quiet, kept)) as rows:
        if destination.form == "csv":
            lines = (csv_table.line(row.values.values()) for row in rows)
            output.write_as_it_goes(destination.path, itertools.chain([csv_table.line(plan.header)], lines))
        else:
            collections.deque(rows, maxlen=0)
    result = plan.result(kept)
    if destination.form == "json":
        output.write(destination.path, formats.chunks("json", [(path, result)]))
    if not quiet:
        terminal.warn(result.warnings())
    if tolerance:
        destinations.summarise(screen.spread(case.model, result.summary()), destination.path, quiet)
    if shared["plot"] and not all(row.status for row in kept):
        destinations.save_plot(shared["plot"], [(path, result)])
    sys.exit(max(row.status for row in kept))
