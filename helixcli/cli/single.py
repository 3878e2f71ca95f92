"""Opens the case of a command that takes only one."""

import contextlib
from collections.abc import Iterator
from typing import cast

from helixcli.case import Case
from helixcli.cli import destinations, options, terminal
from helixcli.errors import located
from helixcli.read import load
from helixcli.units import printable


@contextlib.contextmanager
def opened(path: str, needs: load.Needs, given: options.Overriding) -> Iterator[Case]:
    """The case with its overrides. Any problem with it, here or in the body, names its file."""
    overrides, name = (options.overrides(given["settings"], given["model"]), destinations.case_name(path))
    with located(printable(name)):
        case, notes = load.load(path, needs, overrides)
        destinations.spare_drawing(case, given["output"], cast(str | None, given.get("plot")))
        if not given["quiet"]:
            terminal.warn(notes, name)
        yield case
