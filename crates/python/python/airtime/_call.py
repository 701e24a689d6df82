"""One call into the native half: the keywords of its request, and its warnings on return."""

import errno
import operator
import os
import warnings
from collections.abc import Iterable, Mapping
from types import TracebackType
from typing import Any, Self

from ._arrays import Path, is_frame, is_path, plain_number, reals, square
from ._tables import csv_of, has_numbered_labels, toml_of


class AirtimeWarning(UserWarning):
    """Something was guessed, left out or cut short, and the answer stands."""


class Call:
    """A table in memory crosses as its name and its bytes, so that it is read just as a file is."""

    def __init__(self, threads: int | None = None) -> None:
        self.keywords: dict[str, Any] = {}
        self.threads = None if threads is None else whole(threads, "threads")
        self.said: list[str] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        trace: TracebackType | None,
    ) -> None:
        for warning in self.said:
            warnings.warn(warning, AirtimeWarning, stacklevel=3)

    def add(self, **keywords: object) -> None:
        """Add each number, name, path or True. None and False are defaults."""
        for name, value in keywords.items():
            if value is not None and value is not False:
                self.keywords[name] = _plain(value, name)

    def add_table(self, name: str, rows: Any, header: Iterable[str] = ()) -> None:
        """Add a path, a data frame, or rows that are mappings or sequences."""
        if is_path(rows):
            self.keywords[name] = readable(rows, name)
        elif rows is not None:
            self.keywords[name] = (name, csv_of(rows, name, header).encode())

    def add_nodes(self, nodes: Any) -> None:
        if nodes is None or is_table(nodes):
            self.add_table("nodes", nodes)
            return
        positions = reals(nodes, "nodes", 2)
        if len(positions) == 0 or positions.shape[1] not in (2, 3):
            raise ValueError(f"nodes must be (n, 2) or (n, 3), but has shape {positions.shape}")
        self.keywords["positions"] = positions.tolist()

    def add_columns(self, column: Mapping[str, str | None] | Iterable[str] | None) -> None:
        if isinstance(column, Mapping):
            column = [f"{role}={'none' if name is None else name}" for role, name in column.items()]
        choices = [column] if isinstance(column, str) else column or []
        self.keywords["column"] = [str(_plain(choice, "column")) for choice in choices]

    def add_surroundings(self, buildings: Path | None, terrain: Iterable[Path] = ()) -> None:
        if buildings is not None:
            self.keywords["buildings"] = readable(buildings, "buildings")
        if tiles := [readable(path, "terrain") for path in terrain]:
            self.keywords["terrain"] = tiles

    def add_signals(self, rss: Any) -> None:
        if rss is None or is_table(rss):
            self.add_table("rss", rss)
        else:
            self.keywords["rss"] = square(rss, "rss")

    def add_radio(self, radio: Path | Mapping[str, Any] | None) -> None:
        """Add a preset's name, the path of a radio file, or the keys of one."""
        if isinstance(radio, Mapping):
            self.keywords["radio"] = ("radio", toml_of(radio).encode())
        elif isinstance(radio, str) and not radio.endswith(".toml"):
            self.keywords["radio"] = radio
        elif radio is not None:
            self.keywords["radio"] = readable(radio, "radio")


def is_table(value: Any) -> bool:
    """Whether it is read as a file is, and not as an array."""
    return is_path(value) or (is_frame(value) and not has_numbered_labels(value))


def whole(value: Any, name: str) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be a whole number, but is {value!r}") from None


def seconds(time_limit: float | None) -> float:
    """The limit of the graph and slot solvers, for which None is no limit."""
    return float("inf") if time_limit is None else time_limit


def readable(path: object, name: str) -> str:
    """The path, or the `OSError` that reading it would give."""
    if not is_path(path):
        raise TypeError(f"{name} must be a path, but is {type(path).__name__}")
    if os.path.isdir(path) or os.path.isfile(path):
        open(path, "rb").close()
    elif not os.path.exists(path):
        raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), os.fspath(path))
    return os.fspath(path)


def paths_of(paths: Path | Iterable[Path] | None) -> list[Path]:
    if isinstance(paths, str | os.PathLike):
        return [paths]
    return [] if paths is None else list(paths)


def _plain(value: object, name: str) -> str | float:
    if is_path(value):
        return os.fspath(value)
    if isinstance(value, bool):
        return value
    return plain_number(value, name)
