"""A line is never taken for a probe, and what `design` writes it can design again."""

from dataclasses import replace

import pytest

import helixcli

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

BOARD = "--frequency=2.44GHz", "--thickness=1.6mm", "--permittivity=2.2", "--loss-tangent=0.001"
SLEEVE = "--radius=30mm --set=cylinder.rear=90mm --set=cylinder.front=50mm --set=cylinder.ends=open"
REQUESTS = {
    "--radius=flat": (),
    "--radius=flat --feed=inset": pytest.mark.long,
    "--radius=flat --feed=edge": pytest.mark.slow,
    "--radius=flat --feed=inset --angle=0": pytest.mark.slow,
    "--radius=flat --feed=inset --whole": pytest.mark.slow,
    "--radius=30mm --model=cavity --count=2 --angle=30": (),
    "--radius=30mm --polarization=rhcp": pytest.mark.slow,
    "--radius=30mm --feed=edge --angle=30": pytest.mark.slow,
    "--radius=30mm --feed=inset --width=around": pytest.mark.slow,
    "--radius=30mm --count=3 --network=corporate": pytest.mark.slow,
    "--radius=30mm --feed=inset --shape=disc": pytest.mark.slow,
    "--radius=30mm --feed=inset --shape=shorted": pytest.mark.slow,
    "--radius=30mm --feed=edge --polarization=lhcp": pytest.mark.slow,
    f"{SLEEVE} --feed=inset": pytest.mark.slow,
}


@pytest.mark.parametrize("request_", [pytest.param(text, marks=marks) for text, marks in REQUESTS.items()])
def test_a_design_can_be_designed_again_with_any_connector_that_template_takes(cli, request_):
    assert cli("design", *BOARD, *request_.split(), "-o", "first.toml").status == 0
    first, accepted = helixcli.load_case("first.toml"), []
    for connector in ("through", "edge", "cable"):
        if cli("template", "first.toml", f"--set=board.connector={connector}", "-o", "board.svg").status == 0:
            helixcli.save_case(replace(first, connector=connector), "connected.toml")
            again = cli("design", "connected.toml", f"--model={first.model}", "-o", "again.toml")
            assert again.status == 0, again.err
            accepted.append(helixcli.load_case("again.toml"))
            assert accepted[-1].connector == connector
            assert accepted[-1].length == pytest.approx(first.length, rel=0.01)
    assert len(accepted) >= 2


def test_a_probe_for_an_edge_connector_is_refused_with_advice_that_works(cli):
    request = "design", *BOARD, "--radius=flat", "--set=board.connector=edge"
    assert "use --feed inset, or --set board.connector=through" in cli(*request).err
    assert cli(*request, "--set=board.connector=through").status == 0


@pytest.mark.long
def test_an_inset_smaller_than_a_connectors_pin_is_designed():
    board = {"radius": "flat", "thickness": "0.127mm", "permittivity": 3, "loss_tangent": 0.001}
    design = helixcli.design(frequency=77e9, feed="inset", **board)
    assert design.case.length < 1.27e-3
    assert design.report.target_s11_db < -25


@pytest.mark.long
def test_an_insets_line_is_set_beside_the_option_that_asks_for_it(cli):
    request = "design", *BOARD, "--radius=30mm", "--set=feed.line_width=4mm", "-o", "made.toml"
    assert "is not used; --feed inset keeps it" in cli(*request, "--feed=edge").err
    assert cli(*request, "--feed=inset").status == 0
    assert helixcli.load_case("made.toml").line_width == 4e-3


@pytest.mark.parametrize(
    ("options", "warning"),
    [
        (["--frequency=2.5GHz"], "--frequency is given as 2.44GHz and as 2.5GHz; only the last is used"),
        (["--thickness", "1mm"], "--thickness is given as 1.6mm and as 1mm; only the last is used"),
        (["--set=target.frequency=2.5GHz"], "--set target.frequency=2.5GHz disagree"),
        (
            ["--set=patch.angle=0", "--set=patch.angle=30"],
            "--set patch.angle=0 and --set patch.angle=30 disagree",
        ),
        (["--frequency=2440MHz", "--thickness=0.0016", "--set=substrate.permittivity=2.2"], None),
        (["--frequency=2.5GHz", "--quiet"], None),
    ],
)
def test_an_option_that_is_given_twice_is_warned_of_if_its_values_disagree(cli, options, warning):
    outcome = cli("design", *BOARD, "--radius=50mm", "--set=model=cavity", *options, "-o", "made.toml")
    assert outcome.status == 0
    assert warning in outcome.err if warning else outcome.err == ""
