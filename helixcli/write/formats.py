"""The formats of results, and the suffixes that name them. Each writer loads only when it is used."""

import os
from collections.abc import Iterable, Iterator
from typing import Any

from helixcli.analysis.result import Table

SUFFIXES = {
    "csv": ".csv",
    "json": ".json",
    "touchstone": ".s1p",
    "s1p": ".s1p",
    "ffd": ".ffd",
    "cut": ".cut",
    "toml": ".toml",
    "svg": ".svg",
    "dxf": ".dxf",
    "pdf": ".pdf",
}
PICTURES = ".png", ".svg", ".pdf"
ONE_CASE = "touchstone", "s1p", "ffd", "cut"  # a file of these has no room for a second


def suffix(path: str) -> str:
    return os.path.splitext(path)[1].lower()


def touchstone_ports(path: str | None) -> int | None:
    """The N of a name that ends in .sNp."""
    number = suffix(path or "").removeprefix(".s").removesuffix("p")
    return (
        int(number)
        if number.isascii() and number.isdigit() and suffix(path or "") == f".s{number}p"
        else None
    )


def chunks(form: str, results: Iterable[tuple[str, Table]], several: bool = False) -> Iterator[str]:
    """Named results as text. The caller has checked that they suit the format."""
    if form == "csv":
        from helixcli.write import csv_table

        return csv_table.write(results, several)
    if form == "json":
        from helixcli.write import json_document

        return json_document.write(results, several)
    ((name, only),) = results
    result: Any = only
    if form in ("touchstone", "s1p"):
        from helixcli.write import touchstone

        return touchstone.write(name, result)
    from helixcli.write import far_field

    return far_field.write_ffd(result) if form == "ffd" else far_field.write_cut(result)
