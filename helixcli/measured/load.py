"""From a file's name to a measured reflection. The content decides its format."""

import re

import numpy as np

from helixcli.errors import InputError
from helixcli.fitting.measured_port import PortChoice
from helixcli.fitting.measurement import Measurement
from helixcli.measured import touchstone, trace
from helixcli.measured.columns import names_in
from helixcli.read.decoding import contents, text_of
from helixcli.spelling import option
from helixcli.units import quoted

LARGEST = 50_000_000  # bytes; a two-port of 100,001 points takes about half of that
WHAT = "a Touchstone or CSV file"
ANY_PORT = PortChoice()


def parse(
    data: bytes, name: str = "", columns: str | None = None, port: PortChoice = ANY_PORT
) -> tuple[Measurement, list[str]]:
    """The reflection, and warnings. `columns` names a table's columns in order, as "MHz,db,deg"."""
    names = None if columns is None else names_in(columns)
    if len(data) > LARGEST:
        raise InputError(f"is over {LARGEST // 10**6} MB", "save fewer points")
    text = text_of(data, f"a measurement is {WHAT}")
    if not text.strip():
        raise InputError("is empty")
    # A file that has a Touchstone suffix but no option line is a table like any other, once it has names.
    by_name = re.search(r"\.(s[0-9]+p|ts)$", name.lower()) and (not names or re.search(r"(?m)^[ \t]*#", text))
    with np.errstate(all="ignore"):  # the values are checked instead
        if not by_name and not touchstone.recognised(text):
            if port.asked not in (None, 1) and port.antenna_ports == 1:
                raise InputError(
                    f"is a table, and {option('port')} chooses among a Touchstone file's ports",
                    "leave that out, and pick the port's columns in the manner of "
                    f"{option('columns', 'MHz,-,-,db,deg')}",
                )
            return trace.read(text, names)
        if columns is not None:
            raise InputError(
                "is a Touchstone file, whose option line (such as # Hz S RI R 50) says what its columns are",
                f"leave out {option('columns', quoted(columns))}, and mend that line if it is wrong",
            )
        return touchstone.read(text, port)


def read_bytes(path: str) -> bytes:
    return contents(path, LARGEST, WHAT)


def load(path: str, columns: str | None = None, port: PortChoice = ANY_PORT) -> tuple[Measurement, list[str]]:
    """The reflection in a file, and warnings, as `parse` gives them. Messages do not name the file."""
    return parse(read_bytes(path), path, columns, port)
