"""What the moment method is asked to solve must be within its range, and within a budget."""

from typing import TYPE_CHECKING

from helixcli.case import Case
from helixcli.errors import InputError
from helixcli.models.coating import check_coating, named_height
from helixcli.models.fullwave import budget
from helixcli.models.fullwave.discretisation import Discretisation
from helixcli.physics.arrays import Cost, Numbers
from helixcli.physics.constants import hertz
from helixcli.physics.moment.interpolant import FILLS, MatrixInterpolant, Span
from helixcli.spelling import either, key
from helixcli.units import at_least, at_most, show_frequency, show_length

if TYPE_CHECKING:
    from helixcli.models.fullwave.body import Body

LARGEST = 600.0  # k1 b
SLENDEREST = 5000.0  # the patch's longer side over the substrate's thickness
MOST_TURNS = 20.0  # the patch's longer side over its spacing round the cylinder
SLENDER_BODY = 10.0  # the patch's longer side over the radius, beyond which that ratio sets the cost
THICKEST_COVER = 10.0  # radians of phase through all the covers
DEEPEST = 20.0  # the substrate's thickness over the patch's shorter side


def check_shape(case: Case) -> None:
    longer = max(case.length, case.width)
    low, high = longer / SLENDEREST, min(2 * case.radius, DEEPEST * min(case.length, case.width))
    if not low <= case.height <= high:
        raise InputError(
            f"{named_height(case.height, bool(case.spacers))} is outside the fullwave model's "
            f"range for this patch and radius, {at_least(low)} to {at_most(high)}"
        )
    period = case.circumference / case.count
    if longer > MOST_TURNS * period:
        raise InputError(
            f"the patch's longer side must be under {at_most(MOST_TURNS * period)} "
            f"for the fullwave model, {MOST_TURNS:g} times its spacing round the cylinder"
        )


class Limits:
    """Checks spans of k0 against the model's range and budget, and hands out their matrix interpolants.

    `level` is the level of refinement at which each span is first solved.
    """

    def __init__(self, discretisation: Discretisation, body: "Body | None", level: int) -> None:
        self._discretisation, self._body, self._level = discretisation, body, level
        self._checked: dict[tuple[Span, int], tuple[MatrixInterpolant, list[Numbers]]] = {}

    def check(self, spans: list[Span]) -> None:
        """Refuse rising spans that are beyond the model's limits."""
        if not spans:
            return
        span = spans[-1]
        cylinder = self._discretisation.medium(span.high)
        check_coating(cylinder, hertz(span.high), LARGEST)
        path = span.high * sum(layer.refractive_index * layer.thickness for layer in cylinder.over)
        if path > THICKEST_COVER:
            total = cylinder.top - cylinder.outer
            raise InputError(
                f"the covers, {show_length(total)} in all, are too thick for the fullwave model at "
                f"{show_frequency(hertz(span.high))}",
                f"keep them under {at_most(total * THICKEST_COVER / path)}",
            )
        if self._body:
            self._body.check(span)
        if not self._discretisation.fits(span, self._level):
            raise InputError(
                "the patch is too many wavelengths across for the fullwave model at "
                f"{show_frequency(hertz(span.high))}",
                f"use a lower mode or frequency, or {self._discretisation.fewer_unknowns()}",
            )
        costs = [self._interpolant(span, self._level)[0].cost(FILLS) for span in spans]
        whole = Cost(sum(cost.seconds for cost in costs), max(cost.memory for cost in costs))
        budget.check(whole, *self._costly(spans))

    def _costly(self, spans: list[Span]) -> tuple[str, str]:
        """The main cause of a solve's cost and its remedy, as two phrases for a refusal."""
        case, top = self._discretisation.case, show_frequency(hertz(spans[-1].high), 4)
        if len(spans) > 1:
            return f"a sweep up to {top}", f"use a lower {either('--stop', 'frequency')} or a narrower band"
        if case.radius < max(case.length, case.width) / SLENDER_BODY:
            return (
                "a patch so much longer than the radius",
                f"use a larger {key('cylinder.radius')} or a shorter patch",
            )
        return (
            f"a cylinder and a patch so many wavelengths across at {top}",
            "use a smaller radius, or a lower mode or frequency",
        )

    def _interpolant(self, span: Span, level: int) -> tuple[MatrixInterpolant, list[Numbers]]:
        """A span's interpolant and drives, not yet filled, and cached until they are `taken`."""
        if (span, level) not in self._checked:
            self._checked[span, level] = self._discretisation.interpolant(span, level)
        return self._checked[span, level]

    def taken(self, span: Span, level: int) -> tuple[MatrixInterpolant, list[Numbers]]:
        """Hand over a span's interpolant and drives for solving, and drop them from the cache."""
        return self._checked.pop((span, level), None) or self._discretisation.interpolant(span, level)

    def allows(self, span: Span, level: int) -> bool:
        """Whether a span can be solved at this level within the limits on size, time and memory."""
        return self._discretisation.fits(span, level) and budget.affordable(
            self._interpolant(span, level)[0].cost(FILLS)
        )
