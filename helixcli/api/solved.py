"""An antenna that its caller holds, so that nothing about it is solved twice."""

from helixcli.case import Case
from helixcli.models.base import Model, Task
from helixcli.models.choice import model_for, model_name


class SolvedAntenna:
    """A `case`, with all that has been solved for it so far. `helixcli.solve` makes one.

    Pass it to any function in place of its case. Each part is solved when it is first asked for, and is kept
    for as long as this object is.
    """

    def __init__(self, case: Case, path: str | None = None) -> None:
        self._case, self._path = case, path
        self._models: dict[str, Model] = {}

    @property
    def case(self) -> Case:
        return self._case

    def __repr__(self) -> str:
        return f"<the solved antenna of {self._path or 'a case'}, under {self._case.model}>"

    def __reduce__(self) -> tuple[type["SolvedAntenna"], tuple[Case, str | None]]:
        """A solved antenna is copied or pickled as its case alone, and solves again when asked."""
        return SolvedAntenna, (self._case, self._path)


def model_of(antenna: SolvedAntenna, task: Task) -> Model:
    """The antenna's own model for a task."""
    name = model_name(antenna.case, task)
    if name not in antenna._models:
        antenna._models[name] = model_for(antenna.case, task)
    return antenna._models[name]


def path_of(antenna: SolvedAntenna) -> str | None:
    """The file that the antenna's case was read from, if it was."""
    return antenna._path
