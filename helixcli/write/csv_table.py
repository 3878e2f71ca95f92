"""CSV with one header row and full precision."""

from collections.abc import Iterable, Iterator
from itertools import repeat
from typing import Any

from helixcli.analysis.result import Table
from helixcli.physics.arrays import blocks


def cell(value: Any) -> str:
    """A value as a CSV cell. None is empty, and text is quoted where it must be."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return str(value)
    text = value if isinstance(value, str) else " ".join(map(str, value))
    return '"' + text.replace('"', '""') + '"' if any(sign in text for sign in ',"\r\n') else text


def line(values: Iterable[Any]) -> str:
    return ",".join(map(cell, values)) + "\n"


def case_name(path: str) -> str:
    """The path, led by ./ where a spreadsheet would otherwise run it as a formula."""
    return "./" + path if path.lstrip()[:1] in tuple("=+-@") or path[:1].isspace() else path


def write(results: Iterable[tuple[str, Table]], several: bool) -> Iterator[str]:
    """The results' first columns, then `model`, `case` if there are several, and their later columns."""
    header: list[str] = []
    for name, result in results:
        columns = result.columns()
        tables = [columns | {"model": result.model}] if columns else result.records()
        for table in tables:
            if several:
                table["case"] = case_name(name)
            table |= {key: table.pop(key) for key in result.APPENDED_COLUMNS}
            if not header:
                header = list(table)
                yield line(header)
            if not columns:
                yield line(table.values())
        for part in blocks(len(next(iter(columns.values()), ())), 10):
            texts = [
                map(str, columns[key][part].tolist()) if key in columns else repeat(cell(value))
                for key, value in tables[0].items()
            ]
            yield "\n".join(map(",".join, zip(*texts, strict=False))) + "\n"
