"""Tables and settings in memory, as the text that their files would hold."""

import csv
import io
import json
import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ._arrays import is_frame, plain_number

_ID_COLUMN = re.compile(r"(node|site) ?(id|name)?|(.* )?(id|name|label)")


def csv_of(rows: Any, name: str, header: Iterable[str]) -> str:
    """A data frame, or rows that are mappings or sequences. Only sequences get `header`."""
    if is_frame(rows):
        # Rows are numbered from 0, as those of arrays are, unless a column names them.
        unnamed = "id" if name == "nodes" and not _has_ids(rows) else None
        is_matrix = name in ("rss", "flows") and set(rows.index) == set(rows.columns)
        label = rows.index.name or unnamed
        return str(rows.to_csv(index=bool(label) or is_matrix, index_label=label))
    if not isinstance(rows, Iterable):
        raise TypeError(f"{name} must be a path or a table, but is {type(rows).__name__}")
    rows = list(rows)
    if rows and all(isinstance(row, Mapping) for row in rows):
        header = list(dict.fromkeys(key for row in rows for key in row))
        rows = [[row.get(key) for key in header] for row in rows]
    if not all(isinstance(row, Iterable) and not isinstance(row, str) for row in rows):
        raise TypeError(f"each row of {name} must be a sequence or a mapping")
    text = io.StringIO(newline="")
    lines: list[list[object]] = [[*header], *([*map(_cell, row)] for row in rows)]
    csv.writer(text).writerows(line for line in lines if line)
    return text.getvalue()


def toml_of(radio: Mapping[str, Any]) -> str:
    return "".join(f"{json.dumps(key)} = {_toml(radio[key])}\n" for key in radio)


def has_numbered_labels(frame: Any) -> bool:
    return list(frame.columns) == list(range(len(frame.columns)))


def _has_ids(frame: Any) -> bool:
    names = (re.sub(r"[\W_]+", " ", str(name).lower()).strip() for name in frame.columns)
    return any(map(_ID_COLUMN.fullmatch, names))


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
    return repr(plain_number(value, "each setting of radio"))
