"""Reading and saving. A file is replaced whole or not at all."""

from helixcli.analysis.impedance import Impedance
from helixcli.analysis.result import Table
from helixcli.analysis.scattering import Scattering, check_ports
from helixcli.analysis.sphere import Pattern
from helixcli.api.arguments import CaseLike, Path, as_antenna, as_case, computing, path_name, warn
from helixcli.api.solved import SolvedAntenna, model_of, path_of
from helixcli.boards import cautions
from helixcli.case import Case
from helixcli.errors import InputError
from helixcli.models import conversion
from helixcli.models.base import Task
from helixcli.write import deck, formats, output, toml_case
from helixcli.write import template as templates
from helixcli.write.guard import Guard

_OWN_FORMATS: dict[type, tuple[str, ...]] = {
    Impedance: ("s1p",),
    Scattering: ("sNp",),
    Pattern: ("ffd", "cut"),
}


def _output_name(path: Path, inputs: list[str]) -> str:
    """The name to write to, unless that is one of the `inputs`."""
    name = path_name(path)
    Guard(inputs).protect(name)
    return name


def _inputs(antenna: SolvedAntenna) -> list[str]:
    """The case's own file, if it has one, and the files that it names."""
    return [*filter(None, [path_of(antenna)]), *antenna.case.files]


def load_case(path: Path) -> Case:
    """Read a TOML case or a deck. Change one with `dataclasses.replace`."""
    return as_case(path_name(path))


def save_case(case: CaseLike, path: Path) -> None:
    """Save a case as TOML, or as a deck if the name ends in FT19F001 or .deck."""
    antenna = as_antenna(case)
    name = _output_name(path, _inputs(antenna))
    if name.upper().endswith(("FT19F001", ".DECK")):
        with computing():
            text, warnings = deck.convert(antenna.case, lambda: model_of(antenna, Task.IMPEDANCE))
        warn(warnings)
    else:
        text = toml_case.write(antenna.case, path=name)
    output.write(name, [text])


def as_drawing(case: CaseLike) -> Case:
    """The case's whole board as a drawing, network and all, as `convert --drawing` gives it."""
    antenna = as_antenna(case)
    with computing():
        return conversion.as_drawing(antenna.case, lambda: model_of(antenna, Task.IMPEDANCE))


def save(result: Table, path: Path) -> None:
    """Save a result in the format that the name's suffix says. A .png, .svg or .pdf is its plot."""
    if not isinstance(result, Table):
        raise InputError(f"result = {result!r:.60}: must be a result of helixcli's", "save_case saves a case")
    name = _output_name(path, result.inputs())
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
    antenna = as_antenna(case)
    name = _output_name(path, _inputs(antenna))
    form = formats.suffix(name)[1:]
    if form not in templates.FORMATS:
        raise InputError(f"{name}: a template's name must end in .{', .'.join(templates.FORMATS)}")
    with computing():
        board = templates.laid_out(antenna.case, form, bool(flat))
        warn(cautions.warnings(board))
        solved = (lambda: model_of(antenna, Task.IMPEDANCE)) if antenna.case.model == "fullwave" else None
        output.write(name, [templates.write(board, path_of(antenna) or "case", form, paper, solved=solved)])
