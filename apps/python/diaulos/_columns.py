"""pandas' and Arrow's tables behind one interface, and Parquet files as the latter."""

import contextlib
import importlib
import os
import sys
from collections.abc import Hashable
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np

from diaulos import _core
from diaulos._inputs import is_a
from diaulos._keys import Array


class Table:
    """A pandas DataFrame. Columns are known by their places."""

    is_file = False

    def __init__(self, data: Any) -> None:
        self.data = data
        self.names: list[Hashable] = list(data.columns)
        self.index = data.index

    def __len__(self) -> int:
        return len(self.data)

    def head(self, column: int, rows: int) -> list[Any]:
        """The first cells, with None for those that are missing."""
        cells = self.data.iloc[:rows, column]
        return [None if gap else cell for cell, gap in zip(cells, cells.isna(), strict=True)]

    def coded(self, column: int) -> tuple[Array, list[Any]]:
        """Each cell's place among the distinct values, or -1 if it is missing, and those."""
        codes, distinct = sys.modules["pandas"].factorize(self.data.iloc[:, column])
        return codes, distinct.tolist()

    def values(self, column: int) -> Array:
        """With NaN for the cells that are missing."""
        cells = self.data.iloc[:, column]
        if cells.isna().any():
            return np.where(cells.isna(), np.nan, cells.to_numpy(dtype=object))
        return np.asarray(cells.to_numpy())


class ArrowTable(Table):
    def __init__(self, data: Any) -> None:
        # pandas keeps the index of a data frame in such a column.
        self.names = [name for name in data.column_names if not name.startswith("__index_level_")]
        self.data = data.select(self.names)
        self.index = range(len(data))

    def head(self, column: int, rows: int) -> list[Any]:
        return list(self.data.column(column)[:rows].to_pylist())

    def coded(self, column: int) -> tuple[Array, list[Any]]:
        cells = self.data.column(column)
        coded = cells.cast(getattr(cells.type, "value_type", cells.type)).combine_chunks()
        coded = coded.dictionary_encode()
        codes = coded.indices.fill_null(-1).to_numpy().astype(np.int64)
        return codes, coded.dictionary.to_pylist()

    def values(self, column: int) -> Array:
        cells = self.data.column(column)
        if cells.null_count > 0:
            return np.array([np.nan if c is None else c for c in cells.to_pylist()], dtype=object)
        return np.asarray(cells.to_numpy())


def table_of(data: Any) -> Table | None:
    if is_a(data, "pandas", "DataFrame"):
        return Table(data)
    if is_a(data, "pyarrow", "Table"):
        return ArrowTable(data)
    return data if isinstance(data, Table) else None


def parquet_files(path: str) -> list[Path]:
    """The Parquet file at that path or the parts in it; none if it is something else."""
    files = [Path(path)]
    if files[0].is_dir():
        files = [Path(os.fsdecode(part)) for part in _core.part_files(os.fsencode(path))]
    if not files[0].is_file():
        return []
    with files[0].open("rb") as file:
        start = file.read(512)
    return files if start.startswith(b"PAR1") and b"\0" in start else []


def read_parquet(path: str, files: list[Path], rank: int, ranks: int) -> Table:
    """This rank's row groups. Folders named KEY=VALUE give further columns."""
    try:
        arrow, parquet = map(importlib.import_module, ("pyarrow", "pyarrow.parquet"))
    except ImportError:
        raise _core.InputError(f"{path}: it is a Parquet file; install pyarrow") from None
    pieces: list[Any] = []
    names, turn = None, 0
    for file in files:
        try:
            reader = parquet.ParquetFile(file, page_checksum_verification=True)
            groups = [k for k in range(reader.num_row_groups) if (turn + k) % ranks == rank]
            turn += reader.num_row_groups
            flat = [f.name for f in reader.schema_arrow if not arrow.types.is_nested(f.type)]
            piece = reader.read_row_groups(groups, flat, use_threads=False)
            for k, field in enumerate(piece.schema):
                if arrow.types.is_binary(field.type):  # As Impala and older Sparks store text.
                    with contextlib.suppress(arrow.ArrowInvalid):
                        piece = piece.set_column(k, field.name, piece[k].cast(arrow.string()))
        except (arrow.ArrowException, OSError) as error:
            cause = f"the Parquet file is cut short or damaged ({error}); write or copy it again"
            raise _core.InputError(f"{file}: {cause}") from None
        if reader.metadata.num_rows == 0 and (pieces or file != files[-1]):
            continue  # The columns of an empty part may have no types.
        for folder in file.relative_to(path).parts[:-1]:
            name, value = map(unquote, folder.split("=", 1))
            cell = None if value in ("__HIVE_DEFAULT_PARTITION__", "NULL") else value
            if name not in flat:
                piece = piece.append_column(name, arrow.array([cell] * len(piece), arrow.string()))
        names = names or piece.column_names
        if not set(names) <= set(piece.column_names):
            cause = f"it lacks some of the first part's columns, {names}; give all parts the same"
            raise _core.InputError(f"{file}: {cause}")
        pieces.append(piece.select(names))
    table = ArrowTable(arrow.concat_tables(pieces, promote_options="permissive"))
    table.is_file = True
    return table
