import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.references import lossless_case, rows
from helixcli import InputError, analyze, pattern
from helixcli.models.base import Task
from helixcli.models.choice import model_for
from tests.support import FIVE_TURNS, antenna

LENGTHS = "radius", "thickness", "length", "width", "feed_along", "feed_across", "probe_diameter"


@st.composite
def cases(draw):
    length, width = draw(st.floats(0.02, 0.06)), draw(st.floats(0.01, 0.06))
    return antenna(
        radius=draw(st.floats(0.015, 0.3)),
        thickness=draw(st.floats(1e-4, 2e-3)),
        permittivity=draw(st.floats(1, 12)),
        length=length,
        width=width,
        helix_angle=draw(st.floats(-180, 180)),
        mode=draw(st.sampled_from([(0, 1), (1, 0), (1, 1), (0, 3)])),
        feed_along=length * draw(st.floats(0, 1)),
        feed_across=width * draw(st.floats(0, 1)),
        probe_diameter=1e-3,
    )


@pytest.mark.parametrize("row", rows("independent/cavity-q.csv"))
def test_radiation_q_meets_the_reference(row):
    assert analyze(lossless_case(row, "cavity")).q_radiation == pytest.approx(row["q_radiation"], rel=1e-3)


@pytest.mark.parametrize("row", rows("literature/quality-factors.csv"))
def test_table_7_1_comes_from_first_principles(row):
    case = antenna(
        helix_angle=0,
        conductivity=5.8e7,
        permittivity=row["permittivity"],
        thickness=row["thickness_m"],
        loss_tangent=row["loss_tangent"],
    )
    assert analyze(case).q_total == pytest.approx(row["q_total"], rel=5e-3)


@settings(max_examples=10)
@given(cases(), st.floats(0.05, 20))
def test_scaling_every_length_scales_the_frequency(case, scale):
    scaled = antenna(**vars(case) | {name: scale * getattr(case, name) for name in LENGTHS})
    first, second = analyze(case), analyze(scaled)
    assert second.resonance_hz * scale == pytest.approx(first.resonance_hz, rel=1e-12)
    assert second.q_total == pytest.approx(first.q_total, rel=1e-6)
    assert second.peak_resistance_ohm == pytest.approx(first.peak_resistance_ohm, rel=1e-5)


@given(cases())
def test_resistance_is_never_negative(case):
    model = model_for(case, Task.IMPEDANCE)
    assert model.impedance(model.resonance * np.geomspace(0.01, 10, 60)).real.min() > 0


@pytest.mark.parametrize(
    "changes",
    [
        {"radius": 1e-3, "width": 4e-3, "helix_angle": 90},
        pytest.param({"radius": 39.3}, marks=pytest.mark.long),
        FIVE_TURNS,
    ],
)
def test_extreme_patterns_are_finite(changes):
    result = pattern(
        antenna(thickness=1e-4, **{k: v for k, v in changes.items() if k != "thickness"}), step=10
    )
    assert np.isfinite(list(result.columns().values())).all()
    assert 0 < result.directivity_dbi[1:-1].max() < 15


@pytest.mark.long
def test_q_settles_as_the_cylinder_grows():
    large, larger = (
        analyze(antenna(radius=radius, thickness=5e-3, permittivity=6.0)).q_radiation for radius in (5, 20)
    )
    assert large == pytest.approx(larger, rel=0.05)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"radius": 500}, "k0 a from 0.005 to 3000"),
        ({"thickness": 0.03}, "quarter wave"),
        ({"thickness": 0}, "only diarad"),
    ],
)
def test_cases_beyond_the_limits_are_refused(changes, words):
    with pytest.raises(InputError, match=words):
        analyze(antenna(**changes))


def test_a_given_q_overrides_but_efficiency_stays_physical():
    given_q, computed = (analyze(antenna(loss_tangent=0.01, quality_factor=q)) for q in (500.0, None))
    assert given_q.q_total == 500
    assert given_q.efficiency == computed.efficiency
    assert given_q.efficiency == pytest.approx(1 / (1 + 0.01 * analyze(antenna()).q_total))
    assert "given Q" in given_q.warnings[0]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"thickness": 4e-3}, "substrate is thick"),
        ({"radius": 0.012}, "not small beside the radius"),
        ({"width": 0.004}, "five thicknesses"),
        ({"feed_along": 0.02}, "null"),
        ({"width": 0.0401}, "within two bandwidths"),
    ],
)
def test_the_report_warns_outside_the_models_range(changes, words):
    assert analyze(antenna()).warnings == ()
    assert words in " ".join(analyze(antenna(**changes)).warnings)
