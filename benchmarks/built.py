"""The antennas that people build: their designs against an earlier release, and their tolerance studies."""

import subprocess
import sys
from pathlib import Path

from benchmarks.timing import job, seconds, show

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "inputs/examples"
BOARD = "--frequency=2440MHz", "--material=RT/duroid 5880"
SLEEVE = "--set=cylinder.ends=open", "--set=cylinder.rear=110mm", "--set=cylinder.front=60mm"
LONG = (
    "--set=cylinder.radius=150mm",
    "--set=cylinder.rear=3m",
    "--set=cylinder.front=2.2m",
    "--set=cylinder.nose=0.8m",
)
THESIS = ROOT / "inputs/thesis/imppos/er2.32-h1.59mm.toml", "--model=fullwave", "--set=patch.angle=90"
# Each command, and how many times faster than at release 0244de7 it should be.
COMMANDS = {
    "design: the 868 MHz ring on its rocket": (4, "design", EXAMPLES / "ring-868mhz.toml"),
    "design: two patches and a network on a sleeve": (
        4,
        *(
            "design",
            *BOARD,
            "--radius=25mm",
            "--thickness=0.787mm",
            *SLEEVE,
            "--count=2",
            "--network=corporate",
        ),
    ),
    "design: an inset": (3, "design", *BOARD, "--radius=40mm", "--thickness=1.575mm", "--feed=inset"),
    "pattern: a rocket of 6 m by 0.3 m at 2.4 GHz": (3, "pattern", *THESIS, *LONG),
    "imppos: one deck": (1, "imppos", ROOT / "inputs/appendix.deck"),
    "diarads: one deck": (1, "diarads", ROOT / "inputs/appendix.deck"),
}
TOLERANCES = "patch.length=0.1mm", "patch.width=0.1mm", "substrate.permittivity=0.02"


def command(source, *words):
    """As the package in the folder `source` runs it."""
    return job(sys.executable, "-m", "helixcli", *words, cwd=source)


def checked_out(folder, commit):
    """A new folder that holds the package as it was at a commit, or None if git does not have that."""
    archive = subprocess.run(["git", "archive", commit, "helixcli"], cwd=ROOT, capture_output=True)
    if archive.returncode:
        print("  skipped: git does not have that commit here")
        return None
    (earlier := folder / commit).mkdir()
    subprocess.run(["tar", "-x", "-C", earlier], input=archive.stdout, check=True)
    subprocess.run([sys.executable, "-m", "compileall", "-q", earlier], check=True)
    return earlier


def against_release(folder, commit):
    print(f"Time at {commit} over ours, whole process")
    if not (earlier := checked_out(folder, commit)):
        return
    for name, (target, *words) in COMMANDS.items():
        jobs = (command(source, *words) for source in (earlier, ROOT))
        show(
            name,
            *seconds(*jobs, repeats=15 if target == 1 else 2),
            f"over {target}" if target > 1 else "about 1",
        )


def studies(folder):
    print("A study of 100 samples of length, width and permittivity over one analysis, whole process")
    examples = {
        "an inset ring with its network": [EXAMPLES / "ring-868mhz.toml"],
        "a circular patch on a body": [EXAMPLES / "gps-under-skin.toml"],
        "cut corners on a line": [
            *BOARD,
            "--radius=40mm",
            "--thickness=1.575mm",
            "--polarization=rhcp",
            "--feed=edge",
        ],
    }
    for name, request in examples.items():
        case = folder / "studied.toml"
        command(ROOT, "design", *request, "-o", case)()
        study = command(ROOT, "sweep", case, *(f"--tolerance={text}" for text in TOLERANCES))
        show(name, *seconds(study, command(ROOT, "analyze", case), repeats=2), "under 25")
