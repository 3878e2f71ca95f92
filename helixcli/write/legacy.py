"""The tables of the four programs, byte for byte, except that a full field widens.

Each function gives its tables by the original's file names.
"""

from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from helixcli.case import Case
from helixcli.models.base import Task
from helixcli.physics.arrays import Numbers, blocks
from helixcli.write import fortran

if TYPE_CHECKING:
    from helixcli.analysis.cuts import Cuts
    from helixcli.analysis.impedance import Impedance, Positions


@cache
def _angles(degrees: bytes) -> Numbers:
    """The formatted angles of an array's bytes. They are cached, since every case has the same ones."""
    return np.array([f"{angle:3.0f}  " for angle in np.frombuffer(degrees).tolist()], "S")


def _angle(degrees: float) -> str:
    """I3, or the whole value when it is not an integer."""
    return f"{degrees:3.10g}"


def _impedance_trailer(case: Case, quality_factor: float) -> str:
    across, along = case.feed()
    sizes = f"{case.length:.3f}\n{case.width:.3f}\n{case.permittivity:.3f}\n{case.radius:.3f}"
    feed = f"{across:.3f}\n{along:.3f}\n{case.strip:.3f}"
    return f"\n{_angle(case.helix_angle)}\n{sizes}\n{case.thickness:.6f}\n{feed}\n{quality_factor:5.1f}\n\n"


def imppos(result: "Positions", quality_factor: float) -> dict[str, str]:
    m, n = result.case.mode
    tables = [np.array([x, z.real, z.imag]).T for x, z in result.sweeps.values()]
    fields = fortran.exponent(np.concatenate([[result.frequency], *(table.ravel() for table in tables)]))
    rows = fortran.side_by_side(fields[1::3], b" ", fields[2::3], b" ", fields[3::3], b"\n")
    parts = [f"F{m}{n}={fortran.text(fields[:1])}\n\n"]
    for name, table in zip(result.sweeps, tables, strict=True):
        parts.append(f"  \n VARIACAO DA IMPEDANCIA EM {'Z' if name == 'along' else 'X'}.\n  \n")
        parts.append(fortran.text(rows[: len(table)]))
        rows = rows[len(table) :]
    return {"FT23F001": "".join(parts) + _impedance_trailer(result.case, quality_factor)}


def impfrq(result: "Impedance", quality_factor: float | None) -> dict[str, str]:
    """With no Q there is no trailer: its lines are a rectangle's, so a drawing has none."""
    impedance = result.impedance_ohm
    table = np.array([result.frequency_hz / 1e6, impedance.real, impedance.imag]).T
    parts = (table[part] for part in blocks(len(table), 10))
    rows = "".join("%6.1f %6.1f %6.1f\n" * len(part) % tuple(part.ravel().tolist()) for part in parts)
    return {"FT22F001": rows + (_impedance_trailer(result.case, quality_factor) if quality_factor else "")}


def cuts(result: "Cuts") -> dict[str, str]:
    case = result.case
    thickness = 0.0 if result.task is Task.BARE_CUTS else case.thickness
    trailer = (
        f"{_angle(case.helix_angle)}\n{case.length:.3f} {case.width:.3f}\n"
        f"{case.permittivity:.3f} {thickness:.6f}\n{case.radius:.3f}\n"
    )
    varied = [cut.theta if name == "elevation" else cut.phi for name, cut in result.cuts.items()]
    levels = fortran.fixed(np.concatenate([cut.power_db for cut in result.cuts.values()]))
    rows, tables = fortran.side_by_side(_angles(np.concatenate(varied).tobytes()), *levels, b"\n"), {}
    for name, angles in zip(result.cuts, varied, strict=True):
        file, fixed = ("FT20F001", case.cut_phi) if name == "elevation" else ("FT21F001", case.cut_theta)
        tables[file], rows = (
            f"{fortran.text(rows[: angles.size])}{_angle(fixed)} {trailer}",
            rows[angles.size :],
        )
    return tables
