"""The cases and values in golden/, for the validation page and the tests."""

import csv
import math
from pathlib import Path

import numpy as np

from helixcli import Case

GOLDEN = Path(__file__).resolve().parent.parent / "golden"
_FIELDS = {
    "radius_m": "radius",
    "thickness_m": "thickness",
    "permittivity": "permittivity",
    "length_m": "length",
    "width_m": "width",
    "angle_deg": "helix_angle",
    "feed_along_m": "feed_along",
    "count": "count",
}


def rows(name):
    """A CSV file's rows, with numbers as floats."""
    with open(GOLDEN / name, newline="") as stream:
        return [
            {key: text if key in ("case", "program") else float(text) for key, text in row.items()}
            for row in csv.DictReader(stream)
        ]


def columns(name):
    return np.loadtxt(GOLDEN / name, delimiter=",", skiprows=1, unpack=True)


def lossless_case(row, model):
    values = {field: row[key] for key, field in _FIELDS.items() if key in row}
    mode = int(row.get("m", 0)), int(row.get("n", 1))
    return Case(**values, mode=mode, conductivity=math.inf, model=model)


def measured_case(row, model):
    """A flat, measured patch, laid along a cylinder of 8 lengths' radius."""
    values = {field: row[key] for key, field in _FIELDS.items() if key in row}
    return Case(**values, radius=8 * row["length_m"], helix_angle=90, model=model)
