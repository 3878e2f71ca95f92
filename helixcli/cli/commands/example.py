"""`helixcli example`."""

import os

import click

from helixcli.cli import destinations, options
from helixcli.errors import InputError
from helixcli.units import printable
from helixcli.write.guard import Guard
from helixcli.write.output import write


@click.command()
@options.output
def example(output: str | None) -> None:
    """A commented TOML case to start from.

    Its lengths are in mm and its angle in degrees. It never replaces an existing file.

    \b
    Example:
      helixcli example -o starter.toml
    """
    from importlib.resources import files

    path = destinations.file_or_none(output)
    if path and os.path.isfile(path):
        raise InputError(f"{printable(path)} exists and will not be overwritten", "choose another name")
    destinations.warn_of_suffix(path, "toml", quiet=False)
    Guard().claim(path)
    write(path, [files("helixcli.write").joinpath("starter.toml").read_text("utf-8")])
