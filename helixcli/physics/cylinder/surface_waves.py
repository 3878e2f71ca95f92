"""The surface waves that a coated cylinder guides along its axis (eq. E35), and their power (eq. E36)."""

import math

import numpy as np

from helixcli.physics.arrays import Integers, Numbers, Reals, blocks
from helixcli.physics.cylinder.green import LayeredGreen
from helixcli.physics.cylinder.radiation import POWER_AXIS_ANGLE, Source
from helixcli.physics.cylinder.stack import Cylinder
from helixcli.physics.cylinder.waves import IntegerOrderWaves


def guided_waves(cylinder: Cylinder, k0: float, orders: Integers) -> tuple[Integers, Reals]:
    """Each guided wave's index in `orders`, and its rate of decay into the air in 1/m.

    Waves bound more loosely than POWER_AXIS_ANGLE x k0 are counted with the radiation.
    """
    densest = max(layer.refractive_index for layer in cylinder.under + cylinder.over)
    loosest, tightest = POWER_AXIS_ANGLE * k0, k0 * math.sqrt(densest**2 - 1) * (1 - 1e-4)
    if tightest <= loosest:
        return np.empty(0, np.intp), np.empty(0)

    def dispersion(some: Integers, decay: Reals) -> tuple[Numbers, Numbers]:
        waves = IntegerOrderWaves(k0, cylinder.outer, some, np.hypot(k0, decay), -1j * decay)
        return LayeredGreen(waves, cylinder).dispersion()

    grid = np.union1d(np.geomspace(loosest, tightest, 30), np.linspace(loosest, tightest, 30))
    counts, sizes = dispersion(orders, grid)
    for _ in range(12):  # until no two waves of one order share a cell
        crowded = np.flatnonzero((np.abs(np.diff(counts)) > 1).any(axis=0))
        if not crowded.size:
            break
        grid = np.union1d(grid, (grid[crowded] + grid[crowded + 1]) / 2)
        counts, sizes = dispersion(orders, grid)
    index, cell = np.nonzero(np.diff(counts) % 2)
    if not index.size:
        return index, np.empty(0)
    guiding, row = np.unique(orders[index], return_inverse=True)

    def signed(count: Numbers, size: Numbers) -> Reals:
        values: Reals = (1 - 2 * (count % 2)) * np.exp(size - sizes[index, cell])
        return values

    old, new = grid[cell], grid[cell + 1]
    old_value, new_value = (signed(counts[index, at], sizes[index, at]) for at in (cell, cell + 1))
    for _ in range(40):  # the Illinois rule, on all the roots at once
        guess = new - new_value * (new - old) / (new_value - old_value)
        if np.all(np.abs(guess - new) < 1e-10 * new):
            break
        value = signed(*(part[row, np.arange(index.size)] for part in dispersion(guiding, guess)))
        crossed = value * new_value < 0
        old, old_value = np.where(crossed, new, old), np.where(crossed, new_value, old_value / 2)
        new, new_value = guess, value
    return index, new


def guided_power(source: Source) -> float:
    """The watts that one of the sources gives to guided waves, from the residues at their poles (eq. E36)."""
    k0, orders = source.k0, source.orders(source.cylinder.refractive_index)
    sizes = np.unique(np.abs(orders))
    index, decay = guided_waves(source.cylinder, k0, sizes)
    wave, own = np.nonzero(sizes[index, None] == np.abs(orders))  # opposite orders are guided alike
    decay, residue = decay[wave], 0j
    for part in blocks(wave.size, 2 * orders.size * source.patches):
        guiding, row = np.unique(orders[own[part]], return_inverse=True)
        offset = np.outer([1e-4j, -1e-4j], decay[part]).ravel()
        beside: Numbers = np.tile(decay[part], 2) + offset
        kz = np.sqrt(k0**2 + beside**2)
        reaction = source.reaction(guiding, kz, -1j * beside)[np.tile(row, 2), np.arange(kz.size)]
        residue += np.sum(reaction * offset * beside / kz) / 2
    return (-1j * math.pi * residue).real * source.watts
