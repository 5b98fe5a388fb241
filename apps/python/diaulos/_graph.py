"""Matrices and graphs, laid out for the library."""

import copy
import errno
import os
from collections.abc import Hashable, Iterable, Sequence
from pathlib import Path
from typing import Any, ClassVar, Literal, Self, TypeAlias, TypedDict, Unpack

import numpy as np
import scipy.sparse

from diaulos import _core
from diaulos._columns import parquet_files, read_parquet
from diaulos._entries import Entries, bare_key, two_mode_keys
from diaulos._inputs import DEFAULT_WEIGHT
from diaulos._keys import Array, Keys, Node, sorted_places
from diaulos._lists import EditFields, Lists, is_path
from diaulos._loading import load, take_switch
from diaulos._reports import DiaulosWarning, ProgressTarget, progress_hook, warn
from diaulos._runtime import Comm, agreed, comm_handle, engine, free_with
from diaulos._wording import for_reading

GraphLike: TypeAlias = Any
"""A Graph, or anything that Graph() takes."""
EditLike: TypeAlias = Any
"""An Edit, or a tuple (source, target) or (source, target, weight)."""


class ReadOptions(TypedDict, total=False):
    """The command's options of the same names. Those from `header` on are for files alone."""

    columns: Sequence[Hashable]
    """The source, the target and perhaps the weight, in a table."""
    undirected: bool
    """Take each edge in both directions."""
    bipartite: bool
    """Sources and targets are two sets of nodes. False ignores NetworkX's attribute."""
    count_repeats: bool
    """Weigh each edge by the number of its rows."""
    drop_loops: bool
    largest_component: bool
    part: Literal["real", "imaginary"]
    """Which part to take of a complex array or file."""
    partition: str
    grid_columns: int
    format: str
    weighted: bool
    decimal: str
    header: bool
    delimiter: str
    encoding: str
    member: str
    label_attribute: str
    comments: bool
    allow_negative: bool
    progress: ProgressTarget
    """A callable that takes a Progress, a tqdm bar, or True for a new bar."""


class Matrix:
    """A sparse matrix, laid out once for any number of calls. It may be rectangular or signed."""

    _is_graph: ClassVar[bool] = False

    def __init__(
        self,
        data: Any,
        *,
        weight: Hashable = DEFAULT_WEIGHT,
        comm: Comm = None,
        shares: bool = False,
        **options: Unpack[ReadOptions],
    ) -> None:
        """Copy the entries of `data`.

        Args:
            data: A SciPy sparse array or a NumPy array, in which A[i, j] is the edge i → j; a
                NetworkX or igraph graph; a pandas or Arrow table of edges or of cells; or the path
                of a file.
            weight: The attribute or column that weighs the edges, or None for weights of 1.
            comm: An mpi4py communicator, over which to spread the entries. Every call with the
                result is then collective. Without one, this process works alone.
            shares: Whether each rank gives its own share of the edges, and not the whole.
            **options: See ReadOptions.
        """
        self._comm = comm
        self._first_target = 0
        self._is_complex = False
        with engine():
            handle = comm_handle(comm)
            if not is_path(data):
                self._lay_out(data, weight, shares, handle, dict(options))
            elif shares:
                raise ValueError("the ranks share out a file by themselves; leave out shares=True")
            else:
                self._read(os.fspath(data), weight, handle, dict(options))

    def _keep(self, stored: _core.StoredMatrix) -> None:
        self._stored = stored
        self._count = stored.edges()
        free_with(self, stored)

    def _read(self, path: str, weight: Hashable, handle: int | None, rest: dict[str, Any]) -> None:
        with agreed(self._comm):
            if path != "-" and not Path(path).exists():
                raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), path)
            files = parquet_files(path)
            if files:
                comm = self._comm
                table = read_parquet(path, files, *((comm.rank, comm.size) if comm else (0, 1)))
        progress = rest.pop("progress", None)
        if files:
            rest.pop("allow_negative", None)
            self._lay_out(table, weight, self._comm is not None, handle, rest)
            return
        if weight is None and not rest.get("count_repeats"):
            rest["weighted"] = False
        elif weight not in (None, DEFAULT_WEIGHT):
            rest["weight_attribute"] = weight
        if rest.get("columns") is not None:
            rest["columns"] = [str(column) for column in rest["columns"]]
        try:
            with progress_hook(progress) as hook:
                stored, labels, summary = _core.from_file(
                    handle, self._is_graph, os.fsencode(path), rest, hook
                )
        except _core.InputError as error:
            error.args = (for_reading(str(error)),)
            raise
        self._keep(stored)
        self._undirected, self._is_complex = summary["undirected"], summary["is_complex"]
        keys: list[list[Node]] = [
            list(map(int, names)) if integers else names for names, integers in labels
        ]
        if self._is_graph and len(keys) == 2:
            self._first_target, keys = len(keys[0]), [two_mode_keys(*keys)]
        self._rows = Keys(keys[0])
        self._columns = self._rows if keys[-1] == keys[0] else Keys(keys[-1])
        for note in summary["warnings"]:
            warn(DiaulosWarning(for_reading(note)))

    def _lay_out(
        self, data: Any, weight: Hashable, shares: bool, handle: int | None, rest: dict[str, Any]
    ) -> None:
        connected = take_switch(rest, "largest_component")
        if rest.get("part"):
            own = np.iscomplexobj(data) and bool(abs(data.imag).sum())
            self._is_complex = own if self._comm is None else any(self._comm.allgather(own))
        entries = load(data, weight, self._is_graph, self._comm, shares, rest)
        self._undirected = entries.undirected
        self._rows = self._columns = _keys_of(entries.rows, entries.second_mode)
        if entries.columns is not entries.rows:
            self._columns = _keys_of(entries.columns, None)
        if entries.second_mode is not None:
            rest["first_target"] = self._first_target = self.shape[0] - len(entries.second_mode)
        weights = None if self._is_pattern(entries) else entries.weights
        stored = _core.from_entries(
            handle,
            self._is_graph or bool(connected),
            *self.shape,
            np.ascontiguousarray(self._rows.ids_at(entries.sources), dtype=np.int64),
            np.ascontiguousarray(self._columns.ids_at(entries.targets), dtype=np.int64),
            None if weights is None else np.ascontiguousarray(weights),
            rest,
        )
        self._keep(stored)
        if connected:
            self._keep_largest_component()
        for note in entries.warnings:
            warn(DiaulosWarning(note))

    def _keep_largest_component(self) -> None:
        whole = self._stored
        component, ids = whole.largest_component()
        self._keep(component)
        whole.close()
        places = self._rows.places_of(np.array(ids, dtype=np.int64))
        keys = tuple(self._rows.keys[place] for place in np.sort(places))
        self._rows = self._columns = Keys(keys, np.argsort(np.argsort(places)))
        self._first_target = sum(node < self._first_target for node in ids)

    def _is_pattern(self, entries: Entries) -> bool:
        """Whether it is cheap to see that the weights can go: all are 1, and no entry repeats."""
        if self._comm is not None or entries.weights is None or (entries.weights != 1).any():
            return False
        down, across = np.diff(entries.sources), np.diff(entries.targets)
        return bool(((down > 0) | ((down == 0) & (across > 0))).all())

    @property
    def shape(self) -> tuple[int, int]:
        return len(self._rows.keys), len(self._columns.keys)

    @property
    def row_keys(self) -> Sequence[Node]:
        """The rows' keys, in the order of every vector."""
        return self._rows.keys

    @property
    def column_keys(self) -> Sequence[Node]:
        """The columns' keys, in the order of every vector."""
        return self._columns.keys

    def to_scipy(self) -> Any:
        """The entries that this rank holds, as a CSR array: without `comm`, all of them."""
        with engine():
            rows, columns, values = self._stored.local_entries().reshape(-1, 3).T
        rows = self._rows.places_of(rows.astype(np.int64))
        columns = self._columns.places_of(columns.astype(np.int64))
        return scipy.sparse.csr_array((values, (rows, columns)), shape=self.shape)

    def __repr__(self) -> str:
        return f"<diaulos.Matrix, {self.shape[0]:,} × {self.shape[1]:,}, {self._count:,} entries>"


class Graph(Matrix):
    """A digraph, laid out once for any number of calls. It never changes."""

    _is_graph = True

    @property
    def nodes(self) -> Sequence[Node]:
        """The nodes' keys, in the order of every array of node values."""
        return self._rows.keys

    @property
    def modes(self) -> tuple[list[Node], list[Node]] | None:
        """The sources and the targets of a two-mode network; None for any other graph.

        If the two have a key in common, each key is ("source", key) or ("target", key).
        """
        if self._first_target == 0:
            return None
        is_source = self._rows.ids_at(np.arange(len(self.nodes))) < self._first_target
        sources, targets = (np.flatnonzero(flags) for flags in (is_source, ~is_source))
        return [self.nodes[k] for k in sources.tolist()], [self.nodes[k] for k in targets.tolist()]

    @property
    def edge_count(self) -> int:
        """The number of directed edges."""
        return self._count

    def edited(self, edits: Iterable[EditLike]) -> Self:
        """The graph after these edits, such as a plan's. It shares memory with this one.

        A tuple (source, target) removes the edge if the graph has it, and else adds it. The edits
        may also be a table or the path of a file, as for `diaulos evaluate --edits`.
        """
        with engine():
            stored = self._stored.edited(self._edit_fields(edits))
            result = copy.copy(self)
            result._keep(stored)
        return result

    def _edit_fields(self, edits: Iterable[EditLike]) -> list[EditFields]:
        with agreed(self._comm):
            given = self._lists.edits(edits)
        present = self._stored.weights_at([("add", *fields[1:]) for fields in given])
        return [
            (fields[0] or ("remove" if old else "add"), *fields[1:])
            for fields, old in zip(given, present, strict=True)
        ]

    @property
    def _lists(self) -> Lists:
        return Lists(self._rows, self._first_target)

    def _edge_ids(self, data: Any) -> list[tuple[int, int]]:
        return self._lists.edges(data)

    def _edge_values(self, data: Any) -> list[tuple[int, int, float]]:
        return self._lists.edge_values(data)

    def _node_values(self, data: Any, side: str | None = None) -> list[tuple[int, float]]:
        return self._lists.node_values(data, side)

    def _end_key(self, node_id: int) -> Node:
        """An edge's end needs no mode beside its key."""
        return bare_key(self._rows.key(node_id))

    def __repr__(self) -> str:
        return f"<diaulos.Graph, {len(self.nodes):,} nodes, {self._count:,} edges>"


def _keys_of(nodes: Sequence[Node], second_mode: frozenset[Node] | None) -> Keys:
    """The ids go by sorted key, as those of a file do, and the sources come first."""
    if second_mode is None:
        return Keys(nodes) if isinstance(nodes, range) else Keys(tuple(nodes), sorted_places(nodes))
    is_target = np.array([node in second_mode for node in nodes])
    runs: list[Array] = []
    for places in (np.flatnonzero(~is_target), np.flatnonzero(is_target)):
        order = sorted_places([bare_key(nodes[place]) for place in places.tolist()])
        runs.append(places if order is None else places[order])
    return Keys(tuple(nodes), np.concatenate(runs))


def as_graph(graph: GraphLike, comm: Comm) -> Graph:
    if not isinstance(graph, Graph):
        return Graph(graph, comm=comm)
    require_own_comm(graph, comm)
    return graph


def require_own_comm(matrix: Matrix, comm: Comm) -> None:
    if comm is not None and comm != matrix._comm:
        raise ValueError(f"{matrix} was laid out with another comm, and keeps it")
