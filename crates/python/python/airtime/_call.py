"""One call into the native half: its flags and inputs, and its warnings and errors on return."""

import csv
import errno
import json
import operator
import os
import re
import tempfile
import warnings
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from types import TracebackType
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import Path, is_frame, is_path, square

_FLAGS = "|".join(sorted([*_native.schedule_flags(), "max-neighbors", "rate", "nodes"], key=len))
_FLAG = re.compile(rf"(?<![\w-])--({_FLAGS})(?![\w-])(?: <[^>]*>(?:\.\.\.)?)?")
_ID_COLUMN = re.compile(r"(node|site) ?(id|name)?|(.* )?(id|name|label)")


class AirtimeWarning(UserWarning):
    """Something was guessed, left out or cut short, and the answer stands."""


class Call:
    """Tables that are in memory go through files, so that they are read just as files are."""

    def __init__(self, threads: int | None = None) -> None:
        self.flags: list[str] = []
        self.threads = None if threads is None else whole(threads, "threads")
        self.said: list[str] = []
        self.positions: list[list[float]] | None = None
        self.signals: NDArray[np.float64] | None = None
        self.gateways: list[str] | list[bool] | None = None
        self.candidates: list[str] | list[bool] | None = None
        self.demands: list[float] | None = None
        self._folder: tempfile.TemporaryDirectory[str] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        trace: TracebackType | None,
    ) -> None:
        if self._folder is not None:
            self._folder.cleanup()
        if error is not None and kind in (ValueError, RuntimeError):
            error.args = (self._reworded(str(error)),)
        for warning in self.said:
            warnings.warn(self._reworded(warning), AirtimeWarning, stacklevel=3)

    def add(self, **keywords: object) -> None:
        """Add a flag for each keyword that is not None or False."""
        for name, value in keywords.items():
            flag = "--" + name.replace("_", "-")
            if value is True:
                self.flags.append(flag)
            elif value is not None and value is not False:
                self.flags.append(f"{flag}={_text(value, name)}")

    def add_columns(self, column: Mapping[str, str | None] | Iterable[str] | None) -> None:
        if isinstance(column, Mapping):
            column = [f"{role}={'none' if name is None else name}" for role, name in column.items()]
        for choice in [column] if isinstance(column, str) else column or []:
            self.add(column=choice)

    def add_terrain(self, terrain: Path | Iterable[Path] | None) -> None:
        for path in paths_of(terrain):
            self.add(terrain=readable(path, "terrain"))

    def add_signals(self, rss: Any) -> None:
        if rss is None:
            return
        if is_path(rss):
            self.add(rss=readable(rss, "rss"))
        elif is_frame(rss) and not has_numbered_labels(rss):
            self.add(rss=self.table(rss, "rss"))
        else:
            self.signals = square(rss, "rss")
            apart = ~np.eye(len(self.signals), dtype=bool)
            for sender, receiver in np.argwhere(apart & (self.signals >= 0))[:1]:
                value = self.signals[sender, receiver]
                raise ValueError(
                    f"rss[{sender}, {receiver}] is {value}, which is no signal in dBm; "
                    "give -inf for silence"
                )
            self.add(rss="rss")

    def table(self, rows: Any, name: str, header: Iterable[str] = ()) -> str:
        """The path of a table: a path, a data frame, or rows that are mappings or sequences."""
        if is_path(rows):
            return readable(rows, name)
        path = self._path(name)
        if is_frame(rows):
            # Rows are numbered from 0, as those of arrays are, unless a column names them.
            unnamed = "id" if name == "nodes" and not _has_ids(rows) else None
            is_matrix = name == "rss" and set(rows.index) == set(rows.columns)
            label = rows.index.name or unnamed
            rows.to_csv(path, index=bool(label) or is_matrix, index_label=label)
            return path
        if not isinstance(rows, Iterable):
            raise TypeError(f"{name} must be a path or a table, but is {type(rows).__name__}")
        rows = list(rows)
        if rows and all(isinstance(row, Mapping) for row in rows):
            header = list(dict.fromkeys(key for row in rows for key in row))
            rows = [[row.get(key) for key in header] for row in rows]
        if not all(isinstance(row, Iterable) and not isinstance(row, str) for row in rows):
            raise TypeError(f"each row of {name} must be a sequence or a mapping")
        with open(path, "w", encoding="utf-8", newline="") as file:
            lines: list[list[object]] = [[*header], *([*map(_cell, row)] for row in rows)]
            csv.writer(file).writerows(line for line in lines if line)
        return path

    def radio(self, radio: Path | Mapping[str, Any]) -> str:
        """A preset's name, or the path of a radio file."""
        if isinstance(radio, str) and not radio.endswith(".toml"):
            return radio
        if not isinstance(radio, Mapping):
            return readable(radio, "radio")
        path = self._path("radio")
        with open(path, "w", encoding="utf-8") as file:
            file.writelines(f"{json.dumps(key)} = {_toml(radio[key])}\n" for key in radio)
        return path

    def _path(self, name: str) -> str:
        self._folder = self._folder or tempfile.TemporaryDirectory(prefix="airtime-")
        return os.path.join(self._folder.name, name)

    def _reworded(self, message: str) -> str:
        """With keywords for flags, and the names of tables for their files."""
        if self._folder is not None:
            message = message.replace(self._folder.name + os.sep, "")
        return _FLAG.sub(lambda flag: flag[1].replace("-", "_"), message)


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


def has_numbered_labels(frame: Any) -> bool:
    return list(frame.columns) == list(range(len(frame.columns)))


def _has_ids(frame: Any) -> bool:
    names = (re.sub(r"[\W_]+", " ", str(name).lower()).strip() for name in frame.columns)
    return any(map(_ID_COLUMN.fullmatch, names))


def _text(value: object, name: str) -> str:
    if is_path(value):
        return os.fspath(value)
    if isinstance(value, Integral):
        return str(int(value))
    if isinstance(value, Real):
        return repr(float(value))
    raise TypeError(f"{name} must be a number, a name or a path, but is {type(value).__name__}")


def _cell(value: object) -> object:
    """Node numbers that share an array with demands come as reals."""
    return int(value) if isinstance(value, float | np.floating) and value.is_integer() else value


def _toml(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{json.dumps(key)} = {_toml(value[key])}" for key in value) + "}"
    if isinstance(value, str):
        return json.dumps(value)
    if isinstance(value, Iterable):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return _text(value, "each setting of radio")
