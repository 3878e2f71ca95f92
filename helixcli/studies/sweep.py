"""Many reports: over a grid of case keys, or over seeded manufacturing tolerances."""

import contextlib
import itertools
import math
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np

from helixcli import models
from helixcli.case import Case, changed, keys
from helixcli.case.key import Key
from helixcli.case.values import overridden
from helixcli.errors import ComputationError, InputError
from helixcli.models.base import Model, Task
from helixcli.physics import measures
from helixcli.studies import matching, report, workers
from helixcli.studies.result import NOT_IN_CSV, Result, resolved

if TYPE_CHECKING:
    from helixcli.models.fullwave.neighbour import Shared

MOST_POINTS = 100_000
SAMPLES = 100
DESIGNED = {
    "length_m": "length",
    "width_m": "width",
    "feed_along_m": "feed_along",
    "feed_across_m": "feed_across",
}
MATCHED_DB = 20 * math.log10(1 / 3)  # a VSWR of 2
REPORTED = tuple(key for key in report.KEYS if key not in (*NOT_IN_CSV, "warnings"))
LATER = report.Report.LATER

Point = dict[str, Any]  # new values, by their keys' names as they were typed
Sample = tuple[Point, "Shared | None"]  # with what its neighbours give it, if anything
Built = TypeVar("Built", bound=Model)


class Row(NamedTuple):
    """One point's columns, and the exit status that its failure earns, or 0."""

    values: dict[str, Any]
    status: int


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


class Study(NamedTuple):
    """What is done at each point. With a `frequency` or a target, S11 there is given too."""

    case: Case
    reference: float | None
    frequency: float | None
    redesign: bool = False

    def header(self, point: Point) -> list[str]:
        varied = [name for name in point if name != "model"]
        first = [*(name for name in REPORTED if name not in LATER), *varied]
        header = [*first, *["nominal_s11_db"] * bool(self.frequency), "warnings", "error", *LATER]
        targeted = self.case.target_frequency or "target.frequency" in point
        return (
            header + ["nominal_s11_db"] * bool(targeted and not self.frequency) + [*DESIGNED] * self.redesign
        )

    def _designed(self, changes: Point) -> Case:
        """With the case's width, or failing that the design's own choice."""
        from helixcli.studies import design
        from helixcli.studies.request import NoMatchError, Request, afresh

        values = {name: value for name, value in self.case.values().items() if name not in afresh(None, None)}
        aim = {
            "target_frequency": self.frequency,
            "target_impedance": self.reference,
            "model": self.case.model,
        }
        values |= {name: value for name, value in aim.items() if value}
        request = Request.of(overridden(values, changes))
        try:
            return design.matched_case(request)
        except NoMatchError:
            if request.band or request.circular or "width" in changes:
                raise
            return design.matched_case(replace(request, width=None))

    def case_at(self, point: Point) -> Case:
        changes = {keys.BY_NAME[name].field: value for name, value in point.items()}
        return self._designed(changes) if self.redesign else changed(self.case, changes)

    def row(self, sample: Sample) -> Row:
        point, known = sample
        if known is None:
            return self._row(point, lambda case: models.build(case, Task.REPORT))[0]
        from helixcli.models.fullwave.neighbour import Neighbour

        return self._row(point, lambda case: Neighbour(case, known))[0]

    def row_and_shared(self, point: Point) -> tuple[Row, "Shared | None"]:
        from helixcli.models.fullwave.neighbour import Neighbour

        row, model = self._row(point, Neighbour)
        return row, model.shared() if model else None

    def _row(self, point: Point, build: Callable[[Case], Built]) -> tuple[Row, Built | None]:
        values: dict[str, Any] = dict.fromkeys(self.header(point))
        values |= {"model": self.case.model} | point
        try:
            with np.errstate(all="ignore"), workers.one_thread():
                case = self.case_at(point)
                if self.redesign:
                    values |= {name: case.resolved()[field] for name, field in DESIGNED.items()}
                model = build(case)
                result = report.compute(model, self.reference)
                if "nominal_s11_db" in values:
                    values["nominal_s11_db"] = result.target_s11_db
                if self.frequency:
                    impedance = model.impedance(np.array([self.frequency]))
                    values["nominal_s11_db"] = float(measures.s11_db(impedance, result.reference_ohm)[0])
        except (InputError, ComputationError, np.linalg.LinAlgError) as error:
            values["error"] = "; ".join(str(error).splitlines())
            return Row(values, 2 if isinstance(error, InputError) else 1), None
        values |= {name: getattr(result, name) for name in REPORTED}
        return Row(values | {"warnings": "; ".join(result.warnings) or None}, 0), model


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
            raise InputError("--redesign needs a target; give --frequency, or target.frequency in the case")
        solved = {"length", "feed_along", "feed_across", "transformer", *["width"] * study.case.circular}
        if chosen := [key.name for key in varied if key.field in solved]:
            raise InputError(
                f"--redesign solves for {chosen[0]}, so it cannot also be varied; leave out one of the two"
            )
        return self._replace(study=study._replace(redesign=True))

    @property
    def header(self) -> list[str]:
        return self.study.header(self.points[0])

    def rows(self, jobs: int, progress: models.Progress | None = None) -> Generator[Row, None, None]:
        """In order. `progress` is told of the samples that are solved ahead of their turn."""
        early: dict[int, Row] = {}
        known = self._interpolation(jobs, progress, early)
        samples = ((point, known(index)) for index, point in enumerate(self.points) if index not in early)
        count = len(self.points)
        with contextlib.closing(
            workers.run(self.study.row, samples, workers.usable(jobs, count - len(early)))
        ) as rest:
            yield from (early.get(index) or next(rest) for index in range(count))

    def _interpolation(
        self, jobs: int, progress: models.Progress | None, early: dict[int, Row]
    ) -> Callable[[int], "Shared | None"]:
        """What each sample can take from the others. The rows that are solved for that go into `early`."""
        study, case, points = self.study, self.study.case, self.points
        if study.redesign or not (self.tolerances and case.model == "fullwave" and case.plain) or case.shape:
            return lambda index: None
        from helixcli.studies import neighbours

        def solve(indices: Sequence[int]) -> Iterator[tuple[dict[str, Any], "Shared | None"]]:
            some = [points[index] for index in indices]
            with contextlib.closing(
                workers.run(study.row_and_shared, some, workers.usable(jobs, len(some)))
            ) as done:
                for index, (early[index], shared) in zip(indices, done, strict=True):
                    if progress:
                        progress("points", len(early), len(points))
                    yield early[index].values, shared

        def possible(index: int) -> bool:
            try:
                return bool(study.case_at(points[index]).thickness)
            except InputError:
                return False

        amounts = {name: amount for name, amount in self.tolerances.items() if amount}
        nominal = {name: nominal_value(case, keys.BY_NAME[name]) for name in amounts}
        draws = np.array(
            [[(point[name] - nominal[name]) / amounts[name] for name in amounts] for point in points]
        )
        found = neighbours.interpolant(
            draws,
            neighbours.bends(nominal, amounts),
            list(filter(possible, range(min(len(points), neighbours.MOST_CANDIDATES)))),
            solve,
            lambda index, known: study.row((points[index], known)).values,
        )
        return lambda index: found and found.at(draws[index])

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
