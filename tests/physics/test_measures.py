import numpy as np
import pytest

from helixcli.physics import measures


def test_match_figures():
    impedance = np.array([100, 25, 50, 1e-9 + 50j])
    assert measures.vswr(impedance, 50) == pytest.approx([2, 2, 1, 1e11])
    assert measures.s11_db(impedance, 50) == pytest.approx([-9.5424, -9.5424, -200, 0], abs=1e-4)


def test_axial_ratio_of_circular_elliptical_and_linear_waves():
    ratio = measures.axial_ratio_db(np.array([1, 2, 1, 0j]), np.array([1j, -1j, 1, 0j]))
    assert ratio == pytest.approx([0, 6.0206, 100, 100], abs=1e-4)


def test_beamwidth_of_a_tilted_lobe_across_zero():
    angles = np.linspace(-180, 180, 721)
    assert measures.beamwidth(angles, np.cos(np.radians(angles)) ** 2) == pytest.approx(90, abs=0.01)
    assert measures.beamwidth(angles, 1 - np.where(angles > 0, angles / 40, -angles / 100)) == pytest.approx(
        70
    )
    assert measures.beamwidth(angles, np.ones_like(angles)) is None
