"""Where a command's results go, and in what format. All of it is checked before any work."""

import os
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from helixcli.analysis.result import Table
from helixcli.cli import terminal
from helixcli.cli.options import Outputs
from helixcli.errors import InputError, require
from helixcli.units import printable
from helixcli.write import output
from helixcli.write.formats import PICTURES, SUFFIXES, suffix
from helixcli.write.guard import Guard

DEFAULT_DECK = "FT19F001"
PLAIN = "", ".txt", ".dat", ".out", ".log", ".tmp"  # these promise no format


def case_name(path: str) -> str:
    return "<stdin>" if path == "-" else path


def file_or_none(path: str | None) -> str | None:
    """The path, or None if it stands for standard output."""
    return None if path in ("-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1") else path


def warn_of_suffix(path: str | None, form: str, quiet: bool) -> None:
    """Say so when a file's name promises a format that it will not hold."""
    ending = suffix(path or "")
    if not quiet and ending not in (*PLAIN, SUFFIXES.get(form), f".{form}") and not ending[1:].isdigit():
        terminal.warn(
            [
                f"-o {printable(path or '')} will hold the {form} format; "
                f"this command writes no {printable(ending)} file"
            ]
        )


def choose_format(form: str | None, path: str | None, allowed: Sequence[str], quiet: bool) -> str:
    """The format asked for, or the one that the file's suffix names, or the first allowed."""
    ending = suffix(path or "")
    if form:
        return form
    if ending not in SUFFIXES.values() and ending not in PICTURES:
        warn_of_suffix(path, allowed[0], quiet)
        return allowed[0]
    for name in allowed:
        if SUFFIXES.get(name) == ending:
            return name
    hint = "a picture comes from --plot, and " if ending in PICTURES and "svg" not in allowed else ""
    raise InputError(
        f"-o {printable(path or '')}: {hint}this command writes {', '.join(allowed)}, not {ending}"
    )


def subfolders(paths: Sequence[str]) -> list[str]:
    """Each case's folder under --output-dir: its file's name, or its folder's for FT19F001."""
    if len(paths) == 1:
        return [""]
    names: list[str] = []
    owners: dict[str, str] = {}
    for path in paths:
        folder, name = os.path.split(os.path.abspath(path))
        if name.upper() == DEFAULT_DECK:
            name = os.path.basename(folder) or name
        else:
            name = "stdin" if path == "-" else re.sub(r"(?<=[^.])\.[A-Za-z][A-Za-z0-9]*$", "", name)
        if name.casefold() in owners:  # some file systems ignore case
            raise InputError(
                f"{printable(owners[name.casefold()])} and {printable(path)} would both be written to the "
                f"subfolder {printable(name)}",
                "rename one, or run them apart",
            )
        owners[name.casefold()] = path
        names.append(name)
    return names


def check_plot(path: str | None) -> None:
    if path is not None:
        if suffix(path) not in PICTURES:
            raise InputError(f"--plot {printable(path)}: the name must end in .png, .svg or .pdf")
        require("matplotlib", "plot", "--plot")


def save_plot(path: str, results: Sequence[tuple[str, Table]]) -> None:
    from helixcli.plots.choice import picture

    output.write(path, [picture(results, suffix(path)[1:])])


class Destination(NamedTuple):
    """Where the one result of a command goes."""

    path: str | None
    form: str
    guard: Guard  # of its files, to which any input that a case names must be added


def single(
    given: Outputs, allowed: Sequence[str], inputs: Iterable[str] = (), plot: str | None = None
) -> Destination:
    """The checked destination of a command that has one result."""
    path = file_or_none(given["output"])
    form = choose_format(given["form"], path, allowed, given["quiet"])
    check_plot(plot)
    guard = Guard(inputs)
    guard.claim(path, plot)
    return Destination(path, form, guard)


def summarise(text: str, data_path: str | None, quiet: bool) -> None:
    """Show a summary: on standard output if the data went to a file, else beside the warnings."""
    if data_path is not None and not output.is_standard_output(data_path):
        output.write(None, [text])
    elif not quiet:
        terminal.say(text, end="")
