"""Timing side by side, and peak memory."""

import functools
import subprocess
import sys
import time

import numpy as np

PEAK_UNIT = 1 if sys.platform == "darwin" else 1024  # bytes, in which the system counts a peak of memory


def run(*command, cwd=None):
    subprocess.run([str(word) for word in command], cwd=cwd, check=True, capture_output=True)


def job(*command, cwd=None):
    return functools.partial(run, *command, cwd=cwd)


def _forget():
    """Empty the solver's caches, so that a repeat in this process does all its work again."""
    for name, module in list(sys.modules.items()):
        if name.startswith(("helixcli.physics", "helixcli.models")):
            for value in vars(module).values():
                if hasattr(value, "cache_clear") and value.cache_info().maxsize:
                    value.cache_clear()


def seconds(*jobs, repeats=3):
    """Each job's best time. They take turns, so that a busy moment does not favour one."""
    best = [np.inf] * len(jobs)
    for _ in range(repeats):
        for index, work in enumerate(jobs):
            _forget()
            start = time.perf_counter()
            work()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def peak_megabytes(*command, cwd=None):
    """Of a command, measured from a small parent so that this process's size is not counted."""
    probe = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, capture_output=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    peak = int(subprocess.check_output([sys.executable, "-c", probe, *map(str, command)], cwd=cwd))
    return peak * PEAK_UNIT / 2**20


def show(what, top, bottom, target):
    print(f"  {what:<52}{top / bottom:8.2f}  ({top:.3g} s / {bottom:.3g} s; target {target})", flush=True)
