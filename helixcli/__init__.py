"""Microstrip patches wrapped on a conducting cylinder at any helix angle.

The names in `__all__` are the whole public interface. They load on first use, so that the command
line starts quickly.
"""

from typing import TYPE_CHECKING, Any

from helixcli.errors import ComputationError, InputError
from helixcli.version import __version__

if TYPE_CHECKING:
    from helixcli.api import (
        Case,
        Impedance,
        Layer,
        Pattern,
        Report,
        analyze,
        as_drawing,
        cuts,
        design,
        fit,
        impedance,
        line,
        load_case,
        pattern,
        positions,
        save,
        save_case,
        scattering,
        solve,
        sweep,
        template,
    )

__all__ = [
    "Case",
    "ComputationError",
    "Impedance",
    "InputError",
    "Layer",
    "Pattern",
    "Report",
    "__version__",
    "analyze",
    "as_drawing",
    "cuts",
    "design",
    "fit",
    "impedance",
    "line",
    "load_case",
    "pattern",
    "positions",
    "save",
    "save_case",
    "scattering",
    "solve",
    "sweep",
    "template",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'helixcli' has no attribute {name!r}")
    from helixcli import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return __all__
