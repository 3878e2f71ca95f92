"""A source on the endless cylinder, as a model's radiator."""

from functools import partial

from helixcli.physics.cylinder import radiation
from helixcli.solver.outputs import Radiator


def radiator(source: radiation.Source, frequency: float, watts: float, efficiency: float) -> Radiator:
    """Wrap a source as a `Radiator`. `watts` is the power that one of the ring's patches radiates."""
    highest = int(abs(source.orders()).max())
    return Radiator(
        frequency, partial(radiation.far_field, source), highest, source.patches * watts, efficiency
    )
