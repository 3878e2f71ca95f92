"""`helixcli convert`."""

from typing import Unpack

import click

from helixcli.cli import destinations, options, single, terminal
from helixcli.models import conversion
from helixcli.read import load
from helixcli.write import output
from helixcli.write.guard import Guard


@click.command()
@options.case
@click.option(
    "-o",
    "--output",
    type=options.PATH,
    required=True,
    metavar="FILE",
    help="A .toml name gives TOML; any other gives a deck. - is standard output.",
)
@click.option("--format", "form", type=click.Choice(["toml", "deck"]), help="Overrides the name.")
@click.option(
    "--drawing",
    is_flag=True,
    help="Write TOML whose [drawing] is the whole board, with its network's bends and forks.",
)
@options.overriding
@options.quiet
def convert(path: str, drawing: bool, **shared: Unpack[options.Overriding]) -> None:
    """Deck to TOML, TOML to deck, or either to a drawing.

    A deck is in m and whole degrees, in the original's fixed columns. A value that does not fit
    them is refused, not rounded. --drawing gives all the copper as polygons, network and all.

    \b
    Example:
      helixcli convert patch.toml -o FT19F001
    """
    from helixcli.write import deck, formats, toml_case

    destination, form = destinations.file_or_none(shared["output"]), shared["form"]
    guard = Guard([path])
    guard.claim(destination)
    with single.opened(path, load.ANYTHING, shared, guard) as case:
        case = conversion.as_drawing(case) if drawing else case
        if form == "toml" or (form is None and (drawing or formats.suffix(destination or "") == ".toml")):
            text = toml_case.write(case, path=destination)
        else:
            destinations.warn_of_suffix(None if form else destination, "deck", shared["quiet"])
            text, warnings = deck.convert(case)
            if not shared["quiet"]:
                terminal.warn(warnings, destinations.case_name(path))
    output.write(destination, [text])
