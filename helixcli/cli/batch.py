"""Runs one study over many cases. Good cases are written, and each bad one is named."""

import itertools
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from typing import Generic

from helixcli.cli import destinations, options, runs, terminal
from helixcli.cli.destinations import DEFAULT_DECK
from helixcli.cli.runs import Done, Job, Outcome
from helixcli.errors import InputError
from helixcli.write import formats, output
from helixcli.write.formats import ONE_CASE, SUFFIXES
from helixcli.write.guard import Guard, OverwriteError


class Batch(Generic[Outcome]):
    """One run of a command over its cases. The destinations are checked before any work is done."""

    def __init__(
        self, job: Job[Outcome], paths: Sequence[str], given: options.Batching, also_read: Sequence[str] = ()
    ) -> None:
        self.job, self.paths = job, list(paths) or [DEFAULT_DECK]
        self.output, self.folder = destinations.file_or_none(given["output"]), given["output_dir"]
        self.plot, self.quiet = given["plot"], given["quiet"]
        self.form = destinations.choose_format(given["form"], self.output, job.formats, self.quiet)
        self.overrides = options.overrides(given["settings"], given["model"])
        self.guard = Guard([*self.paths, *also_read])
        self.status = 0
        self.drawn: list[Done] = []
        if not paths and not os.path.exists(DEFAULT_DECK):
            raise InputError(
                f"no CASE is given and there is no {DEFAULT_DECK} here",
                "name a deck or a TOML case (`helixcli example` prints one)",
            )
        if given["output"] is not None and self.folder is not None:
            raise InputError("give -o or --output-dir, not both")
        if self.form in ONE_CASE and len(self.paths) > 1 and self.folder is None:
            raise InputError(f"a {SUFFIXES[self.form]} file holds one case", "use --output-dir for several")
        destinations.check_plot(self.plot)

    def run(self) -> None:
        if self.folder is None:
            self.guard.claim(self.output, self.plot)
            results = self._results()
            first = next(results, None)
            if first:
                output.write(
                    self.output, self._chunks(itertools.chain([first], results), len(self.paths) > 1)
                )
        else:
            self._write_folders(self.folder)
        if self.plot and self.drawn:
            destinations.save_plot(self.plot, [(done.name, done.result) for done in self.drawn])
        if self.status:
            sys.exit(self.status)

    def _fail(self, error: BaseException, name: str) -> None:
        self.status = max(self.status, terminal.report(error, name))

    def _results(self) -> Iterator[Done]:
        outcomes = runs.outcomes(self.job, self.paths, self.overrides, self.form, self.quiet, self.guard)
        for path, done in zip(self.paths, outcomes, strict=True):
            if isinstance(done, OverwriteError):  # so that no other case's result is written there either
                raise done
            if isinstance(done, Exception):
                self._fail(done, destinations.case_name(path))
                continue
            if self.plot:
                self.drawn.append(done)
            yield done

    def _chunks(self, results: Iterable[Done], several: bool) -> Iterator[str]:
        if self.form not in runs.TEXTS:
            yield from formats.chunks(self.form, ((done.name, done.result) for done in results), several)
            return
        for count, done in enumerate(results):
            if self.form == "text" and count:
                yield "\n"
            yield from done.texts.values()

    def _write_folders(self, top: str) -> None:
        subfolders = destinations.subfolders(self.paths)
        if self.plot and os.path.abspath(self.plot).startswith(os.path.join(os.path.abspath(top), "")):
            os.makedirs(top, exist_ok=True)
        self.guard.claim(self.plot)
        for done in self._results():
            folder = os.path.join(top, subfolders[done.position])
            files: dict[str, Iterable[str]] = {name: [text] for name, text in done.texts.items()}
            files = files or {self.job.name + SUFFIXES[self.form]: self._chunks([done], False)}
            try:
                for name in files:
                    self.guard.protect(os.path.join(folder, name))
                output.make_folder(folder)
                for name, chunks in files.items():
                    output.write(os.path.join(folder, name), chunks)
            except terminal.FAILURES as error:
                self._fail(error, done.name)
