"""Dielectrics by name. The values and their sources are in materials.toml."""

import math
import re
import tomllib
from difflib import get_close_matches
from functools import cache
from importlib.resources import files
from itertools import pairwise
from typing import NamedTuple

from helixcli.errors import InputError


class Material(NamedTuple):
    name: str
    kind: str
    permittivity: float
    loss_tangent: float
    source: str
    frequency: float | None = None  # Hz, at which the values hold
    tolerance: float | None = None  # on the permittivity, plus or minus
    range: tuple[float, float] | None = None  # of the permittivity, in a class that varies widely
    aliases: tuple[str, ...] = ()
    bends: str | None = None  # its kind in `layout.bend.LAMINATES`, if it can be a bent board
    dispersion: tuple[tuple[float, float], ...] = ()  # the data sheet's (Hz, permittivity), by frequency
    other_losses: tuple[
        tuple[float, float], ...
    ] = ()  # the data sheet's (Hz, loss tangent) at other frequencies
    thicknesses: tuple[float, ...] = ()  # in which a laminate is usually sold, in metres, thinnest first
    sold_finished: bool = False  # whether those include its copper

    def loss_tangent_at(self, frequency: float | None) -> float:
        """The data sheet's loss tangent at whichever of its frequencies is nearest to this one, in Hz."""
        if not (frequency and self.frequency):
            return self.loss_tangent
        figures = (self.frequency, self.loss_tangent), *self.other_losses
        return min(figures, key=lambda figure: abs(figure[0] - frequency))[1]

    def permittivity_at(self, frequency: float) -> float:
        """An estimate of the permittivity at a frequency in Hz. It is for warnings, and no model uses it.

        Between a data sheet's figures it is linear in log f. Beyond them it follows the wideband Debye
        (Djordjevic-Sarkar) law, by which a steady loss tangent t makes it go as f to the power -2 t / pi.
        """
        if not self.frequency:
            return self.permittivity
        figures = self.dispersion or ((self.frequency, self.permittivity),)
        for (low, first), (high, second) in pairwise(figures):
            if low <= frequency <= high:
                return first + (second - first) * math.log(frequency / low) / math.log(high / low)
        nearest, value = figures[0 if frequency < figures[0][0] else -1]
        return value * math.pow(frequency / nearest, -2 / math.pi * self.loss_tangent)


@cache
def catalogue() -> tuple[Material, ...]:
    tables = tomllib.loads(files("helixcli.case").joinpath("materials.toml").read_text("utf-8"))["material"]
    return tuple(Material(**table) for table in tables)


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


def named(name: str) -> Material:
    """The material of this name or alias, ignoring case, spaces and punctuation."""
    known = {
        _plain(text): material for material in catalogue() for text in (material.name, *material.aliases)
    }
    if _plain(name) in known:
        return known[_plain(name)]
    close = get_close_matches(_plain(name)[:60], known, 1, 0.8)
    guess = f" (the nearest is {known[close[0]].name})" if close else ""
    raise InputError(
        f"is not a material that helixcli knows{guess}",
        "`helixcli materials` lists them, or give permittivity and loss_tangent",
    )
