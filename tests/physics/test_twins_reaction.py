"""The filled moment matrix against the reaction integral as a textbook writes it.

    Z[a, b] = 1 / (2 pi period) x the sum over orders n, and integral over kz, of conj(J_a) . G . J_b

The twin shares only the Green's function with the solver, and test_green.py checks that. It has its own
transforms, rotation and path, takes both signs of n and of kz, and works at the frequency itself.
"""

import functools
import itertools
import math

import numpy as np
import pytest
from scipy.linalg import block_diag

from helixcli.physics.cylinder.green import LayeredGreen
from helixcli.physics.cylinder.stack import coated
from helixcli.physics.cylinder.waves import IntegerOrderWaves
from helixcli.physics.helix import Rectangle, Ring
from helixcli.physics.moment.interpolant import MatrixInterpolant, Span
from helixcli.physics.moment.layout import Layout
from helixcli.physics.moment.rectangle import RectangleFunctions, choose_profiles

LENGTH, WIDTH, HEIGHT = 0.04, 0.03, 3e-3
CYLINDER = coated(0.02, HEIGHT, 2.32)
SPAN, K0 = Span(36.0, 48.0), 40.0  # rad/m; K0 lies between the frequencies that are filled
LIMIT = 4000.0  # rad/m, for both n / b and kz; at half of it the ground plane's image is down by exp(-12)

# The twin's own error. It extrapolates about 1e-3 of an entry, and the next term of that tail is smaller by
# a profile's wavenumber over the lower limit, which is at most (2 pi / WIDTH) / (LIMIT / 2), or a tenth.
TWINS_ERROR = 1e-4
# What the usual fill may be off by. An error in the entries moves a resonance by about as much, and the
# solver promises that to 1e-3, of which half is left for the basis.
FILLS_ERROR = 5e-4

ACROSS, ALONG, VERTICAL = range(3)
# (direction, m, n), each with a charge of cos(m pi x / W) cos(n pi y / L). All four parities are here.
FUNCTIONS = [
    *((ACROSS, 1, 0), (ACROSS, 1, 1), (ACROSS, 2, 1)),
    *((ALONG, 0, 1), (ALONG, 0, 2), (ALONG, 1, 1)),
    *((VERTICAL, 0, 0), (VERTICAL, 0, 1), (VERTICAL, 1, 0)),
]


def path():
    """Gauss points and weights from -LIMIT to LIMIT, clear of the branch points and the guided waves' poles.

    Those lie between k0 and 1.53 k0, and the path passes 20 rad/m above them. No panel is much longer than
    its distance from them, or holds over two periods of the integrand, so ten points are good to about 1e-8.
    """
    half = np.array([0, *np.arange(20, 81, 20) + 20j, 100, 125, 160, *np.arange(250, LIMIT + 1, 250)])
    corners = np.concatenate([-half[:0:-1], half])
    t, weights = np.polynomial.legendre.leggauss(10)
    steps = np.diff(corners)[:, None] / 2
    return (corners[:-1, None] + steps * (1 + t)).ravel(), (steps * weights).ravel()


@functools.cache
def green():
    """The orders, and G between currents round, along and out of the cylinder, shape (3, 3, orders, kz)."""
    top = int(LIMIT * CYLINDER.outer)
    orders = np.arange(-top, top + 1)
    layered = LayeredGreen(IntegerOrderWaves(K0, CYLINDER.outer, orders, path()[0]), CYLINDER, probe=True)
    z = layered.impedance
    sheet, probe = np.array([[z.ss, z.sz], [z.zs, z.zz]]), np.array(layered.probe)
    tensor = np.empty((3, 3, *z.ss.shape), complex)
    tensor[:2, :2] = sheet
    tensor[:2, 2] = tensor[2, :2] = -np.einsum("ij...,j...->i...", sheet, probe)
    tensor[2, 2] = layered.shorted + np.einsum("i...,ij...,j...->...", probe, sheet, probe)
    return orders, tensor


def profile(m, size, k, integrated):
    """The transform of a side's charge, cos(m pi t) for t from 0 to 1, or of j times its running integral.

    As in the basis, the charge's rms is 1 / size, and an odd profile carries a factor j.
    """
    forward, backward = (1j ** (s * m) * np.sinc(k * size / math.tau - s * m / 2) for s in (1, -1))
    shape = (forward - backward) * size / (m * math.pi) if integrated else forward + backward
    return shape / 2 * (math.sqrt(2) if m else 1) * 1j ** (m % 2)


def transforms(angle, ks, kz):
    """Of each function, in the cylinder's axes, shape (functions, 3, orders, kz)."""
    sine, cosine = math.sin(angle), math.cos(angle)
    axes = np.array([[sine, -cosine, 0], [cosine, sine, 0], [0, 0, 1]])  # across, along and vertical
    k_across, k_along = ks * sine - kz * cosine, ks * cosine + kz * sine
    across = functools.cache(lambda m, integrated: profile(m, WIDTH, k_across, integrated))
    along = functools.cache(lambda n, integrated: profile(n, LENGTH, k_along, integrated))
    return np.array(
        [np.multiply.outer(axes[d], across(m, d == ACROSS) * along(n, d == ALONG)) for d, m, n in FUNCTIONS]
    )


def brute_force(angle, ring):
    """The matrix summed up to LIMIT / 2, and up to LIMIT."""
    (orders, tensor), (kz, weights) = green(), path()
    # Copies that lag by exp(-j lag phi) add up in these orders and cancel in the rest.
    held = (orders + ring.lag) % ring.patches == 0
    ks, period = orders[held, None] / CYLINDER.outer, math.tau * CYLINDER.outer / ring.patches
    fields = np.einsum("ijnk,bjnk->bink", tensor[:, :, held], transforms(angle, ks, kz))
    tests = transforms(angle, ks, kz.conj()).conj()  # the conjugate, continued off the real axis
    for limit in (LIMIT / 2, LIMIT):
        # Each order stands for a strip of ks, of which only a part may lie within the limit.
        share = np.clip((limit - np.abs(ks)) * period / math.tau + 0.5, 0, 1) * (np.abs(kz) < limit)
        yield np.tensordot(tests * (share * weights), fields, 2 * [(1, 2, 3)]) / (math.tau * period)


def filled(angle, ring, refined):
    """The same entries of the solver's matrix, in which those between different sectors are zero."""
    patch = Rectangle(LENGTH, WIDTH, angle)
    sides = (
        choose_profiles(size, HEIGHT, SPAN.high * CYLINDER.refractive_index, 0) for size in (WIDTH, LENGTH)
    )
    basis = RectangleFunctions(*sides, ring.symmetric, patch.aligned)
    layout, level = Layout(patch, CYLINDER.outer, ring), 2 if refined else 0
    interpolant = MatrixInterpolant(layout, lambda k0: CYLINDER, SPAN, level, basis)
    if refined:
        interpolant = interpolant.with_more_fills(2)
    blocks = [interpolant.at(sector, K0) for sector in range(len(basis.sectors))]
    # With each function's row as its coefficient, the table of charges tells where each one stands.
    starts = np.cumsum([0, *map(len, blocks)])
    table = basis.charges([np.arange(*ends) for ends in itertools.pairwise(starts)]).sum(axis=0)
    rows = [int(table[function].real) for function in FUNCTIONS]
    return block_diag(*blocks)[np.ix_(rows, rows)]


def difference(ours, theirs):
    """The largest, over the geometric mean of the two functions' own entries."""
    own = np.sqrt(np.abs(np.diag(theirs)))
    return np.max(np.abs(ours - theirs) / np.outer(own, own))


@pytest.mark.parametrize(
    ("angle", "ring"),
    [
        pytest.param(math.pi / 2, Ring(), id="axial"),
        pytest.param(0.6, Ring(), id="oblique"),
        pytest.param(math.pi / 2, Ring(4, 1), id="axial ring of order 1"),  # with gaps of two heights
        pytest.param(1.0, Ring(3, 1), id="oblique ring of order 1"),
    ],
)
@pytest.mark.parametrize(
    ("refined", "tolerance"),
    [
        pytest.param(False, FILLS_ERROR, id="usual"),
        pytest.param(True, TWINS_ERROR, id="refined", marks=pytest.mark.long),
    ],
)
def test_the_fill_equals_the_plain_reaction_integral(angle, ring, refined, tolerance):
    """As usually filled, it is within the solver's promise. Refined, it is within the twin's own error."""
    half, whole = brute_force(angle, ring)
    # The charges step at the edges, so their products fall as 1 / k^2, and their potential falls as 1 / k.
    # What lies beyond a limit therefore falls as its inverse square.
    theirs = whole + (whole - half) / 3
    ours = filled(angle, ring, refined)
    # The part that takes power is far the smaller, so it is also judged on its own scale.
    errors = difference(ours, theirs), difference(ours + ours.conj().T, theirs + theirs.conj().T)
    print("entries {:.1e}, their resistive part {:.1e}".format(*errors))
    assert np.all(np.array(errors) < tolerance)
