"""Linear designs in which a new feed is a new solve: a line's, a closed band's, a disc's or a shorted
patch's.

There are only two sizes: the length sets where the match falls, and the feed sets how strongly it couples.
"""

import math
from dataclasses import replace

import numpy as np

from helixcli.case import Case
from helixcli.designs import coupled_modes, first_guess
from helixcli.designs.coupled_modes import Misses
from helixcli.designs.feed_sizes import FeedSizes
from helixcli.designs.request import NoMatchError, Request
from helixcli.designs.solver import Family, Size, Trial, rounded
from helixcli.models.base import Model, Task
from helixcli.models.choice import model_for
from helixcli.physics.arrays import Reals
from helixcli.physics.constants import wavenumber
from helixcli.physics.measures import reflection
from helixcli.progress import Progress
from helixcli.solver.precision import Precision
from helixcli.units import figures, show_length

GOAL = 0.018  # a reflection of -35 dB
STEPPED_GOAL = 0.03  # a mesh changes by steps, which leaves that much to chance on a thin board
LONGEST_STEP = 1.2  # in the logarithm of the coupling
STRONGEST = -0.004  # the coupling of a feed at the patch's very end
TRUSTED = np.array([0.2, 2.5, 0.2, 3.0])  # a larger miss is beyond the fit that gives it
SLOT_LIFT = 0.15  # an inset raises the match by about this, times the root of its slot over the patch's width
NEAR = 0.75  # a trial that reflects less than this at the target has its resonance about there


class OneMode(Family):
    """The sizes are the logarithms of the length and of the feed's coupling.

    The goals are that the best match falls on the target, and that the feed is critically coupled there.
    `request` and `sketching` may be changed between searches. `model` is that of the latest trial.
    """

    sketching = False
    model: Model

    def __init__(self, request: Request, width: float, progress: Progress | None) -> None:
        self.request, self._progress = request, progress
        self._rough = rough = first_guess.solved(request, width, progress)
        self.quality = rough.quality
        self._feed = FeedSizes(request, rough.width, rough.end_resistance)
        length, coupling = math.log(rough.length), min(self._feed.start, -0.02)
        self.slopes = np.array([[-1.0, 0.0], [0.0, 1.0]])
        if slot := self._feed.fields(rough.length, coupling).get("slot") if request.feed == "inset" else None:
            length += SLOT_LIFT * math.sqrt(slot / rough.width)
            self.slopes[1, 1] = 1.1
        # A length's step is small, but counts as much.
        self.sizes = [Size(length, 0.1, weight=1e3), Size(coupling, LONGEST_STEP, highest=STRONGEST)]
        self.least_step = 0.03 if request.shaped or request.whole else 0.0

    def plausible(self, slopes: Reals) -> Reals:
        slopes[0, 0], slopes[1, 1] = np.clip(slopes[0, 0], -1.3, -0.6), np.clip(slopes[1, 1], 0.3, 5)
        return slopes

    def _built(self, sizes: Reals) -> Case:
        length = rounded(math.exp(sizes[0]))
        request = replace(self.request, pin_count=self._rough.pins)
        width = length if request.patch_shape == "disc" else self._rough.width
        return first_guess.fitting(request, length, width, **self._feed.fields(length, sizes[1]))

    def _shortfall(self, model: Model, reflected: float) -> float:
        """How far a trial is from the goals, as a reflection. `reflected` is its own at the target."""
        return reflected

    def _centre(self, model: Model, reflected: float) -> float:
        """The frequency about which a trial's misses are read."""
        return self.request.target_frequency if reflected < NEAR else model.resonance

    def _check_reach(self, case: Case, sizes: Reals, misses: Misses) -> None:
        ohms = self.request.target_impedance
        if sizes[1] > STRONGEST - 0.001 and misses.coupling < -2 * GOAL:
            raise NoMatchError(
                f"no {self.request.feed} feed gives {ohms:g} ohm on a patch "
                f"{show_length(case.width, 3)} wide: its end has only "
                f"{figures(ohms * math.exp(misses.coupling), 3)} ohm"
            )

    def trial(self, sizes: Reals) -> Trial:
        case, target = self._built(sizes), self.request.target_frequency
        precision = Precision(sketch_at=wavenumber(target) if self.sketching else None)
        self.model = model = model_for(case, Task.IMPEDANCE, self._progress, precision)
        reflected = float(abs(reflection(model.impedance(np.array([target])), case.reference())[0]))
        if (shortfall := self._shortfall(model, reflected)) < (
            STEPPED_GOAL if model.changes_by_steps else GOAL
        ):
            return Trial(case, sizes, None, shortfall)
        misses = coupled_modes.misses(model, self._centre(model, reflected), self.quality)
        self._check_reach(case, sizes, misses)
        return Trial(case, sizes, np.clip(misses, -TRUSTED, TRUSTED)[: sizes.size], shortfall)
