"""No output replaces an input, in the shell or in Python, and an interrupted sweep keeps the old table."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import helixcli
from helixcli.sweeps.points import Study
from tests import bench
from tests.support import antenna

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

PICTURE = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="30mm" height="40mm" viewBox="0 0 30 40">'
    '<rect width="30" height="40"/></svg>'
)


@pytest.fixture
def drawn(cli):
    """A case whose copper is in board.svg. It is saved as drawn.toml, and other.svg holds the same."""
    for name in ("board.svg", "other.svg"):
        Path(name).write_text(PICTURE)
    board = {"model": "fullwave", "radius": 0.03, "thickness": 1.6e-3, "permittivity": 2.2}
    case = helixcli.Case(**board, target_frequency=2.4e9, drawing_file="board.svg", probes=[(0.015, 0.012)])
    helixcli.save_case(case, "drawn.toml")
    yield case
    assert Path("board.svg").read_text() == Path("other.svg").read_text() == PICTURE


@pytest.mark.parametrize(
    "command",
    [
        "template drawn.toml -o ./board.svg",
        "analyze case.toml drawn.toml --plot board.svg",
        "convert drawn.toml --format toml -o board.svg",
        "line drawn.toml --angle 0 --impedance 50 --format text -o board.svg",
        "sweep drawn.toml --vary drawing.file=board.svg,other.svg --plot other.svg",
        "sweep drawn.toml --vary drawing.turn=0,10 --plot board.svg",
        "pattern drawn.toml --set drawing.file=other.svg --plot other.svg",
    ],
)
def test_the_shell_spares_a_drawings_file(cli, drawn, command):
    outcome = cli(*command.split())
    assert outcome.status == 2
    assert ".svg is also an input" in outcome.err


def test_python_spares_every_input(drawn, tmp_path):
    plain = helixcli.analyze(antenna())
    study = helixcli.sweep(replace(drawn, probes=[(1.0, 1.0)]), vary={"drawing.file": ["other.svg"]})
    curve = helixcli.impedance(antenna(feed_along=0.015), np.linspace(2.3e9, 2.55e9, 101))
    measured = bench.saved(tmp_path, curve.frequency_hz, 10 ** (curve.s11_db / 20)).rename("bench.csv")
    fitted = helixcli.fit(curve.case, measured, model="cavity")
    for attempt in (
        lambda: helixcli.template(drawn, "board.svg"),
        lambda: helixcli.template("drawn.toml", tmp_path / "board.svg"),
        lambda: helixcli.save_case(drawn, "board.svg"),
        lambda: helixcli.save_case("drawn.toml", "drawn.toml"),
        lambda: helixcli.save(replace(plain, case=drawn), "board.svg"),
        lambda: helixcli.save(study, "other.svg"),
        lambda: helixcli.save(fitted, "bench.csv"),
    ):
        with pytest.raises(helixcli.InputError, match="is also an input"):
            attempt()


def test_ctrl_c_before_a_sweeps_first_row_keeps_the_old_table(cli, monkeypatch):
    def interrupted(self, sample):
        raise KeyboardInterrupt

    Path("table.csv").write_text("an hour's work")
    monkeypatch.setattr(Study, "row", interrupted)
    assert cli("sweep", "case.toml", "--vary=patch.angle=0,90", "-o", "table.csv").status == 130
    assert Path("table.csv").read_text() == "an hour's work"
