"""The two ways in which a request fails."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module


class InputError(ValueError):
    """A case or a request is wrong, or beyond a stated limit. Each line is one problem."""


class ComputationError(RuntimeError):
    """A valid request gave no result that can be trusted."""


def without_advice(error: Exception) -> str:
    """A message says what is wrong, and then after a semicolon what to do. This is its first part."""
    return str(error).partition("; ")[0]


@contextmanager
def located(place: str) -> Iterator[None]:
    """Lead each line of a failure with a file's name, or the option that it is about."""
    try:
        yield
    except (InputError, ComputationError) as error:
        raise type(error)("\n".join(f"{place}: {line}" for line in str(error).split("\n"))) from None


def require(module: str, extra: str, purpose: str) -> None:
    """Refuse, before any work, a request whose optional dependency is not installed."""
    try:
        import_module(module)
    except ImportError:
        raise InputError(
            f"{purpose} needs {module}, which is not installed; run `pip install {module}`, "
            f"or install helixcli[{extra}]"
        ) from None
