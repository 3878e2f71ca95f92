"""`helixcli template`."""

from typing import Unpack

import click

from helixcli.cli import destinations, options, progress_bar, single, terminal
from helixcli.errors import InputError, require
from helixcli.read import load
from helixcli.units import printable
from helixcli.write import output
from helixcli.write.formats import suffix
from helixcli.write.template import FORMATS, laid_out, write


@click.command()
@options.case
@click.option(
    "-o",
    "--output",
    type=options.PATH,
    required=True,
    metavar="FILE",
    help="A .svg, .dxf or .pdf for foil; a .zip of Gerber files or a .kicad_mod for a board.",
)
@options.formats(*FORMATS)
@click.option(
    "--paper", type=click.Choice(["a4", "letter"], case_sensitive=False), help="For a .pdf. Default: a4."
)
@click.option(
    "--flat",
    is_flag=True,
    help="Draw a .svg, .dxf or .pdf as the board files are: to be etched flat and then bent.",
)
@options.overriding
@options.quiet
def template(path: str, paper: str | None, flat: bool, **shared: Unpack[options.Overriding]) -> None:
    """The board: Gerber files, a KiCad footprint, or a 1:1 template.

    A template is the copper surface in mm, seen from outside, with the seam, the axis and a scale bar. The
    case's [board] sets its extent, margin and connector. Board files allow for the stretch of bending, and
    a .zip also holds a build sheet with the match to expect. DXF needs ezdxf.

    \b
    Example:
      helixcli template patch.toml -o patch.svg
    """
    from helixcli.boards import cautions, notes

    name = destinations.file_or_none(shared["output"])
    if name and not shared["form"] and suffix(name)[1:] not in FORMATS:
        raise InputError(
            f"-o {printable(name)}: the name must end in .{', .'.join(FORMATS)}, unless --format is given"
        )
    form = shared["form"] or (suffix(name)[1:] if name else None)
    destination = destinations.single(
        {"form": form, "output": shared["output"], "quiet": shared["quiet"]}, FORMATS, [path]
    )
    if destination.form == "dxf":
        require("ezdxf", "dxf", "a DXF template")
    with single.opened(path, load.GEOMETRY, shared, destination.guard) as case:
        board = laid_out(case, destination.form, flat)
        if not shared["quiet"]:
            terminal.warn(cautions.warnings(board), destinations.case_name(path))
        with progress_bar.shown(shared["quiet"]) as progress:
            text = write(board, destinations.case_name(path), destination.form, paper, progress)
    output.write(destination.path, [text])
    for note in () if shared["quiet"] else notes.allowance(board):
        terminal.say(note)
