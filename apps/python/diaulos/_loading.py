"""From data in memory and the options for reading it to the entries that this rank lays out."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np
import scipy.sparse

from diaulos import _core
from diaulos._columns import Table, table_of
from diaulos._entries import Entries
from diaulos._inputs import entries_of
from diaulos._keys import Array, integer_in
from diaulos._runtime import Comm, agreed
from diaulos._shares import among_all_nodes, slice_of_whole
from diaulos._tables import cell_entries, edge_entries, meaning_of, sample_of

_TABLE_OPTIONS = ("columns", "format", "weighted", "decimal")


def take_switch(options: dict[str, Any], name: str) -> bool | None:
    value = options.pop(name, None)
    if value is not None and not isinstance(value, int | np.bool_):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return None if value is None else bool(value)


def _from_table(
    table: Table, weight: Hashable, use: str, sharers: Comm, comm: Comm, options: dict[str, Any]
) -> Entries:
    """The ranks that have shares of one table judge it together."""
    undirected = bool(options.pop("undirected"))
    with agreed(comm):
        sample = sample_of(table)
    if sharers is not None:
        fullest = max(sharers.allgather(sample), key=lambda columns: sum(map(len, columns)))
        sample = fullest if len(fullest) == len(sample) else sample
    with agreed(comm):
        if options["format"] in ("csv", "tsv", "parquet"):
            options["format"] = "edges"
        meaning = meaning_of(table, sample, use, weight, options)
        if not meaning.is_matrix:
            return edge_entries(table, meaning, undirected)
        if table.is_file:
            raise ValueError("Parquet is read only as a table of edges; name the ends with columns")
        return cell_entries(table, meaning, use, weight, options)


def _in_two_modes(entries: Entries, is_graph: bool, sharers: Comm) -> Entries:
    """A list's sources become rows and its targets columns. A node without edges is a source."""

    def flags(places: Array) -> Array:
        is_end = np.zeros(len(entries.rows), dtype=bool)
        is_end[places] = True
        return is_end if sharers is None else np.any(sharers.allgather(is_end), axis=0)

    if entries.second_mode is not None:
        if is_graph:
            return entries
        is_target = np.array([node in entries.second_mode for node in entries.rows])
        return entries.as_rectangle(~is_target, is_target)
    if entries.is_list:
        if entries.undirected:
            raise ValueError(
                "undirected edges do not say which ends are the sources; give the nodes the "
                "attribute 'bipartite', or leave out bipartite=True"
            )
        is_target = flags(entries.targets)
        entries = entries.as_rectangle(flags(entries.sources) | ~is_target, is_target)
    return entries.as_two_modes() if is_graph else entries


def _doubt_rectangle(data: Any, entries: Entries) -> None:
    """An array that is not square may be a list of edges, and no table of two modes."""
    shape = f"{len(entries.rows)} × {len(entries.columns)}"
    if not isinstance(entries.rows, range) or scipy.sparse.issparse(data):
        return
    if len(entries.columns) <= 3 and len(entries.sources) == np.size(data):
        raise ValueError(
            f"a graph needs a square matrix, and this one is {shape}; make a list of edges a "
            "pandas table, or give diaulos.Graph bipartite=True for two kinds of node"
        )
    entries.warnings.append(
        f"the array is {shape}, so its rows and its columns are read as two kinds of node; "
        "confirm that with bipartite=True in diaulos.Graph"
    )


def _part_of(data: Any, part: str | None) -> Any:
    if part in (None, "whole"):
        return data
    if part not in ("real", "imaginary") or not hasattr(data, "dtype"):
        raise ValueError(f'part must be "real" or "imaginary" of an array or a file, not {part!r}')
    return data.real if part == "real" else data.imag


def load(
    data: Any, weight: Hashable, is_graph: bool, comm: Comm, shares: bool, options: dict[str, Any]
) -> Entries:
    """Takes the options that it obeys out of `options`."""
    sharers = comm if shares else None
    with agreed(comm):
        undirected, bipartite, counted, drop_loops = (
            take_switch(options, name)
            for name in ("undirected", "bipartite", "count_repeats", "drop_loops")
        )
        table = table_of(data)
        if table is None:
            if options.pop("columns", None) is not None:
                raise TypeError("columns needs a pandas table or a file")
            data = _part_of(data, options.pop("part", None))
            modes = bipartite if is_graph else bool(bipartite)
            entries = entries_of(data, None if counted else weight, modes)
    if table is not None:
        given = {name: options.pop(name, None) for name in _TABLE_OPTIONS}
        given |= {"bipartite": bipartite, "count_repeats": counted, "undirected": undirected}
        entries = _from_table(
            table, weight, "graph" if is_graph else "matrix", sharers, comm, given
        )
    if counted and entries.is_list:
        entries = replace(entries, weights=np.ones(len(entries.sources)), is_plain=False)
    if sharers is not None:
        entries = among_all_nodes(entries, sharers)
    if table is not None and entries.is_list:
        labels = [node for node in entries.rows if isinstance(node, str)]
        if table.is_file and all(integer_in(label) is not None for label in labels):
            entries.rows = entries.columns = [int(label) for label in labels]
        else:
            encodable = [label.encode(errors="replace").decode() for label in labels]
            entries.warnings += _core.doubts_about_labels(encodable)
    is_rectangle = is_graph and len(entries.rows) != len(entries.columns)
    if is_rectangle and not bipartite:
        with agreed(comm):
            if undirected or bipartite is False:
                raise ValueError("the matrix is not square, and so needs bipartite=True")
            _doubt_rectangle(data, entries)
    if bipartite or is_rectangle:
        entries = _in_two_modes(entries, is_graph, sharers)
    if undirected:
        entries = entries.in_both_directions()
    if drop_loops and not bipartite:
        entries = entries.chosen(entries.sources != entries.targets)
    return entries if comm is None or shares else slice_of_whole(entries, comm)
