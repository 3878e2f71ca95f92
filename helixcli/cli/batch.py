"""Runs one study over many cases. Good cases are written, and each bad one is named."""

import contextlib
import itertools
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Generic, NamedTuple, TypeVar

from helixcli import models
from helixcli.case import Case
from helixcli.cli import destinations, options, terminal
from helixcli.cli.destinations import DEFAULT_DECK
from helixcli.errors import InputError
from helixcli.models.base import Model, Task
from helixcli.read import load
from helixcli.studies.result import Result
from helixcli.write import formats, output
from helixcli.write.formats import ONE_CASE, SUFFIXES

LONGEST_RUN = 100  # cases
TOGETHER = 16  # cases; more would not fit in the processor's cache
MOMENT = 0.25  # seconds

Outcome = TypeVar("Outcome", bound=Result)
Item = TypeVar("Item")
Next = TypeVar("Next")


class Job(NamedTuple, Generic[Outcome]):
    """What one command does with each case."""

    name: str
    task: Task
    needs: load.Needs
    formats: tuple[str, ...]  # the first is the default
    compute: Callable[[Model], Outcome]
    warnings: Callable[[Model, Outcome, str], Iterable[str]]  # given the format
    texts: Callable[[str, Model, Outcome], dict[str, str]] | None = None  # `legacy` or `text`, by file name
    together: Callable[[list[Case]], list[tuple[Model, Outcome]]] | None = None  # several at once, or none


class _Done(NamedTuple):
    position: int
    name: str
    result: Result
    texts: dict[str, str]


def _in_runs(step: Callable[[Item], Next], items: Iterable[Item | Exception]) -> Iterator[Next | Exception]:
    """One step on each item, or its failure, a moment's worth at a time.

    Code that runs again at once stays in the processor's cache, which takes a third off a replay.
    """
    run: list[Next | Exception] = []
    start = time.monotonic()
    for item in items:
        try:
            run.append(item if isinstance(item, Exception) else step(item))
        except terminal.FAILURES as error:
            run.append(error)
        del item  # it may hold a large model
        if len(run) == LONGEST_RUN or time.monotonic() - start > MOMENT:
            yield from run
            run, start = [], time.monotonic()
    yield from run


class Batch(Generic[Outcome]):
    def __init__(
        self, job: Job[Outcome], paths: Sequence[str], given: options.Batching, also_read: Sequence[str] = ()
    ) -> None:
        self.job, self.paths = job, list(paths) or [DEFAULT_DECK]
        self.output, self.folder = destinations.file_or_none(given["output"]), given["output_dir"]
        self.plot, self.quiet = given["plot"], given["quiet"]
        self.form = destinations.choose_format(given["form"], self.output, job.formats, self.quiet)
        self.overrides = options.overrides(given["settings"], given["model"])
        self.guard = destinations.Guard([*self.paths, *also_read])
        self.status = 0
        self.drawn: list[tuple[str, Result]] = []
        if not paths and not os.path.exists(DEFAULT_DECK):
            raise InputError(
                f"no CASE is given and there is no {DEFAULT_DECK} here; name a deck or a TOML case "
                "(`helixcli example` prints one)"
            )
        if given["output"] is not None and self.folder is not None:
            raise InputError("give -o or --output-dir, not both")
        if self.form in ONE_CASE and len(self.paths) > 1 and self.folder is None:
            raise InputError(f"a {SUFFIXES[self.form]} file holds one case; use --output-dir for several")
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
            destinations.save_plot(self.plot, self.drawn)
        if self.status:
            sys.exit(self.status)

    def _fail(self, error: BaseException, name: str) -> None:
        self.status = max(self.status, terminal.report(error, name))

    def _results(self) -> Iterator[_Done]:
        job, progress, count = self.job, terminal.progress(self.quiet), len(self.paths)
        names = [destinations.case_name(path) for path in self.paths]
        notes: dict[int, list[str]] = {}

        def tell(position: int) -> None:
            said = notes.pop(position, [])
            if not self.quiet:
                terminal.warn(said, names[position])

        def read(position: int) -> tuple[int, Case]:
            case, notes[position] = load.load(self.paths[position], job.needs, self.overrides)
            if count == 1:  # before the work, which may be long
                tell(position)
            return position, case

        def solve(item: tuple[int, Case, tuple[Model, Outcome] | None]) -> tuple[int, Model, Outcome]:
            position, case, ready = item
            if count > 1:
                progress("cases", position, count)
            if ready:
                return position, *ready
            model = models.build(case, job.task, progress if count == 1 else None)
            return position, model, job.compute(model)

        def finish(item: tuple[int, Model, Outcome]) -> _Done:
            position, model, result = item
            name = names[position]
            texts = job.texts(name, model, result) if job.texts and self.form in ("legacy", "text") else {}
            if not self.quiet:
                notes.setdefault(position, []).extend(dict.fromkeys(job.warnings(model, result, self.form)))
            return _Done(position, name, result, texts)

        solved = _in_runs(solve, self._grouped(_in_runs(read, range(count))))
        try:
            for position, done in enumerate(_in_runs(finish, solved)):
                progress("", 0, 1)
                tell(position)
                if isinstance(done, Exception):
                    self._fail(done, names[position])
                    continue
                if self.plot:
                    self.drawn.append((done.name, done.result))
                yield done
        finally:
            progress("", 0, 1)

    def _grouped(
        self, items: Iterator[tuple[int, Case] | Exception]
    ) -> Iterator[tuple[int, Case, tuple[Model, Outcome] | None] | Exception]:
        """With their results, where the job can compute several at once."""
        while group := list(itertools.islice(items, TOGETHER)):
            good, results = [item[1] for item in group if not isinstance(item, Exception)], []
            if self.job.together and len(good) > 1:
                with contextlib.suppress(*terminal.FAILURES):  # one by one, it is named
                    results = self.job.together(good)
            ready = iter(results)
            yield from (item if isinstance(item, Exception) else (*item, next(ready, None)) for item in group)

    def _chunks(self, results: Iterable[_Done], several: bool) -> Iterator[str]:
        if self.form not in ("legacy", "text"):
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
