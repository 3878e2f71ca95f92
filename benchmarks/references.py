"""The cases and values in golden/, for the validation page and the tests."""

import csv
import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from helixcli import Case, Layer, analyze, load_case, pattern
from helixcli.physics.constants import MU0

GOLDEN = Path(__file__).resolve().parent.parent / "golden"
_TEXTS = "case", "program", "under", "over", "ends"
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
            {key: text if key in _TEXTS else float(text) for key, text in row.items()}
            for row in csv.DictReader(stream)
        ]


def columns(name):
    return np.loadtxt(GOLDEN / name, delimiter=",", skiprows=1, unpack=True)


def port_reactance(frequency, height):
    """The ohms that openEMS's lumped port adds to a probe-fed curve, on layers `height` metres thick.

    The port carries its current evenly through its section, as no metal pin does. That adds the internal
    inductance of a wire, mu0 / 8 pi for each metre. The figure is from theory, and is not fitted.
    """
    return 2 * math.pi * frequency * MU0 / (8 * math.pi) * height


def openems_patches():
    """The rows of the four bare patches, with the port's own reactance taken out."""
    return [
        row
        | {
            "reactance_at_peak_ohm": round(
                row["reactance_at_peak_ohm"] - port_reactance(row["resonance_hz"], row["thickness_m"]), 1
            )
        }
        for row in rows("openems/summary.csv")
    ]


def lossless_case(row, model):
    values = {field: row[key] for key, field in _FIELDS.items() if key in row}
    mode = int(row.get("m", 0)), int(row.get("n", 1))
    return Case(**values, mode=mode, conductivity=math.inf, model=model)


def measured_case(row, model):
    """A flat, measured patch, laid along a cylinder of 8 lengths' radius."""
    values = {field: row[key] for key, field in _FIELDS.items() if key in row}
    return Case(**values, radius=8 * row["length_m"], helix_angle=90, model=model)


def foil_case(row):
    """A flat copper patch of the finite-difference solver's."""
    sizes = {name: row[f"{name}_m"] for name in ("thickness", "length", "width")}
    return Case(
        **sizes,
        model="fullwave",
        radius="flat",
        permittivity=row["permittivity"],
        helix_angle=90,
        feed_along=0.2 * row["length_m"],
    )


def layers(text):
    """From thickness in mm : permittivity, with an in-plane permittivity third."""
    figures = [[*map(float, layer.split(":")), None] for layer in text.split()]
    return [Layer(thickness=f[0] / 1e3, permittivity=f[1], in_plane_permittivity=f[2]) for f in figures]


def built_case(row):
    """A lossless row in millimetres, whose layers are given as `under` and `over`."""
    *spacers, substrate = layers(row["under"])
    names = "radius", "length", "width", "feed_along"
    return Case(
        model="fullwave",
        conductivity=math.inf,
        **vars(substrate),
        **{name: row[f"{name}_mm"] / 1e3 for name in names},
        spacers=spacers,
        covers=layers(row.get("over", "")),
        helix_angle=row["angle_deg"],
        count=row["count"],
    )


def body_case(row):
    sizes = {name: row[f"{name}_mm"] / 1e3 for name in ("rear", "front", "nose")}
    return replace(built_case(row), **sizes, ends=row["ends"], order=row["order"])


def body_field_errors(row, reference=None):
    """Ours less openEMS's field or another's, the square root of directivity, over its peak, in every
    direction.
    """
    _, _, *parts = columns(reference or f"openems/bodies/{row['case']}.csv")
    theirs = np.sqrt(np.sum(10 ** (np.array(parts) / 10), axis=0)).reshape(91, 36)
    ours = 10 ** (pattern(body_case(row), frequency=row["frequency_mhz"] * 1e6).directivity_dbi[:, ::5] / 20)
    return (ours - theirs) / theirs.max()


_AXIAL = {
    "model": "fullwave",
    "radius": 0.05,
    "thickness": 1.59e-3,
    "permittivity": 2.32,
    "conductivity": math.inf,
}
_AXIAL |= {"length": 0.04, "width": 0.03, "helix_angle": 90, "feed_along": 0.01}
ETCHED = {
    "edge": Case(**_AXIAL | {"feed_along": 0}, feed_kind="line", line_width=1.5e-3),
    "inset": Case(**_AXIAL | {"feed_along": 0.013}, feed_kind="line", line_width=4.7e-3, slot=1.5e-3),
    "band-8": Case(**_AXIAL | {"width": "around"}, count=8),
    "band-4": Case(**_AXIAL | {"width": "around"}, count=4),
}


def bent_patch_dip(row):
    """Of Oonishi's patch. A radius of 150 mm, nine lengths, stands for flat."""
    sizes = {"length": 0.016, "width": 0.01245, "thickness": 0.794e-3, "radius": min(row["radius_m"], 0.15)}
    feed = {"feed_kind": "line", "line_width": 2.46e-3, "feed_across": 3.32e-3}
    case = Case(model="fullwave", **sizes, **feed, permittivity=2.2, helix_angle=0, mode=(1, 0))
    return analyze(case).best_match_hz


def flat_limit(case):
    """Some of a report's figures on an infinite radius, by Richardson's extrapolation from 2 m and 4 m."""
    near, far = (analyze(replace(case, radius=radius)) for radius in (2.0, 4.0))
    names = "resonance_hz", "peak_resistance_ohm", "q_total", "broadside_gain_dbi"
    return {name: 2 * getattr(far, name) - getattr(near, name) for name in names}


def refined_rocket_error():
    (row,) = (row for row in rows("openems/bodies/cases.csv") if row["case"] == "rocket")
    return np.abs(body_field_errors(row, "independent/rocket-refined.csv")).max()


def designed_board(name):
    """For a board of golden/openems/designed: its frequencies, and openEMS's size of reflection at each."""
    frequencies, real, imaginary = columns(f"openems/designed/{name}.csv")
    impedance, case = real + 1j * imaginary, load_case(GOLDEN / f"openems/designed/{name}.toml")
    if case.feed_kind == "probe":  # a line's impedance is already over its own
        impedance = (impedance - 1j * port_reactance(frequencies, case.height)) / 50
    return frequencies, np.abs((impedance - 1) / (impedance + 1))
