"""One point of a sweep: its case, and its row."""

import contextlib
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from helixcli.analysis import report
from helixcli.analysis.result import NOT_IN_CSV
from helixcli.case import Case, changed, keys
from helixcli.case.values import overridden
from helixcli.errors import ComputationError, Failure, InputError
from helixcli.models.base import Model, Task
from helixcli.models.choice import model_for
from helixcli.physics import measures
from helixcli.sweeps import threads

if TYPE_CHECKING:
    from helixcli.models.fullwave.surrogates.sample import SurrogateSample
    from helixcli.models.fullwave.surrogates.window import Window

DESIGNED = {
    "length_m": "length",
    "width_m": "width",
    "feed_along_m": "feed_along",
    "feed_across_m": "feed_across",
}
REPORTED = tuple(key for key in report.KEYS if key not in (*NOT_IN_CSV, "warnings"))
APPENDED_COLUMNS = report.Report.APPENDED_COLUMNS

Point = dict[str, Any]  # new values, by their keys' names as they were typed
Sample = tuple[Point, "SurrogateSample | None"]  # with its interpolated solution, if it has one


class Row(NamedTuple):
    """One point's columns, and the exit status that its failure earns, or 0."""

    values: dict[str, Any]
    status: int
    designed: Case | None = None  # the antenna, if the point was designed afresh


class Study(NamedTuple):
    """What is done at each point. With a `frequency` or a target, S11 there is given too."""

    case: Case
    reference: float | None
    frequency: float | None
    requirement: Mapping[str, Any] | None = None  # the values from which each point is designed, if it is
    window: "Window | None" = None  # if it is the antenna's response that is interpolated, and not its matrix

    @property
    def redesign(self) -> bool:
        return self.requirement is not None

    def header(self, point: Point) -> list[str]:
        varied = [name for name in point if name != "model"]
        first = [*(name for name in REPORTED if name not in APPENDED_COLUMNS), *varied]
        header = [
            *first,
            *["nominal_s11_db"] * bool(self.frequency),
            "warnings",
            "error",
            *(name for name in APPENDED_COLUMNS if name not in report.NEWEST),
        ]
        targeted = self.case.target_frequency or "target.frequency" in point
        return (
            header
            + ["nominal_s11_db"] * bool(targeted and not self.frequency)
            + [*DESIGNED] * self.redesign
            + [*report.NEWEST]
        )

    def _designed(self, changes: Point) -> Case:
        """The case designed afresh with these changes. If its width cannot be matched, another is chosen."""
        from helixcli.designs import design
        from helixcli.designs.request import NoMatchError, Request, afresh

        given = (self.requirement or {}).items()
        values = {name: value for name, value in given if name not in afresh(None, None)}
        goals = {
            "target_frequency": self.frequency,
            "target_impedance": self.reference,
            "model": self.case.model,
        }
        values |= {name: value for name, value in goals.items() if value}
        request = Request.of(overridden(values, changes), stated=changes)
        try:
            return design.matched_case(request)
        except NoMatchError:
            if not request.width_is_free or "width" in changes:
                raise
            return design.matched_case(replace(request, width=None))

    def case_at(self, point: Point) -> Case:
        changes = {keys.BY_NAME[name].field: value for name, value in point.items()}
        return self._designed(changes) if self.redesign else changed(self.case, changes)

    def interpolated_row(self, point: Point, known: "SurrogateSample") -> Row | None:
        """None if the sample cannot give it."""
        from helixcli.models.fullwave.surrogates import matrix, response, sample

        def build(case: Case) -> Model:
            if self.window:
                return response.ResponseSurrogate(case, known, self.window)
            return matrix.interpolated(case, known)

        try:
            row = self._row(point, build)[0]
        except sample.UnsuitedError:
            return None
        return None if row.status else row

    def _model(self, case: Case) -> Model:
        """A point's model. Samples that are to be interpolated share the nominal antenna's triangles."""
        from helixcli.solver.precision import Precision

        return model_for(
            case, Task.REPORT, None, Precision(like=self.window.nominal if self.window else None)
        )

    def row(self, sample: Sample) -> Row:
        point, known = sample
        row = self.interpolated_row(point, known) if known else None
        return row or self._row(point, self._model)[0]

    def row_and_sample(self, point: Point) -> tuple[Row, "SurrogateSample | None"]:
        """Solve a point in full. Returns its row, and its surrogate sample unless it failed."""
        from helixcli.models.fullwave.model import FullWave
        from helixcli.models.fullwave.surrogates import matrix, response

        row, model = self._row(point, self._model)
        if isinstance(model, FullWave):
            with contextlib.suppress(InputError, ComputationError), threads.one_thread():
                return row, response.sample(model, self.window) if self.window else matrix.sample(model)
        return row, None

    def _row(self, point: Point, build: Callable[[Case], Model]) -> tuple[Row, Model | None]:
        values: dict[str, Any] = dict.fromkeys(self.header(point))
        values |= {"model": self.case.model} | point
        try:
            with np.errstate(all="ignore"), threads.one_thread():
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
            values["error"] = (
                "; ".join(map(str, error.problems)) if isinstance(error, Failure) else str(error)
            )
            return Row(values, 2 if isinstance(error, InputError) else 1), None
        values |= {name: getattr(result, name) for name in REPORTED}
        values["warnings"] = "; ".join(result.warnings) or None
        return Row(values, 0, case if self.redesign else None), model
