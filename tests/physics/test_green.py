"""The fast kernels against slow, literal versions: raw Bessel values, and Maxwell's equations integrated."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import h2vp, hankel2, jv, jvp, yv, yvp

from helixcli.physics.cylinder.green import LayeredGreen
from helixcli.physics.cylinder.stack import Cylinder, CylinderLayer, coated
from helixcli.physics.cylinder.waves import EvanescentWaves, IntegerOrderWaves
from helixcli.physics.moment.kernel import kernel
from helixcli.physics.special import bessel

K0 = 50.0
CYLINDER = coated(0.05, 0.004, 4.4 - 0.05j, 1.01 - 0.01j)
STACK = Cylinder(
    0.03,
    (CylinderLayer(1e-4, 3 - 0.03j, 1.01), CylinderLayer(2e-3, 1.0), CylinderLayer(1e-3, 4.4 - 0.05j)),
    (CylinderLayer(25e-6, 3.8), CylinderLayer(3e-3, 1.0), CylinderLayer(0.012, 9 - 0.1j)),
)
WOVEN = Cylinder(
    0.05, (CylinderLayer(1.6e-3, 2.3, anisotropy=1.3),), (CylinderLayer(1e-3, 4.4, anisotropy=0.8),)
)


def bessel_fields(value, slope, radius, n, kz, eps=1, mu=1):
    """(E_s, E_z, H_s, H_z), for a TM wave and for a TE wave."""
    square = eps * mu * K0**2 - kz**2
    k = complex(bessel.outgoing_root(np.array(square)))
    f, df, twist = value(n, k * radius), k * slope(n, k * radius), -kz * n / radius / square
    return np.array(
        [[twist * f, f, -1j * K0 * eps * df / square, 0], [1j * K0 * mu * df / square, 0, twist * f, f]]
    ).T


def response(cylinder, n, kz):
    return LayeredGreen(IntegerOrderWaves(K0, cylinder.outer, np.array([n]), np.array([kz])), cylinder)


@pytest.mark.parametrize("kz", [0.0, 30.0, 70 + 9j, 160.0])
@pytest.mark.parametrize("n", [0, 1, -3, 9])
def test_surface_impedance_matches_the_boundary_conditions(n, kz):
    """By matching the six wave amplitudes at both surfaces."""
    medium = CYLINDER.under[0][1:3]
    inner, outer = (
        np.hstack([bessel_fields(jv, jvp, r, n, kz, *medium), bessel_fields(yv, yvp, r, n, kz, *medium)])
        for r in CYLINDER.faces
    )
    air = bessel_fields(hankel2, h2vp, CYLINDER.outer, n, kz)
    system = np.block([[inner[:2], np.zeros((2, 2))], [-outer, air]])
    sheets = np.array([[0, 0, 0, 0, 0, -1], [0, 0, 0, 0, 1, 0]]).T  # J = rho x (the jump in H)
    literal = -air[:2] @ np.linalg.solve(system, sheets)[4:]
    assert np.reshape(response(CYLINDER, n, kz).impedance, (2, 2)) == pytest.approx(
        literal, rel=1e-7, abs=1e-12
    )


def carried(state, layer, ends, n, kz, current=0.0):
    """(E_s, E_z, H_s, H_z, the integral of E_rho) across a layer. `current` is radius times J_rho."""
    eps, mu, plane = layer.permittivity, layer.permeability, layer.permittivity * layer.anisotropy

    def maxwell(rho, y):
        e_s, e_z, h_s, h_z, _ = y
        e_rho = (1j * n / rho * h_z - 1j * kz * h_s - current / rho) / (1j * K0 * eps)
        h_rho = (1j * n / rho * e_z - 1j * kz * e_s) / (-1j * K0 * mu)
        return [
            -e_s / rho + 1j * n / rho * e_rho - 1j * K0 * mu * h_z,
            1j * kz * e_rho + 1j * K0 * mu * h_s,
            -h_s / rho + 1j * n / rho * h_rho + 1j * K0 * plane * e_z,
            1j * kz * h_rho - 1j * K0 * plane * e_s,
            e_rho,
        ]

    return solve_ivp(maxwell, ends, np.array(state, complex), "DOP853", rtol=1e-11, atol=1e-13).y[:, -1]


def integrated(cylinder, n, kz):
    """The 3 x 3 kernel, and E where free space begins for each of its three currents."""
    faces, split = cylinder.faces, len(cylinder.under)
    below = [[0, 0, 1, 0, 0], [0, 0, 0, 1, 0], [0] * 5]
    for i, layer in enumerate(cylinder.under):
        drives = 0, 0, 1j * cylinder.outer
        below = [carried(y, layer, faces[i : i + 2], n, kz, c) for y, c in zip(below, drives, strict=True)]
    top = bessel_fields(hankel2, h2vp, cylinder.top, n, kz)
    top /= np.abs(top).max()
    above = [[*wave, 0] for wave in top.T]
    for i, layer in reversed(list(enumerate(cylinder.over, split))):
        above = [carried(y, layer, (faces[i + 1], faces[i]), n, kz) for y in above]
    below, above = np.transpose(below), np.transpose(above)
    jumps = np.column_stack([[0, 0, 0, -1], [0, 0, 1, 0], below[:4, 2]])
    amplitudes = np.linalg.solve(np.hstack([-below[:4, :2], above[:4]]), jumps)
    volts = below[4, :2] @ amplitudes[:2] + [0, 0, below[4, 2]]
    return np.vstack([-above[:2] @ amplitudes[2:], 1j * volts]), top[:2] @ amplitudes[2:]


@pytest.mark.parametrize(("n", "kz"), [(0, 20.0), (1, 49.0), (-3, 70 + 9j), (12, 30.0), (20, 400.0)])
@pytest.mark.parametrize(("cylinder", "error"), [(CYLINDER, 1e-7), (STACK, 2e-5), (WOVEN, 3e-4)])
def test_the_layered_kernel_solves_maxwells_equations(cylinder, error, n, kz):
    literal, at_top = integrated(cylinder, n, kz)
    ours = kernel(IntegerOrderWaves(K0, cylinder.outer, np.array([n]), np.array([kz])), cylinder).ravel()
    scale = np.abs(literal[:2, :2]).max()
    assert np.abs(ours[[0, 1, 3]] - literal[[0, 0, 1], [0, 1, 1]]).max() < error * scale
    # The probe's terms are approximate, to second order in each layer's thickness over its radius.
    assert ours[[2, 4, 5]] == pytest.approx(literal[:, 2], rel=1e-3, abs=1e-12)
    green = response(cylinder, n, kz)
    top = np.ravel(green.at_top(*green.impedance.apply(-1.0, 0.0)))
    assert np.abs(top - at_top[:, 0]).max() < 10 * error * np.abs(at_top[:, 0]).max()


@pytest.mark.parametrize("cylinder", [CYLINDER, STACK])
def test_recurrence_and_debye_agree_at_orders_in_the_thousands(cylinder):
    orders, kz = np.array([0, 15, -200, 5000]), np.array([600.0, 3000.0, 40_000.0])
    exact = kernel(IntegerOrderWaves(K0, cylinder.outer, orders, kz), cylinder)
    asymptotic = kernel(
        EvanescentWaves(K0, cylinder.outer, *np.meshgrid(orders / cylinder.outer, kz, indexing="ij")),
        cylinder,
    )
    np.testing.assert_allclose(asymptotic, exact, rtol=2e-5)


def test_ratios_stay_finite_where_hankel_functions_overflow():
    x = np.array([1.0 + 0j])
    assert bessel.hankel_ratios(x, 3000)[-1] == pytest.approx(1 / (2 * 2999), rel=1e-6)
    assert bessel.bessel_ratios(x, 3000)[-1] == pytest.approx(1 / (2 * 3001), rel=1e-6)


def test_the_first_kind_by_its_ratios_is_scipys():
    from scipy.special import jn_zeros, jv

    from helixcli.physics.special.bessel import first_kind

    x = np.array([0, 1e-9, 0.3, *jn_zeros(0, 2), *jn_zeros(1, 2), 24.9])
    assert first_kind(40, x) == pytest.approx(jv(np.arange(41)[:, None], x), abs=1e-12)
