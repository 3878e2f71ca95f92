"""Many reports: over a grid of case keys, or over seeded manufacturing tolerances."""

import itertools
import math
from collections.abc import Callable, Generator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from helixcli import models
from helixcli.case import Case, keys
from helixcli.case.key import Key
from helixcli.errors import InputError
from helixcli.models.base import Task
from helixcli.spelling import option
from helixcli.studies import matching, workers
from helixcli.studies.points import Point, Row, Study
from helixcli.studies.result import Result, resolved

MOST_POINTS = 100_000
SAMPLES = 100
MATCHED_DB = 20 * math.log10(matching.MATCHED)


def _grid(axes: Mapping[str, Sequence[Any]]) -> list[Point]:
    """Every combination, with the last field changing fastest."""
    size = math.prod(map(len, axes.values()))
    if size > MOST_POINTS:
        raise InputError(f"the grid has {size} points; the limit is {MOST_POINTS}")
    return [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]


def nominal_value(case: Case, key: Key) -> float:
    """The value that a tolerance is added to."""
    value = case.resolved().get(key.field)
    if not isinstance(value, float) or not math.isfinite(value):
        raise InputError(f"{key.name} has no finite, continuous value in this case to vary; give it one")
    return value


def _samples(case: Case, amounts: Mapping[str, float], count: int, seed: int) -> list[Point]:
    """Values drawn evenly within plus or minus each field's amount."""
    centres = [nominal_value(case, keys.BY_NAME[name]) for name in amounts]
    draws = np.random.default_rng(seed).uniform(-1, 1, (count, len(amounts)))
    return [
        dict(zip(amounts, row, strict=True)) for row in (centres + draws * list(amounts.values())).tolist()
    ]


class Plan(NamedTuple):
    """A study, and the points at which it is to be done."""

    study: Study
    points: list[Point]
    tolerances: Mapping[str, float]  # empty for a grid

    @classmethod
    def over_grid(
        cls, case: Case, axes: Mapping[str, Sequence[Any]], reference: float | None, frequency: float | None
    ) -> "Plan":
        if frequency and "feed.along" not in axes:
            case.feed()
        return cls(Study(case, reference, frequency), _grid(axes), {})

    @classmethod
    def over_tolerances(
        cls,
        case: Case,
        amounts: Mapping[str, float],
        draws: tuple[int | None, int | None],
        reference: float | None,
        frequency: float | None,
    ) -> "Plan":
        """`draws` is the number of samples and their seed."""
        points = _samples(case, amounts, draws[0] or SAMPLES, draws[1] or 0)
        if frequency:
            case.feed()
        elif case.feed_along is not None:
            model = models.build(case, Task.REPORT)
            frequency = case.target_frequency or matching.match(model, case.reference(reference)).frequency
        return cls(Study(case, reference, frequency), points, amounts)

    def redesigning(self) -> "Plan":
        """The same plan, with each point designed afresh for the target."""
        study, varied = self.study, [keys.BY_NAME[name] for name in self.points[0]]
        if not (study.frequency or study.case.target_frequency or "target.frequency" in self.points[0]):
            raise InputError(
                f"{option('redesign')} needs a target; give {option('frequency')}, or "
                "target.frequency in the case"
            )
        solved = {"length", "feed_along", "feed_across", "transformer", *["width"] * study.case.circular}
        if chosen := [key.name for key in varied if key.field in solved]:
            raise InputError(
                f"{option('redesign')} solves for {chosen[0]}, so it cannot also be varied; "
                "leave out one of the two"
            )
        return self._replace(study=study._replace(redesign=True))

    @property
    def header(self) -> list[str]:
        return self.study.header(self.points[0])

    def rows(self, jobs: int, progress: models.Progress | None = None) -> Generator[Row, None, None]:
        """In order. `progress` is told of the samples that are solved ahead of their turn."""
        study, case, points = self.study, self.study.case, self.points
        if (
            self.tolerances
            and not study.redesign
            and case.model == "fullwave"
            and case.plain
            and not case.shape
        ):
            from helixcli.studies import neighbours

            ranges = {
                name: (nominal_value(case, keys.BY_NAME[name]), amount)
                for name, amount in self.tolerances.items()
            }
            return neighbours.rows(study, points, ranges, jobs, progress)
        return workers.run(study.row, ((point, None) for point in points), workers.usable(jobs, len(points)))

    def result(self, rows: Sequence[Row]) -> "Sweep":
        case, varied = self.study.case, tuple(keys.BY_NAME[name] for name in self.points[0])
        return Sweep(
            case.model, case, [row.values for row in rows], varied, self.tolerances, self.study.frequency
        )


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Result):
    """`rows` holds each point's CSV columns. A tolerance study's `summary` holds its statistics."""

    rows: list[dict[str, Any]]
    varied: tuple[Key, ...]
    tolerances: Mapping[str, float]
    frequency: float | None

    def summary(self) -> dict[str, Any]:
        if not self.tolerances:
            return {}
        return (
            _spread(self.rows, self.frequency)
            | {"ranking": _ranking(self.rows, self.tolerances)}
            | _circular(self.rows, self.case)
        )

    def records(self) -> list[dict[str, Any]]:
        return self.rows

    def document(self, name: str) -> dict[str, Any]:
        points = [
            {key: None if value == math.inf else value for key, value in row.items()} for row in self.rows
        ]
        return {"model": self.model, **self.summary(), "points": points, "case": resolved(self.case)}

    def warnings(self) -> list[str]:
        warned = [row["warnings"] for row in self.rows if row["warnings"]]
        return [
            f"{len(warned)} of {len(self.rows)} rows have warnings; the first is: {text}"
            for text in warned[:1]
        ]


def _ranking(rows: list[dict[str, Any]], amounts: Mapping[str, float]) -> list[dict[str, Any]]:
    """How far each tolerance alone moves the resonance, largest first, from a plane fitted to the samples.

    Empty if the samples are too few to tell the keys apart.
    """
    good = [row for row in rows if row["error"] is None]
    if len(good) < len(amounts) + 2:
        return []
    draws = np.array([[row[name] / (amount or 1) for name, amount in amounts.items()] for row in good])
    resonances = np.array([row["resonance_hz"] for row in good])
    shifts = np.linalg.lstsq(draws - draws.mean(axis=0), resonances - resonances.mean(), rcond=1e-9)[0]
    ranked = sorted(zip(amounts.items(), shifts.tolist(), strict=True), key=lambda pair: -abs(pair[1]))
    return [
        {"key": name, "tolerance": amount, "resonance_shift_hz": shift} for (name, amount), shift in ranked
    ]


def _circular(rows: list[dict[str, Any]], case: Case) -> dict[str, Any]:
    """How the tolerances move the polarisation of a circular target."""
    ratios = [row["broadside_axial_ratio_db"] for row in rows if row["broadside_axial_ratio_db"] is not None]
    if not case.circular or not ratios:
        return {}
    return {
        "circular_share": sum(row["polarization"] == case.target_polarization for row in rows) / len(rows),
        "axial_ratio_median_db": float(np.median(ratios)),
        "axial_ratio_max_db": max(ratios),
    }


def _spread(rows: list[dict[str, Any]], frequency: float | None) -> dict[str, Any]:
    """The statistics of a tolerance study. A failed sample counts as not matched."""
    good = [row for row in rows if row["error"] is None]
    resonances = np.array([row["resonance_hz"] for row in good])
    measured: dict[str, Callable[[Any], Any]] = {"mean": np.mean, "std": np.std, "min": np.min, "max": np.max}
    matched = sum(row["nominal_s11_db"] <= MATCHED_DB for row in good) / len(rows) if frequency else None
    return {
        "samples": len(rows),
        "failed": len(rows) - len(good),
        **{f"resonance_{name}_hz": float(f(resonances)) if good else None for name, f in measured.items()},
        "nominal_frequency_hz": frequency,
        "matched_share": matched,
    }
