"""The search for a circular design, judged by a fresh analysis of the saved case."""

import pytest

import helixcli
from helixcli.designs import design
from helixcli.designs.request import NoMatchError, Request
from tests.support import antenna

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
L1 = 1575.42e6
GPS = {"frequency": L1, "thickness": 1.575e-3, "material": "RT/duroid 5880"}
FOAM = [{"thickness": 4e-3, "permittivity": 1.05}]
SKIN = [{"thickness": 2e-3, "permittivity": 4.4}]


def check(case, hand, folder):
    """The search stops at 0.07 dB and -36 dB, and the saved case's rounding may cost a little of each."""
    helixcli.save_case(case, folder / "designed.toml")
    report = helixcli.analyze(folder / "designed.toml")
    print(f"circular: {report.broadside_axial_ratio_db:.3f} dB, S11 {report.target_s11_db:.1f} dB")
    assert report.polarization == hand
    assert report.broadside_axial_ratio_db < 0.1
    assert report.target_s11_db < -35


@pytest.mark.parametrize(("radius", "hand"), [(0.049, "rhcp"), (0.044, "lhcp")])
def test_a_gps_patch_is_designed_where_a_sharp_unrelated_pole_lies_near_its_modes(radius, hand, tmp_path):
    check(helixcli.design(**GPS, radius=radius, polarization=hand).case, hand, tmp_path)


@pytest.mark.long
def test_a_failed_search_gives_its_nearest_figures():
    """So thick a board gives the probe more reactance than the patch can cancel."""
    board = {"radius": 0.049, "thickness": 0.016, "permittivity": 2.2}
    request = Request.of(board | {"target_frequency": L1, "target_polarization": "rhcp"})
    with pytest.raises(
        NoMatchError, match=r"did not find .* axial ratio of \S+ dB and S11 of -\S+ dB"
    ) as error:
        design.solve(request)
    assert "; " not in str(error.value)
    assert "--" not in str(error.value)


@pytest.mark.slow
@pytest.mark.parametrize("hand", ["rhcp", "lhcp"])
@pytest.mark.parametrize("millimetres", range(27, 101))
def test_a_gps_patch_is_designed_on_every_radius(millimetres, hand, tmp_path):
    check(helixcli.design(**GPS, radius=millimetres / 1000, polarization=hand).case, hand, tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("order", [0, 1, -1])
@pytest.mark.parametrize("count", range(2, 8))
def test_a_ring_of_gps_patches_is_designed_on_a_six_inch_tube(count, order, tmp_path):
    found = helixcli.design(**GPS, radius=0.0762, count=count, order=order, polarization="rhcp")
    check(found.case, "rhcp", tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize(
    "changes",
    [
        pytest.param({"covers": SKIN, "spacers": FOAM, "helix_angle": 30}, id="layers"),
        pytest.param({"permittivity": 4.4, "loss_tangent": 0.02}, id="FR-4"),
        pytest.param({"rear": 0.1, "front": 0.15, "radius": 0.03}, id="finite body"),
        pytest.param({"radius": 0.022, "helix_angle": 45}, id="only the second diagonal matches"),
        pytest.param({"thickness": 0.01}, id="least squares must finish"),
    ],
)
def test_a_harder_patch_is_designed(changes, tmp_path):
    board = {"radius": 0.049, "thickness": 1.575e-3, "permittivity": 2.2, "loss_tangent": 0.0009}
    tube = antenna(model="fullwave", conductivity=5.8e7, **board | {"helix_angle": 90} | changes)
    check(helixcli.design(tube, frequency=L1, polarization="rhcp", width="auto").case, "rhcp", tmp_path)
