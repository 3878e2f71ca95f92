"""The --columns option and the loader, for the commands that read a measured reflection."""

from typing import TYPE_CHECKING

import click

from helixcli.cli import destinations, terminal
from helixcli.errors import located
from helixcli.units import printable

if TYPE_CHECKING:
    from helixcli.fitting.measurement import Measurement

columns = click.option(
    "--columns",
    metavar="NAMES",
    help="A measured table's columns in order, where its headings do not say: as MHz,db,deg or Hz,re,im or "
    "GHz,-,r,x, where - skips one.",
)


def load(path: str, names: str | None, quiet: bool) -> "Measurement":
    """Read a measurement and show its warnings. Those and any failure name the file."""
    from helixcli.read import measured

    name = destinations.case_name(path)
    with located(printable(name)):
        curve, notes = measured.load(path, names)
    if not quiet:
        terminal.warn(notes, name)
    return curve
