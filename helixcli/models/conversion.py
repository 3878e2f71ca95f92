"""Converts any case to one whose [drawing] is its whole board."""

from helixcli.case import Case
from helixcli.layout import drawings, launch, to_keys
from helixcli.models.base import HeldModel, Task
from helixcli.models.choice import model_for


def as_drawing(case: Case, held: HeldModel | None = None) -> Case:
    """The case as a drawing. If it has no target, it is given its resonance."""
    if case.drawn:
        return case
    frequency = case.target_frequency
    if frequency is None:
        frequency = float(f"{(held() if held else model_for(case, Task.IMPEDANCE)).resonance:.4g}")
    etched = drawings.etched(case)
    connector = launch.connector_of(case, etched) if case.line_width else case.connector
    return to_keys.drawn_case(case, drawings.outlines(case, etched, frequency), frequency, connector)
