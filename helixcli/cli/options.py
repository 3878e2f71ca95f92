"""The options that several commands share."""

from collections.abc import Callable
from typing import Any, TypedDict, TypeVar

import click

from helixcli import units
from helixcli.case import keys
from helixcli.case.key import Key
from helixcli.case.parts import FREQUENCY_LIMITS, MODELS
from helixcli.errors import InputError, located
from helixcli.read.load import Override
from helixcli.units import quoted

Function = TypeVar("Function", bound=Callable[..., Any])
Decorator = Callable[[Function], Function]


class Outputs(TypedDict):
    """The values of `formats`, `output` and `quiet`. A command takes shared options as **Unpack of these."""

    form: str | None
    output: str | None
    quiet: bool


class Overriding(Outputs):
    model: str | None
    settings: tuple[str, ...]


class Plotting(Overriding):
    plot: str | None


class Batching(Plotting):
    output_dir: str | None


class Tube(Outputs):
    """The values of the `tube` options, besides those of `Outputs`."""

    path: str | None
    frequency: float | None
    radius: str | None
    thickness: str | None
    material: str | None
    permittivity: str | None
    loss_tangent: str | None
    conductivity: str | None
    settings: tuple[str, ...]


class Quantity(click.ParamType):  # type: ignore[type-arg]  # generic only in recent clicks
    """A number with an optional unit, within limits."""

    def __init__(self, name: str, kind: units.Kind, limits: tuple[float, float], advice: str) -> None:
        self.name, self._kind, self._limits, self._advice = name, kind, limits, advice

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        try:
            number = units.parse(str(value), self._kind)
        except InputError as error:
            self.fail(f"{quoted(str(value))}: {error}", param, ctx)
        if not self._limits[0] <= number <= self._limits[1]:
            self.fail(f"{quoted(str(value))}: must be {self._advice}", param, ctx)
        return number


FREQUENCY = Quantity(
    "frequency",
    units.FREQUENCY,
    FREQUENCY_LIMITS,
    "from 10 kHz to 10000 GHz; a bare number is Hz, so write, say, 2.45GHz",
)
OHMS = Quantity("ohms", units.RESISTANCE, (0.01, 1e5), "from 0.01 to 100000 ohm")
DEGREES = Quantity("angle", units.ANGLE, (-360, 360), "from -360 to 360 deg")
DECIBELS = Quantity("decibels", units.LEVEL, (0.01, 100), "from 0.01 to 100 dB")
PATH = click.Path(readable=False, allow_dash=True)


def together(*decorators: Decorator[Any]) -> Decorator[Any]:
    def apply(function: Any) -> Any:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


def model(description: str, default: str | None = None) -> Decorator[Any]:
    choice = click.Choice(MODELS, case_sensitive=False)
    return click.option("--model", type=choice, default=default, show_default=True, help=description)


def formats(*names: str) -> Decorator[Any]:
    description = f"Default: what -o's suffix says, or else {names[0]}."
    return click.option("--format", "form", type=click.Choice(names, case_sensitive=False), help=description)


cases = click.argument("paths", metavar="[CASE]...", nargs=-1, type=PATH)
case = click.argument("path", metavar="CASE", type=PATH)
settings = click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="KEY=VALUE",
    help="Override a case value, as in substrate.thickness=1.6mm. May be repeated.",
)
overriding = together(model("Override the case's model."), settings)
output = click.option("-o", "--output", type=PATH, metavar="FILE", help="Write here, not to standard output.")
plot = click.option("--plot", type=PATH, metavar="FILE", help="Also draw a .png, .svg or .pdf.")
quiet = click.option("-q", "--quiet", is_flag=True, help="No notes, warnings or progress.")
reference = click.option(
    "--reference",
    "--reference-impedance",
    type=OHMS,
    help="Reference impedance for S11 and VSWR, in ohm. Default: the target's, or else 50.",
)
port = click.option("--port", type=int, metavar="N", help="The port of a drawing that is driven. Default: 1.")
frequency = click.option("--frequency", type=FREQUENCY, help="In Hz, or as 868MHz. Default: the target's.")
tube = together(
    click.argument("path", metavar="[CASE]", type=PATH, required=False),
    frequency,
    click.option("--radius", metavar="LENGTH", help="Of the metal cylinder, in m, or as 63.5mm; or flat."),
    click.option("--thickness", metavar="LENGTH", help="Of the substrate, in m, or as 0.51mm."),
    click.option("--material", metavar="NAME", help="Of the substrate; `helixcli materials` lists them."),
    click.option("--permittivity", metavar="NUMBER", help="Of the substrate, relative."),
    click.option("--loss-tangent", metavar="NUMBER", help="Of the substrate."),
    click.option("--conductivity", metavar="NUMBER", help="In S/m; inf is lossless. Default: copper."),
    settings,
)


def batch(*names: str) -> Decorator[Any]:
    """The options of a command that takes many cases, and writes them in the named formats."""
    folder = click.option(
        "--output-dir",
        type=PATH,
        metavar="DIR",
        help="Write files here, the tables under their 1990 names; with several cases, in a subfolder each.",
    )
    return together(overriding, formats(*names), output, folder, plot, quiet)


def assignment(option: str, text: str) -> tuple[Key, str, str]:
    """The key and the value in KEY=VALUE, and the words that name it in a message."""
    name, equals, value = text.partition("=")
    place = f"{option} {quoted(text)}"
    if not equals:
        raise InputError(f"{place}: must be KEY=VALUE, such as patch.length=40mm")
    value = value.strip()
    if len(value) > 1 and value[0] == value[-1] in "\"'":  # a lone " at the end means inches
        value = value[1:-1]
    with located(place):
        return keys.named(name.strip()), value, place


def overrides(settings: tuple[str, ...], chosen_model: str | None) -> list[Override]:
    """--set and --model, each checked once here rather than against every case."""
    found = [Override(*assignment("--set", text)) for text in settings]
    if chosen_model:
        found.append(Override(keys.BY_NAME["model"], chosen_model, f"--model {chosen_model}"))
    for key, raw, place in found:
        with located(place):
            key.checked(key.read(raw))
    return found


def driving(shared: Overriding, number: int | None) -> None:
    """Take --port as the setting that it stands for."""
    if number is not None:
        shared["settings"] = (*shared["settings"], f"drawing.port={number}")


def is_default(name: str) -> bool:
    """Whether the running command's option has its default value, because the user gave it none."""
    return click.get_current_context().get_parameter_source(name) is click.core.ParameterSource.DEFAULT
