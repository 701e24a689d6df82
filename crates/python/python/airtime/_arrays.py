"""From whatever holds numbers to the arrays that the native half takes."""

import os
from numbers import Integral, Real
from typing import Any, TypeAlias, TypeGuard

import numpy as np
from numpy.typing import NDArray

Path: TypeAlias = str | os.PathLike[str]


def is_path(value: object) -> TypeGuard[Path]:
    return isinstance(value, str | os.PathLike)


def is_frame(value: object) -> bool:
    """Whether it is a pandas data frame, found without importing pandas."""
    return hasattr(value, "columns") and hasattr(value, "to_csv")


def is_networkx(value: object) -> bool:
    """Whether it is a networkx graph, found without importing networkx."""
    return hasattr(value, "adj") and hasattr(value, "nodes")


def plain_number(value: object, name: str) -> float:
    """A number of any library, as Python's own `int` or `float`."""
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        return float(value)
    raise TypeError(f"{name} must be a number, a name or a path, but is {type(value).__name__}")


def numbers(values: Any, name: str) -> NDArray[Any]:
    """An array of booleans, integers or reals."""
    if np.ma.is_masked(values):
        raise ValueError(f"{name} has masked entries; fill them in")
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise ValueError(f"{name} is not a regular array: {error}") from None
    if array.dtype.kind == "O" and all(hasattr(item, "__float__") for item in array.flat):
        return array.astype(np.float64)
    if array.dtype.kind not in "biuf":
        held = type(values).__name__ if array.ndim == 0 else f"an array of {array.dtype}"
        raise TypeError(f"{name} must hold real numbers, but is {held}")
    return array


def reals(values: Any, name: str, dimensions: int) -> NDArray[np.float64]:
    """A copy in `float64`, in C order."""
    array = numbers(values, name)
    if array.ndim != dimensions:
        raise ValueError(f"{name} must have {dimensions} dimensions, but has shape {array.shape}")
    return np.array(array, dtype=np.float64, order="C")


def square(values: Any, name: str) -> NDArray[np.float64]:
    if hasattr(values, "tocoo"):
        raise TypeError(f"{name} is sparse, and its blanks would be 0 dBm; give -inf for silence")
    matrix = reals(values, name, 2)
    if matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"{name} must be square, but has shape {matrix.shape}")
    return matrix


def matrix_of(signals: Any) -> NDArray[np.float64]:
    """The native half's signals, a row at a time, so that Ctrl-C is heard and no copy is made."""
    matrix = np.empty((len(signals), len(signals)))
    for sender, row in enumerate(matrix):
        row[:] = np.frombuffer(signals.row(sender))
    return matrix
