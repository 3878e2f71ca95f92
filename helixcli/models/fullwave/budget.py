"""The most time and memory that one request may take."""

from helixcli.errors import InputError
from helixcli.physics.arrays import Cost

MOST = Cost(seconds=300.0, memory=4e9)


def affordable(cost: Cost) -> bool:
    return cost.seconds <= MOST.seconds and cost.memory <= MOST.memory


def check(cost: Cost, what: str, remedy: str) -> None:
    """Refuse a cost that is over the budget, naming `what` causes it and how to avoid it."""
    if cost.seconds > MOST.seconds:
        need = (
            f"take about {cost.seconds / 60:.0f} minutes to solve, and the limit is {MOST.seconds / 60:.0f}"
        )
    elif cost.memory > MOST.memory:
        need = f"need about {cost.memory / 1e9:.1f} GB of memory, and the limit is {MOST.memory / 1e9:.0f}"
    else:
        return
    raise InputError(f"{what} would {need}", f"{remedy}")
