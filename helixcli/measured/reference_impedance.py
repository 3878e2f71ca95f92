"""The impedance against which a file's reflection is taken, and the change to a real, constant one."""

import re

import numpy as np

from helixcli import units
from helixcli.case.parts import REFERENCE
from helixcli.errors import InputError
from helixcli.physics.arrays import Numbers
from helixcli.units import quoted

STEADY = 1e-4  # a reference that strays by less than this fraction is constant and real
NEGLIGIBLE = 0.01  # in the reflection: about what a good calibration leaves
_NUMBER = r"[0-9]{1,4}(?:[.,][0-9]+)?(?:e[+-]?[0-9]{1,2})?"
_STATED = re.compile(
    r"(?i)(?:\bz_?(?:0|o|ref)|\b(?:ref\w*|system|port|characteristic|normali[sz]\w+)[ ._]*(?:[1-9] )?imp\w*|"
    r"\b(?:reference|(?:re)?normali[sz]ed to|(?<![a-z] )impedance)(?=\W{1,9}[0-9.,]+\W{0,3}(?:ohm|ω)))"
    rf"(?:\W{{1,3}}(?:ohms?|ω))?\W{{1,9}}({_NUMBER})(?![0-9.]|,?[0-9]* ?(?:[cmu]m|mil)\b)"
    rf"(?: ?([+-]) ?(?:j ?({_NUMBER})|({_NUMBER}) ?[ij]))?"
)


def show(impedance: complex) -> str:
    reactance = f" {'-' if impedance.imag < 0 else '+'} j{abs(impedance.imag):.4g}" if impedance.imag else ""
    return f"{impedance.real:.4g}{reactance} ohm"


def stated_in(notes: list[str], port: str) -> complex | None:
    """The reference that the text above a table gives for a port, as in Z0 = 75."""
    # CST lists the model's variables in braces, and z0 among them is a coordinate.
    text = re.sub(r"\{[^{}]*\}", "", "\n".join(notes))
    found = set()
    for match in _STATED.finditer(text):
        line = text[text.rfind("\n", 0, match.start()) + 1 : match.start(1)]
        if re.findall(r"(?i)\bport ?([1-9])\b", line)[-1:] in ([], [port or "1"]):
            reactance = units.scaled(match[2] + (match[3] or match[4])) if match[2] else 0
            found.add(complex(units.scaled(match[1]), reactance))
    found.discard(0)
    if len(found) > 1:
        both = " and ".join(map(show, sorted(found, key=abs)[:2]))
        raise InputError(
            f"states reference impedances of both {both}", "remove the line that is not the antenna's"
        )
    return found.pop() if found else None


def doubts(notes: list[str]) -> list[str]:
    """A warning if the text above a table, which states no reference, mentions another impedance."""
    for line in notes:
        ohms = re.search(rf"(?i)(?<![0-9.,])({_NUMBER})[ -]?(?:ohm|ω)", line)
        if ohms and units.scaled(ohms[1]) != REFERENCE and "{" not in line:
            return [
                f'the reference is taken as {REFERENCE:g} ohm, though the file says "{quoted(line)}"; '
                f"if it is {ohms[1]} ohm, add a first line Z0 = {ohms[1]}"
            ]
    return []


def steady(references: Numbers, within: float = STEADY) -> float | None:
    """The one real value of a reference that is given for each frequency, if it has one."""
    middle = float(np.median(references.real))
    return middle if np.abs(references - middle).max() <= within * middle else None


def renormalised(values: Numbers, references: Numbers, waves: str = "") -> tuple[Numbers, float, list[str]]:
    """A reflection against a real, constant reference, that reference, and warnings.

    Against a complex Z0 a reflection is (Z - Z0) / (Z + Z0) for travelling waves and pseudo-waves, but
    (Z - Z0*) / (Z + Z0) for power waves. `waves` is the definition that the file names, if any.
    """
    if (constant := steady(references)) is not None:
        return values, constant, []
    first, last = show(references[0]), show(references[-1])
    what = f"its reference impedance is {first}" + (f" at first and {last} at last" if first != last else "")
    advice = f"export it renormalised to {REFERENCE:g} ohm, or as an impedance"
    if not np.iscomplexobj(values):
        if (nearly := steady(references, NEGLIGIBLE)) is None:
            raise InputError(
                f"{what}, which cannot be changed to a real, constant one with no phase", f"{advice}"
            )
        return values, nearly, [f"{what}, and is taken as {nearly:.4g} ohm"]
    # The voltage and the current are in the ratio of Z, and stay finite at an open circuit.
    voltages = references * (1 + values), references.conj() + references * values
    travelling, power = ((v - REFERENCE * (1 - values)) / (v + REFERENCE * (1 - values)) for v in voltages)
    apart = float(np.abs(travelling - power).max())
    if not waves and apart > 2 * NEGLIGIBLE:
        raise InputError(
            f"{what}, and it does not say whether it holds power waves or travelling waves, which differ "
            f"here by {apart:.2g}",
            f"{advice}",
        )
    warning = f"{what}, so the reflection is renormalised to {REFERENCE:g} ohm"
    return power if waves == "power" else travelling, REFERENCE, [warning]
