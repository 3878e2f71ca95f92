"""Circular polarisation from one feed on the centre line, of a patch with two cut corners or a disc with
flats.

The feed drives the mode along the patch, and the cuts couple that to the mode across it. On a tube the two
differ in frequency and in Q, and an inset's slots slow the second, so each side is solved for.
"""

import math
from dataclasses import replace

import numpy as np

from helixcli.analysis.polarization import impurity
from helixcli.case import Case
from helixcli.case.outline import DEEPEST_CUT
from helixcli.designs import first_guess
from helixcli.designs.one_mode import LONGEST_STEP, NEAR, OneMode
from helixcli.designs.request import NoMatchError, Request
from helixcli.designs.solver import Size, rounded
from helixcli.models.base import Model
from helixcli.physics.arrays import Reals
from helixcli.physics.measures import reflection
from helixcli.progress import Progress

NARROWED = 1.5  # the resistance of a patch's end goes about as one over its width to this power
SEARCH = 0.06  # of the target, on each side
NARROWEST = 0.55  # of the length; an inset that asks for less leaves the second mode little to radiate


class CutPatch(OneMode):
    """Two more sizes, each over what simple theory asks for: the width, by its logarithm, and the modes'
    coupling.

    The two more goals are that the modes' fields at broadside are in quadrature at the target, and equal.
    """

    most_trials = 10
    learnt = np.array([[0.1, 1, 0.02, 0.1], [0, 1, 0.02, 0], [0, 1, 0.1, 0.1], [0, 0.2, 0, 1]])

    def __init__(self, request: Request, width: float, progress: Progress | None) -> None:
        super().__init__(request, width, progress)
        (length, coupling), lift = self.sizes, 1 / (2 * self.quality)  # the cuts raise both modes so
        start = coupling.start
        for _ in range(8):  # a deeper inset narrows the patch, which raises its resistance and deepens it
            start = coupling.start + NARROWED * math.log(self._narrowing(start))
        self.sizes = [
            length._replace(start=length.start + lift),
            coupling._replace(start=start, longest_step=0.4 if request.feed == "inset" else LONGEST_STEP),
            length._replace(start=lift),
            Size(0.7 * self._narrowing(start) ** 2, 1.0, weight=0.3),
        ]
        self.slopes = np.pad(self.slopes, (0, 2))
        self.slopes[0, 3], self.slopes[2, 2:], self.slopes[3, 3] = lift, (-1, lift), 1 / self.sizes[3].start
        self.slopes[1, 2] = -NARROWED
        self.least_step = 0.03

    def _narrowing(self, coupling: float) -> float:
        """The width that keeps the second mode's frequency, over that with no inset.

        That mode's current must go round the notch, which adds the inductance of its area and of a slit.
        """
        if self.request.feed != "inset":
            return 1.0
        feed = self._feed.fields(side := self._rough.length, coupling)
        depth, notch = feed["feed_along"], feed["line_width"] + 2 * feed["slot"]
        added = depth * (notch + math.pi / 2 * depth) / side**2
        return max(1 - added - added**2, 0.3)

    def plausible(self, slopes: Reals) -> Reals:
        slopes[2, 2], slopes[3, 3] = np.clip(slopes[2, 2], -1.3, -0.6), np.clip(slopes[3, 3], 0.25, 8)
        slopes[[0, 2], 1] = np.clip(slopes[[0, 2], 1], -0.03, (0.03, 0.08))
        return super().plausible(slopes)

    def _built(self, sizes: Reals) -> Case:
        request, length = self.request, rounded(math.exp(sizes[0]))
        width = rounded(self._rough.length * self._narrowing(sizes[1]) * math.exp(sizes[2]))
        if width < NARROWEST * length:
            raise NoMatchError("an inset that is deep enough to match cuts too far across the second mode")
        # The two modes part by 1 / Q when the cuts take 1 / (2 Q) of a square, or 1 / (1.84 Q) of a disc.
        share = abs(sizes[3]) / self.quality
        cut = length * ((0.16 * share) ** (2 / 3) if request.patch_shape == "disc" else math.sqrt(share / 2))
        if cut > DEEPEST_CUT[request.patch_shape] * min(length, width):
            raise NoMatchError("no cut that leaves a patch couples its two modes enough to make it circular")
        cut = math.copysign(rounded(cut), sizes[3] * (1 if request.target_polarization == "rhcp" else -1))
        return first_guess.fitting(
            replace(request, cut=cut), length, width, **self._feed.fields(length, sizes[1])
        )

    def _shortfall(self, model: Model, reflected: float) -> float:
        field = model.broadside(self.request.target_frequency)
        return max(reflected, 1.5 * abs(impurity(field, self.request.target_polarization or "")))

    def _centre(self, model: Model, reflected: float) -> float:
        """Far from the goal the model's resonance may be the second mode's, so this is the best match."""
        if reflected < NEAR / 2:
            return self.request.target_frequency
        frequencies = self.request.target_frequency * np.linspace(1 - SEARCH, 1 + SEARCH, 161)
        reflections = reflection(model.nearby_impedance(frequencies), self.request.target_impedance)
        return float(frequencies[np.abs(reflections).argmin()])
