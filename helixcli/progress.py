"""How long work tells its caller what it is doing, and how much of the whole job is left."""

import time
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from typing import TypeVar

OVERRUN = 0.3  # a step that has outlasted its estimate is taken to need this share of its time again
UNFORESEEN = 0.15  # of the time so far; the bar keeps this much room for work that has not come to light

Item = TypeVar("Item")


class _Rounds:
    """A loop that is under way. `shares` has the expected cost of each round, in any unit."""

    def __init__(self, name: str, shares: Sequence[float], began: float) -> None:
        self.name, self.shares, self.done = name, shares, 0
        self.began = self.round_began = began

    def seconds_left(self, now: float, known: float) -> float:
        """The time left in the loop, if `known` seconds are sure to be left of its present round.

        That round, and those still to come, are expected to go at the pace of those so far.
        """
        ended, own = sum(self.shares[: self.done]), sum(self.shares[self.done : self.done + 1])
        expected = (self.round_began - self.began) * own / ended if ended else 0.0
        in_this_round = max(known, self.round_began + expected - now)
        pace = (now - self.began + in_this_round) / (ended + own)
        return in_this_round + pace * sum(self.shares[self.done + 1 :])


class Progress:
    """Follows one whole job, which is made of loops within loops, and of steps inside the innermost.

    The work reports to it. By itself it shows nothing: a subclass does that, when it is told of a `change`.
    `clock` gives the time in seconds.
    """

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._loops: list[_Rounds] = []
        self._step, self._step_seconds, self._fraction = "", 0.0, 0.0
        self._began = self._step_began = self._last_read = clock()

    def change(self) -> None:
        """Called whenever the work has reported something."""

    def doing(self, step: str, seconds: float = 0.0) -> None:
        """Begin a step. `seconds` is its estimated time, with that of any steps that are known to follow."""
        self._step, self._step_seconds, self._step_began = step, seconds, self._clock()
        self.change()

    @contextmanager
    def rounds(self, name: str, shares: int | Sequence[float]) -> Iterator[None]:
        """A loop, given the number of its rounds or else the share of each. It may end early, or run over."""
        loop = _Rounds(name, [1.0] * shares if isinstance(shares, int) else shares, self._clock())
        self._loops.append(loop)
        self.change()
        try:
            yield
        finally:
            self._loops.remove(loop)

    def advance(self, name: str, done: int | None = None) -> None:
        """End a round of the innermost loop that has this name, or else say how many of them are `done`."""
        for loop in [loop for loop in self._loops if loop.name == name][-1:]:
            loop.done, loop.round_began = loop.done + 1 if done is None else done, self._clock()
        self.doing("")

    def each(self, name: str, items: Iterable[Item]) -> Iterator[Item]:
        """The items, with one round of a loop for each."""
        listed = list(items)
        with self.rounds(name, len(listed)):
            for item in listed:
                yield item
                self.advance(name)

    def counted(
        self, name: str, results: Generator[Item, None, None], count: int
    ) -> Generator[Item, None, None]:
        """Pass on so many results, with one round of a loop for the making of each."""
        with closing(results):
            for _ in self.each(name, range(count)):
                yield next(results)

    @property
    def activity(self) -> str:
        """What is being done, such as "trial 2, solving 1585 triangles". A loop of one round is left out."""
        loops = [f"{loop.name} {loop.done + 1}" for loop in self._loops if len(loop.shares) > 1]
        return ", ".join(filter(None, [*loops, self._step]))

    def reading(self) -> tuple[float, float]:
        """The share of the job that is done, and about how many seconds are left.

        The share never falls. If more work comes to light, the rest of it is only spread over a longer time.
        """
        now = self._clock()
        spent = now - self._step_began
        left = max(self._step_seconds - spent, OVERRUN * spent)
        for loop in self._loops[::-1]:
            left = loop.seconds_left(now, left) if loop.shares else left
        passed, self._last_read = now - self._last_read, now
        self._fraction += (
            (1 - self._fraction) * passed / (passed + left + UNFORESEEN * (now - self._began) + 0.5)
        )
        return self._fraction, left
