"""Reading and saving. A file is replaced whole or not at all."""

from helixcli import models
from helixcli.analysis.impedance import Impedance
from helixcli.analysis.result import Table
from helixcli.analysis.scattering import Scattering, check_ports
from helixcli.analysis.sphere import Pattern
from helixcli.api.arguments import CaseLike, Path, as_case, computing, path_name, warn
from helixcli.boards import notes
from helixcli.case import Case
from helixcli.errors import InputError
from helixcli.write import deck, formats, output, toml_case
from helixcli.write import template as templates
from helixcli.write.guard import Guard

_OWN_FORMATS: dict[type, tuple[str, ...]] = {
    Impedance: ("s1p",),
    Scattering: ("sNp",),
    Pattern: ("ffd", "cut"),
}


def _output_name(path: Path, source: CaseLike | None, inputs: list[str]) -> str:
    """The name to write to, unless that is the case's own file or one of the other `inputs`."""
    name, own = path_name(path), [] if source is None or isinstance(source, Case) else [path_name(source)]
    Guard([*own, *inputs]).protect(name)
    return name


def load_case(path: Path) -> Case:
    """Read a TOML case or a deck. Change one with `dataclasses.replace`."""
    return as_case(path_name(path))


def save_case(case: CaseLike, path: Path) -> None:
    """Save a case as TOML, or as a deck if the name ends in FT19F001 or .deck."""
    antenna = as_case(case)
    name = _output_name(path, case, antenna.files)
    if name.upper().endswith(("FT19F001", ".DECK")):
        with computing():
            text, warnings = deck.convert(antenna)
        warn(warnings)
    else:
        text = toml_case.write(antenna, path=name)
    output.write(name, [text])


def as_drawing(case: CaseLike) -> Case:
    """The case's whole board as a drawing, network and all, as `convert --drawing` gives it."""
    with computing():
        return models.as_drawing(as_case(case))


def save(result: Table, path: Path) -> None:
    """Save a result in the format that the name's suffix says. A .png, .svg or .pdf is its plot."""
    if not isinstance(result, Table):
        raise InputError(f"result = {result!r:.60}: must be a result of helixcli's", "save_case saves a case")
    name = _output_name(path, None, result.inputs())
    form, allowed = formats.suffix(name)[1:], ("csv", "json", *_OWN_FORMATS.get(type(result), ()))
    if f".{form}" in formats.PICTURES:
        from helixcli.plots.choice import picture

        with computing():
            output.write(name, [picture([("case", result)], form)])
    elif isinstance(result, Scattering) and formats.touchstone_ports(name):
        check_ports(result.case, formats.touchstone_ports(name))
        output.write(name, formats.chunks("touchstone", [("case", result)]))
    elif form in allowed:
        output.write(name, formats.chunks(form, [("case", result)]))
    else:
        raise InputError(f"{name}: this result is saved as {', '.join(allowed)}, or drawn as png, svg or pdf")


def template(case: CaseLike, path: Path, *, flat: bool = False, paper: str | None = None) -> None:
    """Save the unrolled copper at 1:1, in the format that the name's suffix says."""
    antenna = as_case(case)
    name = _output_name(path, case, antenna.files)
    form = formats.suffix(name)[1:]
    if form not in templates.FORMATS:
        raise InputError(f"{name}: a template's name must end in .{', .'.join(templates.FORMATS)}")
    with computing():
        board = templates.laid_out(antenna, form, bool(flat))
        warn(notes.warnings(board))
        output.write(
            name, [templates.write(board, "case" if case is antenna else path_name(case), form, paper)]
        )
