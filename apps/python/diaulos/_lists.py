"""Edges, edits, costs and nodes that are given beside a graph, in any form, by the nodes' ids."""

import functools
import os
import sys
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from diaulos import _core
from diaulos._columns import Table, parquet_files, read_parquet, table_of
from diaulos._entries import ModeKey, bare_key, real_array
from diaulos._inputs import DEFAULT_WEIGHT
from diaulos._keys import Array, Keys, Node, integer_in
from diaulos._reports import DiaulosWarning, warn
from diaulos._tables import ends_of, keys_in, meaning_of, sample_of, undirected_rows, weights_in

EditFields: TypeAlias = tuple[str, int, int, float, int]
"""Action, source id, target id, weight and step."""


def is_path(data: Any) -> bool:
    return isinstance(data, str | os.PathLike)


def _without_advice(message: str) -> str:
    """A further file has no keywords of its own, but pandas has them all."""
    cause, _, remedy = message.rpartition("; ")
    if "--" not in remedy:
        return message
    return f"{cause}; read the file with pandas, and give the table with its columns named"


def _in_label_order(labels: list[str]) -> list[int]:
    """As the library sorts them: 7 and 007 are both integers, and text goes by its bytes."""
    digits = [label.removeprefix("-") for label in labels]
    if not all(text.isascii() and text.isdigit() for text in digits):
        return sorted(range(len(labels)), key=labels.__getitem__)
    order = sorted(range(len(labels)), key=lambda k: (int(digits[k]), labels[k]))
    negative = [k for k in order if labels[k] != digits[k]]
    return [*reversed(negative), *(k for k in order if labels[k] == digits[k])]


def read_further(what: str, path: Any, keys: Keys, first_target: int = 0) -> tuple[Array, Array]:
    """The rows that the library reads, and the id of each node that it numbers."""
    labels = [str(bare_key(keys.key(k))) for k in range(len(keys.keys))]
    modes, ids = [], []
    for first, end in [(0, first_target), (first_target, len(labels))][first_target == 0 :]:
        order = [first + k for k in _in_label_order(labels[first:end])]
        if len({labels[k] for k in order}) < len(order):
            raise ValueError("two nodes are spelled alike, so a file cannot tell them apart")
        modes.append([labels[k] for k in order])
        ids += order
    try:
        flat, width, notes = _core.read_further(what, os.fsencode(path), modes, {})
    except _core.InputError as error:
        raise _core.InputError(_without_advice(str(error))) from None
    for note in notes:
        warn(DiaulosWarning(f"{os.fspath(path)}: {_without_advice(note)}"))
    return flat.reshape(-1, max(width, 1)), np.array(ids, dtype=np.int64)


def table_id(keys: Keys, key: Node) -> int:
    """A table's column has one type, so its 2 may be the node "2", and the other way round."""
    if key not in keys:
        other = integer_in(key) if isinstance(key, str) else str(key)
        key = other if other is not None and other in keys else key
    return keys.id(key)


def label_column(table: Table) -> int | None:
    names = [str(name).strip().lower() for name in table.names]
    known = ("node", "nodes", "id", "label", "name", "vertex", "key")
    named = [k for k, name in enumerate(names) if name in known]
    texts = [k for k in range(len(names)) if any(isinstance(c, str) for c in table.head(k, 1))]
    return next(iter(named + [k for k in texts if names[k] != "mode"]), None)


class Lists:
    """All of this is local work. `first_target` is 0 unless the graph has two modes."""

    def __init__(self, keys: Keys, first_target: int) -> None:
        self._keys, self._first_target = keys, first_target
        self._is_tagged = first_target > 0 and isinstance(keys.keys[0], ModeKey)

    def node(self, key: Node, mode: str | None, from_table: bool = False) -> int:
        """A key that both modes have means the node of that `mode`."""
        if not self._is_tagged or key in self._keys:
            return table_id(self._keys, key) if from_table else self._keys.id(key)
        spellings = [key]
        if from_table:
            spellings.append(integer_in(key) if isinstance(key, str) else str(key))
        for spelling in spellings:
            found = [name for name in ("source", "target") if (name, spelling) in self._keys]
            if len(found) == 2 and mode is None:
                raise ValueError(
                    f'both modes have {key!r}; give ("source", key) or ("target", key)'
                )
            if found:
                return self._keys.id((mode if mode in found else found[0], spelling))
        return self._keys.id(key)

    def edit(self, edit: Any, step: int) -> EditFields:
        """The action is empty if the graph is to decide it."""
        if hasattr(edit, "source") and hasattr(edit, "target"):
            action, weight = getattr(edit, "action", ""), float(getattr(edit, "weight", 1))
            ends = self.node(edit.source, "source"), self.node(edit.target, "target")
            return action, *ends, weight, getattr(edit, "step", step)
        if isinstance(edit, str) or len(edit) not in (2, 3):
            raise ValueError(f"expected (source, target) or (source, target, weight), not {edit!r}")
        ends = self.node(edit[0], "source"), self.node(edit[1], "target")
        return ("add", *ends, float(edit[2]), step) if len(edit) == 3 else ("", *ends, 1.0, step)

    def _table_rows(self, table: Table, use: str) -> Iterator[tuple[str, int, int, float]]:
        """A value that is missing is NaN."""
        meaning = meaning_of(table, sample_of(table), use, DEFAULT_WEIGHT, {"format": None})
        for note in meaning.warnings:
            warn(DiaulosWarning(f"{note.partition('; ')[0]}; name the columns source, target, ..."))
        nodes, sources, targets = ends_of(table, meaning)
        values, actions = np.full(len(table), np.nan), [""] * len(table)
        if meaning.weight is not None:
            values = weights_in(table, meaning).astype(np.float64)
        if meaning.action is not None:
            actions = [str(name).strip().lower() for name in table.values(meaning.action)]
        rows = zip(actions, sources, targets, values, undirected_rows(table, meaning), strict=True)
        for action, i, j, value, both_ways in rows:
            ends = self.node(nodes[i], "source", True), self.node(nodes[j], "target", True)
            yield action, ends[0], ends[1], value
            if both_ways and ends[0] != ends[1]:
                yield action, ends[1], ends[0], value

    def _rows(self, data: Any, use: str) -> list[tuple[str, int, int, float]] | None:
        """None unless it is a table or a file."""
        if is_path(data) and (files := parquet_files(os.fspath(data))):
            data = read_parquet(os.fspath(data), files, 0, 1)
        if (table := table_of(data)) is not None:
            return list(self._table_rows(table, use))
        if not is_path(data):
            return None
        rows, ids = read_further(use, data, self._keys, self._first_target)
        return [
            (
                ("remove" if row[3] else "add") if len(row) > 3 and row[4] else "",
                int(ids[int(row[0])]),
                int(ids[int(row[1])]),
                row[2] if len(row) > 2 else np.nan,
            )
            for row in rows
        ]

    def edits(self, data: Any) -> list[EditFields]:
        if (rows := self._rows(data, "edits")) is None:
            return [self.edit(edit, step) for step, edit in enumerate(data, 1)]
        return [
            (action, i, j, 1.0 if np.isnan(weight) else float(weight), step)
            for step, (action, i, j, weight) in enumerate(rows, 1)
        ]

    def edges(self, data: Any) -> list[tuple[int, int]]:
        if (rows := self._rows(data, "edges")) is None:
            return [self.edit(edge, 1)[1:3] for edge in data]
        return [row[1:3] for row in rows]

    def edge_values(self, data: Any) -> list[tuple[int, int, float]]:
        if (rows := self._rows(data, "edge_values")) is None:
            items = (
                [(*pair, value) for pair, value in data.items()] if _has_items(data) else list(data)
            )
            if any(len(item) != 3 for item in items):
                raise ValueError("each edge needs a source, a target and a value")
            if missing := next((item for item in items if item[2] is None), None):
                raise ValueError(f"the edge {missing[0]!r} -> {missing[1]!r} has a missing value")
            node = functools.cache(self.node)
            rows = [("", node(i, "source"), node(j, "target"), value) for i, j, value in items]
        found = _checked([(row[1:3], row[3]) for row in rows])
        return [(i, j, value) for (i, j), value in found.items()]

    def node_values(self, data: Any, mode: str | None) -> list[tuple[int, float]]:
        if is_path(data):
            what = "sources" if mode == "source" else "nodes"
            rows, ids = read_further(what, data, self._keys, self._first_target)
            return [(int(ids[int(node)]), float(value)) for node, value in rows.reshape(-1, 2)]
        if (table := table_of(data)) is not None:
            keys, values = _node_columns(table)
            items = [(self.node(k, mode, True), v) for k, v in zip(keys, values, strict=True)]
        else:
            is_keyed = _has_items(data) and not _is_series_of_keys(data)
            pairs = data.items() if is_keyed else [(key, 1.0) for key in data]
            items = [(self.node(key, mode), value) for key, value in pairs]
        return list(_checked(items).items())


def _has_items(data: Any) -> bool:
    return isinstance(data, Mapping) or hasattr(data, "items")


def _is_series_of_keys(data: Any) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(data, pandas.Series) and data.dtype.kind not in "biuf"


def _node_columns(table: Table) -> tuple[list[Node], Sequence[float] | Array]:
    column = label_column(table)
    others = [k for k in range(len(table.names)) if k != column and table.names[k] != "mode"]
    named = [k for k in others if str(table.names[k]).lower() in ("cost", "value", "weight")]
    if len(named or others) > 1:
        raise ValueError(f"cannot tell which of {table.names} holds the values; call it 'value'")
    keys = keys_in(list(table.index) if column is None else table.head(column, len(table)))
    return keys, table.values((named or others)[0]) if others else [1.0] * len(keys)


def _checked(items: Sequence[tuple[Hashable, Any]]) -> dict[Any, float]:
    values = real_array([value for _, value in items], "the values").tolist()
    found: dict[Any, float] = {}
    for (key, _), value in zip(items, values, strict=True):
        if value < 0:
            raise ValueError(f"the values must not be negative, and one is {value}")
        if found.setdefault(key, value) != value:
            raise ValueError(f"one edge or node has the two values {found[key]} and {value}")
    return found
