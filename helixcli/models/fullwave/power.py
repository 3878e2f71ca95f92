"""Solved currents as a radiator, and where their power goes."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from helixcli.errors import ComputationError
from helixcli.models import endless
from helixcli.models.base import Losses, Radiator
from helixcli.models.fullwave.solver import Solver
from helixcli.physics.arrays import Complexes
from helixcli.physics.constants import hertz
from helixcli.physics.cylinder import radiation
from helixcli.physics.cylinder.surface_waves import guided_power
from helixcli.physics.moment import currents
from helixcli.physics.moment.band import Band

BALANCE_TOLERANCE = 0.01
UNBALANCED = 0.1  # beyond this there is no result


class Budget(NamedTuple):
    """Where the power goes."""

    parts: Losses
    layers: dict[str, float]  # the dielectric's, by layer
    imbalance: float  # radiated plus guided power over lossless input power, less 1

    def totalling(self, total: float) -> "Budget":
        scale = total / sum(self.parts)
        layers = {name: scale * part for name, part in self.layers.items()}
        return Budget(Losses(*(scale * part for part in self.parts)), layers, self.imbalance)


class Driven(NamedTuple):
    radiator: Radiator
    budget: Budget  # in watts for each patch


def _input_powers(
    solver: Solver, band: Band, k0: float, solved: list[Complexes]
) -> tuple[float, float, dict[str, float]]:
    """Watts that the currents take without losses, what the metal adds, and what each layer does."""
    lossy = solver.layered(k0)
    split, layers = len(lossy.under), list(lossy.lossless().under + lossy.lossless().over)
    stages = [lossy.lossless()]
    for index, layer in enumerate(lossy.under + lossy.over):
        layers[index] = layers[index]._replace(permittivity=layer.permittivity)
        stages.append(lossy._replace(under=tuple(layers[:split]), over=tuple(layers[split:])))
    stages.append(lossy)
    distinct = list(dict.fromkeys(stages))
    cylinders = [stage.simplified() for stage in distinct]
    watts = dict(zip(distinct, band.input_powers(k0, cylinders, solved).tolist(), strict=True))
    *dielectric, conductor = (max(watts[after] - watts[before], 0.0) for before, after in pairwise(stages))
    return watts[stages[0]], conductor, dict(zip(solver.case.stack(), dielectric, strict=True))


def driven(solver: Solver, band: Band, k0: float, solved: list[Complexes]) -> Driven:
    """`solved` holds each sector's currents, in amperes."""
    taken, conductor, layers = _input_powers(solver, band, k0, solved)
    count = solver.case.count
    if band.ends:
        surface, flux = band.ends.radiating(k0, solved[0])
        radiated, guided, taken = surface.power() / count, 0.0, flux / count
        radiator = Radiator(
            hertz(k0), surface.far_field, int(abs(surface.orders).max()), count * radiated, 1.0
        )
    else:
        source = currents.source(band, k0, solved)
        radiated, guided = radiation.radiated_power(source), guided_power(source)
        radiator = endless.radiator(source, hertz(k0), radiated, 1.0)
    imbalance = (radiated + guided) / taken - 1
    if not (radiated > 0 and abs(imbalance) < UNBALANCED):
        raise ComputationError("the moment method's power does not balance for this case")
    if solver.case.line_width and (lost := conductor + sum(layers.values())):
        # The stub that stands for the line lies before the feed's plane, so what it absorbs is not the
        # antenna's.
        kept = float(np.clip((band.accepted(k0, solved) - taken) / lost, 0.5, 1))
        conductor, layers = kept * conductor, {name: kept * watts for name, watts in layers.items()}
    powers = Losses(radiated, max(guided, 0.0), conductor, sum(layers.values()))
    return Driven(radiator._replace(efficiency=powers.efficiency), Budget(powers, layers, imbalance))


def broadside(band: Band, k0: float, solved: list[Complexes]) -> Complexes:
    """(E_theta, E_phi) there, without the cost of the powers."""
    direction = np.array([np.pi / 2]), np.zeros(1)
    if band.ends:
        return np.ravel(band.ends.radiating(k0, solved[0])[0].far_field(*direction))
    return np.ravel(radiation.far_field(currents.source(band, k0, solved), *direction))
