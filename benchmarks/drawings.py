"""The drawings in golden/openems/drawn, how far helixcli is from them, and seeded drawings of its own."""

import json
import math

import numpy as np
import shapely

import helixcli
from benchmarks.references import GOLDEN, columns, port_reactance
from helixcli.models.fullwave.model import FullWave

# Each one's target in Hz, and what its mesh is good to: a shift of frequency, and then a difference in S11.
REFERENCES = {
    "corners": (2.42e9, 0.003, 0.07),
    "shorted": (1.55e9, 0.01, 0.08),
    "slotted": (2.25e9, 0.003, 0.05),
    "pair": (2.5e9, 0.004, 0.05),
    "ring4": (2.44e9, 0.003, 0.06),
    "turning": (2.44e9, 0.003, 0.06),
}


def case(name):
    drawing = json.loads((GOLDEN / f"openems/drawn/{name}.json").read_text())
    thickness, permittivity = map(float, drawing["under"].split(":"))
    keys = {key: drawing[key] for key in ("copper", "holes", "pins", "probes") if key in drawing}
    if drawing.get("line"):
        keys["lines"] = [np.mean([drawing["copper"][0][0], drawing["copper"][0][-1]], axis=0)]
    return helixcli.Case(
        model="fullwave",
        target_frequency=REFERENCES[name][0],
        radius=drawing["radius"] / 1e3,
        thickness=thickness / 1e3,
        permittivity=permittivity,
        conductivity=math.inf,
        drawing_unit="mm",
        **keys,
    )


def difference(name, model, corrected=True):
    """The shift of frequency, within the reference's own, that gives the least worst difference in S11, and
    that.

    A line's reflection is compared by its size alone. If `corrected`, a probe's has the port's own
    reactance taken out.
    """
    frequencies, real, imaginary = columns(f"openems/drawn/{name}.csv")[:3, ::2]
    theirs, lined = real + 1j * imaginary, bool(model.case.lines)
    if not lined:  # to an impedance over the reference, as a line's is already
        ohms = 50 * (1 + theirs) / (1 - theirs) if name == "pair" else theirs
        theirs = (ohms - (1j * port_reactance(frequencies, model.case.height) if corrected else 0)) / 50
    theirs = (theirs - 1) / (theirs + 1)
    kept = (frequencies >= 2.38e9) & (frequencies <= 2.5e9) if name == "turning" else frequencies > 0
    frequencies, theirs = frequencies[kept], theirs[kept]
    grid = np.linspace(0.99 * frequencies[0], 1.01 * frequencies[-1], 801)
    impedance = model.impedance(grid)

    def worst(shift):
        ours = np.interp(frequencies * (1 + shift), grid, (impedance - 50) / (impedance + 50))
        return np.abs(np.abs(ours) - np.abs(theirs) if lined else ours - theirs).max()

    shift = min(REFERENCES[name][1] * np.linspace(-1, 1, 61), key=worst)
    return shift, worst(shift)


def reverse_orders(model, frequencies):
    """For `turning`: order -1 over order 1, in the current along the far halves of its patches."""
    ratios = []
    for frequency in frequencies:
        corners, density, _, _ = model.current_map(frequency)
        (x, y), areas = corners.mean(axis=1).T, shapely.area(shapely.polygons(corners))
        patch = np.floor(4 * x / model.case.circumference).astype(int) + 2
        currents = [(density[1] * areas)[(patch == number) & (y > 0.066)].sum() for number in range(4)]
        orders = np.abs(np.fft.ifft(currents))
        ratios.append(orders[3] / orders[1])
    return np.array(ratios)


def seeded(seed):
    """A polygon of about half a wave, with up to two slots, up to three pins and two probes, on any board."""
    rng = np.random.default_rng([25, seed])
    count, permittivity = rng.integers(4, 10), rng.choice([2.2, 3.0, 4.4])
    size = 31 / math.sqrt(permittivity)  # mm
    angles = (np.arange(count) + rng.uniform(-0.3, 0.3, count)) * math.tau / count + rng.uniform(0, math.tau)
    outline = (size * rng.uniform(1.0, 1.35, count) * np.exp(1j * angles))[:, None].view(float)
    holes = [
        shapely.affinity.rotate(
            shapely.box(x, y, x + size * rng.uniform(0.3, 0.8), y + rng.uniform(0.8, 3)), rng.uniform(0, 180)
        )
        for x, y in size * rng.uniform(-0.7, 0.4, (rng.integers(0, 3), 2))
    ]
    holes = [hole for hole in holes if hole.intersects(shapely.Polygon(outline).buffer(-1))]
    free, posts, wanted = (
        (shapely.Polygon(outline) - shapely.union_all(holes or [shapely.Polygon()])).buffer(-1.2),
        [],
        rng.integers(2, 6),
    )
    while len(posts) < wanted:
        point = size * rng.uniform(-1, 1, 2)
        if free.contains(shapely.Point(point)) and all(math.dist(point, other) > 3 for other in posts):
            posts.append(point)
    return helixcli.Case(
        model="fullwave",
        target_frequency=2.4e9,
        radius=rng.choice([0.02, 0.04, 0.1]),
        thickness=rng.choice([0.5e-3, 1.6e-3, 3.2e-3]),
        permittivity=permittivity,
        loss_tangent=rng.choice([0, 0.002, 0.02]),
        covers=[{"thickness": 1e-3, "permittivity": 3}] * (rng.random() < 0.25),
        drawing_unit="mm",
        copper=[outline],
        holes=[hole.exterior.coords[:-1] for hole in holes],
        probes=posts[:2],
        pins=posts[2:],
    )


def seeded_with_bands(seed):
    """A patch with two modes near 2.4 GHz and up to two slots, fed off its centre by a probe or by a line."""
    rng = np.random.default_rng([31, seed])
    permittivity, thickness = rng.choice([1.0, 2.2, 4.4]), rng.choice([1.6, 3.2, 5.0])
    width, length = 58 / math.sqrt(permittivity) * rng.uniform([0.8, 0.88], [1.2, 1.05])  # mm
    copper, holes = [shapely.box(0, 0, width, length)], []
    for _ in range(rng.integers(0, 3)):
        x, y = rng.uniform(0.5, 0.85, 2) * (width, length)
        slot = shapely.box(x - width * rng.uniform(0.05, 0.2), y, x + width / 10, y + rng.uniform(1, 2))
        holes.append(shapely.affinity.rotate(slot, rng.choice([0, 90, 40])))
    across, along = rng.uniform(0.2, 0.4, 2) * (width, length)
    port = {"probes": [(across, along)]}
    if seed % 2:  # a line, which is near a quarter-wave transformer
        half, end = rng.uniform(0.15, 0.5) * thickness, -length * rng.uniform(0.3, 0.7)
        copper.append(shapely.box(across - half, end, across + half, 1))
        port = {"lines": [(across, end)]}
    return helixcli.Case(
        model="fullwave",
        target_frequency=2.4e9,
        radius="flat" if seed % 10 == 4 else rng.choice([0.02, 0.04]),
        thickness=thickness / 1e3,
        permittivity=permittivity,
        loss_tangent=rng.choice([0, 0.002, 0.02]),
        drawing_unit="mm",
        copper=[polygon.exterior.coords[:-1] for polygon in copper],
        holes=[hole.exterior.coords[:-1] for hole in holes],
        **port,
    )


def table():
    lines = [
        "| Drawing | Shift of frequency | Worst difference in S11 | The reference is good to |",
        "| --- | --- | --- | --- |",
    ]
    for name, (_, most, allowed) in REFERENCES.items():
        shift, worst = difference(name, FullWave(case(name)))
        lines.append(f"| `{name}` | {100 * shift:+.2f} % | {worst:.3f} | {100 * most:g} %, {allowed:g} |")
    return "\n".join(lines)
