"""The two ways in which a request fails.

A failure keeps what is wrong apart from what to do about it. A caller that has better advice, as a design has
once it has tried some remedies, can then give the fault with its own.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import NamedTuple, Self


class Problem(NamedTuple):
    """One thing that is wrong, and the advice that would mend it, if there is any."""

    fault: str
    advice: str = ""

    def __str__(self) -> str:
        return f"{self.fault}; {self.advice}" if self.advice else self.fault

    def at(self, place: str) -> "Problem":
        """This problem, led by the name of the file, the key or the option that it is about."""
        return self._replace(fault=f"{place}: {self.fault}")


class Failure(Exception):
    """A request that failed. Its text has one line for each of its `problems`."""

    def __init__(self, fault: str = "", advice: str = "") -> None:
        self.problems: tuple[Problem, ...] = (Problem(fault, advice),)
        super().__init__(str(self.problems[0]))

    @classmethod
    def listing(cls, problems: Iterable[Problem]) -> Self:
        """A failure that reports several problems together."""
        failure = cls()
        failure.problems = tuple(problems)
        failure.args = ("\n".join(map(str, failure.problems)),)
        return failure

    @property
    def fault(self) -> str:
        """What the first problem is, without its advice."""
        return self.problems[0].fault


class InputError(Failure, ValueError):
    """A case or a request is wrong, or beyond a stated limit. Each line is one problem."""


class ComputationError(Failure, RuntimeError):
    """A valid request gave no result that can be trusted."""


@contextmanager
def located(place: str) -> Iterator[None]:
    """Lead each problem of a failure with a file's name, or the option that it is about."""
    try:
        yield
    except Failure as error:
        raise error.listing(problem.at(place) for problem in error.problems) from None


def require(module: str, extra: str, purpose: str) -> None:
    """Refuse, before any work, a request whose optional dependency is not installed."""
    try:
        import_module(module)
    except ImportError:
        raise InputError(
            f"{purpose} needs {module}, which is not installed",
            f"run `pip install {module}`, or install helixcli[{extra}]",
        ) from None
