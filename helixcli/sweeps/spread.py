"""The statistics of a tolerance study, and which tolerance matters most."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from helixcli.analysis.bands import MATCHED_DB
from helixcli.case import Case, changed, keys
from helixcli.errors import ComputationError, InputError
from helixcli.models.base import STRAY, Task
from helixcli.models.choice import model_for
from helixcli.physics.measures import axial_ratio_db

Rows = list[dict[str, Any]]
Ranges = Mapping[str, tuple[float, float]]  # each key's nominal value and tolerance


def tuning(case: Case) -> str:
    """The column that says where an antenna is tuned, without its unit.

    A line, slots or a second mode move the match far from the peak of the resistance.
    """
    return "best_match" if case.line_width or case.drawn or case.shaped or case.whole else "resonance"


def tuning_column(name: str) -> str:
    """The column that a study reads for one `tuning`. Of several dips, it follows the one at the target."""
    return "tuned_match_hz" if name == "best_match" else f"{name}_hz"


def axial_ratios(case: Case, ranges: Ranges) -> dict[str, float]:
    """For each key alone, the worse axial ratio at the two ends of its tolerance, in dB at broadside.

    It is least at the design and rises both ways, so no plane fitted to the samples would show it.
    """
    found: dict[str, float] = {}
    for name, (nominal, amount) in ranges.items():
        for value in (nominal - amount, nominal + amount):
            try:
                model = model_for(changed(case, {keys.BY_NAME[name].field: value}), Task.REPORT)
                field = model.broadside(model.case.target_frequency or model.resonance)
            except (InputError, ComputationError):  # the samples that lie there fail too, and are counted
                continue
            found[name] = max(found.get(name, 0.0), float(axial_ratio_db(field[:1], field[1:])[0]))
    return found


def ranking(rows: Rows, case: Case, amounts: Mapping[str, float], ratios: Mapping[str, float]) -> Rows:
    """The tolerances, worst first: by `ratios` if there are any, or else by how far each moves the tuning.

    The shifts come from a plane fitted to the samples. Empty if those are too few to tell the keys apart.
    """
    good = [row for row in rows if row["error"] is None]
    if len(good) < len(amounts) + 2:
        return []
    draws = np.array([[row[name] / (amount or 1) for name, amount in amounts.items()] for row in good])
    ranked: Rows = [{"key": name, "tolerance": amount} for name, amount in amounts.items()]
    for column in dict.fromkeys(["resonance", tuning(case)]):
        hertz = np.array([row[tuning_column(column)] for row in good])
        shifts = np.linalg.lstsq(draws - draws.mean(axis=0), hertz - hertz.mean(), rcond=1e-9)[0]
        for item, shift in zip(ranked, shifts.tolist(), strict=True):
            item[f"{column}_shift_hz"] = shift
    if ratios:
        ranked = [item | {"axial_ratio_db": ratios.get(item["key"])} for item in ranked]
        return sorted(ranked, key=lambda item: -(item["axial_ratio_db"] or 0))
    return sorted(ranked, key=lambda item: -abs(item[f"{tuning(case)}_shift_hz"]))


def of_pattern(rows: Rows, case: Case) -> dict[str, Any]:
    """How the tolerances move the polarisation of a circular target, and the order of a network's ring."""
    ratios, strays = (
        [row[name] for row in rows if row[name] is not None]
        for name in ("broadside_axial_ratio_db", "stray_orders")
    )
    figures: dict[str, Any] = {}
    if case.circular and ratios:
        figures |= {
            "circular_share": sum(row["polarization"] == case.target_polarization for row in rows)
            / len(rows),
            "axial_ratio_median_db": float(np.median(ratios)),
            "axial_ratio_max_db": max(ratios),
        }
    if strays:
        figures["pattern_share"] = sum(stray <= STRAY for stray in strays) / len(rows)
    return figures


def of_match(rows: Rows, case: Case, frequency: float | None) -> dict[str, Any]:
    """The statistics of the tuning, and the share matched at `frequency`. A failed sample is unmatched."""
    good = [row for row in rows if row["error"] is None]
    measures: dict[str, Callable[[Any], Any]] = {"mean": np.mean, "std": np.std, "min": np.min, "max": np.max}
    matched = sum(row["nominal_s11_db"] <= MATCHED_DB for row in good) / len(rows) if frequency else None
    return {
        "samples": len(rows),
        "failed": len(rows) - len(good),
        **{
            f"{column}_{name}_hz": float(measure([row[tuning_column(column)] for row in good]))
            if good
            else None
            for column in dict.fromkeys(["resonance", tuning(case)])
            for name, measure in measures.items()
        },
        "nominal_frequency_hz": frequency,
        "matched_share": matched,
    }
