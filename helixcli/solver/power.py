"""Solved currents as a radiator, and where their power goes."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from helixcli.physics.arrays import Complexes, Reals
from helixcli.physics.constants import ETA0, hertz
from helixcli.physics.cylinder import radiation
from helixcli.physics.cylinder.plane import PlanarSource
from helixcli.physics.cylinder.radiation import Source
from helixcli.physics.cylinder.surface_waves import guided_power
from helixcli.solver.outputs import FarField, Losses, Radiator
from helixcli.solver.solution import Radiation, Solution
from helixcli.solver.sources import Currents

OTHER_PORTS = "other ports"  # their name in a radiator's losses
BALANCE_TOLERANCE = 0.01
UNBALANCED = 0.1  # beyond this there is no result


class PowerBudget(NamedTuple):
    """Where the power goes."""

    parts: Losses
    layers: dict[str, float]  # the dielectric's, by layer
    imbalance: float  # radiated plus guided power over lossless input power, less 1
    unaccounted: float = 0.0  # the sum of the parts over the power that the feed gives, less 1

    @property
    def doubt(self) -> float:
        """The larger of the two relative errors in the power balance."""
        return max(abs(self.imbalance), abs(self.unaccounted))

    def totalling(self, total: float) -> "PowerBudget":
        """This budget, scaled so that its parts sum to `total`."""
        scale = total / sum(self.parts)
        layers = {name: scale * part for name, part in self.layers.items()}
        return self._replace(parts=Losses(*(scale * part for part in self.parts)), layers=layers)


class Driven(NamedTuple):
    """An antenna driven at one frequency: its far field and its power budget."""

    radiator: Radiator
    budget: PowerBudget  # in watts for each patch

    def behind_lines(self, share: float, name: str = "feed lines") -> "Driven":
        """Add the loss of the feed lines, or of what has this `name`, given the `share` of the accepted power
        that reaches the patches.
        """
        parts = self.budget.parts
        watts = {"surface wave": parts.surface_wave, "conductor": parts.conductor, **self.budget.layers}
        lost = {name: share * part / sum(parts) for name, part in watts.items()}
        lost |= {"feed lines": 0.0} | {name: 1 - share}
        return self._replace(
            radiator=self.radiator._replace(efficiency=self.radiator.efficiency * share, lost=lost)
        )


class Flows(NamedTuple):
    """The far field of the whole ring, and where the power of one of its patches goes, in watts."""

    far_field: FarField
    highest_order: int
    radiated: float
    guided: float
    taken: float  # by the same currents with no losses, which should be the sum of those two
    accepted: float  # at the feed
    conductor: float
    layers: dict[str, float]

    def mirrored(self) -> "Flows":
        """The powers and the far field of this antenna's mirror image in the plane phi = 0."""

        def far_field(theta: Reals, phi: Reals) -> tuple[Complexes, Complexes]:
            e_theta, e_phi = self.far_field(theta, -phi)
            return e_theta, -e_phi

        return self._replace(far_field=far_field)


def together(parts: list[tuple[complex, Flows]]) -> Flows:
    """Superpose orders of phase, given as (amplitude, flows). They are orthogonal, so their powers add."""

    def far_field(theta: Reals, phi: Reals) -> tuple[Complexes, Complexes]:
        e_theta, e_phi = np.sum([size * np.array(part.far_field(theta, phi)) for size, part in parts], axis=0)
        return e_theta, e_phi

    names, weights = list(parts[0][1].layers), np.abs([size for size, _ in parts]) ** 2
    watts = (weights @ np.array([(*part[2:7], *part.layers.values()) for _, part in parts])).tolist()
    radiated, guided, taken, accepted, conductor, *layers = watts
    highest = max(part.highest_order for _, part in parts)
    return Flows(
        far_field,
        highest,
        radiated,
        guided,
        taken,
        accepted,
        conductor,
        dict(zip(names, layers, strict=True)),
    )


def _far_field(source: Radiation) -> FarField:
    if isinstance(source, Source):
        return partial(radiation.far_field, source)
    return source.far_field if isinstance(source, PlanarSource) else source[0].far_field


def towards(source: Radiation, phi: float) -> Complexes:
    """The far field (E_theta, E_phi) at right angles to the axis, at one azimuth in radians."""
    return np.ravel(_far_field(source)(np.array([np.pi / 2]), np.array([phi])))


def pin_watts(solution: Solution, k0: float, amperes: complex) -> float:
    """The watts that a probe's own surface absorbs, where the matrix leaves that out."""
    return abs(amperes) ** 2 / 2 * float(solution.calibration.pin_resistance(np.array([k0]))[0])


def accepted(solution: Solution, k0: float, currents: Currents, amperes: complex) -> float:
    """The watts that one copy of the copper accepts (eq. E29), with `amperes` into its driven port."""
    return ETA0 / 2 * solution.matrix.reaction(k0, currents).real + pin_watts(solution, k0, amperes)


def flows(solution: Solution, k0: float, currents: Currents, amperes: complex) -> Flows:
    """The far field and the powers (eqs. E33 to E36) of some currents, with `amperes` into its port."""
    taken, conductor, layers = solution.sources.absorbed(k0, currents)
    source, count = solution.radiation(k0, currents), solution.drawing.ring.patches
    if isinstance(source, Source):
        highest = int(abs(source.orders()).max())
        radiated, guided = radiation.radiated_power(source), guided_power(source)
    elif isinstance(source, PlanarSource):
        highest = math.ceil(source.k0 * source.size / 2)
        radiated, guided = source.radiated_power(), source.guided_power()
    else:
        surface, flux = source
        highest = surface.highest_order
        radiated, guided, taken = surface.power() / count, 0.0, flux / count
    return Flows(
        _far_field(source),
        highest,
        radiated,
        guided,
        taken,
        accepted(solution, k0, currents, amperes),
        conductor + pin_watts(solution, k0, amperes),
        dict(zip(solution.drawing.stack.names, layers, strict=True)),
    )


def driven(count: int, k0: float, watts: Flows) -> Driven | None:
    """The radiator and the power budget of `count` copies, or None if their power does not balance."""
    imbalance = (watts.radiated + watts.guided) / watts.taken - 1
    if not (watts.radiated > 0 and abs(imbalance) < UNBALANCED):
        return None
    # A part that is absent can be left just below zero by rounding; any more shows as unaccounted.
    layers = {name: max(part, 0.0) for name, part in watts.layers.items()}
    powers = Losses(watts.radiated, max(watts.guided, 0.0), max(watts.conductor, 0.0), sum(layers.values()))
    radiator = Radiator(
        hertz(k0), watts.far_field, watts.highest_order, count * watts.radiated, powers.efficiency
    )
    return Driven(radiator, PowerBudget(powers, layers, imbalance, sum(powers) / watts.accepted - 1))
