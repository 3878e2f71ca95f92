"""Speed as ratios measured side by side, and how cost grows."""

import argparse
import functools
import os
import sys
import tempfile
import time
import tracemalloc
import warnings
from dataclasses import replace
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the command line does; before numpy loads

import numpy as np

import helixcli
from benchmarks import built, copper, cost_estimates, drawings, finite_boards
from benchmarks.decks import PROGRAMS, write_decks
from benchmarks.references import ETCHED, GOLDEN, body_case, rows
from benchmarks.timing import job, peak_megabytes, seconds, show
from helixcli.designs import design
from helixcli.designs.request import Request

INPUTS = Path(__file__).resolve().parent.parent / "inputs"
COMMAND = str(Path(sys.executable).with_name("helixcli"))
ANTENNA = helixcli.Case(
    radius=0.05,
    thickness=1.59e-3,
    permittivity=2.32,
    length=0.04,
    width=0.03,
    helix_angle=90,
    feed_along=0.01,
)


def against_fortran(folder, programs):
    print("FORTRAN's time over ours")
    decks = write_decks(folder / "decks", 1000)
    for program, target in zip(PROGRAMS, (5, 5, 8, 30), strict=True):
        loop = 'for d in "$1"/*/; do cd "$d" && "$0" || exit; done'
        theirs = job("sh", "-c", loop, programs / program, folder / "decks")
        ours = job(COMMAND, program, "--quiet", "--output-dir", folder / program, *decks)
        show(
            f"{program}, 1000 decks",
            *seconds(theirs, ours, repeats=1 if program == "diarads" else 3),
            f"over {target}",
        )
    decks[0].write_bytes((INPUTS / "appendix.deck").read_bytes())
    theirs, report, sphere = seconds(
        job(programs / "diarads", cwd=decks[0].parent),
        lambda: helixcli.analyze(ANTENNA),
        lambda: helixcli.pattern(ANTENNA, step=1).columns(),
        repeats=9,
    )
    show("one DIARADS run over a cavity analyze", theirs, report, "over 1")
    show("one DIARADS run over a 1-degree pattern", theirs, sphere, "over 1")


def start_up():
    print("One deck, whole process, over importing the dependencies")
    for program in PROGRAMS:
        modules = "numpy, click" + ", scipy.special" * program.startswith("dia")
        jobs = job(COMMAND, program, INPUTS / "appendix.deck"), job(sys.executable, "-c", f"import {modules}")
        show(program, *seconds(*jobs, repeats=15), "under 1.1")


def one_more():
    """Seconds for each further sample."""
    study = functools.partial(
        helixcli.sweep,
        replace(ANTENNA, model="fullwave"),
        tolerance={"patch.length": 1e-4, "substrate.permittivity": 0.02},
    )
    few, many = seconds(functools.partial(study, samples=4), functools.partial(study, samples=24), repeats=2)
    return (many - few) / 20


def corners():
    print("Hard cases over the thesis's antenna")
    base = replace(ANTENNA, model="fullwave")
    cases = {
        "a fuselage of radius 1 m, 5.8 GHz": (
            3,
            replace(base, radius=1, length=0.0153, width=0.02, feed_along=0.005),
        ),
        "mode (0, 9)": (10, replace(base, mode=(0, 9), feed_along=0.001)),
        "a radius of 1 mm": (10, replace(base, radius=1e-3, width=0.008)),
    }
    usual = functools.partial(helixcli.analyze, base)
    for name, (target, case) in cases.items():
        show(name, *seconds(functools.partial(helixcli.analyze, case), usual, repeats=5), f"under {target}")
    oblique = functools.partial(helixcli.analyze, replace(base, helix_angle=45))
    for name, (target, case) in cases.items():
        turned = functools.partial(helixcli.analyze, replace(case, helix_angle=45))
        show(f"{name}, both at 45 deg", *seconds(turned, oblique, repeats=2), f"under {target}")
    request = {"frequency": 24e9, "radius": 0.3, "thickness": 0.254e-3, "permittivity": 2.2}
    show(
        "a 24 GHz design on 300 mm",
        *seconds(functools.partial(helixcli.design, **request), usual),
        "under 10",
    )


def full_wave(folder, openems):
    print("The full-wave model")
    sweep = COMMAND, "impfrq", "--model", "fullwave"
    thesis = (*sweep, INPUTS / "thesis/imppos/er2.32-h1.59mm.toml", "--set", "patch.angle=90")
    thin = (*sweep, INPUTS / "designs/rocket-868mhz.toml", "--set", "array.count=1")
    ours, large = seconds(job(*thesis), job(*thin))
    if openems:
        (theirs,) = seconds(job("sh", "-c", openems, cwd=folder), repeats=1)
        show("openEMS over a 41-point sweep, whole process", theirs, ours, "over 100")
        show("openEMS over one more antenna in a tolerance study", theirs, one_more(), "over 1000")
    show("thin, large patch over that sweep", large, ours, "under 10")
    print(f"  peak MB: {peak_megabytes(*thesis):.0f} and {peak_megabytes(*thin):.0f} (target under 500)")
    for name, frequency in (("rocket-868mhz", 868e6), ("rocket-1575mhz", 1575.42e6), ("fr4-2450mhz", 2.45e9)):
        case = helixcli.load_case(INPUTS / f"designs/{name}.toml")
        fields = "model", "radius", "thickness", "permittivity", "loss_tangent", "helix_angle", "count"
        request = Request(target_frequency=frequency, **{field: getattr(case, field) for field in fields})
        jobs = functools.partial(design.solve, request), functools.partial(helixcli.analyze, case)
        show(f"design over analyze, {name}", *seconds(*jobs), "under 8")


def layers():
    print("Three layers, with 25 um of mask, over the bare patch")
    bare = replace(ANTENNA, model="fullwave", loss_tangent=0.001)
    glue, mask, skin = (
        helixcli.Layer(thickness=thickness, permittivity=permittivity, loss_tangent=0.02)
        for thickness, permittivity in ((0.3e-3, 3), (25e-6, 3.8), (1e-3, 4.4))
    )
    stacks = {
        "glue and mask": replace(bare, spacers=[glue], covers=[mask]),
        "mask and skin": replace(bare, covers=[mask, skin]),
    }
    for name, case in stacks.items():
        for work in (helixcli.impedance, helixcli.analyze):
            jobs = functools.partial(work, case), functools.partial(work, bare)
            show(f"{name}, {work.__name__}", *seconds(*jobs, repeats=5), "under 2")


def bodies(folder):
    print("A 2-degree sphere on a finite body, whole process")
    rocket = body_case(next(row for row in rows("openems/bodies/cases.csv") if row["case"] == "rocket"))
    cases = {
        "rocket": rocket,
        "endless": replace(rocket, rear=None, front=None, nose=0),
        "long": replace(ANTENNA, model="fullwave", radius=0.15, rear=3, front=2.2, nose=0.8),
    }
    commands = {
        name: (COMMAND, "pattern", folder / f"{name}.toml", "-o", folder / "out.csv") for name in cases
    }
    for name, case in cases.items():
        helixcli.save_case(case, folder / f"{name}.toml")
    show(
        "the rocket over its endless tube",
        *seconds(job(*commands["rocket"]), job(*commands["endless"])),
        "under 5",
    )
    start = time.perf_counter()
    peak = peak_megabytes(*commands["long"])
    print(f"  6 m by 0.3 m, 2.4 GHz: {time.perf_counter() - start:.0f} s, {peak:.0f} MB (target 60 s, 2 GB)")


def inset(folder, openems):
    print("A 41-point sweep of an inset patch, whole process")
    helixcli.save_case(ETCHED["inset"], folder / "inset.toml")
    sweep = COMMAND, "impfrq", folder / "inset.toml"
    (ours,) = seconds(job(*sweep))
    if openems:
        show("openEMS over it", *seconds(job("sh", "-c", openems, cwd=folder), repeats=1), ours, "over 30")
    print(f"  {ours:.1f} s and {peak_megabytes(*sweep):.0f} MB (target under 1000)")


def drawn(folder, openems):
    print("A 41-point sweep of a drawing, whole process")
    sweeps = {"corners": (2.25e9, 2.6e9, 150), "ring4": (2.2e9, 2.68e9, 100)}
    for name, (start, stop, target) in sweeps.items():
        helixcli.save_case(drawings.case(name), folder / f"{name}.toml")
        sweep = COMMAND, "impfrq", folder / f"{name}.toml", f"--start={start}", f"--stop={stop}"
        (ours,) = seconds(job(*sweep))
        if openems:
            show(
                f"openEMS over {name}",
                *seconds(job("sh", "-c", openems, "sh", name, cwd=folder), repeats=1),
                ours,
                f"over {target}",
            )
        print(f"  {name}: {ours:.1f} s and {peak_megabytes(*sweep):.0f} MB (target under 2000)")


def fitting():
    case = replace(ANTENNA, model="fullwave", permittivity=2.5)
    jobs = (
        functools.partial(helixcli.fit, case, GOLDEN / "saved-measurements/pocket.s1p"),
        functools.partial(helixcli.analyze, case),
    )
    show("a default fit over one analysis", *seconds(*jobs), "under 15")


def parallel(folder):
    print("A 120-point full-wave sweep")
    sweep = COMMAND, "sweep", INPUTS / "designs/fr4-2450mhz.toml", "--vary", "patch.angle=0:90:120"
    jobs = (job(*sweep, "--jobs", count, "-o", folder / f"{count}.csv") for count in (1, 2))
    show("--jobs 1 over --jobs 2", *seconds(*jobs, repeats=1), "over 1.7")
    print(f"  identical output: {(folder / '1.csv').read_bytes() == (folder / '2.csv').read_bytes()}")


def _allocated(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def growth(folder):
    print("Ten times the size: time and memory, larger over smaller (target about 10 or less)")

    def compare(what, work, size):
        jobs = [functools.partial(work, n) for n in (size, 10 * size)]
        small, large = seconds(*jobs, repeats=2)
        print(f"  {what:<52}{large / small:8.1f}{_allocated(jobs[1]) / _allocated(jobs[0]):8.1f}", flush=True)

    for model in ("thesis", "cavity", "fullwave"):
        case = replace(ANTENNA, model=model)
        compare(
            f"{model}, 10,000 points",
            lambda n, c=case: helixcli.impedance(c, np.linspace(2.3e9, 2.5e9, n)),
            10_000,
        )
        for radius in (0.05, 0.5) if model == "fullwave" else (0.05, 0.5, 4):
            compare(
                f"{model}, analyze at radius {radius} m",
                lambda r, c=case: helixcli.analyze(replace(c, radius=r)),
                radius,
            )
        count = 2 if model == "fullwave" else 100
        decks = write_decks(folder / model, 10 * count)
        commands = [
            (COMMAND, "impfrq", "-q", "--model", model, "--output-dir", folder / "out", *decks[:n])
            for n in (count, 10 * count)
        ]
        small, large = seconds(*(job(*command) for command in commands), repeats=1)
        memory = peak_megabytes(*commands[1]) / peak_megabytes(*commands[0])
        print(f"  {f'{model}, {count} cases':<52}{large / small:8.1f}{memory:8.1f}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--legacy", type=Path, help="folder of the compiled imppos, impfrq, diarad and diarads"
    )
    parser.add_argument("--openems", help="shell command that runs the thesis's axial antenna in openEMS")
    parser.add_argument("--openems-inset", help="the same, for that antenna with an inset line")
    parser.add_argument("--openems-drawn", help="the same, for the drawing that it is given as $1")
    parser.add_argument("--release", default="0244de7", help="the commit to compare with")
    parser.add_argument("--built", action="store_true", help="only the comparison and the tolerance studies")
    parser.add_argument("--copper", action="store_true", help="only the figures of drawn copper")
    parser.add_argument(
        "--drawings", type=Path, help="folder of series-array.toml, four-probes.toml and notch.toml"
    )
    parser.add_argument("--board", type=Path, help="the case file of a real array")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", UserWarning)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if not arguments.built:
            copper.against_release(folder, arguments.drawings and arguments.drawings.resolve())
            copper.growth(folder, arguments.board)
            drawn(folder, arguments.openems_drawn)
            cost_estimates.compare()
        if arguments.copper:
            return
        built.against_release(folder, arguments.release)
        built.studies(folder)
        if arguments.built:
            return
        if arguments.legacy:
            against_fortran(folder, arguments.legacy.resolve())
        start_up()
        full_wave(folder, arguments.openems)
        corners()
        layers()
        fitting()
        bodies(folder)
        finite_boards.speed(folder, COMMAND)
        inset(folder, arguments.openems_inset)
        parallel(folder)
        growth(folder)


if __name__ == "__main__":
    main()
