"""One probe-fed patch, solved in tiles and as a whole rectangle. The two bases share no profile."""

import math

import numpy as np
import pytest

from helixcli.physics.cylinder.stack import coated
from helixcli.physics.helix import Rectangle, Ring
from helixcli.physics.moment import etched
from helixcli.physics.moment.interpolant import MatrixInterpolant, Span
from helixcli.physics.moment.layout import Layout
from helixcli.physics.moment.probe import Probes
from helixcli.physics.moment.rectangle import RectangleFunctions, choose_profiles

LENGTH, WIDTH, HEIGHT = 0.04, 0.03, 1.6e-3
ACROSS, ALONG, RADIUS = 0.011, 0.01, 5e-4  # the probe, from the patch's corner
CYLINDER = coated(0.02, HEIGHT, 2.32)
SPAN = Span(45.0, 55.0)
WAVENUMBER = SPAN.high * CYLINDER.refractive_index
PROMISED = 1e-3  # the solver's relative tolerance on a resonance, with either basis


def feed_impedance(patch, ring, basis, drives):
    """A function of k0, relative to the impedance of free space. `drives` has each sector's coefficients."""
    interpolant = MatrixInterpolant(Layout(patch, CYLINDER.outer, ring), lambda k0: CYLINDER, SPAN, 0, basis)
    return lambda k0: sum(x.conj() @ interpolant.port_impedances(i, k0) @ x for i, x in enumerate(drives))


def whole(patch, ring):
    sides = [choose_profiles(size, HEIGHT, WAVENUMBER, 0) for size in (WIDTH, LENGTH)]
    basis = RectangleFunctions(*sides, ring.symmetric, patch.aligned)
    drive = Probes(np.array([ACROSS]), np.array([ALONG]), RADIUS).drive(sides)[0]
    return feed_impedance(patch, ring, basis, basis.ports(drive))


def tiled(patch, ring):
    outline = etched.NotchedOutline(LENGTH, WIDTH, False, ACROSS, ALONG, 2 * RADIUS)
    basis = etched.basis(outline, (0, 1), (HEIGHT, WAVENUMBER, 0), ring.symmetric, None)
    return feed_impedance(patch, ring, basis, [np.array([0.0, 1.0])])  # the mode is not driven; the probe is


def resonance(impedance):
    """k0, Q and R at the peak, near which 1 / R is the parabola (1 + (2 Q (k / k0 - 1))^2) / R."""
    centre, reach = 50.0, 1.0
    for _ in range(3):
        offsets = reach * np.array([-1.0, 0.0, 1.0])
        a, b, c = np.polyfit(offsets, [1 / impedance(centre + x).real for x in offsets], 2)
        centre, reach = centre - b / (2 * a), reach / 4
    least = c - b**2 / (4 * a)
    return centre, centre / 2 * math.sqrt(a / least), 1 / least


@pytest.mark.parametrize(
    ("angle", "ring"),
    [
        pytest.param(math.pi / 2, Ring(), id="axial"),
        pytest.param(1.0, Ring(3, 1), id="oblique ring of order 1"),
    ],
)
def test_tiles_give_the_rectangles_resonance_q_and_resistance(angle, ring):
    """The reactance is left out, because it depends on the probe's shape, which is square among tiles."""
    patch = Rectangle(LENGTH, WIDTH, angle)
    ours, theirs = resonance(tiled(patch, ring)), resonance(whole(patch, ring))
    print("k0 {:+.1e}, Q {:+.1e}, R {:+.1e}".format(*np.divide(ours, theirs) - 1))
    assert ours[0] == pytest.approx(theirs[0], rel=PROMISED)
    # At a given stored energy, radiated power goes at most as a dipole's, with the fourth power of frequency.
    assert ours[1] == pytest.approx(theirs[1], rel=4 * PROMISED)
    # R follows Q. Only the square probe averages the voltage over its area, which lowers R a little.
    assert ours[2] == pytest.approx(theirs[2], rel=4 * PROMISED + (2 * RADIUS * WAVENUMBER) ** 2 / 12)
