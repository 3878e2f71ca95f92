"""Many reports: over a grid of case keys, or over seeded manufacturing tolerances."""

import itertools
import math
from collections.abc import Generator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from helixcli.analysis import bands
from helixcli.analysis.result import Result, resolved
from helixcli.case import Case, changed, keys
from helixcli.case.key import Key
from helixcli.case.values import overridden
from helixcli.errors import InputError
from helixcli.layout import network_sizing
from helixcli.models.base import Task
from helixcli.models.choice import model_for
from helixcli.progress import Progress
from helixcli.spelling import option, setting
from helixcli.sweeps import spread, workers
from helixcli.sweeps.points import Point, Row, Study

MOST_POINTS = 100_000
SAMPLES = 100


def _grid(axes: Mapping[str, Sequence[Any]]) -> list[Point]:
    """Every combination, with the last field changing fastest."""
    size = math.prod(map(len, axes.values()))
    if size > MOST_POINTS:
        raise InputError(f"the grid has {size} points", f"the limit is {MOST_POINTS}")
    return [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]


def _varied_files(points: Sequence[Point]) -> list[str]:
    return list(dict.fromkeys(point["drawing.file"] for point in points if "drawing.file" in point))


def _continuous(case: Case) -> dict[str, float]:
    """The values that a tolerance or a fit can change, by field."""
    values = case.resolved().items()
    return {name: value for name, value in values if isinstance(value, float) and math.isfinite(value)}


def _takes(case: Case, field: str, value: object) -> bool:
    """Whether the case can have this value, as one that is continuous."""
    try:
        return field in _continuous(changed(case, {field: value}))
    except InputError:
        return False


def nominal_value(case: Case, key: Key) -> float:
    """The value that a tolerance is added to, or that a fit starts from."""
    if key.field in (values := _continuous(case)):
        return values[key.field]
    missing = f"{key.name} has no finite, continuous value in this case to vary"
    example = key.example.strip('"')
    if _takes(case, key.field, example):
        raise InputError(
            f"{missing}", f"give it one, as with {setting(key.name, key.field, example.replace(' ', ''))}"
        )
    names = (
        keys.BY_FIELD[name].name
        for name, value in values.items()
        if value and _takes(case, name, 0.999 * value)
    )
    others = (name for name in names if not name.startswith(("cuts.", "target.", "board.")))
    raise InputError(f"{missing}", f"those that it has are {', '.join(others)}")


def _samples(case: Case, amounts: Mapping[str, float], count: int, seed: int) -> list[Point]:
    """Values drawn evenly within plus or minus each field's amount."""
    centres = [nominal_value(case, keys.BY_NAME[name]) for name in amounts]
    draws = np.random.default_rng(seed).uniform(-1, 1, (count, len(amounts)))
    return [
        dict(zip(amounts, row, strict=True)) for row in (centres + draws * list(amounts.values())).tolist()
    ]


def stand_in(
    requirement: Mapping[str, Any], axes: Mapping[str, Sequence[Any]], frequency: float | None
) -> Case:
    """A rough antenna for a requirement that has no patch yet. It serves until the points are designed."""
    from helixcli.designs import first_guess
    from helixcli.designs.request import Request

    wanted, refusals = {**requirement, **({"target_frequency": frequency} if frequency else {})}, []
    for point in ({}, *_grid(axes)):
        changes = {keys.BY_NAME[name].field: value for name, value in point.items()}
        try:
            return first_guess.first_patch(Request.of(overridden(wanted, changes)))
        except InputError as error:
            refusals.append(error)
    raise refusals[-1]


class Plan(NamedTuple):
    """A study, and the points at which it is to be done."""

    study: Study
    points: list[Point]
    tolerances: Mapping[str, float]  # empty for a grid

    @classmethod
    def over_grid(
        cls, case: Case, axes: Mapping[str, Sequence[Any]], reference: float | None, frequency: float | None
    ) -> "Plan":
        """A plan for every combination of the values in `axes`, which is keyed by the keys' names."""
        if frequency and "feed.along" not in axes:
            case.need_feed()
        return cls(Study(network_sizing.as_etched(case), reference, frequency), _grid(axes), {})

    @classmethod
    def over_tolerances(
        cls,
        case: Case,
        amounts: Mapping[str, float],
        draws: tuple[int | None, int | None],
        reference: float | None,
        frequency: float | None,
    ) -> "Plan":
        """A plan for random samples within each key's tolerance. `draws` is (number of samples, seed)."""
        case = network_sizing.as_etched(case)
        points = _samples(case, amounts, draws[0] or SAMPLES, draws[1] or 0)
        if frequency:
            case.need_feed()
        elif case.fed:
            model = model_for(case, Task.REPORT)
            frequency = (
                case.target_frequency or bands.search(model, case.reference(reference)).tuned.frequency
            )
        return cls(Study(case, reference, frequency), points, amounts)

    def redesigning(self, requirement: Mapping[str, Any] | None = None) -> "Plan":
        """A sweep over these points in which the antenna is designed afresh at each, for the target.

        If there is a `requirement`, the designs start from that, and the plan's case is only its `stand_in`.
        """
        study, varied = self.study, [keys.BY_NAME[name] for name in self.points[0]]
        if study.case.drawn:
            raise InputError("a drawing has no sizes to solve for", f"leave out {option('redesign')}")
        requirement = study.case.values() if requirement is None else requirement
        if not (study.frequency or study.case.target_frequency or "target.frequency" in self.points[0]):
            raise InputError(
                f"{option('redesign')} needs a target",
                f"give {option('frequency')}, or target.frequency in the case",
            )
        both_sides = study.case.circular or requirement.get("patch_shape") == "disc"
        solved = {"length", "feed_along", "feed_across", "transformer", "cut", *["width"] * both_sides}
        if chosen := [key.name for key in varied if key.field in solved]:
            raise InputError(
                f"{option('redesign')} solves for {chosen[0]}, so it cannot also be varied",
                "leave out one of the two",
            )
        return self._replace(study=study._replace(requirement=requirement))

    @property
    def files(self) -> list[str]:
        """The board files that its points read."""
        return [*self.study.case.files, *_varied_files(self.points)]

    @property
    def header(self) -> list[str]:
        return self.study.header(self.points[0])

    def _ranges(self) -> spread.Ranges:
        case = self.study.case
        return {
            name: (nominal_value(case, keys.BY_NAME[name]), amount)
            for name, amount in self.tolerances.items()
        }

    def rows(self, jobs: int, progress: Progress | None = None) -> Generator[Row, None, None]:
        """Each point's row, in order. `progress` is told of each, and of any that are solved ahead of their
        turn.
        """
        study, case, points = self.study, self.study.case, self.points
        progress = progress or Progress()
        if self.tolerances and not study.redesign and case.model == "fullwave":
            from helixcli.sweeps import neighbours

            return neighbours.rows(study, points, self._ranges(), jobs, progress)
        rows = workers.run(study.row, ((point, None) for point in points), workers.usable(jobs, len(points)))
        return progress.counted("point", rows, len(points))

    def result(self, rows: Sequence[Row]) -> "Sweep":
        case, varied = self.study.case, tuple(keys.BY_NAME[name] for name in self.points[0])
        spoilt = case.circular and case.model == "fullwave" and not self.study.redesign
        ratios = spread.axial_ratios(case, self._ranges()) if spoilt else {}
        values = [row.values for row in rows]
        if self.study.requirement and "length" not in self.study.requirement:
            case = next((row.designed for row in rows if row.designed), case)
        return Sweep(case.model, case, values, varied, self.tolerances, self.study.frequency, ratios)


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Result):
    """The result of a grid or of a tolerance study.

    `rows` holds each point's CSV columns. A tolerance study's `summary` holds its statistics.
    """

    rows: list[dict[str, Any]]
    varied: tuple[Key, ...]
    tolerances: Mapping[str, float]
    frequency: float | None
    axial_ratios: Mapping[str, float]  # for a circular target, as each tolerance alone leaves it

    def summary(self) -> dict[str, Any]:
        if not self.tolerances:
            return {}
        return (
            spread.of_match(self.rows, self.case, self.frequency)
            | {"ranking": spread.ranking(self.rows, self.case, self.tolerances, self.axial_ratios)}
            | spread.of_pattern(self.rows, self.case)
        )

    def inputs(self) -> list[str]:
        return [*super().inputs(), *_varied_files(self.rows)]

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
