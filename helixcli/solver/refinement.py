"""Refines a basis over one span until the resonances that matter have converged."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from helixcli.physics.constants import hertz
from helixcli.physics.moment.interpolant import Span
from helixcli.solver.bases.base import INTERPOLATION_TOLERANCE, Attempt, Basis
from helixcli.solver.findings import Diverged
from helixcli.solver.resonances import ResonanceRule
from helixcli.solver.solution import Resonance, Solution

REFUSED_ERROR = 0.01  # a resonance this unsure is no answer
REFUSED_RESIDUAL = 3e-4  # in a scattering parameter: a hundred times what an iterative solve aims for
SMOOTH_TERMS = 4  # polynomials that follow the matrix without its ripple

Watched = Callable[[Sequence[Resonance]], list[Resonance]]  # picks the resonances that must settle


def assessed(attempt: Attempt, rule: ResonanceRule, watched: Watched) -> Solution:
    """An attempt's solution, with its resonances and the error of those that are watched."""
    solution, terms = attempt.solution, None
    resonances = rule.resonances(solution)
    if solution.ripple > INTERPOLATION_TOLERANCE and not watched(resonances):
        # Ripple from waves that ring round a thick cover blows up off the real axis, and hides the poles.
        terms = SMOOTH_TERMS
        resonances = rule.resonances(replace(solution, matrix=solution.matrix.truncated(terms)))
    return replace(solution, resonances=resonances, error=attempt.error(watched(resonances), terms))


def refined(basis: Basis, span: Span, rule: ResonanceRule, watched: Watched) -> Solution:
    """The first solution over the endless ground that is fine enough, or else the finest that can be
    afforded.

    If the basis's precision asks only for a sketch, and that shows a watched resonance, the sketch is enough.
    """
    k0 = basis.precision.sketch_at
    if k0 and (sketch := basis.sketch(span, k0)) and watched(resonances := rule.resonances(sketch)):
        return replace(sketch, resonances=resonances)
    for attempt in basis.attempts(span):
        solution = assessed(attempt, rule, watched)
        if solution.error < basis.tolerance:
            break
    if solution.error > REFUSED_ERROR or solution.residual > REFUSED_RESIDUAL:
        raise basis.listener.refusal(Diverged(hertz(span.high), solution.error, solution.residual))
    return solution
