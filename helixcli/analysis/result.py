"""What every result has, so that one writer serves them all."""

import math
import weakref
from dataclasses import dataclass
from importlib import import_module
from typing import Any, ClassVar, Self

from helixcli.case import Case
from helixcli.case.keys import nested
from helixcli.models.base import Model, Task
from helixcli.models.choice import model_for
from helixcli.physics.arrays import Numbers

NOT_IN_CSV = "nearby_modes", "layer_losses", "power_shares", "accuracy", "bands"


def resolved(case: Case) -> dict[str, Any]:
    """The case in SI units and degrees, defaults filled in. An infinite conductivity is null."""
    return nested({name: None if value == math.inf else value for name, value in case.resolved().items()})


class Table:
    """Single values, and perhaps arrays. `model` names the model that gave them."""

    model: str
    # Keys added since the first release, in order. In a CSV file they follow every older column.
    APPENDED_COLUMNS: ClassVar[tuple[str, ...]] = ()

    def summary(self) -> dict[str, Any]:
        """Single values, by their JSON keys."""
        return {}

    def columns(self) -> dict[str, Numbers]:
        """Equally long arrays, by their CSV names."""
        return {}

    def records(self) -> list[dict[str, Any]]:
        """The CSV rows of a result with no columns: by default, the summary without its lists."""
        row = {name: value for name, value in self.summary().items() if name not in NOT_IN_CSV}
        return [row | {"warnings": "; ".join(row["warnings"])} if "warnings" in row else row]

    def document(self, name: str) -> dict[str, Any]:
        """What JSON holds besides the columns. `name` is the case file's."""
        return {"model": self.model} | self.summary()

    def inputs(self) -> list[str]:
        """The files that it was made from, which saving it must not replace."""
        return []

    def to_pandas(self) -> Any:
        """A DataFrame of the CSV columns. Needs pandas."""
        return import_module("pandas").DataFrame(self.columns() or self.records())


@dataclass(frozen=True, eq=False, repr=False)
class Result(Table):
    """A table about one case. Its model is the case's, unless that has no meaning here."""

    model: str
    case: Case

    def document(self, name: str) -> dict[str, Any]:
        document = super().document(name) | {"file": name, "case": resolved(self.case)}
        if self.case.drawn:
            from helixcli.layout import own_copper

            document["copper_area_m2"] = own_copper.prepared(self.case)[0].copper.area
        return document

    def inputs(self) -> list[str]:
        return self.case.files

    def sharing(self, solved: Model, keep: bool = False) -> Self:
        """Note the model that gave this result, so that its plot needs no second solve.

        A model is large, so the result holds it only for as long as someone else does, unless it is to `keep`
        it.
        """
        vars(self)["_solved"] = (lambda: solved) if keep else weakref.ref(solved)
        return self

    def solved(self) -> Model:
        """The model that gave this result if that is still held, and otherwise a new one of the same case."""
        held: Model | None = vars(self)["_solved"]() if "_solved" in vars(self) else None
        return held or model_for(self.case, Task.REPORT)

    def __getstate__(self) -> dict[str, Any]:
        """A result is copied or pickled without its model."""
        return {name: value for name, value in vars(self).items() if name != "_solved"}
