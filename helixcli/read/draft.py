"""A case being read: its values so far, where each came from, and all that is wrong with them."""

from collections.abc import Callable, Collection
from typing import Any

from helixcli import units
from helixcli.case import Case, keys
from helixcli.case.case import of_checked
from helixcli.case.checks import absent, check
from helixcli.case.key import Around, Key
from helixcli.errors import InputError, Problem

MOST_PROBLEMS = 20
LARGE = 0.2  # m; a bare length this large that is also wrong was probably meant as millimetres


class Draft:
    """A case's values as they are read, which collects every problem so as to report them together."""

    def __init__(self) -> None:
        self.values: dict[str, Any] = {}
        self.warnings: list[str] = []
        self.files: list[str] = []  # the board files that it names, which no output may replace
        self.missing: Callable[[Key], Problem] = lambda key: Problem(f"{key.name} is missing")
        self._places: dict[str, str] = {}
        self._bare: set[str] = set()
        self._overridden: set[str] = set()
        self._excused: set[str] = set()
        self._problems: list[tuple[str | None, Problem]] = []

    def put(self, field: str, value: object, place: str, bare: bool = False) -> None:
        """Set a field. `place` names its source for messages, and `bare` marks a length with no unit."""
        self.values[field], self._places[field] = value, place
        if bare:
            self._bare.add(field)

    def refuse(self, problem: Problem, field: str | None = None) -> None:
        """Record a problem. One with a field goes away if that field is overridden."""
        self._problems.append((field, problem))

    def excuse(self, field: str) -> None:
        """Do not call a field missing: a problem already names it."""
        self._excused.add(field)

    def read(self, key: Key, raw: object, place: str) -> None:
        """Take a number, or a text with an optional unit."""
        bare = key.kind is units.LENGTH and not (isinstance(raw, str) and units.has_unit(raw))
        try:
            self.put(key.field, key.read(raw), place, bare)
        except InputError as error:
            self.refuse(error.problems[0].at(place), key.field)

    def drop(self, field: str) -> None:
        self.values.pop(field, None)
        self._bare.discard(field)
        self._problems = [problem for problem in self._problems if problem[0] != field]

    def override(self, key: Key, raw: object, place: str) -> None:
        earlier = self.values.get(key.field), self._places.get(key.field)
        repeated = key.field in self._overridden and key.field in self.values
        self._overridden.add(key.field)
        for field in (key.field, *(other for other in key.replaces if not self._outranks(other, key))):
            self.drop(field)
        self.read(key, raw, place)
        if repeated and self.values.get(key.field) != earlier[0]:
            self.warnings.append(f"{earlier[1]} and {place} disagree, and the second of those is used")
        if key.field == "drawing_file":
            self.files.append(str(raw))

    def _outranks(self, field: str, key: Key) -> bool:
        """Whether `field` was set by an override and so survives `key`, as a permittivity survives a
        material.
        """
        return field in self._overridden and key.field not in keys.BY_FIELD[field].replaces

    def checked(self, needs: Collection[str] = ()) -> dict[str, Any]:
        """The values, once they are good and hold the fields in `needs`. Reports every problem."""
        values, complaints = check(self.values)
        refused = {field for field, _ in self._problems} | self._excused
        problems = [problem for _, problem in self._problems]
        suspect = [
            field
            for field, value in values.items()
            if field in self._bare
            and abs(value) >= keys.BY_FIELD[field].bare_limit
            and not isinstance(value, Around)
        ]
        if suspect == ["radius"]:  # alone it may be meant: a huge cylinder stands for a plane
            self.warnings.append(f"{self._places['radius']}: {bare_metres(values[suspect.pop()])}")
        problems += [bare_metres(values[field]).at(self._places[field]) for field in suspect]
        for field, (fault, advice) in complaints:
            if field not in suspect:
                large = field in self._bare and field in values and values[field] >= LARGE
                hint = " (bare numbers are metres)" if large else ""
                problem = Problem(fault, advice + hint) if advice else Problem(fault + hint)
                problems.append(problem.at(self._places[field]))
        problems += [
            self.missing(keys.BY_FIELD[field]) for field in absent(self.values, needs) if field not in refused
        ]
        if "thickness" in needs and values.get("thickness") == 0:
            problems.append(
                Problem("must be above 0", "only diarad takes a bare cylinder").at(self._places["thickness"])
            )
        if len(problems) > MOST_PROBLEMS:
            problems[MOST_PROBLEMS:] = [Problem(f"and {len(problems) - MOST_PROBLEMS} more problems")]
        if problems:
            raise InputError.listing(problems)
        return values

    def case(self, needs: Collection[str]) -> Case:
        return of_checked({"thickness": 0.0, **self.checked(needs)})


def bare_metres(value: float) -> Problem:
    return Problem(
        "bare numbers are metres", f'write "{value:g} mm" for millimetres, or "{value:g} m" for metres'
    )
