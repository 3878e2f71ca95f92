"""Real connectors and cables, by the sizes that a board must suit. Lengths are in metres."""

from typing import NamedTuple

SMA_PIN = 1.27e-3
SMA_HIGHEST = 18e9  # Hz, to which an ordinary SMA is rated
GRIPPED = 1.6e-3  # the board that an edge connector's two rows of legs are made to grip
PAD_BEYOND_LEG = 0.2e-3  # towards the line, so that a leg which is placed a little off still lands on its pad
LEAST_GAP = 0.5e-3  # from the line to a ground pad: what can be etched, and then soldered without a bridge


class EdgeConnector(NamedTuple):
    """An edge-mount SMA. Its ground legs stand between two distances from its pin, on each side."""

    name: str
    inner: float
    outer: float

    @property
    def pad_inner(self) -> float:
        """The distance from the line's middle at which a ground pad begins."""
        return self.inner - PAD_BEYOND_LEG

    @property
    def widest_line(self) -> float:
        return 2 * (self.pad_inner - LEAST_GAP)


# From the outlines in KiCad's library of footprints, narrowest first.
EDGE_CONNECTORS = (
    EdgeConnector("Samtec SMA-J-P-H-ST-EM1", 2.37e-3, 3.18e-3),
    EdgeConnector("Amphenol 132289", 3.81e-3, 5.08e-3),
)
# What has an inner conductor of each diameter, thickest first. Semi-rigid cables are named in inches.
PINS = {
    SMA_PIN: "a flange-mount SMA jack",
    0.92e-3: "0.141 semi-rigid cable (RG-402)",
    0.51e-3: "0.086 semi-rigid cable (RG-405)",
    0.29e-3: "0.047 semi-rigid cable",
    0.2e-3: "0.034 semi-rigid cable",
}


def for_line(width: float, height: float) -> EdgeConnector:
    """The smallest connector whose pads stand a height clear of the line, or else the largest.

    Pads that far off hardly change the line's impedance. A line that is wider than the connector's
    `widest_line` must be tapered to that.
    """
    clear = (one for one in EDGE_CONNECTORS if one.pad_inner - width / 2 >= max(height, LEAST_GAP))
    return next(clear, EDGE_CONNECTORS[-1])


def with_pin(diameter: float) -> str | None:
    """The name of a connector or a cable whose inner conductor has this diameter, to within a twentieth."""
    return next((name for pin, name in PINS.items() if abs(diameter / pin - 1) < 0.05), None)
