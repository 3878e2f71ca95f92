"""How near the estimate of a drawing's cost comes to the time and memory that its solve takes."""

import json
import subprocess
import sys
import time
from dataclasses import replace

import helixcli
from benchmarks import arrays, drawings
from benchmarks.timing import PEAK_UNIT
from helixcli.models.fullwave.model import FullWave
from helixcli.physics.arrays import keep_scratch
from helixcli.solver import refinement


def _shorted(frequency, radius, thickness):
    """A quarter-wave patch with a wall of pins, which has many small triangles close together."""
    length, width = 48e9 / frequency, 60e9 / frequency  # mm
    return helixcli.Case(
        model="fullwave",
        target_frequency=frequency,
        radius=radius,
        thickness=thickness,
        material="RT/duroid 5880",
        drawing_unit="mm",
        copper=[[(0, 0), (width, 0), (width, length), (0, length)]],
        pins=[(width * (number + 0.5) / 12, 2) for number in range(12)],
        probes=[(width / 2, length / 5)],
    )


def varied():
    """Thirty drawings by name: single patches, rows, arrays and rings, flat and on tubes."""
    return {
        **{name: drawings.case(name) for name in drawings.REFERENCES},
        **{f"seeded polygon {seed}": drawings.seeded(seed) for seed in range(11)},
        **{f"flat row of {count}": arrays.row(count) for count in (1, 4, 10)},
        **{f"row of {count} on a tube": arrays.row(count, 0.05) for count in (2, 8)},
        "row of 3 on a fuselage": arrays.row(3, 0.5),
        "ring of 6 rows of 2, turning": replace(arrays.row(2, 0.04), count=6, order=1),
        **{f"array of {side} by {side}": arrays.square(side) for side in (2, 4)},
        "array of 2 by 2 under a cover": replace(
            arrays.square(2), covers=[helixcli.Layer(thickness=1e-3, permittivity=3, loss_tangent=0.01)]
        ),
        "patch in air": replace(arrays.row(1), material=None, permittivity=1, target_frequency=9.5e9),
        "shorted patch, flat": _shorted(915e6, "flat", 1.575e-3),
        "shorted patch on a tube": _shorted(433e6, 0.0762, 3.175e-3),
    }


def _measure(name):
    """Print the estimate for a drawing's first mesh and its check, and then what those take."""
    import resource

    keep_scratch()
    copper = FullWave(varied()[name]).copper
    start = time.perf_counter()
    estimate = copper.basis.first_mesh(copper.rule.home).cost
    refinement.assessed(next(copper.basis.attempts(copper.rule.home)), copper.rule, copper.rule.visible)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * PEAK_UNIT
    print(json.dumps([*estimate, time.perf_counter() - start, peak]))


def compare():
    """Each drawing is solved in a process of its own, so that its peak of memory is its own."""
    print("The estimate of cost over the true cost, in time and in memory (target 0.33 to 3)")
    ratios = []
    for name in varied():
        output = subprocess.check_output([sys.executable, "-m", __spec__.name, name])
        seconds, memory, true_seconds, true_memory = json.loads(output)
        ratios.append((seconds / true_seconds, memory / true_memory))
        taken = f"{true_seconds:.1f} s, {true_memory / 1e6:.0f} MB"
        print(f"  {name:<52}{ratios[-1][0]:8.2f}{ratios[-1][1]:8.2f}  ({taken})", flush=True)
    for what, own in zip(("time", "memory"), zip(*ratios, strict=True), strict=True):
        print(f"  {what}: from {min(own):.2f} to {max(own):.2f}, over {len(own)} drawings")


if __name__ == "__main__":
    if sys.argv[1:]:
        _measure(sys.argv[1])
    else:
        compare()
