"""`helixcli combine`."""

from typing import Unpack

import click

from helixcli import units
from helixcli.cli import destinations, options, progress_bar, single, terminal
from helixcli.errors import InputError, located
from helixcli.read import load
from helixcli.read.draft import bare_metres
from helixcli.units import quoted
from helixcli.version import __version__
from helixcli.write import output

FARTHEST_BARE = 15.0  # a position this large with no unit is nearly always millimetres


def _levels(text: str) -> list[float]:
    with located(f"--at {quoted(text)}"):
        levels = [units.parse(part, units.LENGTH) for part in text.split(",")]
        for part, level in zip(text.split(","), levels, strict=True):
            if abs(level) >= FARTHEST_BARE and not units.has_unit(part):
                raise InputError(*bare_metres(level))
    return levels


@click.command()
@click.argument("paths", metavar="CASE CASE...", nargs=-1, required=True, type=options.PATH)
@click.option(
    "--at",
    required=True,
    metavar="Y,Y...",
    help="Where each one's origin goes, towards the nose: in m, or as 0,150mm.",
)
@click.option(
    "-o", "--output", type=options.PATH, required=True, metavar="FILE", help="The combined case, as TOML."
)
@options.settings
@click.option("-q", "--quiet", is_flag=True, help="Only write the case: no solve, summary or warnings.")
def combine(paths: tuple[str, ...], at: str, **shared: Unpack[options.Overriding]) -> None:
    """Several antennas on one tube, as one drawing.

    They must share their tube and layers. The summary says how each is detuned by the others, and how
    well it is isolated from them at its own target.

    \b
    Example:
      helixcli combine patch.toml patch.toml --at 0,150mm -o both.toml
    """
    from helixcli.designs import combining
    from helixcli.write import screen, toml_case

    shared["model"], shared["form"], quiet = "fullwave", None, shared["quiet"]
    levels, cases, destination = _levels(at), [], destinations.single(shared, ["toml"], paths)
    for number, path in enumerate(paths, 1):
        with single.opened(path, load.IMPEDANCE, shared, destination.guard) as case:
            name = destinations.case_name(path)
            cases.append((f"{name} ({number})" if paths.count(path) > 1 else name, case))
    combined = combining.combine(cases, levels)
    comments = (
        f"Combined by helixcli {__version__}.",
        *(f"{one.name}: {screen.ports(one.ports)}" for one in combined.members),
    )
    output.write(destination.path, [toml_case.write(combined.case, comments)])
    if quiet:
        return
    from helixcli.designs import coexistence

    terminal.warn(combined.warnings)
    with located("the case is written, but could not be solved"), progress_bar.shown(quiet) as progress:
        standings = [
            coexistence.standing(combined, member, progress)
            for member in progress.each("antenna", combined.members)
        ]
    terminal.warn(dict.fromkeys(text for standing in standings for text in standing.warnings))
    destinations.summarise(screen.combination(standings), destination.path, quiet)
