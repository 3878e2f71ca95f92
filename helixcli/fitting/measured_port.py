"""Which port of a measurement, and which port of a drawing, are the antenna's."""

from typing import NamedTuple

from helixcli.case import Case, changed
from helixcli.errors import InputError
from helixcli.layout import drawings
from helixcli.spelling import option


def _drawn_ports(case: Case) -> int:
    return len(drawings.etched(case).ports) if case.drawn else 1


def driven(case: Case, port: int | None) -> Case:
    """The case with this port driven. If it has only one, the number is the analyser's port alone."""
    return changed(case, {"port": port}) if port is not None and _drawn_ports(case) > 1 else case


class PortChoice(NamedTuple):
    """What is known of the antenna's port before a measurement is read."""

    asked: int | None = None  # by the user
    driven: int = 1  # in the case
    antenna_ports: int = 1  # of one copy of the case's copper
    copies: int = 1  # that are driven together, each by a cable of its own

    def among(self, ports: int) -> tuple[int | None, list[str]]:
        """The number of the port to read in a file of so many, or None if nothing says; and warnings."""
        warnings = []
        if self.copies > 1 and ports > 1:
            warnings.append(
                f"the case drives its {self.copies} feeds together, but this reflection is that of one port "
                "while the others are ended in their loads; the two differ by the coupling between the feeds"
            )
        if self.asked is None:
            same_ports = self.antenna_ports > 1 and ports == self.antenna_ports * self.copies
            return (self.driven if same_ports else None), warnings
        if ports == 1 and self.antenna_ports > 1:  # the driven port's reflection, saved alone
            return 1, warnings
        if self.asked > ports:
            has = (
                f"{ports} ports, so give one from 1 to {ports}"
                if ports > 1
                else "one port, so leave that out"
            )
            raise InputError(f"{option('port', self.asked)} is not in this file, which has {has}")
        return self.asked, warnings


def choice(case: Case, port: int | None) -> PortChoice:
    return PortChoice(port, case.port, _drawn_ports(case), case.count if case.network == "none" else 1)
