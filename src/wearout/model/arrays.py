"""Any number in a scenario may be a 1-D array: one entry per row, all solved together."""

import copy
from collections.abc import Callable, Iterator
from dataclasses import is_dataclass
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from wearout.errors import InputError

Array: TypeAlias = NDArray[np.float64]
Index: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]
Number: TypeAlias = float | Array

Tree = TypeVar("Tree")


def arrays_in(tree: object, prefix: str = "") -> Iterator[tuple[str, Array]]:
    """Each array in nested dataclasses, with its dotted key."""
    for name, value in vars(tree).items():
        if isinstance(value, np.ndarray):
            yield prefix + name, value
        elif is_dataclass(value):
            yield from arrays_in(value, f"{prefix}{name}.")


def map_arrays(tree: Tree, change: Callable[[Array], Any]) -> Tree:
    """A copy of nested dataclasses with each array changed. It is not validated again."""
    changed = copy.copy(tree)
    for name, value in vars(tree).items():
        if isinstance(value, np.ndarray):
            object.__setattr__(changed, name, change(value))
        elif is_dataclass(value):
            object.__setattr__(changed, name, map_arrays(value, change))
    return changed


def take(tree: Tree, index: Index | Mask | slice) -> Tree:
    """The given rows. Plain numbers hold for every row, and stay as they are."""
    return map_arrays(tree, lambda array: array[index])


def row_count(tree: object) -> int:
    lengths = {key: len(array) for key, array in arrays_in(tree)}
    if len(set(lengths.values())) > 1:
        listed = ", ".join(f"{key} has {length}" for key, length in lengths.items())
        raise InputError(f"lists must be of one length, but {listed}")
    return max(lengths.values(), default=1)


def row(tree: Tree, index: int) -> Tree:
    return map_arrays(tree, lambda array: array[index].item())


def rows(scenario: Tree) -> list[Tree]:
    """One scenario of plain numbers for each row."""
    return [row(scenario, index) for index in range(row_count(scenario))]


def require_single(scenario: object) -> None:
    for key, _ in arrays_in(scenario):
        raise InputError(f"{key}: expected one number, not a list; use a fleet table for many")
