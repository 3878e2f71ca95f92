"""What the moment method cannot promise for a case, in the words of a report or a warning."""

import math
from collections.abc import Iterator
from typing import assert_never

import numpy as np

from helixcli.case import Case
from helixcli.drawing import Drawing, polygons
from helixcli.drawing.phrases import place
from helixcli.drawing.solid import solid_corners
from helixcli.errors import Problem
from helixcli.layout import board_shape
from helixcli.models.base import STRAY, Task
from helixcli.physics.constants import C0
from helixcli.solver import accuracy, findings
from helixcli.solver.driver import FAINT
from helixcli.solver.outputs import Phasing
from helixcli.spelling import either, setting
from helixcli.units import at_least, show_frequency, show_length

SMALL_BOARD = 0.5  # wavelengths of margin, under which a board is unlike an endless ground
ODD_LINE = 0.1  # a line this far from the reference impedance can add a reflection of as much


def claim(case: Case, thickness: float, agreement: accuracy.Tolerance | accuracy.CurveTolerance) -> str:
    """A report's line on accuracy. The substrate's `thickness` is in its own wavelengths."""
    metal = ""
    if case.foil or case.cylinder_conductivity:
        metal = " The foil's and the tube's effects are first-order estimates."
    if thickness <= accuracy.THIN:
        tube = " and an endless tube" if case.shape else " and an endless ground" if case.finite_board else ""
        error = f"On thin patches like this{tube}, against openEMS: {agreement}. One measured 2 % lower."
    else:
        error = f"The substrate is thick: {accuracy.measured(thickness)}."
    endless = f"The {'ground' if case.flat else 'tube'} and its layers are endless."
    ground = accuracy.BODY if case.shape else accuracy.BOARD if case.finite_board else endless
    return f"{error}{metal} {ground}"


def of_small_board(case: Case, drawing: Drawing, frequency: float) -> Iterator[str]:
    """Warn of a flat board that is solved as endless only by default, though its edges are near enough to
    matter.
    """
    if not case.endless_plane or case.board_ground:
        return
    outline = drawing.outline or board_shape.given_corners(case)
    margin = board_shape.usual_margin(case)
    if outline and case.margin is None:
        margin = float(polygons.depths(np.array(solid_corners(drawing)) @ np.array([1, 1j]), outline).min())
    if margin < SMALL_BOARD * C0 / frequency:
        yield (
            f"the ground is solved as endless, but the board ends about {show_length(max(margin, 0.0), 2)} "
            "from the copper, which can change Q and the match by a third, and narrows the beam; "
            f"{setting('board.ground', 'board_ground', 'finite')} solves it at its real size"
        )


def of_network(case: Case, task: Task) -> Iterator[str]:
    """Warn of what the circuit model of a corporate network leaves out, and of unused lines."""
    if case.run_widths:
        from helixcli.layout import network_sizing

        yield from network_sizing.warnings(case)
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


def of_line(drawing: Drawing, k0: float) -> Iterator[str]:
    """Warn of a feed line far from the reference impedance, whose mismatch the results leave out."""
    patch, reference = drawing.patch, drawing.termination.reference
    if patch and patch.line and not patch.line.transformer and not drawing.network:
        from helixcli.lines import waves

        ohms = waves.wave(drawing.section, k0, patch.line.width, patch.degrees).impedance.real
        if abs(ohms / reference - 1) > ODD_LINE:
            yield (
                f"the feed line has {ohms:.0f} ohm and not {reference:g}, so the match at a connector is not "
                "the one given, which is at the patch's end; give the line's length as feed.transformer"
            )


def of_thickness(thickness: float) -> Iterator[str]:
    if thickness > accuracy.THIN:
        yield (
            f"the substrate is thick ({thickness:.3f} wavelengths in the "
            f"dielectric): {accuracy.measured(thickness)}, so plan to trim"
        )


def of_crowded_end(crowded: findings.CrowdedEnd) -> Problem:
    end, gap, enough = crowded
    return Problem(
        f"the patch is {show_length(gap, 3)} from the {end} end, too near for the method",
        f"it holds with cylinder.{end} at {at_least(enough)} or more",
    )


def of_undriven_mode(case: Case, mode: findings.UndrivenMode) -> Problem:
    """The words for copper whose mode near the target is not driven by its feed."""
    remedy = "move the feed nearer to the patch's lower end, with a smaller feed.along"
    if case.drawn:
        degrees = round(mode.direction - case.turn) % 180
        axis = {0: "along x", 18: "along x", 9: "along y"}.get(
            round(degrees / 10), f"at {degrees} deg from x"
        )
        remedy = f"its current runs {axis}, so move the port that way, towards an edge"
    return Problem(
        f"{f'port {case.port}' if case.drawn else 'the feed'} is on a null of the mode at "
        f"{show_frequency(mode.frequency, 4)}, near the target, and does not excite it",
        remedy,
    )


def _of_hidden_mode(case: Case, task: Task, share: float) -> str:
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


def worded(case: Case, task: Task, caveat: findings.Caveat) -> Iterator[str]:
    """The warning for one of the solver's caveats, unless it does not matter to this case or this task."""
    match caveat:
        case findings.Unconverged(error):
            remedy = "allow for that much when you choose the band, and measure the first board"
            if case.whole:
                alone = either("`--set whole=false`", "whole=False in the case")
                remedy += f", or use {alone} to solve the patches more finely, with ideal lines"
            yield f"the solver has not converged: a resonance may be off by {error:.2%}; {remedy}"
        case findings.Rippled(error):
            yield f"waves that ring round the cylinder leave the impedance uncertain by {error:.1%}"
        case findings.RoughBalance(error):
            yield f"power balances only to {error:.1%}, and efficiency is no surer"
        case findings.UncheckedCover():
            yield "the cover is thick enough to resonate itself, and this impedance fails its checks"
        case findings.CrowdedEnd():
            yield f"the resonance and Q are rough, because {of_crowded_end(caveat)}"
        case findings.CrowdedEdge(corner, gap, enough):
            yield (
                f"the resonance and Q are rough, because the copper at {place(corner)} is only "
                f"{show_length(gap, 3)} from the board's edge; they hold with {at_least(enough)} or more"
            )
        case findings.ThickOnBoard():
            yield (
                "the layers are thick and dense enough to guide much of the power to the board's edge, "
                "which is solved only for thin layers, so Q and the pattern are rough"
            )
        case findings.GuidingLayers():
            yield (
                "the layers are thick enough to guide power along the body, but are taken to end near the "
                "patch; if they go further, the pattern towards the nose and the tail is rough"
            )
        case findings.CrampedPort(port):
            yield (
                f"there is under a quarter wave of room beyond the line's end at port {port}, so the end "
                "itself radiates; against an endless line, that can lower the resistance and Q by up to a "
                "tenth"
            )
        case findings.WideLine(port, width):
            yield (
                f"the line at port {port} is {show_length(width)} wide, too wide for one mode, so its "
                "impedance is rough"
            )
        case findings.LongProbe():
            yield "the substrate is too thick for a uniform probe current, so the reactance is approximate"
        case findings.OverhangingProbe():
            if task in (Task.IMPEDANCE, Task.REPORT):
                yield "the probe overhangs the patch's edge, so its reactance is approximate"
        case findings.SplitMode(frequency):
            yield (
                f"mode {case.mode} mixes with another and also resonates at {show_frequency(frequency)}; "
                "the one that the feed drives is given"
            )
        case findings.HiddenMode(share):
            yield _of_hidden_mode(case, task, share)
        case findings.NoLonePeak():
            if not (
                case.circular or case.whole
            ):  # where two modes, or a network, are meant to flatten the peak
                yield (
                    "no one resonance makes the peak of the port's resistance, so the resonance and Q given "
                    "are those of a natural mode; go by the match"
                )
        case findings.UndrivenMode():
            yield str(of_undriven_mode(case, caveat))
        case _:
            assert_never(caveat)
