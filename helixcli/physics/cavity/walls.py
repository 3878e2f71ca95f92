"""The cavity model's source for eqs. E33 and E34: a magnetic current round the patch's edges (eq. E44)."""

import numpy as np

from helixcli.physics.arrays import Integers, Numbers
from helixcli.physics.cylinder.green import LayeredGreen
from helixcli.physics.cylinder.radiation import Reaction, Source
from helixcli.physics.cylinder.stack import Cylinder
from helixcli.physics.cylinder.waves import IntegerOrderWaves
from helixcli.physics.helix import Rectangle, Ring
from helixcli.physics.special import bessel
from helixcli.physics.special.cosines import cosine_transform


def wall_current(
    patch: Rectangle, mode: tuple[int, int], ks: Numbers, kz: Numbers
) -> tuple[Numbers, Numbers]:
    """The transform of (M_s, M_z), in V m, for M = -n x rho V with V the mode at 1 V peak (eq. E44)."""
    k_across, k_along = patch.to_patch(ks, kz)

    def side(index: int, phase: Numbers, size: float) -> tuple[Numbers, Numbers]:
        """Along one side: the transform of the mode's cosine, and the bracket of eq. E44 at its two ends."""
        shift = np.exp(0.5j * phase)
        profile = size * (-1j) ** (index % 2) * cosine_transform(index, phase)
        return profile, (-1) ** index / shift - shift

    across, across_ends = side(mode[0], k_across * patch.width, patch.width)
    along, along_ends = side(mode[1], k_along * patch.length, patch.length)
    return patch.to_cylinder(-across * along_ends, along * across_ends)


def _both_ways(doubled: Reaction, ring: Ring) -> Reaction:
    """A `Source.reaction`, given `doubled`: twice the reaction at (order, kz), as at (-order, -kz)."""
    if ring.symmetric:
        return doubled
    return lambda orders, kz, radial: (doubled(orders, kz, radial) + doubled(-orders, kz, radial)) / 2


def bare_source(radius: float, patch: Rectangle, mode: tuple[int, int], k0: float, ring: Ring) -> Source:
    """The walls as slots in a bare cylinder (chapter 5 of the thesis)."""

    def aperture(orders: Integers, kz: Numbers, radial: Numbers) -> tuple[Numbers, Numbers]:
        m_s, m_z = wall_current(patch, mode, orders[:, None] / radius, kz)
        return -m_z, m_s

    def reaction(orders: Integers, kz: Numbers, radial: Numbers) -> Numbers:
        j_s, j_z = (
            IntegerOrderWaves(k0, radius, orders, kz, radial).air(radius).apply(*aperture(orders, kz, radial))
        )
        e_s, e_z = aperture(-orders, -kz, radial)
        value: Numbers = 2 * (e_s * j_s + e_z * j_z)
        return value

    return Source(Cylinder(radius), k0, ring, patch.height, aperture, _both_ways(reaction, ring))


def coated_source(
    cylinder: Cylinder, patch: Rectangle, mode: tuple[int, int], k0: float, ring: Ring
) -> Source:
    """The walls halfway through the coating (chapter 6 of the thesis), under the patch's edges."""
    a, b = cylinder.radius, cylinder.outer
    middle, permittivity = (a + b) / 2, cylinder.equivalent.permittivity

    def equivalent(
        orders: Integers, kz: Numbers, radial: Numbers
    ) -> tuple[LayeredGreen, Numbers, Numbers, Numbers]:
        """The Green's function, the sheet current j (u_s, u_z) equivalent to the walls, and a self-reaction.

        By reciprocity, the sheet's reaction with any E on the surface equals that of the walls with the H
        that this E sets up at their depth. The self-reaction is the walls' when the whole surface is shorted
        by metal.
        """
        waves = IntegerOrderWaves(k0, b, orders, kz, radial)
        green, ks, square = (
            LayeredGreen(waves, cylinder),
            orders[:, None] / middle,
            waves.radial_square(permittivity),
        )
        x = np.multiply.outer([a, middle, b], bessel.outgoing_root(square))
        inside = bessel.standing_waves(x, orders)
        m_s, m_z = wall_current(patch, mode, waves.ks, kz)
        tie = inside.neumann * (m_z - kz * ks * m_s / square)
        share = -1j * tie * green.below.ss / square  # the walls' coupling to H_z, over k0 H_z' / H_z
        electric = k0 * permittivity * inside.dirichlet_slope / middle * m_s / square
        return green, share * square, share * kz * waves.ks + electric, tie**2 * green.below.ss

    def aperture(orders: Integers, kz: Numbers, radial: Numbers) -> tuple[Numbers, Numbers]:
        green, u_s, u_z, _ = equivalent(orders, kz, radial)
        return green.impedance.apply(-1j * u_s, -1j * u_z)

    def reaction(orders: Integers, kz: Numbers, radial: Numbers) -> Numbers:
        green, u_s, u_z, shorted = equivalent(orders, kz, radial)
        e_s, e_z = green.impedance.apply(u_s, u_z)
        # The sheet has poles at the modes of the coating with its surface shorted. The walls' shorted self-
        # reaction cancels them; the rest of it is reactive and carries no power. Reversing (order, kz) only
        # changes the sign of the walls' transform, or leaves it.
        value: Numbers = -2 * (-1) ** sum(mode) * (u_s * e_s + u_z * e_z + shorted)
        return value

    return Source(cylinder, k0, ring, patch.height, aperture, _both_ways(reaction, ring))
