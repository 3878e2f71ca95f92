"""What the moment method cannot promise for a case, in the words of a report or a warning."""

import math
from collections.abc import Iterator

from helixcli.case import Case
from helixcli.drawing import Drawing
from helixcli.drawing.drawing import OnTube
from helixcli.drawing.patch import Probe
from helixcli.models import accuracy
from helixcli.models.base import STRAY, Phasing, Task
from helixcli.models.fullwave.discretisation import MODE
from helixcli.models.fullwave.power import BALANCE_TOLERANCE
from helixcli.models.fullwave.solver import INTERPOLATION_TOLERANCE, TOLERANCE, Solution
from helixcli.physics.constants import hertz
from helixcli.physics.moment.poles import Pole
from helixcli.spelling import either
from helixcli.units import show_frequency

FAINT = 0.2  # a share of the resistance, or of a residue, below which a mode is as good as absent
ODD_LINE = 0.1  # a line this far from the reference impedance can add a reflection of as much
UNIFORM_PROBE = 0.6  # k1 h, up to which the current along a probe is nearly uniform


def claim(case: Case, thickness: float) -> str:
    """A report's line on accuracy. The substrate's `thickness` is in its own wavelengths."""
    metal = ""
    if case.foil or case.cylinder_conductivity:
        metal = " The foil's and the tube's effects are first-order estimates."
    if thickness <= accuracy.THIN:
        figures = accuracy.LAYERED if len(case.stack()) > 1 else accuracy.FULLWAVE
        figures = figures if case.plain else accuracy.ETCHED
        figures = accuracy.DRAWN if case.meshed else figures
        tube = " and an endless tube" if case.shape else ""
        error = f"On thin patches like this{tube}, against openEMS: {figures}. One measured 2 % lower."
    else:
        error = f"The substrate is thick: {accuracy.measured(thickness)}."
    endless = f"The {'ground' if case.flat else 'tube'} and its layers are endless."
    return f"{error}{metal} {accuracy.BODY if case.shape else endless}"


def of_network(case: Case, task: Task) -> Iterator[str]:
    """Warn of what the circuit model of a corporate network leaves out, and of unused lines."""
    if case.run_widths:
        from helixcli.models.fullwave import network

        yield from network.warnings(case)
    if case.network != "none" and task is Task.REPORT and not case.whole:
        check = either("`--set whole=true`", "whole=True in the case")
        yield (
            "the network is a circuit of lines, which leaves out its own radiation, the connector, and "
            f"{'most of what its bends and forks do' if case.network_count else 'its bends and forks'}; "
            f"{check} solves the whole board, and {either('`design --whole`', 'design(whole=True)')} "
            "finishes the design on it"
        )


def of_phasing(case: Case, frequency: float, phasing: Phasing) -> Iterator[str]:
    """Warn if the network excites too much of the other orders. `phasing` is at `frequency` alone."""
    if phasing.stray[0] > STRAY:
        cause = "the field round the tube has"
        if phasing.reflection is not None:
            worst = 20 * math.log10(phasing.reflection[0])
            cause = f"the worst patch has S11 of {worst:.1f} dB, and what the patches reflect returns as"
        yield (
            f"at {show_frequency(frequency)} the network does not hold order {case.order}: {cause} other "
            f"orders with {phasing.stray[0]:.2f} of its amplitude, which the connector hides"
        )


def of_line(case: Case, k0: float) -> Iterator[str]:
    """Warn of a feed line far from the reference impedance, whose mismatch the results leave out."""
    if case.line_width and not case.transformer and case.network == "none":
        from helixcli.models.fullwave import lines

        ohms, reference = (
            lines.wave(case, k0, case.line_width, case.helix_angle).impedance.real,
            case.reference(),
        )
        if abs(ohms / reference - 1) > ODD_LINE:
            yield (
                f"the feed line has {ohms:.0f} ohm and not {reference:g}, so the match at a connector is not "
                "the one given, which is at the patch's end; give the line's length as feed.transformer"
            )


def of_probe_length(drawing: OnTube, wavenumber: float) -> Iterator[str]:
    if drawing.height > drawing.ground.radius / 2 or wavenumber * drawing.height > UNIFORM_PROBE:
        yield "the substrate is too thick for a uniform probe current, so the reactance is approximate"


def of_probe(drawing: Drawing, task: Task, wavenumber: float) -> Iterator[str]:
    """Warn of a probe that is too long or overhangs the edge. `wavenumber` is the substrate's, in rad/m."""
    patch, probe = drawing.patch, drawing.patch.feed
    if not isinstance(probe, Probe):
        return
    yield from of_probe_length(drawing, wavenumber)
    if probe.along is not None and task in (Task.IMPEDANCE, Task.REPORT):
        across, along = probe.across, probe.along
        if min(across, along, patch.width - across, patch.length - along) < probe.diameter / 2:
            yield "the probe overhangs the patch's edge, so its reactance is approximate"


def of_thickness(thickness: float) -> Iterator[str]:
    if thickness > accuracy.THIN:
        yield (
            f"the substrate is thick ({thickness:.3f} wavelengths in the "
            f"dielectric): {accuracy.measured(thickness)}, so plan to trim"
        )


def of_solutions(case: Case, solutions: list[Solution], imbalance: float) -> Iterator[str]:
    """Warn of poor convergence, interpolation or power balance."""
    error = max(solution.error for solution in solutions)
    interpolation = max(solution.interpolation_error for solution in solutions)
    yield from of_errors(case, error * (error > TOLERANCE), interpolation, imbalance)


def of_errors(case: Case, error: float, interpolation: float, imbalance: float) -> Iterator[str]:
    """The same from their figures. `error` is 0 if the resonances have converged."""
    if error:
        remedy = "allow for that much when you choose the band, and measure the first board"
        if case.whole:
            alone = either("`--set whole=false`", "whole=False in the case")
            remedy += f", or use {alone} to solve the patches more finely, with ideal lines"
        yield f"the solver has not converged: a resonance may be off by {error:.2%}; {remedy}"
    if interpolation > INTERPOLATION_TOLERANCE:
        yield f"waves that ring round the cylinder leave the impedance uncertain by {interpolation:.1%}"
    if abs(imbalance) > BALANCE_TOLERANCE:
        yield f"power balances only to {abs(imbalance):.1%}, and efficiency is no surer"


def of_mixing(case: Case, solution: Solution, pole: Pole) -> Iterator[str]:
    """Warn if the case's mode is split between two poles."""
    for other in solution.poles:
        if other is not pole and abs(other.residues[MODE]) > FAINT * abs(pole.residues[MODE]):
            yield (
                f"mode {case.mode} mixes with another and also resonates at "
                f"{show_frequency(hertz(other.wavenumber.real))}; the one that the feed drives is given"
            )


def of_missing_peak(case: Case, task: Task, share: float) -> str:
    """The warning for a mode that makes no peak in the feed's resistance.

    `share` is the mode's part of the feed's resistance at its natural frequency.
    """
    cause = (
        f"the feed is on or near a null of mode {case.mode}, or another mode hides it"
        if share < FAINT
        else f"mode {case.mode} makes no peak of its own at this feed, with another resonance so near"
    )
    own = ", and Q is the mode's own" if case.line_width else ", and Q and directivity are the mode's own"
    shown = {Task.REPORT: own, Task.IMPEDANCE: ""}.get(
        task, ", and the pattern is of all that this feed excites"
    )
    return f"{cause}; the resonance given is the mode's natural frequency{shown}"
