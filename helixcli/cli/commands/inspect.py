"""`helixcli inspect`."""

import os
from dataclasses import replace

import click
import tomli_w

from helixcli.case import Case
from helixcli.cli import destinations, options, terminal
from helixcli.errors import InputError, located, require
from helixcli.read import load
from helixcli.units import printable
from helixcli.write import output
from helixcli.write.guard import Guard


def _is_case(path: str) -> bool:
    return path == "-" or path.lower().endswith((".toml", ".deck", "ft19f001"))


def _bare_case(path: str, overrides: list[load.Override]) -> tuple[Case, list[str]]:
    """A flat board with this file's copper. Its laminate stands in until the file has been read."""
    if not os.path.isfile(path):
        raise InputError(f"{printable(path)}: there is no such file")
    named = any(override.key.field == "material" for override in overrides)
    tables = {
        "model": "fullwave",
        "cylinder": {"radius": "flat"},
        "substrate": {"thickness": "1.6 mm"} | ({} if named else {"permittivity": "4.4"}),
        "drawing": {"file": path, "unit": "mm"},
    }
    return load.parse(tomli_w.dumps(tables).encode(errors="replace"), load.ANYTHING, overrides, toml=True)


@click.command()
@click.argument("path", metavar="FILE", type=options.PATH)
@options.formats("text", "json")
@click.option(
    "-o",
    "--output",
    "saved",
    type=options.PATH,
    metavar="FILE",
    help="A .toml name gets a case to start from. Any other gets the report.",
)
@options.plot
@options.settings
@options.quiet
def inspect(
    path: str, form: str | None, saved: str | None, plot: str | None, settings: tuple[str, ...], quiet: bool
) -> None:
    """What is read from a board file, with its candidate ports.

    FILE is a Gerber file or a zip of them, a .kicad_pcb, .kicad_mod, .dxf or .svg, or a case. Nothing is
    solved. Positions are in the file's own coordinates, with y upwards, as a case takes them.

    \b
    Example:
      helixcli inspect board.zip --plot board.png -o board.toml
    """
    require("shapely", "drawing", "inspect")
    from helixcli.analysis import inspection
    from helixcli.models import conversion
    from helixcli.write import formats, json_document, toml_case
    from helixcli.write.inspection import report

    saved = destinations.file_or_none(saved)
    case_path, report_path = (saved, None) if formats.suffix(saved or "") == ".toml" else (None, saved)
    form = destinations.choose_format(form, report_path, ("text", "json"), quiet)
    destinations.check_plot(plot)
    guard, name, overrides = Guard([path]), destinations.case_name(path), options.overrides(settings, None)
    guard.claim(saved, plot)
    remarks: list[str] = []
    if _is_case(path):
        with located(printable(name)):
            case, notes = load.load(path, load.ANYTHING, overrides)
            guard.add_inputs(case.files)
            found = inspection.of(case := case if case.drawn else conversion.as_drawing(case))
    else:
        case, notes = _bare_case(path, overrides)
        found = inspection.of(case)
        values, remarks = inspection.starting_values(found, case, {one.key.field for one in overrides})
        case = replace(case, **values)
        if "lines" in values or "probes" in values:  # knowing the ports shows which pads are a connector's
            found = inspection.of(case)._replace(likely=found.likely)
    if not quiet:
        terminal.warn([*notes, *found.art.notes, *(remarks if case_path else [])], name)
    if plot:
        from helixcli.plots import inspection as picture
        from helixcli.plots.style import render

        output.write(plot, [render(lambda: picture.figure(name, found), formats.suffix(plot)[1:])])
    if case_path:
        comments = tuple(f"Note: {remark}." for remark in remarks)
        output.write(case_path, [toml_case.write(case, comments, case_path)])
    output.write(
        report_path, [json_document.dumps(found.document(name)) if form == "json" else report(name, found)]
    )
