"""Warns of an option that is given more than once with values that disagree. Only the last one counts."""

import copy
from collections import Counter
from collections.abc import Iterator

import click

from helixcli import units
from helixcli.errors import InputError
from helixcli.units import quoted


def _meaning(option: click.Parameter, context: click.Context, text: str) -> object:
    """What a value stands for, so that 2.4GHz and 2400MHz agree."""
    try:
        value = option.type.convert(text, option, context)
    except click.BadParameter:
        return text
    kinds = {"LENGTH": units.LENGTH, "ANGLE": units.ANGLE, "NUMBER": units.PLAIN, "N": units.PLAIN}
    try:
        return (
            units.parse(value, kinds[option.metavar]) if option.metavar in kinds and value == text else value
        )
    except InputError:
        return text


def warnings(command: click.Command, arguments: list[str]) -> Iterator[str]:
    """Nothing is said under --quiet, or of arguments that the command will itself refuse."""
    context = click.Context(command, resilient_parsing=True)
    values, _, order = command.make_parser(context).parse_args(list(arguments))
    if values.get("quiet") is True:
        return
    for option, count in Counter(order).items():
        if count == 1 or not isinstance(option, click.Option) or option.multiple or option.is_flag:
            continue
        repeatable = copy.copy(option)
        repeatable.multiple = True
        every = click.Command(None, params=[repeatable if own is option else own for own in command.params])
        texts = every.make_parser(context).parse_args(list(arguments))[0][option.name or ""]
        if len({_meaning(option, context, text) for text in texts}) > 1:
            listed = " and as ".join(map(quoted, texts))
            name = next(name for name in option.opts if name.startswith("--"))
            yield f"{name} is given as {listed}; only the last is used"
