"""Opens the case of a command that takes only one."""

import contextlib
from collections.abc import Iterator

from helixcli.case import Case
from helixcli.cli import destinations, options, terminal
from helixcli.errors import located
from helixcli.read import load
from helixcli.units import printable
from helixcli.write.guard import Guard


@contextlib.contextmanager
def opened(path: str, needs: load.Needs, given: options.Overriding, guard: Guard) -> Iterator[Case]:
    """The case with its overrides. Any problem with it, here or in the body, names its file."""
    overrides, name = options.overrides(given["settings"], given["model"]), destinations.case_name(path)
    with located(printable(name)):
        case, notes = load.load(path, needs, overrides)
        guard.add_inputs(case.files)
        if not given["quiet"]:
            terminal.warn(notes, name)
        yield case
