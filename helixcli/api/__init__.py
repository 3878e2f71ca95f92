"""The Python interface. What the command line prints as a warning is a UserWarning here."""

from helixcli.analysis.impedance import Impedance
from helixcli.analysis.report import Report
from helixcli.analysis.sphere import Pattern
from helixcli.api.analysis import analyze, cuts, impedance, pattern, positions, scattering, solve
from helixcli.api.files import as_drawing, load_case, save, save_case, template
from helixcli.api.synthesis import design, fit, line, sweep
from helixcli.case import Case
from helixcli.case.parts import Layer

__all__ = [
    "Case",
    "Impedance",
    "Layer",
    "Pattern",
    "Report",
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
