"""The --columns and --port options and the loader, for the commands that read a measured reflection."""

from typing import TYPE_CHECKING

import click

from helixcli.case import Case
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


port = click.option(
    "--port",
    type=click.IntRange(1, 1000),
    metavar="N",
    help="The antenna's port, in a measurement of several ports and in a drawing of several. Default: 1.",
)


class MeasuredFile:
    """A measurement's file. It is read at once, but which of its ports counts depends on the case."""

    def __init__(self, path: str, names: str | None, number: int | None, quiet: bool) -> None:
        from helixcli.measured import load as measured

        self._path, self._names, self._number, self._quiet = path, names, number, quiet
        self.name = printable(destinations.case_name(path))
        self._warned: set[str] = set()
        with located(self.name):
            self._data = measured.read_bytes(path)

    def curve(self, case: Case) -> "Measurement":
        """The reflection of this case's antenna. Its warnings, and any failure, name the file."""
        from helixcli.fitting import measured_port
        from helixcli.measured import load as measured

        choice = measured_port.choice(case, self._number)
        with located(self.name):
            curve, notes = measured.parse(self._data, self._path, self._names, choice)
        if not self._quiet:
            terminal.warn((note for note in notes if note not in self._warned), self.name)
        self._warned.update(notes)
        return curve
