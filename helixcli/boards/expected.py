"""The match that a built board should show, so that whoever measures it knows what to look for."""

from typing import NamedTuple

import numpy as np

from helixcli.analysis import bands
from helixcli.analysis.impedance import Impedance, against_frequency
from helixcli.boards.board import Board
from helixcli.case import changed
from helixcli.errors import ComputationError, InputError
from helixcli.models.base import HeldModel, Model, Task
from helixcli.models.choice import model_for
from helixcli.physics.measures import s11_db
from helixcli.progress import Progress
from helixcli.units import show_frequency

DEEPEST_DB = -25.0  # the model's own error in resistance leaves a deeper match to chance


class Expected(NamedTuple):
    curve: Impedance | None
    notes: list[str]


def of(board: Board, progress: Progress | None = None, solved: HeldModel | None = None) -> Expected:
    """By the full-wave model, whatever the case's own. `solved` gives that model, if the caller has it."""
    if not board.ports:
        return Expected(None, ["The case has no feed, so there is no match to expect."])
    try:
        return _from_model(
            board,
            solved()
            if solved
            else model_for(changed(board.case, {"model": "fullwave"}), Task.IMPEDANCE, progress),
        )
    except (InputError, ComputationError) as error:
        return Expected(None, [f"The match could not be solved: {error}"])


def _shown(level: float) -> str:
    return f"{level:.0f} dB" if level > DEEPEST_DB else f"better than {DEEPEST_DB:.0f} dB"


def _unsolved(board: Board, frequency: float, quality: float) -> list[str]:
    """A note on what the board has that its solution had not."""
    case, added = board.case, board.launch
    sizes = case.height, frequency, case.reference()
    what, reflected = "The plated hole round the pin is", added.barrel_reflection(*sizes)
    if added.line_width and not (case.whole and added.solvable):
        what, reflected = "The connector and its pads are", added.reflection(*sizes)
    if not reflected:
        return []
    return [
        f"{what} not solved. By its inductance it can add a reflection of about {reflected:.1g}, which is "
        f"{20 * np.log10(reflected):.0f} dB, or move the best match by "
        f"{show_frequency(reflected * frequency / quality, 2)}."
    ]


def _from_model(board: Board, model: Model) -> Expected:
    case, reference = model.case, model.case.reference()
    match = bands.search(model, reference)
    best = match.tuned
    notes = [
        f"Best match{' near the target' if best != match.best else ''}: {_shown(best.s11_db)} at "
        f"{show_frequency(best.frequency, 5)}, against {reference:g} ohm."
    ]
    notes += [
        f"VSWR is under 2 from {show_frequency(band.low, 5)} to {show_frequency(band.high, 5)}."
        for band in match.bands
        if band.low and band.high
    ]
    if case.target_frequency:
        level = float(s11_db(model.impedance(np.array([case.target_frequency])), reference)[0])
        notes.append(f"At the target, {show_frequency(case.target_frequency)}: {_shown(level)}.")
    notes += _unsolved(board, best.frequency, model.quality_factor)
    conditions = ["with its covers on"] * bool(case.covers) + ["with all ports fed"] * (
        len(board.ports) > 1 and case.count > 1
    )
    mounted = "Measure it" + " on the tube" * (not case.flat)
    notes += [f"{mounted} {' and '.join(conditions)}".strip() + ".", model.accuracy]
    frequencies = best.frequency + bands.STRIDE.at(best.frequency, model.quality_factor) * np.linspace(
        -1, 1, 121
    )
    return Expected(against_frequency(model, frequencies), notes)
