"""A rectangle with a probe on its centre line.

One solution serves a probe anywhere, so each trial finds its own matched feed. The one size is the length.
"""

import math
from dataclasses import replace

import numpy as np

from helixcli.analysis import matching
from helixcli.designs import first_guess
from helixcli.designs.request import NoMatchError, Request
from helixcli.designs.solver import Family, Size, Trial, rounded
from helixcli.models.base import Model, Task
from helixcli.models.choice import model_for
from helixcli.physics.arrays import Reals
from helixcli.physics.constants import C0
from helixcli.progress import Progress
from helixcli.units import figures, show_length

GOAL_DB = -45.0  # the search stops here
WASTEFUL = 0.2  # an efficiency below this is warned of
NEAR_MODE = 0.04  # another mode this near, relative, takes over the feed's impedance


def rival_mode(model: Model) -> tuple[int, int] | None:
    """A mode that a feed on the centre line drives, and that lies beside the wanted one."""
    own = model.cavity.resonance((0, 1))
    modes = ((m, n) for m in range(2, 12, 2) for n in (0, 1))
    return next((mode for mode in modes if abs(model.cavity.resonance(mode) / own - 1) < NEAR_MODE), None)


def _why_unmatched(model: Model, target: float) -> str:
    if mode := rival_mode(model):
        return f"at this width mode {mode} resonates beside the wanted one"
    nearest = matching.feed_for_resistance(model, model.resonance, target).impedance
    if abs(nearest.real - target) <= 1e-6 * target:
        return f"the patch cannot cancel the probe's {figures(nearest.imag, 3)} ohm of reactance"
    lossy = nearest.real < target and model.losses.efficiency < WASTEFUL
    cause = ", because the board loses most of the power" if lossy else ""
    return f"the nearest resistance is {figures(nearest.real, 3)} ohm{cause}"


class ProbeFed(Family):
    """The size is the length's logarithm, and the goal is that the match falls on the target."""

    most_trials = 8

    def __init__(self, request: Request, width: float, progress: Progress | None) -> None:
        self._request, self._width, self._progress = request, width, progress
        length = first_guess.resonant_length(request, width)
        if request.model == "fullwave":  # the cavity model's resonance is high, so start shorter
            length *= 1 - min(1.5 * request.height * request.target_frequency / C0, 0.05)
        # The fringes do not grow with the patch, so its frequency falls a little more slowly than 1 / length.
        self.sizes, self.slopes = [Size(math.log(length))], np.array([[-1 / 1.05]])

    def plausible(self, slopes: Reals) -> Reals:
        return slopes.clip(-1 / 0.7, -1 / 2)

    def trial(self, sizes: Reals) -> Trial:
        request, ohms = self._request, self._request.target_impedance
        patch = first_guess.probe_fed(request, math.exp(sizes[0]), self._width)
        model = model_for(patch, Task.IMPEDANCE, self._progress)
        if not (found := matching.matched_feed(model, ohms)):
            raise NoMatchError(
                f"no feed gives {ohms:g} ohm on a patch {show_length(patch.width, 3)} wide: "
                f"{_why_unmatched(model, ohms)}"
            )
        miss = math.log(found[0] / request.target_frequency)
        # Near the match, S11 is Q times the relative detuning.
        met = abs(miss) * model.quality_factor < 10 ** (GOAL_DB / 20)
        case = replace(patch, feed_along=rounded(found[1].along))
        return Trial(case, np.log([patch.length]), None if met else np.array([miss]))
