"""Standard error: failures, warnings and progress."""

import contextlib
import errno
import sys
from collections.abc import Iterable

from helixcli.errors import ComputationError, Failure, InputError
from helixcli.units import printable

# numpy's LinAlgError is a ValueError, as InputError is.
FAILURES = (ValueError, ArithmeticError, ComputationError, OSError, MemoryError)
_WIDTH = 79  # of the progress line
_CLEAR = "\r" + " " * _WIDTH + "\r"  # not every Windows console takes an ANSI code


def is_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


def say(text: str, end: str = "\n") -> None:
    if sys.stderr is not None:
        with contextlib.suppress(OSError):  # there is nowhere left to complain to
            print(_CLEAR * is_terminal() + text, end=end, file=sys.stderr, flush=True)


def _prefix(name: str | None) -> str:
    return f"{printable(name)}: " if name else ""


def is_closed_pipe(error: BaseException) -> bool:
    """Whether a reader such as `head` has gone away. Windows reports that as EINVAL."""
    if not isinstance(error, OSError):
        return False
    on_windows = sys.platform == "win32" and error.filename == "standard output"
    return error.errno == errno.EPIPE or (on_windows and error.errno == errno.EINVAL)


def report(error: BaseException, name: str | None = None) -> int:
    """Print a failure, and give the exit status that it earns."""
    if isinstance(error, OSError):
        name, lines = None, [f"cannot write {printable(str(error.filename))}: {error.strerror}"]
    elif isinstance(error, Failure):
        lines = list(map(str, error.problems))
    else:
        lines = [f"the computation failed ({type(error).__name__}: {error})"]
    for line in lines:
        say(f"Error: {_prefix(name)}{line}")
    return 2 if isinstance(error, InputError) else 1


def warn(texts: Iterable[str], name: str | None = None) -> None:
    for text in texts:
        say(f"Warning: {_prefix(name)}{text}")


def show_line(text: str) -> None:
    """Show a line that the next one will replace, as a progress bar is."""
    say(text[:_WIDTH], end="")
