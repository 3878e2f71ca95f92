"""Solved currents as a radiator, and where their power goes."""

import math
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from helixcli.case import Case
from helixcli.errors import ComputationError
from helixcli.models.base import Losses, Radiator
from helixcli.models.fullwave.solver import Solver
from helixcli.physics.arrays import Complexes, Reals
from helixcli.physics.constants import hertz
from helixcli.physics.cylinder import radiation
from helixcli.physics.cylinder.plane import PlanarSource
from helixcli.physics.cylinder.radiation import Source
from helixcli.physics.cylinder.surface_waves import guided_power
from helixcli.physics.moment import currents
from helixcli.physics.moment.interpolant import MatrixInterpolant
from helixcli.units import show_frequency

if TYPE_CHECKING:
    from helixcli.models.fullwave.body import Body
    from helixcli.physics.body.surface import Currents

# What radiates: a source on a tube or on a plane, or a body's currents with the watts that cross its
# aperture.
Radiation = Source | PlanarSource | tuple["Currents", float]

FarField = Callable[[Reals, Reals], tuple[Complexes, Complexes]]  # as `radiation.far_field`

BALANCE_TOLERANCE = 0.01
UNBALANCED = 0.1  # beyond this there is no result


class Budget(NamedTuple):
    """Where the power goes."""

    parts: Losses
    layers: dict[str, float]  # the dielectric's, by layer
    imbalance: float  # radiated plus guided power over lossless input power, less 1
    unaccounted: float = 0.0  # the sum of the parts over the power that the feed gives, less 1

    @property
    def doubt(self) -> float:
        """The larger of the two relative errors in the power balance."""
        return max(abs(self.imbalance), abs(self.unaccounted))

    def totalling(self, total: float) -> "Budget":
        """This budget, scaled so that its parts sum to `total`."""
        scale = total / sum(self.parts)
        layers = {name: scale * part for name, part in self.layers.items()}
        return self._replace(parts=Losses(*(scale * part for part in self.parts)), layers=layers)


class Driven(NamedTuple):
    """An antenna driven at one frequency: its far field and its power budget."""

    radiator: Radiator
    budget: Budget  # in watts for each patch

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
        """The same flows, with the far field reflected in the plane phi = 0."""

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


class Absorbed(NamedTuple):
    """The last fields of `Flows`, which come from the moment matrix."""

    taken: float
    accepted: float
    conductor: float
    layers: dict[str, float]


def probe_watts(solver: Solver, k0: float, amperes: complex) -> float:
    """The watts that the probe's own surface absorbs."""
    return abs(amperes) ** 2 / 2 * float(solver.discretisation.probe_resistance(np.array([k0]))[0])


def input_powers(
    solver: Solver, interpolant: MatrixInterpolant, k0: float, solved: list[Complexes], amperes: complex
) -> tuple[float, float, dict[str, float]]:
    """Watts that the currents take without losses, what the metal adds, and what each layer does.

    `amperes` is the current in the feed.
    """
    lossy = solver.layered(k0)
    stages = [*lossy.loss_stages(), lossy]
    distinct = list(dict.fromkeys(stages))
    cylinders = [stage.simplified() for stage in distinct]
    powers = interpolant.input_powers(k0, cylinders, solved) - solver.discretisation.lost_before_feed(
        interpolant, k0, cylinders, solved
    )
    watts = dict(zip(distinct, powers.tolist(), strict=True))
    *dielectric, conductor = (watts[after] - watts[before] for before, after in pairwise(stages))
    conductor += probe_watts(solver, k0, amperes)
    return watts[stages[0]], conductor, dict(zip(solver.case.stack(), dielectric, strict=True))


def _radiation(interpolant: MatrixInterpolant, k0: float, solved: list[Complexes]) -> Radiation:
    if interpolant.body_coupling:
        return interpolant.body_coupling.radiating(k0, solved[0])
    return (currents.planar_source if interpolant.medium(k0).flat else currents.source)(
        interpolant, k0, solved
    )


def _far_field(source: Radiation) -> FarField:
    if isinstance(source, Source):
        return partial(radiation.far_field, source)
    return source.far_field if isinstance(source, PlanarSource) else source[0].far_field


def of_radiation(source: Radiation, absorbed: Absorbed, count: int) -> Flows:
    """The far field and the powers (eqs. E33 to E36) of one of `count` copies."""
    if isinstance(source, Source):
        highest = int(abs(source.orders()).max())
        return Flows(
            _far_field(source), highest, radiation.radiated_power(source), guided_power(source), *absorbed
        )
    if isinstance(source, PlanarSource):
        size = math.ceil(source.k0 * source.size / 2)
        return Flows(source.far_field, size, source.radiated_power(), source.guided_power(), *absorbed)
    surface, flux = source
    highest = int(abs(surface.orders).max())
    return Flows(
        surface.far_field, highest, surface.power() / count, 0.0, *absorbed._replace(taken=flux / count)
    )


def flows(
    solver: Solver, interpolant: MatrixInterpolant, k0: float, solved: list[Complexes], amperes: complex
) -> Flows:
    """The far field and the powers of `solved`, each sector's currents, with `amperes` in the feed."""
    taken, conductor, layers = input_powers(solver, interpolant, k0, solved, amperes)
    accepted = interpolant.accepted(k0, solved) + probe_watts(solver, k0, amperes)
    absorbed = Absorbed(taken, accepted, conductor, layers)
    return of_radiation(_radiation(interpolant, k0, solved), absorbed, solver.case.count)


def driven(case: Case, body: "Body | None", k0: float, watts: Flows) -> Driven:
    """The radiator and the power budget of these flows. Refused if the power does not balance."""
    imbalance = (watts.radiated + watts.guided) / watts.taken - 1
    if not (watts.radiated > 0 and abs(imbalance) < UNBALANCED):
        raise ComputationError(
            f"the moment method's power does not balance for this case{_cause(case, body, k0)}"
        )
    # A part that is absent can be left just below zero by rounding; any more shows as unaccounted.
    layers = {name: max(part, 0.0) for name, part in watts.layers.items()}
    powers = Losses(watts.radiated, max(watts.guided, 0.0), max(watts.conductor, 0.0), sum(layers.values()))
    radiator = Radiator(
        hertz(k0), watts.far_field, watts.highest_order, case.count * watts.radiated, powers.efficiency
    )
    return Driven(radiator, Budget(powers, layers, imbalance, sum(powers) / watts.accepted - 1))


def _cause(case: Case, body: "Body | None", k0: float) -> str:
    """The likeliest cause of a failed power balance and its remedy, as the end of a message."""
    if body and (cause := next(body.crowded_ends(), None)):
        return f", because {cause}"
    if case.covers:
        return ", most likely because the covers resonate themselves; thinner or lossier ones do not"
    return f" at {show_frequency(hertz(k0))}; a frequency nearer the resonance is surer"


def towards_broadside(source: Radiation, phi: float = 0.0) -> Complexes:
    """The far field (E_theta, E_phi) at broadside, without the cost of computing the powers."""
    return np.ravel(_far_field(source)(np.array([np.pi / 2]), np.array([phi])))


def broadside(interpolant: MatrixInterpolant, k0: float, solved: list[Complexes]) -> Complexes:
    return towards_broadside(_radiation(interpolant, k0, solved))
