"""How a message names what its reader can change: an option in the shell, or a keyword in Python."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from types import MappingProxyType

from helixcli.units import show_length

_IN_SHELL = ContextVar("in_shell", default=False)
_OPTIONS: ContextVar[Mapping[str, str]] = ContextVar("options", default=MappingProxyType({}))
_KEYWORDS = {"angle": "helix_angle", "diameter": "probe_diameter"}  # where they differ from the options


def in_shell() -> bool:
    return _IN_SHELL.get()


@contextmanager
def for_shell(shell: bool = True) -> Iterator[None]:
    """The messages that are built meanwhile are for a user of the command line."""
    token = _IN_SHELL.set(shell)
    try:
        yield
    finally:
        _IN_SHELL.reset(token)


def either(shell: str, python: str) -> str:
    """Choose the wording for the command line or for Python, whichever the reader is using."""
    return shell if in_shell() else python


def option(name: str, value: str | float | None = None, typed: str | None = None) -> str:
    """As `--width 109mm` in the shell and `width=0.109` in Python.

    `value` is in SI units. `typed` is the same value with its unit, where the shell's form has one.
    """
    plain = f"{value:g}" if isinstance(value, int | float) else value
    if in_shell():
        return f"--{name}" if value is None else f"--{name} {typed or plain}"
    keyword = _KEYWORDS.get(name, name.replace("-", "_"))
    if value is None:
        return keyword
    return f'{keyword}="{value}"' if isinstance(value, str) else f"{keyword}={plain}"


def length_option(name: str, metres: float) -> str:
    """An option with a length, as `--width 109mm`: with no space in the value, so that it can be typed."""
    return option(name, metres, show_length(metres).replace(" ", ""))


def setting(key: str, field: str, typed: str) -> str:
    """A new value for a case's key: `--set cylinder.rear=80mm`, or `rear="80mm"` for a Case in Python."""
    return either(f"--set {key}={typed}", f'{field}="{typed}"')


@contextmanager
def keys_as(options: Mapping[str, str]) -> Iterator[None]:
    """A context with no case file, in which messages name each of these keys by its option."""
    token = _OPTIONS.set(options)
    try:
        yield
    finally:
        _OPTIONS.reset(token)


def key(name: str) -> str:
    """A case's key, or the option that stands for it."""
    return option(_OPTIONS.get()[name]) if name in _OPTIONS.get() else name


def assigned(name: str, value: object) -> str:
    """A key and its value for a message, as `cylinder.radius = 50 mm` or `--radius 50 mm`."""
    return f"{key(name)} {value}" if name in _OPTIONS.get() else f"{name} = {value}"
