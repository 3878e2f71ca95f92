"""How much to cut from a measured board to bring its match to its target."""

from typing import NamedTuple

import numpy as np

from helixcli.analysis.bands import MATCHED_DB
from helixcli.case import changed
from helixcli.errors import ComputationError, InputError
from helixcli.fitting.estimation import Estimate, match_through
from helixcli.models.base import Task
from helixcli.models.choice import model_for
from helixcli.physics.measures import decibels, reflection
from helixcli.progress import Progress
from helixcli.units import show_frequency, show_length

TUNED = 0.05  # half-power widths from the target, within which there is nothing to trim
NEAR = 0.04  # relative: how far from the target the trimmed board's match is looked for


class Trim(NamedTuple):
    metres: float | None  # None if trimming cannot reach the target
    advice: str


def compute(found: Estimate, progress: Progress) -> Trim:
    """The length to cut that moves the measured dip to the target, with a sentence of advice.

    The connector stays in the prediction. The cable's loss does not, since it would flatter the match.
    """
    model, match, fixture = found.model, found.measured_match, found.fixture._replace(loss=0.0)
    case, target, reference = model.case, model.case.target_frequency, found.measured.reference
    where = f"This board matches best at {show_frequency(match, 5)}"
    if target is None:
        return Trim(None, f"{where}. With target.frequency in the case, this would say how much to trim.")
    if case.circular:
        return Trim(
            None, f"{where}. A circular patch has two sides to keep in step, so it is not for trimming."
        )
    if abs(match / target - 1) * model.quality_factor < TUNED:
        return Trim(0.0, f"{where}, on its target: there is nothing to trim.")
    if match > target:
        return Trim(None, f"{where}, above its target, and trimming only raises that.")
    if case.drawn or case.shaped:
        what = "a drawing has no one side" if case.drawn else "this shape has no plain end"
        return Trim(None, f"{where}, {1 - match / target:.2%} below its target; {what} to trim.")
    side, offset = "length" if case.mode[1] else "width", match / found.model_match
    whole = size = getattr(case, side)
    try:
        for _ in range(2):
            size *= (match / target) ** 1.04  # the fringes do not shrink with it
            trimmed = changed(case, {side: size, "feed_across": case.across})
            model = model_for(trimmed, Task.IMPEDANCE, progress)
            match = offset * match_through(
                model, fixture, reference, target * (1 - NEAR), target * (1 + NEAR)
            )
        at = np.array([target / offset])
        seen = fixture.seen(at, reflection(model.impedance(at), reference))
        level = float(decibels(np.abs(seen) ** 2)[0])
    except (InputError, ComputationError):
        level = 0.0
    if level > MATCHED_DB:
        return Trim(None, f"{where}, and no trimming was found that matches it at {show_frequency(target)}.")
    edge = "upper end" if side == "length" else "right edge"
    return Trim(
        whole - size,
        f"{where}. Trim {show_length(whole - size, 2)} from the {edge} of "
        f"{'each' if case.count > 1 and not case.band else 'the'} "
        f"patch, for S11 of {level:.0f} dB at {show_frequency(target)}.",
    )
