"""Redundant readings of one reflection, checked against each other, and the choice of the most precise."""

import numpy as np

from helixcli.case.parts import REFERENCE
from helixcli.errors import InputError
from helixcli.measured.columns import Column, choosing
from helixcli.measured.readings import AGREEMENT, Reading, median, mostly
from helixcli.physics.arrays import Numbers, Reals


def _apart(one: Reading, other: Reading, reference: Numbers | float) -> Reals:
    """The distance between two reflections at each row, or between their sizes if either has no phase."""
    first, second = one.reflection(reference), other.reflection(reference)
    both = one.phased and other.phased
    apart: Reals = np.abs(first - second) if both else np.abs(np.abs(first) - np.abs(second))
    return apart


def _agree(one: Reading, other: Reading, reference: Numbers | float, within: float = AGREEMENT) -> bool:
    return mostly(_apart(one, other, reference), within + one.error(reference) + other.error(reference))


def implied_reference(found: list[Reading]) -> tuple[float, list[str]]:
    """The usual reference, unless an impedance and a reflection side by side agree only at another."""
    ranked = sorted(found, key=lambda reading: median(reading.error(REFERENCE)))
    reflection = next((reading for reading in ranked if reading.parameter == "s"), None)
    immittance = next((reading for reading in ranked if reading.parameter != "s"), None)
    if reflection is None or immittance is None or _agree(reflection, immittance, REFERENCE, AGREEMENT / 4):
        return REFERENCE, []
    stride = reflection.values.size // 200 + 1
    few = [
        r._replace(values=r.values[::stride], rounding=r.rounding[::stride]) for r in (reflection, immittance)
    ]
    trials = np.concatenate([np.arange(50, 1000) / 10, np.arange(100, 1001)])
    best = float(min(trials, key=lambda trial: np.nansum(_apart(few[0], few[1], trial) ** 2)))
    if best == REFERENCE or not _agree(reflection, immittance, best, AGREEMENT / 4):
        return REFERENCE, []
    return best, [
        f"its reference impedance is taken as {best:g} ohm, at which {reflection} agrees with {immittance}"
    ]


def _signs_checked(found: list[Reading], reference: Numbers) -> list[Reading]:
    """Mark as unsigned any reading that is another one folded into the upper half of the Smith chart."""

    def mirrors(one: Reading, other: Reading) -> bool:
        own, full = one.reflection(reference), other.reflection(reference)
        allowed = AGREEMENT + one.error(reference) + other.error(reference)
        folded = full.real + 1j * np.abs(full.imag)
        crosses = bool((full.imag < -allowed).any()) and not (own.imag < -1e-9).any()
        return crosses and mostly(np.abs(own - folded), allowed)

    phased = [reading for reading in found if reading.phased]
    return [
        one._replace(unsigned=True) if one.phased and any(mirrors(one, other) for other in phased) else one
        for one in found
    ]


def best(found: list[Reading], frequency: Column, reference: Numbers) -> Reading:
    """The most precise reading, with phase if any has it. The others must agree with it."""
    found = _signs_checked(found, reference)
    chosen = min(
        found,
        key=lambda reading: (
            not reading.phased,
            int((~np.isfinite(reading.values)).sum()),
            float(np.nan_to_num(reading.error(reference), nan=0.0).mean()),
        ),
    )
    for row in np.flatnonzero(~np.isfinite(chosen.values))[:1]:
        column = next((c for c in chosen.columns if not np.isfinite(c.values[row])), chosen.columns[0])
        raise column.not_a_number(row)
    for other in found:
        if not _agree(chosen, other, reference):
            row = int(np.nanargmax(_apart(chosen, other, reference)))
            ways = [choosing(frequency, list(reading.columns)) for reading in (chosen, other)]
            advice = f"choose one, with {ways[0]} or {ways[1]}" if all(ways) else "remove one of them"
            raise InputError(
                f"line {frequency.table.lines[row]}: the reflection from {chosen} differs by "
                f"{_apart(chosen, other, reference)[row]:.2g} from that of {other}",
                f"{advice}",
            )
    if not chosen.phased and (signless := next((reading for reading in found if reading.unsigned), None)):
        warning = f"{signless.columns[-1]} was saved without its sign, so only the reflection's size is read"
        return chosen._replace(warnings=(warning,))
    return chosen
