"""Figures and advice that must stay the antenna's own where two features meet."""

import re
from dataclasses import replace

import pytest

import helixcli
from helixcli import InputError
from helixcli.designs import counting, design
from helixcli.designs.request import NoMatchError
from helixcli.models.choice import model_for
from helixcli.write import screen
from tests.support import antenna

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

FR4 = {
    "model": "fullwave",
    "helix_angle": 90,
    "permittivity": 4.4,
    "loss_tangent": 0.02,
    "conductivity": 5.8e7,
}
INSET = antenna(
    **FR4, thickness=1.6e-3, length=0.0283, width=0.0372, feed_along=0.007,
    feed_kind="line", line_width=3.06e-3, slot=1.5e-3,
)  # fmt: skip
GPS = {"frequency": 1575.42e6, "thickness": 1.575e-3, "material": "RT/duroid 5880", "polarization": "rhcp"}


@pytest.mark.parametrize("frequency", [2.15e9, 2.75e9])
def test_a_lossy_lines_efficiency_is_what_is_radiated_of_what_is_accepted(frequency):
    case = replace(INSET, transformer=0.01)
    accepted = (1 / helixcli.impedance(case, frequency).impedance_ohm[0]).real / 2
    sphere = helixcli.pattern(case, step=90, frequency=frequency)
    assert sphere.efficiency == pytest.approx(sphere.radiated_power_w / accepted, rel=1e-3)


def test_a_line_feeds_report_leads_with_its_match_and_counts_its_lines_loss():
    report = helixcli.analyze(replace(INSET, transformer=0.03))
    text = screen.analysis("inset", report)
    assert text.index("Best match") < text.index("Bandwidth")
    assert "Resonance" not in text
    assert 0.03 < report.power_shares["feed lines"] < 0.5
    accepted = (1 / complex(report.peak_resistance_ohm, report.reactance_ohm)).real / 2
    radiated = helixcli.pattern(report.case, step=90).radiated_power_w
    assert (
        report.power_shares["radiation"] == report.efficiency == pytest.approx(radiated / accepted, rel=1e-3)
    )


@pytest.mark.long
def test_a_redesign_sizes_the_line_for_its_own_board_unless_told_to_keep_it():
    with pytest.warns(UserWarning, match="sized afresh; line_width=0.00306 keeps it"):
        case = helixcli.design(INSET, frequency=2.45e9, thickness=0.8e-3).case
    line = helixcli.line(case, width=case.line_width, model="fullwave")
    assert line.impedance_ohm == pytest.approx(50, rel=0.02)
    with pytest.warns(UserWarning, match="the feed line has 32 ohm"):
        kept = helixcli.design(INSET, frequency=2.45e9, thickness=0.8e-3, line_width=0.00306).case
    assert kept.line_width == 0.00306


@pytest.mark.parametrize(("angle", "end"), [(90, "rear"), (-60, "front")])
def test_a_transformer_must_have_ground_under_it(angle, end):
    case = replace(INSET, helix_angle=angle, transformer=0.03, rear=0.035, front=0.035, ends="open")
    with pytest.raises(InputError, match=f"off the body's {end} end") as error:
        helixcli.analyze(case)
    model_for(replace(case, **{end: re.search(r"must be (.*) or more", str(error.value))[1]}), None)


@pytest.mark.long
def test_an_end_that_upsets_the_power_is_named_with_a_distance_that_works():
    case = antenna(model="fullwave", helix_angle=90, rear=0.0202, front=0.05)
    with pytest.raises(helixcli.ComputationError, match=r"does not balance.*from the rear end") as error:
        helixcli.analyze(case)
    report = helixcli.analyze(replace(case, rear=re.search(r"rear at (.*) or more", str(error.value))[1]))
    assert not any("too near" in text for text in report.warnings)


@pytest.mark.long
def test_the_gain_on_the_axis_has_its_hand():
    ring = {"radius": 0.0762, "count": 4, "order": -1, "rear": 0.12, "front": 0.12}
    report = helixcli.design(**GPS, **ring).report
    assert (report.polarization, report.nose_hand, report.tail_hand) == ("rhcp", "lhcp", "rhcp")
    assert report.nose_copolar_dbi < report.nose_gain_dbi - 60
    assert report.tail_copolar_dbi == pytest.approx(report.tail_gain_dbi)
    assert any("design with order=1" in text for text in report.warnings)
    assert helixcli.design(**GPS, **ring | {"order": 1}).report.nose_hand == "rhcp"


def test_a_circular_patchs_two_sides_rank_alike(tmp_path):
    case = helixcli.design(**GPS, radius=0.049, helix_angle=0).case
    sizes = {"feed.along": 1e-4, "patch.length": 1e-4, "patch.width": 1e-4}
    study = helixcli.sweep(case, tolerance=sizes, samples=5)
    first, second, last = study.summary()["ranking"]
    assert last["key"] == "feed.along"
    assert second["axial_ratio_db"] > 0.6 * first["axial_ratio_db"] > 3 * last["axial_ratio_db"]


def test_a_count_is_chosen_for_a_material_by_name():
    ring = helixcli.design(**GPS, radius=0.0762, count="auto")
    assert ring.report.azimuth_ripple_db <= 3
    assert ring.report.polarization == "rhcp"


def test_the_search_for_a_count_goes_on_past_failures(monkeypatch):
    board = {"frequency": 2.45e9, "radius": 0.05, "thickness": 1.6e-3, "material": "5880", "model": "cavity"}
    fewest, solve = helixcli.design(**board, count="auto").case.count, design.solve

    def failing(request, progress):
        if request.count < fewest + 2:
            raise NoMatchError("made to fail")
        return solve(request, progress)

    monkeypatch.setattr(counting.design, "solve", failing)
    assert helixcli.design(**board, count="auto").case.count >= fewest + 2


@pytest.mark.long
@pytest.mark.parametrize(("count", "target", "uneven"), [(4, None, False), (1, 1.63e9, True)])
def test_a_band_is_warned_of_by_its_computed_ripple(count, target, uneven):
    line = {"feed_kind": "line", "line_width": 1.6e-3, "feed_along": 0, "count": count}
    band = {
        "length": 0.06182,
        "width": "around",
        "radius": 0.069977,
        "thickness": 1.829e-3,
        "permittivity": 2.2,
    }
    report = helixcli.analyze(
        antenna(model="fullwave", helix_angle=90, target_frequency=target, **band, **line)
    )
    assert (report.azimuth_ripple_db > 3) == uneven
    assert any("too few" in text for text in report.warnings) == uneven
