"""The thirteen cards of an FT19F001 deck, and the columns in which the programs read them."""

from typing import NamedTuple


class Card(NamedTuple):
    """One line of a deck: its label, the case's field that it sets, and its FORTRAN format."""

    label: str
    field: str  # of Case
    skip: int  # columns before the value
    width: int
    decimals: int | None  # implied when the value has no point; None for an integer format
    unit: str
    comment: str
    plausible: tuple[float, float] = (0, 0)  # decides between a value's two readings

    @property
    def descriptor(self) -> str:
        return f"I{self.width}" if self.decimals is None else f"F{self.width}.{self.decimals}"


CARDS = (
    Card("ALFA", "helix_angle", 5, 3, None, "GRAUS", "HELIX ANGLE"),
    Card("PHI", "cut_phi", 5, 3, None, "GRAUS", "AZIMUTH OF THE ELEVATION CUT"),
    Card("TETA", "cut_theta", 5, 3, None, "GRAUS", "POLAR ANGLE OF THE AZIMUTH CUT"),
    Card("L", "length", 3, 5, 3, "M", "PATCH LENGTH", (1e-3, 3)),
    Card("W", "width", 3, 5, 3, "M", "PATCH WIDTH", (5e-4, 3)),
    Card("ER", "permittivity", 3, 5, 3, "", "RELATIVE PERMITTIVITY", (1, 200)),
    Card("A", "radius", 3, 5, 3, "M", "CYLINDER RADIUS", (1e-3, 10)),
    Card("H", "thickness", 3, 8, 6, "M", "SUBSTRATE THICKNESS", (2.5e-5, 0.2)),
    Card("X1", "feed_across", 3, 5, 3, "M", "FEED POSITION ACROSS", (1e-4, 0.9)),
    Card("Z1", "feed_along", 3, 5, 3, "M", "FEED POSITION ALONG", (1e-4, 0.9)),
    Card("W1", "strip_width", 3, 5, 3, "M", "FEED STRIP WIDTH", (1e-4, 0.2)),
    Card("QT", "quality_factor", 3, 5, 1, "", "QUALITY FACTOR", (3, 9999)),
    Card("MN", "mode", 3, 2, None, "", "MODE"),
)
BY_LABEL = {card.label: card for card in CARDS}
BY_FIELD = {card.field: card for card in CARDS}
