"""The one search that every design uses: a family states its sizes and its goals, and this meets them.

Each trial is a full-wave solve, so the search is Broyden's method. It starts from slopes that the family
knows from simple theory, and spends no solve on a derivative. scipy's Broyden solvers take no such start.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from helixcli.case import Case
from helixcli.physics.arrays import Reals
from helixcli.progress import Progress


class Size(NamedTuple):
    """One thing that a family can change, in a measure that its goals are nearly linear in."""

    start: float
    longest_step: float = np.inf
    highest: float = np.inf
    weight: float = 1.0  # of its step squared, in deciding which size a change in the misses was due to


class Trial(NamedTuple):
    """One antenna that a family built and solved."""

    case: Case
    sizes: Reals  # as they were built, which may be rounded
    misses: Reals | None  # how far each goal is from being met; None if the search is to end here
    shortfall: float = 0.0  # how poor it is, if a later trial can be the worse


class Family(ABC):
    """Antennas of one kind, with as many goals as sizes unless there is `damping`."""

    sizes: list[Size]
    slopes: Reals  # of each miss against each size, as first estimated
    most_trials = 10
    usual_trials = 3  # for the estimate of the time that is left
    learnt: Reals | float = (
        1.0  # how far each slope may be corrected from the trials; 0 for one that is known
    )
    least_step = 0.0  # a step shorter than this says little about a slope
    shortfall = 0.0  # of the antenna that the last search returned
    damping = 0.0  # the miss that is as bad as a step of 1
    nearly = 0.0  # after a trial with a smaller shortfall, the next step is left for another search to try

    @abstractmethod
    def trial(self, sizes: Reals) -> Trial:
        """Build and solve one antenna. Raises NoMatchError if it shows that the goals are out of reach."""

    def plausible(self, slopes: Reals) -> Reals:
        """Slopes from the trials, kept within what the physics allows."""
        return slopes


def _step(slopes: Reals, misses: Reals, damping: float) -> Reals:
    if not damping:
        return -np.linalg.solve(slopes, misses)
    return -np.linalg.solve(slopes.T @ slopes + damping**2 * np.eye(slopes.shape[1]), slopes.T @ misses)


def meet(family: Family, progress: Progress | None = None) -> Case:
    """Adjust a family's sizes to meet its goals, and return the best antenna tried. The caller checks it.

    The family keeps that antenna's sizes and the slopes, so that another search starts from them.
    """
    progress = progress or Progress()
    with progress.rounds("trial", family.usual_trials):
        return _search(family, progress)


def _search(family: Family, progress: Progress) -> Case:
    table: Reals = np.transpose(family.sizes)
    sizes: Reals = table[0]
    longest, highest, weights = table[1:]
    before: tuple[Reals, Reals] | None = None
    coupled, trials = family.learnt * np.ones(family.slopes.shape), []
    for _ in range(family.most_trials):
        trials.append(family.trial(sizes))
        progress.advance("trial")
        _, sizes, misses, _ = trials[-1]
        if misses is None:
            break
        step: Reals = sizes - before[0] if before else np.zeros(sizes.size)
        if before and step.any():
            shares, surprise = coupled * weights * step, misses - before[1] - family.slopes @ step
            family.slopes = family.plausible(
                family.slopes + (surprise / (shares @ step + family.least_step**2))[:, None] * shares
            )
        before, step = (sizes, misses), _step(family.slopes, misses, family.damping)
        sizes = np.minimum(sizes + step / max(1.0, float(np.max(np.abs(step) / longest))), highest)
        if trials[-1].shortfall < family.nearly:
            trials[-1] = trials[-1]._replace(sizes=sizes)
            break
    best = min(reversed(trials), key=lambda trial: trial.shortfall)
    family.sizes = [size._replace(start=start) for size, start in zip(family.sizes, best.sizes, strict=True)]
    family.shortfall = best.shortfall
    return best.case


def rounded(metres: float, digits: int = 6) -> float:
    """Round a size to significant figures. Six are far finer than any etching, and short enough to read."""
    return float(f"{metres:.{digits}g}")
