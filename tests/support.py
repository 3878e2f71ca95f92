"""Cases and helpers that many tests share."""

import csv
import io
import json
import math
import sys
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from helixcli import Case

ROOT = Path(__file__).resolve().parent.parent
APPENDIX = ROOT / "inputs/appendix.deck"
COMMAND = str(Path(sys.executable).with_name("helixcli"))
_ANTENNA = Case(
    radius=0.05,
    thickness=1.59e-3,
    permittivity=2.32,
    length=0.04,
    width=0.03,
    helix_angle=45,
    feed_along=0.01,
    conductivity=math.inf,
)
FIVE_TURNS = {
    "radius": 0.008,
    "thickness": 0.8e-3,
    "length": 0.3,
    "width": 0.006,
    "helix_angle": 20,
    "mode": (0, 5),
}


def antenna(**changes):
    """The thesis's antenna, lossless."""
    return replace(_ANTENNA, **changes)


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    def json(self):
        def refuse(constant):
            raise AssertionError(f"{constant} is not strict JSON")

        return json.loads(self.out, parse_constant=refuse)

    def rows(self):
        return list(csv.DictReader(io.StringIO(self.out, newline="")))
