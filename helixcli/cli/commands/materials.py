"""`helixcli materials`."""

from typing import Unpack

import click

from helixcli.cli import destinations, options
from helixcli.errors import located
from helixcli.units import quoted
from helixcli.write import output

FORMATS = "text", "json", "csv"


@click.command()
@click.argument("names", metavar="[NAME]...", nargs=-1)
@options.formats(*FORMATS)
@options.output
@options.quiet
def materials(names: tuple[str, ...], **shared: Unpack[options.Outputs]) -> None:
    """The materials that a layer can name.

    A NAME adds its source, which JSON and CSV always have. Names forgive case, spaces and hyphens. A value
    that a layer gives itself overrides its material's.

    \b
    Example:
      helixcli materials RO4003C fr4
    """
    from helixcli.analysis.catalogue import Catalogue
    from helixcli.case.materials import named
    from helixcli.write import formats, screen

    destination = destinations.single(shared, FORMATS)
    for name in names:
        with located(quoted(name)):
            named(name)
    table = Catalogue(names)
    text = destination.form == "text"
    output.write(
        destination.path,
        [screen.materials(table)] if text else formats.chunks(destination.form, [("", table)]),
    )
