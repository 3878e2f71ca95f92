"""Writes a TOML case."""

import os
import re

import tomli_w

from helixcli.case import Case, keys
from helixcli.case.key import Implied
from helixcli.units import printable


def write(case: Case, comments: tuple[str, ...] = (), path: str | None = None) -> str:
    """The case with lengths in millimetres. Reading it back gives exactly the same case.

    A drawing's file is named as from the folder of `path`, where this will be saved.
    """
    given = {name: value for name, value in case.values().items() if not isinstance(value, Implied)}
    if case.drawn:
        given = {name: value for name, value in given.items() if name != "mode"} | {"drawing_unit": "mm"}
    if case.drawing_file and not os.path.isabs(case.drawing_file):
        given["drawing_file"] = os.path.relpath(case.drawing_file, os.path.dirname(path or "") or ".")

    def needed(name: str) -> bool:
        key = keys.BY_FIELD[name]
        beats_material = name.endswith("loss_tangent") and name.replace("loss_tangent", "material") in given
        return key.always_saved or beats_material or given[name] != key.default

    tables = keys.nested(
        {name: keys.BY_FIELD[name].saved(value) for name, value in given.items() if needed(name)}
    )
    # tomli_w would put short layers inline, above every table and so out of their order.
    parts = [
        f"[[{name}]]\n{tomli_w.dumps(part)}" if isinstance(table, list) else tomli_w.dumps({name: part})
        for name, table in tables.items()
        for part in (table if isinstance(table, list) else [table])
    ]
    # It also gives each item of a list a line to itself. Only a list of lists of points keeps that.
    text = re.sub(r"\[\n([^][]*?),\n *\]", lambda items: f"[{' '.join(items[1].split())}]", "\n".join(parts))
    return "".join(f"# {printable(comment)}\n" for comment in comments) + text
