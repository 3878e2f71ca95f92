"""CSV with one header row and full precision."""

from collections.abc import Iterable, Iterator
from typing import Any

from helixcli.physics.arrays import blocks
from helixcli.studies.result import Result


def cell(value: Any) -> str:
    """None is an empty cell. Text is quoted where it must be."""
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


def single_row(summary: dict[str, Any]) -> dict[str, Any]:
    """A summary's numbers and words, without its lists."""
    row = {name: value for name, value in summary.items() if name not in ("nearby_modes", "accuracy")}
    return row | {"warnings": "; ".join(row["warnings"])} if "warnings" in row else row


def write(results: Iterable[tuple[str, Result]], several: bool) -> Iterator[str]:
    """The results' columns, then `model`, and `case` if there are several."""
    for index, (name, result) in enumerate(results):
        columns = result.columns()
        fixed = {"model": result.model} if columns else single_row(result.summary())
        if several:
            fixed["case"] = case_name(name)
        if index == 0:
            yield line([*columns, *fixed])
        ending = line(fixed.values())
        if not columns:
            yield ending
            continue
        for part in blocks(len(next(iter(columns.values()))), 10):
            texts = [map(str, column[part].tolist()) for column in columns.values()]
            yield "".join(f"{row},{ending}" for row in map(",".join, zip(*texts, strict=True)))
