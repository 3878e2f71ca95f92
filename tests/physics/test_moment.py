"""The moment method's short cuts against doing without them."""

import math

import numpy as np
import pytest
from scipy.special import j0

from helixcli.physics.cylinder.stack import coated
from helixcli.physics.helix import Rectangle, Ring
from helixcli.physics.moment import paths, probe, rectangle
from helixcli.physics.moment.chebyshev import LineSampler, interpolation_nodes
from helixcli.physics.moment.interpolant import MatrixInterpolant, Span
from helixcli.physics.moment.layout import Layout
from helixcli.physics.moment.poles import Pencil
from helixcli.physics.moment.reduced import reduce
from helixcli.physics.moment.window import SpectralWindow, choose_window

CYLINDER = coated(0.02, 1.6e-3, 2.32)
SPAN = Span(42.0, 58.0)


def solve(patch, count=1, span=SPAN, lag=0):
    sides = [
        rectangle.choose_profiles(size, 1.6e-3, span.high * 1.523, 0) for size in (patch.width, patch.length)
    ]
    basis, ring = rectangle.RectangleFunctions(*sides, Ring(count, lag).symmetric), Ring(count, lag)
    interpolant = MatrixInterpolant(Layout(patch, CYLINDER.outer, ring), lambda k0: CYLINDER, span, 0, basis)
    return interpolant, basis.ports(
        probe.Probes(np.array([0.3 * patch.width]), np.array([0.01]), 6e-4).drive(sides)
    )


def direct(interpolant, ports, k0):
    return sum(port[0].conj() @ interpolant.port_impedances(i, k0) @ port[0] for i, port in enumerate(ports))


@pytest.mark.parametrize(
    ("patch", "count", "lag"),
    [
        (Rectangle(0.04, 0.03, 0.6), 1, 0),
        (Rectangle(0.04, 0.033, math.pi / 2), 4, 0),  # gaps of 0.9 mm
        (Rectangle(0.04, 0.033, math.pi / 2), 4, 1),
        (Rectangle(0.04, 0.03, 1.0), 3, 1),
        (Rectangle(0.2, 0.02, 0.16), 1, 0),  # turns 1.6 mm apart
    ],
)
def test_the_answer_does_not_depend_on_where_the_spectrum_is_cut(patch, count, lag, monkeypatch):
    """Moving the window hands the neighbours' coupling from the high spectrum to the sum over orders."""
    usual = direct(*solve(patch, count, lag=lag), 47.0)
    monkeypatch.setattr(
        "helixcli.physics.moment.interpolant.choose_window",
        lambda *arguments: SpectralWindow(*2.5 * np.array(choose_window(*arguments))),
    )
    # Near a resonance of Q 50, this much impedance is 1e-5 in frequency.
    assert direct(*solve(patch, count, lag=lag), 47.0) == pytest.approx(usual, rel=1e-3)


def test_interpolation_and_reduction_equal_a_fill_at_the_frequency():
    patch, k0 = Rectangle(0.04, 0.03, 0.6), np.array([44.1, 49.7, 55.3])
    interpolant, drive = solve(patch)
    for k, value in zip(k0, reduce(interpolant, drive).impedance(k0)[:, 0], strict=True):
        fresh, _ = solve(patch, span=Span(k, SPAN.high))  # k is one of its nodes
        assert value == pytest.approx(direct(fresh, drive, k), rel=1e-3)


def test_the_probes_remainder_equals_the_plain_mode_sum():
    width, length, k0, radius = 0.03, 0.04, 50.0, 6e-4
    cylinder = coated(100.0, 1.6e-3, 2.32)
    profiles = tuple(rectangle.choose_profiles(size, 1.6e-3, 90.0, 0) for size in (width, length))
    probes = probe.Probes(np.array([0.012]), np.array([0.0015]), radius)
    m, n = np.ogrid[:1500, :2000]
    squares = (m * np.pi / width) ** 2 + (n * np.pi / length) ** 2
    response = 1j * k0 * 1.6e-3 / (width * length * (squares - 2.32 * k0**2))
    weights = (2 - (m == 0)) * (2 - (n == 0)) * (np.cos(m * np.pi * 0.4) * np.cos(n * np.pi * 0.0375)) ** 2
    ring = np.sum(weights * j0(np.sqrt(squares) * radius) ** 2 * response)
    drive = probes.drive(profiles)[0]
    driven = np.sum(drive**2 * response[: drive.shape[0], : drive.shape[1]])
    ours = probes.averaging(k0, cylinder) ** 2 * (driven + probes.remainder(profiles, [(k0, cylinder)])[0, 0])
    assert abs(ours - ring) < 0.005 * k0 * 1.6e-3  # of the scale of a probe's reactance


def large(cylinder, angle, aligned=False):
    patch = Rectangle(0.04, 0.03, angle)
    sides = [rectangle.choose_profiles(size, cylinder.thickness, 90.0, 0) for size in (0.03, 0.04)]
    basis = rectangle.RectangleFunctions(*sides, True, aligned)
    interpolant = MatrixInterpolant(
        Layout(patch, cylinder.outer, Ring()), lambda k0: cylinder, SPAN, 0, basis
    )
    return interpolant, basis.ports(probe.Probes(np.array([0.009]), np.array([0.01]), 6e-4).drive(sides))


@pytest.mark.parametrize(("thickness", "angle"), [(1.6e-3, 0.0), (5e-3, 0.7)])
def test_on_a_large_cylinder_the_integral_equals_the_sum_over_orders(thickness, angle, monkeypatch):
    cylinder = coated(1.2, thickness, 2.32)
    interpolant, ports = large(cylinder, angle)
    assert interpolant._low._path is paths.polar
    monkeypatch.setattr(paths, "nearly_flat", lambda *arguments: False)
    for k0 in (44.0, 49.7):
        assert direct(interpolant, ports, k0) == pytest.approx(direct(*large(cylinder, angle), k0), rel=1e-4)


def test_a_coating_that_carries_waves_right_round_keeps_the_sum():
    assert large(coated(1.2, 12e-3, 4.4), 0.0)[0]._low._path is paths.integer_orders


@pytest.mark.parametrize("angle", [0.0, math.pi / 2, -math.pi / 2])
def test_an_aligned_patchs_mirrors_change_nothing(angle):
    mirrored, turned = large(CYLINDER, angle, True), large(CYLINDER, angle + 1e-9)
    assert direct(*mirrored, 49.7) == pytest.approx(direct(*turned, 49.7), rel=1e-7)


def test_a_pole_is_found_where_the_slope_jumps():
    def at(k0):
        pole = np.where(k0.real < 50, 50.001, 49.999) + 0.7j
        matrix = np.zeros((k0.size, 2, 2), complex)
        matrix[:, 0, 0], matrix[:, 0, 1], matrix[:, 1, 0] = k0 - pole, 1, 1
        return matrix, np.broadcast_to(np.diag([1 + 0j, 0]), matrix.shape)

    assert Pencil(at, 1).nearest(49 + 1j).wavenumber == pytest.approx(50 + 0.7j)


@pytest.mark.parametrize("degrees", [10, 45, 100, -30])
def test_lines_give_what_points_give(degrees):
    patch, rng = Rectangle(0.04, 0.02, np.radians(degrees)), np.random.default_rng(1)
    ks, kz, phases = np.linspace(-0.6, 0.6, 9)[:, None], np.linspace(0, 0.7, 11) + 0.01j, (12.0, 24.0)
    stretch, shifts = LineSampler.stretch(patch, phases), rng.uniform(-1, 1, 2) * phases
    (x, to_x), (y, to_y) = (interpolation_nodes(s, phase) for s, phase in zip(stretch, phases, strict=True))
    series = np.outer(to_x @ np.exp(1j * shifts[0] * x), to_y @ np.exp(1j * shifts[1] * y))[None]
    across, along = patch.to_patch(ks, kz)
    exact, lines = np.exp(1j * (shifts[0] * across + shifts[1] * along)), LineSampler(patch, ks, kz, phases)
    assert lines.evaluate(series)[0] == pytest.approx(exact, abs=1e-6)
    weights = rng.normal(size=(1, 9, 11)) + 0j
    total = (lines.moments(weights, x.size, y.size) * series).sum()
    assert total == pytest.approx((weights * exact).sum(), abs=1e-5)


def test_a_pole_is_found_where_the_matrix_is_exactly_singular():
    def at(k0):
        slope = np.array([[1.0, 0], [0, 0]]) * np.ones((k0.size, 1, 1), complex)
        return (k0[:, None, None] - (2 + 0.25j)) * slope + [[0, 1], [1, 0]], slope

    (pole,) = Pencil(at, 1).within(2.0, 1.0)
    assert pole.wavenumber == pytest.approx(2 + 0.25j)
    assert pole.residues == pytest.approx([-1 / (2 + 0.25j)])
