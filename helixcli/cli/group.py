"""The `helixcli` group. It loads only the command that is run, and turns failures into messages."""

import os
import sys
from importlib import import_module
from typing import Any

import click

from helixcli.cli import terminal
from helixcli.spelling import for_shell
from helixcli.version import __version__

# In the order of --help. Each is a function in the module of its name, which loads only when it is run.
COMMANDS = (
    "imppos",
    "impfrq",
    "diarad",
    "diarads",
    "example",
    "inspect",
    "analyze",
    "design",
    "combine",
    "pattern",
    "sweep",
    "template",
    "fit",
    "line",
    "materials",
    "convert",
)


class _Group(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = getattr(import_module(f"helixcli.cli.commands.{cmd_name}"), cmd_name)
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, arguments = super().resolve_command(ctx, args)
        options = [word for word in arguments if word.startswith("-")]
        if command and len(options) > 1 and not ctx.resilient_parsing:
            from helixcli.cli import repeats

            terminal.warn(repeats.warnings(command, arguments))
        return name, command, arguments

    def invoke(self, ctx: click.Context) -> Any:
        try:
            import numpy as np

            from helixcli.physics.arrays import keep_scratch

            keep_scratch()
            with for_shell(), np.errstate(all="ignore"):  # results are checked for NaN instead
                return super().invoke(ctx)
        except KeyboardInterrupt:
            terminal.say("Interrupted.")
            sys.exit(130)
        except terminal.FAILURES as error:
            if isinstance(error, OSError) and error.filename == "standard output" and sys.stdout:
                # Python would fail again when it flushes at exit.
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            sys.exit(1 if terminal.is_closed_pipe(error) else terminal.report(error))


@click.group(cls=_Group, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, prog_name="helixcli")
def helixcli() -> None:
    """Microstrip patches and lines wrapped on a conducting cylinder at any helix angle.

    A CASE is a TOML file or a 1990 input deck. A bare number is SI, with angles in degrees;
    units are m, cm, mm, um, in, mil; Hz to GHz; deg, rad.

    \b
    Replay a deck through the thesis's four programs:
      helixcli imppos DECK      helixcli diarad DECK
      helixcli impfrq DECK      helixcli diarads DECK

    \b
    In a Makefile, with a tab before the command:
      %/FT22F001: %/FT19F001
              helixcli impfrq $< --output-dir $(@D)

    \b
    Or start from a case of your own:
      helixcli example -o patch.toml
      helixcli analyze patch.toml --model fullwave
    """
