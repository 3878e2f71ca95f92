"""Frozen dataclasses made of parts. Making each part a dataclass too would add 4 % to a replay."""

import inspect
from dataclasses import dataclass
from typing import TypeVar, dataclass_transform

Kind = TypeVar("Kind")


@dataclass_transform(kw_only_default=True, frozen_default=True)
def part(kind: type[Kind]) -> type[Kind]:
    """Marks a class that only lends its fields and methods to a `whole`."""
    return kind


@dataclass_transform(kw_only_default=True, frozen_default=True)
def whole(kind: type[Kind]) -> type[Kind]:
    """Make a class a frozen dataclass with its parts' fields and its own.

    Give the class a docstring, since `dataclass` is slow to generate one.
    """
    hints = (inspect.get_annotations(base).items() for base in reversed(kind.__mro__))
    kind.__annotations__ = {name: hint for own in hints for name, hint in own}
    return dataclass(frozen=True, kw_only=True)(kind)
