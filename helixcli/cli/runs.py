"""Takes many cases from their files to their results, doing each step on several cases in a row."""

import contextlib
import itertools
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Generic, NamedTuple, TypeVar

from helixcli.analysis.result import Result
from helixcli.case import Case
from helixcli.cli import destinations, progress_bar, terminal
from helixcli.models.base import Model, Task
from helixcli.models.choice import model_for
from helixcli.read import load
from helixcli.write.guard import Guard

TEXTS = "legacy", "text"  # the formats that a job writes itself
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
    prepared: Callable[[Case], Case] | None = None  # changes each case once it is read


class Done(NamedTuple):
    """One finished case: its position among the paths, its result, and any texts by file name."""

    position: int
    name: str
    result: Result
    texts: dict[str, str]
    model: Model | None  # that of a lone case, whose plot shows its solution


def _in_runs(step: Callable[[Item], Next], items: Iterable[Item | Exception]) -> Iterator[Next | Exception]:
    """Apply a step to each item, yielding results or failures in runs of about MOMENT seconds' work.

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


def _grouped(
    job: Job[Outcome], items: Iterator[tuple[int, Case] | Exception]
) -> Iterator[tuple[int, Case, tuple[Model, Outcome] | None] | Exception]:
    """Add to each case its model and result if the job can compute several at once, or else None."""
    while group := list(itertools.islice(items, TOGETHER)):
        good, results = [item[1] for item in group if not isinstance(item, Exception)], []
        if job.together and len(good) > 1:
            with contextlib.suppress(
                *terminal.FAILURES
            ):  # the cases then run singly, which names the bad one
                results = job.together(good)
        ready = iter(results)
        yield from (item if isinstance(item, Exception) else (*item, next(ready, None)) for item in group)


def outcomes(
    job: Job[Outcome],
    paths: Sequence[str],
    overrides: Sequence[load.Override],
    form: str,
    quiet: bool,
    guard: Guard,
) -> Iterator[Done | Exception]:
    """Each path's finished case or its failure, in order, once its warnings have been shown."""
    count = len(paths)
    names = [destinations.case_name(path) for path in paths]
    notes: dict[int, list[str]] = {}

    def tell(position: int) -> None:
        said = notes.pop(position, [])
        progress.hide()
        if not quiet:
            terminal.warn(said, names[position])

    def read(position: int) -> tuple[int, Case]:
        case, notes[position] = load.load(paths[position], job.needs, overrides)
        guard.add_inputs(case.files)
        if count == 1:  # before the work, which may be long
            tell(position)
        return position, job.prepared(case) if job.prepared else case

    def solve(item: tuple[int, Case, tuple[Model, Outcome] | None]) -> tuple[int, Model, Outcome]:
        position, case, ready = item
        progress.advance("case", position)
        if ready:
            return position, *ready
        model = model_for(case, job.task, progress)
        return position, model, job.compute(model)

    def finish(item: tuple[int, Model, Outcome]) -> Done:
        position, model, result = item
        name = names[position]
        texts = job.texts(name, model, result) if job.texts and form in TEXTS else {}
        if not quiet:
            notes.setdefault(position, []).extend(dict.fromkeys(job.warnings(model, result, form)))
        return Done(position, name, result, texts, model if count == 1 else None)

    solved = _in_runs(solve, _grouped(job, _in_runs(read, range(count))))
    with progress_bar.shown(quiet) as progress, progress.rounds("case", count):
        for position, done in enumerate(_in_runs(finish, solved)):
            tell(position)
            yield done
