"""The loss in the metal, against finite differences and between the two bases; and the power balance."""

from dataclasses import replace

import numpy as np
import pytest

import helixcli
from benchmarks import conductor_loss
from benchmarks.references import foil_case, rows
from tests.support import antenna

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

REFERENCES = rows("independent/conductor-q.csv")


@pytest.mark.parametrize("row", REFERENCES, ids=lambda row: str(row["permittivity"]))
def test_a_rectangles_conductor_q_is_that_of_finite_differences(row):
    assert helixcli.analyze(foil_case(row)).q_conductor == pytest.approx(row["q_conductor"], rel=0.1)


@pytest.mark.parametrize(
    "row",
    [
        pytest.param(
            row,
            id=str(row["permittivity"]),
            marks=pytest.mark.long if row["permittivity"] in (1, 20) else pytest.mark.slow,
        )
        for row in REFERENCES
    ],
)
def test_a_drawings_conductor_q_is_the_rectangles(row):
    rectangle, drawing = (
        helixcli.analyze(case).q_conductor for case in (foil_case(row), helixcli.as_drawing(foil_case(row)))
    )
    print(f"rectangle {rectangle:.0f}, drawing {drawing:.0f}, reference {row['q_conductor']:.0f}")
    assert drawing == pytest.approx(rectangle, rel=0.1)
    assert drawing == pytest.approx(row["q_conductor"], rel=0.1)


def test_the_finite_differences_give_the_closed_cavitys_q_for_a_thin_wide_patch():
    frequency, quality = conductor_loss.solve(conductor_loss.Patch(10, 0.3e-3, 0.04, 0.06), 12e-6, 2.5)
    skin_depth = (np.pi * frequency * conductor_loss.MU0 * conductor_loss.COPPER) ** -0.5
    assert quality == pytest.approx(0.3e-3 / skin_depth, rel=0.02)


@pytest.mark.long
def test_the_field_under_a_thick_cover_on_a_body_carries_what_the_report_says():
    case = antenna(model="fullwave", helix_angle=90, permittivity=2.2, feed_along=0.013, rear=0.1, front=0.15)
    case = replace(case, covers=[{"thickness": 0.025, "permittivity": 4.5}], target_frequency=2.2e9)
    accepted = (1 / helixcli.impedance(case, 2.2e9).impedance_ohm[0]).real / 2
    carried = helixcli.pattern(case, step=90).radiated_power_w / accepted
    assert carried == pytest.approx(helixcli.analyze(case).efficiency, rel=0.015)
