"""The body of revolution alone, against exact series."""

import math

import numpy as np
import pytest
from scipy.special import lpmv, spherical_jn, spherical_yn

from helixcli import ComputationError
from helixcli.physics.body import surface
from helixcli.physics.body.mesh import OutlineMesh, divided
from helixcli.physics.constants import ETA0
from helixcli.physics.helix import BodyShape
from helixcli.physics.special.quadrature import gauss


def slot(theta):
    """(E_theta, E_phi) in a belt off the equator."""
    belt = np.exp(-(((theta - 1.2) / 0.25) ** 2))
    return np.array([belt, 0.5j * belt])


def sphere_series(size, m, directions):
    """R exp(jkR) E of that slot, of order m, on a unit sphere: a sum of its TM and TE multipoles."""
    theta, weights = gauss([0, math.pi], 200)
    weights = weights * np.sin(theta)

    def harmonics(degree, t):
        legendre = lambda t: lpmv(m, degree, np.cos(t))  # noqa: E731
        slope, turn = (legendre(t + 1e-6) - legendre(t - 1e-6)) / 2e-6, 1j * m * legendre(t) / np.sin(t)
        return np.array([slope, turn]), np.array([-turn, slope])

    field = 0
    for degree in range(max(abs(m), 1), 30):
        value, slope = (
            spherical_jn(degree, size, d) - 1j * spherical_yn(degree, size, d) for d in (False, True)
        )
        outwards = 1j**degree / (value + size * slope), 1j ** (degree + 1) / (size * value)
        for near, far, factor in zip(
            harmonics(degree, theta), harmonics(degree, directions), outwards, strict=True
        ):
            share = np.sum(near.conj() * slot(theta) * weights) / np.sum(np.abs(near) ** 2 * weights)
            field = field + share * factor * far
    return field


# 2.7437 and 4.4934 are the first TM and TE resonances inside, and 3.8702 the next TM.
@pytest.mark.parametrize("size", [1.2, 2.7437, 3.8702, 4.4934, 7])
@pytest.mark.parametrize("order", [0, 1, -2])
def test_a_slot_on_a_sphere_meets_the_exact_series(size, order):
    theta = np.linspace(math.pi, 0, 81)
    mesh = OutlineMesh(np.sin(theta).round(14), np.cos(theta), np.arange(20, 76))
    (modal,) = surface.modal_admittances(mesh, size, np.array([abs(order)]))
    modal = surface.mirrored(modal) if order < 0 else modal
    e_theta, e_phi = slot(theta[mesh.aperture])
    field = np.append(e_phi, -e_theta)  # the outline runs against theta
    currents = surface.SurfaceCurrents(mesh, size, np.array([order]), [modal], field[None])
    directions = np.linspace(0.01, math.pi - 0.01, 40)
    exact = sphere_series(size, order, directions)
    error = (
        np.abs(np.array(currents.far_field(directions, np.zeros(1)))[..., 0] - exact).max()
        / np.abs(exact).max()
    )
    taken = (field.conj() @ modal.admittance @ field).real / (2 * ETA0)
    print(f"field {error:.2%}, power {taken / currents.power() - 1:+.2%}")
    assert error < 0.01
    assert taken == pytest.approx(currents.power(), rel=0.01)


@pytest.mark.parametrize("closed", [True, False])
def test_an_order_that_cannot_reach_the_ends_has_the_endless_tubes_admittance(closed):
    mesh = divided(BodyShape(0.05, 0.3, 0.4, closed=closed), 0.01, 0.004, 15)
    belt = np.exp(-((mesh.z[mesh.aperture] / 0.02) ** 2))
    (modal,), (endless,) = (
        solve(mesh, 50.0, np.array([4])) for solve in (surface.modal_admittances, surface.endless_admittances)
    )
    for field in (
        np.append(belt, 0 * belt),
        np.append(0 * belt, belt),
        np.append(1j * np.gradient(belt), belt),
    ):
        ours, exact = (field.conj() @ matrix @ field for matrix in (modal.admittance, endless))
        print(ours, exact)
        assert ours == pytest.approx(exact, rel=0.01)


@pytest.mark.parametrize("closed", [True, False])
@pytest.mark.parametrize("nose", [0.0, 0.05])
@pytest.mark.parametrize("order", [1, 4])
def test_a_fine_mesh_has_no_false_resonance(closed, nose, order):
    """The tube is below cut-off inside, so every entry of the admittance is smooth in frequency."""
    mesh = divided(BodyShape(0.0395, 0.11484, 0.06418, nose, closed), 0.015, 0.0013, 40)
    values = np.array(
        [
            surface.modal_admittances(mesh, k0, np.array([order]))[0].admittance
            for k0 in np.linspace(19, 21, 9)
        ]
    )
    assert np.abs(np.diff(values, 2, axis=0)).max() < 0.01 * np.abs(values[0]).max()


@pytest.mark.parametrize("closed", [True, False])
def test_no_distance_to_an_end_leaves_a_sliver(closed):
    for front in np.linspace(0.02, 0.08, 601):
        mesh = divided(BodyShape(0.0395, 0.11484, front, 0.03, closed), 0.015, 0.0013, 40)
        assert np.hypot(np.diff(mesh.rho), np.diff(mesh.z)).min() > 0.0013 / 4


def test_a_matrix_that_rounding_makes_singular_is_refused():
    """At 0.5 MHz, the inductance of a loop on this mesh is lost in the rounding of its capacitances."""
    mesh = divided(BodyShape(0.04, 0.1, 0.1, closed=False), 0.015, 0.0013, 24)
    with pytest.raises(ComputationError, match="mesh is too fine"):
        surface.modal_admittances(mesh, 0.01, np.array([1]))
