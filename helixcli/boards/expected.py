"""What a built board should show, so that whoever measures it knows what to look for."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from helixcli.analysis import bands, report, scattering
from helixcli.analysis.impedance import Impedance, against_frequency
from helixcli.analysis.report import Report
from helixcli.boards import additions
from helixcli.boards.board import Board
from helixcli.case import changed
from helixcli.case.key import Implied
from helixcli.case.parts import HANDS
from helixcli.errors import Failure
from helixcli.models import materials
from helixcli.models.base import HeldModel, Model, Task
from helixcli.models.choice import model_for
from helixcli.physics.measures import decibels, s11_db
from helixcli.progress import Progress
from helixcli.units import show_frequency

DEEPEST_DB = -25.0  # the model's own error in resistance leaves a deeper match to chance
REACH = 0.06  # of a port's target, on each side, within which its best match is sought
POINTS = 601


class Expected(NamedTuple):
    curve: Impedance | None
    notes: list[str]
    warnings: tuple[str, ...] = ()


def of(board: Board, progress: Progress | None = None, solved: HeldModel | None = None) -> Expected:
    """What to expect by the full-wave model, whatever the case's own. `solved` gives that, if the caller has
    it.
    """
    if not board.ports:
        return Expected(None, ["The case has no feed, so there is no match to expect."])
    try:
        case = changed(board.case, {"model": "fullwave"})
        return _from_model(board, solved() if solved else model_for(case, Task.IMPEDANCE, progress))
    except Failure as error:
        return Expected(None, [f"The match could not be solved: {error}"])


def _shown(board: Board, level: float, frequency: float) -> str:
    """A solved S11, but no deeper than the model and the board's unsolved additions let us promise."""
    deepest = max(DEEPEST_DB, 20 * math.log10(additions.reflection(board, frequency)[1] + 1e-9))
    return f"{level:.0f} dB" if level > deepest else f"better than {deepest:.0f} dB"


def _match(board: Board, model: Model, match: bands.Match) -> Iterator[str]:
    """The match and the bands. Where the materials' spread is wider than the band, no depth is promised."""
    case, best, reference = model.case, match.tuned, model.case.reference()
    figures = materials.ModeFigures(model.resonance, model.quality_factor, model.layer_losses)
    shifts = np.array(materials.spread(case, figures))
    wanted = case.target_frequency or best.frequency
    nominal, *ends = s11_db(model.nearby_impedance(wanted / (1 + np.append(0.0, shifts))), reference).tolist()
    unsure = max(ends) > max(bands.MATCHED_DB, nominal + 1) or not additions.keeps_ground(board)
    which = "Best match" if best == match.best else "Best match near the target"
    level = "as solved," if unsure else _shown(board, best.s11_db, best.frequency)
    yield f"{which}: {level} at {show_frequency(best.frequency, 5)}, against {reference:g} ohm."
    for band in match.bands:
        if band.low and band.high:
            yield f"VSWR is under 2 from {show_frequency(band.low, 5)} to {show_frequency(band.high, 5)}."
    if case.target_frequency and not unsure:
        yield f"At the target, {show_frequency(wanted)}: {_shown(board, nominal, wanted)}."
    if shifts.any():
        low, high = (show_frequency(frequency, 4) for frequency in (best.frequency * (1 + shifts)).tolist())
        yield (
            f"The materials' permittivity varies, so a real board has its best match anywhere from {low} to "
            f"{high}, and S11 at {show_frequency(wanted, 5)} can be as poor as {max(nominal, *ends):.0f} dB."
        )
    if unsure:
        steps = "run helixcli fit on that" + ("" if case.drawn else " and helixcli design on the fitted case")
        yield (
            f"So plan for a second board. Measure this one, {steps}, and order from the same maker and "
            "laminate."
        )


def _polarization(figures: Report) -> Iterator[str]:
    """The hand at broadside and the band over which it holds, for an antenna that has one or is meant to."""
    if figures.polarization not in HANDS and not figures.case.circular:
        return
    hand = {"rhcp": "right-hand circular (RHCP)", "lhcp": "left-hand circular (LHCP)"}.get(
        figures.polarization or ""
    )
    yield (
        f"At broadside it is {hand or 'not circular'}, with an axial ratio of "
        f"{figures.broadside_axial_ratio_db or 0:.1f} dB at {show_frequency(figures.frequency_hz, 5)}."
    )
    if figures.axial_ratio_low_hz and figures.axial_ratio_high_hz:
        yield (
            "It is circular, to an axial ratio of 3 dB, only from "
            f"{show_frequency(figures.axial_ratio_low_hz, 5)} to "
            f"{show_frequency(figures.axial_ratio_high_hz, 5)}. A good match beyond those does not show a "
            "good antenna."
        )


def _each_port(board: Board, model: Model) -> Iterator[str]:
    """Each port's own match near its own target, for a drawing that has several."""
    case = model.case
    count = scattering.port_count(case) // case.count
    targets = case.port_targets or (case.target_frequency or 0.0,) * count
    for target in dict.fromkeys(targets) if count > 1 else ():
        ports = [index for index, own in enumerate(targets) if own == target]
        if target != case.target_frequency:
            aimed = changed(case, {"target_frequency": target, "port": ports[0] + 1})
            solved = model_for(aimed, Task.IMPEDANCE, model.progress)
        else:
            solved = model
        frequencies = target * np.linspace(1 - REACH, 1 + REACH, POINTS)
        matrices, load = (
            solved.port_impedances(frequencies, case.order, ports),
            case.reference() * np.eye(count),
        )
        levels = decibels(np.abs(np.linalg.solve(matrices + load, matrices - load).diagonal(0, 1, 2)) ** 2)
        for index in ports:
            best = int(np.argmin(levels[:, index]))
            dip = (
                f"its best is {_shown(board, levels[best, index], target)} at "
                f"{show_frequency(frequencies[best], 5)}"
            )
            yield (
                f"Port {index + 1} alone: {_shown(board, levels[POINTS // 2, index], target)} at "
                f"{show_frequency(target)}; {dip if 0 < best < POINTS - 1 else 'it has no dip near that'}."
            )


def _unsolved(board: Board, frequency: float, quality: float) -> Iterator[str]:
    """A note on what the board has that its solution had not."""
    what, size = additions.reflection(board, frequency)
    if size:
        yield (
            f"{what.capitalize()} is not solved. By its inductance it can add a reflection of about "
            f"{size:.1g}, which is {20 * math.log10(size):.0f} dB, or move the best match by "
            f"{show_frequency(size * frequency / quality, 2)}."
        )


def _design_warnings(figures: Report) -> Iterator[str]:
    """The warnings that `design` adds to those of a report, as they hold for any case."""
    from helixcli.designs.probe_feed import WASTEFUL

    for name, layer in figures.case.stack().items():
        if isinstance(layer.loss_tangent, Implied) and not layer.material and layer.permittivity > 1:
            yield (
                f"{name} has no loss_tangent and no material, so it was solved as lossless, which no real "
                "one is"
            )
    if figures.efficiency < WASTEFUL:
        yield f"only {figures.efficiency:.1%} of the power is radiated"


def _from_model(board: Board, model: Model) -> Expected:
    case, match = model.case, bands.search(model, model.case.reference())
    frequency, quality = match.tuned.frequency, model.quality_factor
    notes, warnings = list(_match(board, model, match)), list[str]()
    try:
        figures = report.compute(model)
        notes += _polarization(figures)
        warnings += [*_design_warnings(figures), *figures.warnings]
        notes += _each_port(board, model)
    except Failure as error:
        warnings.append(f"the rest of the antenna's figures could not be solved: {error}")
    conditions = ["with its covers on"] if case.covers else []
    conditions += ["with all ports fed"] if len(board.ports) > 1 and case.count > 1 else []
    mounted = "Measure it" if case.flat else "Measure it on the tube"
    notes += _unsolved(board, frequency, quality)
    if conditions or not case.flat:
        notes.append(f"{mounted} {' and '.join(conditions)}".strip() + ".")
    frequencies = frequency + bands.STRIDE.at(frequency, quality) * np.linspace(-1, 1, 121)
    return Expected(against_frequency(model, frequencies), [*notes, model.accuracy], tuple(warnings))
