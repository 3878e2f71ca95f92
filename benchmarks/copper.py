"""The speed of drawn copper: against an earlier release, and as the copper grows."""

import sys

import helixcli
from benchmarks import arrays, built
from benchmarks.timing import job, peak_megabytes, seconds, show

RELEASE = "abf20dd"
SHORTED = "--frequency=433.92MHz", "--radius=76.2mm", "--thickness=3.175mm", "--material=RT/duroid 5880"
DRAWINGS = {"series-array": 30, "four-probes": 5, "notch": 3}  # how many times faster each should be


def _rocket(source, folder):
    """The commands of `make rocket`, as the package in the folder `source` runs them."""
    rings = [folder / name for name in ("ring-868mhz.toml", "gps-all-round.toml")]
    commands = [("design", built.EXAMPLES / ring.name, "--whole", "-o", ring) for ring in rings]
    commands.append(("combine", *rings, "--at", "0,230mm", "-o", folder / "rocket.toml"))
    commands += [
        ("template", folder / "rocket.toml", "-o", folder / f"rocket.{kind}")
        for kind in ("zip", "kicad_mod", "pdf")
    ]
    peaks = []

    def make():
        peaks.extend(
            peak_megabytes(sys.executable, "-m", "helixcli", *words, cwd=source) for words in commands
        )

    return make, peaks


def against_release(folder, cases):
    """`cases` is the folder that holds the case files named in DRAWINGS, or None to leave those out."""
    print(f"Drawn copper: time at {RELEASE} over ours, whole process")
    if not (earlier := built.checked_out(folder, RELEASE)):
        return
    for name, target in DRAWINGS.items() if cases else ():
        jobs = (built.command(source, "analyze", cases / f"{name}.toml") for source in (earlier, built.ROOT))
        show(f"analyze: {name}", *seconds(*jobs, repeats=3 if target < 5 else 1), f"over {target}")
    words = "design", *SHORTED, "--shape=shorted", "-o", folder / "shorted.toml"
    jobs = (built.command(source, *words) for source in (earlier, built.ROOT))
    show("design: a shorted patch", *seconds(*jobs, repeats=1), "over 4")
    (theirs, their_peaks), (ours, our_peaks) = (_rocket(source, folder) for source in (earlier, built.ROOT))
    show("the commands of make rocket", *seconds(theirs, ours, repeats=1), "over 4")
    print(f"  peak MB: {max(their_peaks):.0f} and {max(our_peaks):.0f} (target under 1000)")


def _analysis(folder, case):
    """The seconds and the peak megabytes of one analysis, of a case or of a case's file."""
    if isinstance(case, helixcli.Case):
        helixcli.save_case(case, folder / "array.toml")
        case = folder / "array.toml"
    peaks, words = [], (sys.executable, "-m", "helixcli", "analyze", case)
    (best,) = seconds(lambda: peaks.append(peak_megabytes(*words)), repeats=1)
    if best < 5:  # a short run is the more easily disturbed
        best = min(best, *seconds(job(*words), repeats=2))
    return best, peaks[0]


def growth(folder, board):
    """`board` is the case file of a real array, or None to leave that out."""
    print("Drawn copper: larger over smaller, whole process")
    for name, radius in (("flat", "flat"), ("on a tube", 0.05)):
        (short, little), (long, much) = (_analysis(folder, arrays.row(count, radius)) for count in (2, 20))
        show(f"a row of 20 patches over one of 2, {name}", long, short, "under 15")
        print(f"  peak MB: {much:.0f} over {little:.0f} is {much / little:.1f} (target under 15)")
    single = _analysis(folder, arrays.row(1))[0]
    show("2 by 2 with its network over one patch", _analysis(folder, arrays.square(2))[0], single, "under 6")
    print(
        "  4 by 4 with its network: {:.0f} s and {:.0f} MB (target under 2000)".format(
            *_analysis(folder, arrays.square(4))
        )
    )
    if board:
        show(f"{board.name} over one patch", _analysis(folder, board)[0], single, "under 15")
