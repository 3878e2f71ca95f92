"""Gathers the caveats on an antenna's results.

They depend on what is asked, and not on what was solved before.
"""

from collections.abc import Iterator

import numpy as np

from helixcli.errors import ComputationError, Failure
from helixcli.physics.arrays import Reals
from helixcli.physics.constants import hertz
from helixcli.solver import findings, spans
from helixcli.solver.bases.base import INTERPOLATION_TOLERANCE
from helixcli.solver.copper import SolvedCopper
from helixcli.solver.driver import FAINT, Driver
from helixcli.solver.findings import Caveat
from helixcli.solver.power import BALANCE_TOLERANCE
from helixcli.solver.solution import MODE_DRIVE

RESONANT_COVER = 1.5  # radians through the covers, beyond which their own waves can defeat the solver


def of_solutions(driver: Driver, k0: Reals) -> Iterator[Caveat]:
    """The caveats on the body, the basis and the solutions that serve these k0, in each fed order."""
    copper, middle = driver.copper, float(np.median(k0))
    numbers = driver.feeds.distinct if copper.drawing.ports else driver.feeds.numbers[:1]
    solutions = [driver.in_order(number, own) for own, _ in copper.serving(k0) for number in numbers]
    if copper.finite_ground:
        yield from copper.finite_ground.caveats(middle)
    if (error := max(solution.error for solution in solutions)) > copper.basis.tolerance:
        yield findings.Unconverged(error)
    if (ripple := max(solution.ripple for solution in solutions)) > INTERPOLATION_TOLERANCE:
        yield findings.Rippled(ripple)
    yield from solutions[0].caveats
    yield from copper.basis.caveats(middle)


def of_balance(doubt: float) -> Iterator[Caveat]:
    """The caveat on a power budget that has this relative error."""
    if abs(doubt) > BALANCE_TOLERANCE:
        yield findings.RoughBalance(abs(doubt))


def of_covers(driver: Driver) -> Iterator[Caveat]:
    """An impedance needs no power balance. Under covers that can resonate, that of a named mode checks it."""
    copper, section = driver.copper, driver.copper.drawing.section
    path = sum(slab.thickness * slab.permittivity**0.5 for slab in section.stack.over(section.face))
    if copper.rule.names_mode and (copper.rule.centre or 0.0) * path > RESONANT_COVER:
        try:
            yield from of_balance(driver.budget.imbalance)
        except ComputationError:
            yield findings.UncheckedCover()


def about_mode(copper: SolvedCopper, k0: Reals) -> bool:
    """Whether some of these k0 are near the antenna's resonance, and that resonance is distinct."""
    try:
        return copper.rule.reaches(float(k0.min()), float(k0.max())) and copper.peak.k0 > 0
    except Failure:
        return False


def of_named_mode(copper: SolvedCopper) -> Iterator[Caveat]:
    """The caveats on a cavity mode that is split between two poles, or that the feed does not show."""
    own = abs(copper.mode.pole.residues[MODE_DRIVE])
    for other in copper.mode.others:
        if abs(other.pole.residues[MODE_DRIVE]) > FAINT * own:
            yield findings.SplitMode(hertz(other.pole.wavenumber.real))
    if copper.drawing.ports and not copper.peak.own:
        yield findings.HiddenMode(copper.peak.share)


def of_target(copper: SolvedCopper, k0: Reals | None) -> Iterator[Caveat]:
    """The caveat on a mode near the target that the port does not drive.

    Results far from it are not affected.
    """
    home = copper.rule.home
    if home and (k0 is None or spans.within(home, k0).all()) and copper.undriven_mode:
        yield copper.undriven_mode
