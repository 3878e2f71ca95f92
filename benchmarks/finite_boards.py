"""The boards in golden/openems/finite, how far helixcli is from them, and seeded boards of its own."""

import functools
import json
import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

import helixcli
from benchmarks.references import GOLDEN, columns
from benchmarks.timing import job, seconds
from helixcli.models.fullwave.model import FullWave
from helixcli.physics.constants import ETA0


class Reference(NamedTuple):
    """What openEMS gives for one board."""

    what: str
    resonance: float  # Hz, at the peak of the resistance
    resistance: float
    quality: float
    pattern_frequency: float


REFERENCES = {
    "small": Reference("1.6 mm of 4.4, with a margin of 10 mm", 2435.1e6, 39.2, 44.1, 2440e6),
    "wide": Reference("the same with 35 mm", 2439.9e6, 53.1, 60.3, 2440e6),
    "bent": Reference("1.59 mm of 2.32, bent to a radius of 50 mm", 2368.9e6, 55.9, 39.0, 2362e6),
    "air": Reference("6 mm over a plate, with a margin of 8 mm", 2363.4e6, 106.4, 14.4, 2362e6),
    "ceramic": Reference("2.54 mm of 10.2, with a margin of 11 mm", 1551.0e6, 68.8, 102.3, 1548e6),
    "inset": Reference("an inset line that runs to a probe at the edge", 2478.7e6, 78.2, 49.4, 2470e6),
    "inset-wide": Reference("the same copper, with a margin of 30 mm", 2478.3e6, 108.6, 72.7, 2470e6),
    "series": Reference("four patches in series", 5724e6, 53.9, 55.0, 5713e6),
}


def case(name):
    """A reference board as a drawing."""
    board = json.loads((GOLDEN / f"openems/finite/{name}.json").read_text())
    thickness, permittivity = map(float, board["under"].split(":"))
    return helixcli.Case(
        model="fullwave",
        target_frequency=REFERENCES[name].resonance,
        radius="flat" if board["radius"] == "flat" else board["radius"] / 1e3,
        thickness=thickness / 1e3,
        permittivity=permittivity,
        conductivity=math.inf,
        drawing_unit="mm",
        copper=board["copper"],
        probes=board["probes"],
        board_ground="finite",
        board_outline=board["board"],
    )


def as_rectangle(name):
    """A reference board whose copper is one rectangle, given by its sizes."""
    drawn = case(name)
    (left, bottom), _, (right, top), _ = drawn.copper[0]
    sizes = {"length": top - bottom, "width": right - left, "feed_along": drawn.probes[0][1] - bottom}
    return replace(drawn, copper=None, probes=None, helix_angle=90, **sizes)


def peak(model, near):
    """The frequency and the height of the highest resistance within 1.2 % of a frequency."""
    frequencies = near * np.linspace(0.988, 1.012, 481)
    resistance = model.impedance(frequencies).real
    return frequencies[resistance.argmax()], resistance.max()


def differences(name, model):
    """Ours over the reference's, less 1, in resonance, R and Q; and the worst error of the field, over its
    peak.
    """
    reference, (theta, phi, *levels) = REFERENCES[name], columns(f"openems/finite/{name}-pattern.csv")
    frequency, resistance = peak(model, reference.resonance)
    theta, phi, radiator = np.unique(theta), np.unique(phi), model.radiator(reference.pattern_frequency)
    ours = np.abs(radiator.far_field(np.radians(theta), np.radians(phi)))
    ours *= math.sqrt(2 * math.pi / (ETA0 * radiator.power))
    theirs = 10 ** (np.reshape(levels, (2, theta.size, phi.size)) / 20)
    ratios = np.divide((frequency, resistance, model.quality_factor), reference[1:4])
    return *(ratios - 1), np.linalg.norm(ours - theirs, axis=0).max() / np.linalg.norm(theirs, axis=0).max()


def table():
    lines = ["| Board | What it is | Resonance | R | Q | Far field |", "| --- " * 6 + "|"]
    for name, reference in REFERENCES.items():
        frequency, resistance, quality, field = 100 * np.array(differences(name, FullWave(case(name))))
        figures = f"{frequency:+.2f} % | {resistance:+.1f} % | {quality:+.1f} % | {field:.1f} %"
        lines.append(f"| `{name}` | {reference.what} | {figures} |")
    return "\n".join(lines)


def seeded(seed):
    """A patch with any feed and layers, on a flat or bent board whose outline is a rectangle or a polygon."""
    rng = np.random.default_rng([36, seed])
    permittivity, thickness = rng.choice([1.0, 2.2, 3.5, 4.4, 10.2]), rng.choice([0.5e-3, 1.6e-3, 3.2e-3])
    length = 0.06 / math.sqrt(permittivity)
    width, angle = length * rng.uniform(0.8, 1.4), rng.choice([90.0, 90.0, 0.0, rng.uniform(0, 180)])
    keys = {"feed_along": 0.3 * length, "margin": rng.uniform(0.006, 0.04)}
    if rng.random() < 0.3 and thickness < 2e-3:
        keys |= {"feed_kind": "line", "line_width": 1.5 * thickness, "slot": 1e-3}
    elif rng.random() < 0.4:
        count = rng.integers(5, 13)
        corners = np.exp(2j * np.pi * (np.arange(count) + rng.random()) / count) * rng.uniform(1, 1.2, count)
        reach = (math.hypot(length, width) / 2 + keys.pop("margin") / 2) / math.cos(math.pi / count)
        keys["board_outline"] = (reach * corners)[:, None].view(float)
    if rng.random() < 0.3:
        keys["covers"] = [
            helixcli.Layer(thickness=rng.choice([25e-6, 1e-3]), permittivity=3.5, loss_tangent=0.01)
        ]
    if rng.random() < 0.2:
        keys["spacers"] = [helixcli.Layer(thickness=rng.choice([0.2e-3, 2e-3]), permittivity=1.0)]
    return helixcli.Case(
        model="fullwave",
        radius=["flat", "flat", 0.04, 0.15][rng.integers(4)],
        thickness=thickness,
        permittivity=permittivity,
        loss_tangent=rng.choice([0, 0.002, 0.02]),
        length=length,
        width=width,
        helix_angle=angle,
        board_ground="finite",
        **keys,
    )


def speed(folder, command):
    print(
        "An analysis on a finite board and on an endless ground, whole process (target 2 s more, or 4 times)"
    )
    for name, finite in {"a rectangle": as_rectangle("small"), "a drawn inset": case("inset")}.items():
        files = folder / "finite.toml", folder / "endless.toml"
        for own, path in zip((finite, replace(finite, board_ground="endless")), files, strict=True):
            helixcli.save_case(own, path)
        longer, shorter = seconds(*map(functools.partial(job, command, "analyze"), files))
        print(f"  {name:<52}{longer / shorter:8.2f}  ({longer:.2f} s against {shorter:.2f} s)", flush=True)
