"""Strict JSON: one object for one case, and an array of them for several."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

from helixcli.analysis.result import Table
from helixcli.physics.arrays import blocks
from helixcli.version import __version__


def dumps(values: dict[str, Any]) -> str:
    return json.dumps(values | {"version": __version__}, indent=2, allow_nan=False) + "\n"


def _object(name: str, result: Table) -> Iterator[str]:
    yield dumps(result.document(name)).removesuffix("\n}\n")
    for key, column in result.columns().items():
        yield f',\n  "{key}": ['
        for part in blocks(column.size):
            yield ", " * bool(part.start) + json.dumps(column[part].tolist(), allow_nan=False)[1:-1]
        yield "]"
    yield "\n}"


def write(results: Iterable[tuple[str, Table]], several: bool) -> Iterator[str]:
    for index, (name, result) in enumerate(results):
        if several:
            yield ",\n" if index else "[\n"
        yield from _object(name, result)
    yield "\n]\n" if several else "\n"
