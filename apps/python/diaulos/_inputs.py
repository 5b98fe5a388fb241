"""Other packages' graphs and matrices, as lists of entries.

NetworkX, igraph and pandas are never imported: an object of theirs means that they have been.
"""

import sys
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import scipy.sparse

from diaulos._entries import Entries, real_array
from diaulos._keys import Node

__all__ = [
    "DEFAULT_WEIGHT",
    "entries_of",
    "is_a",
    "matrix_entries",
    "real_array",
    "require_attribute",
]

DEFAULT_WEIGHT = "weight"


def is_a(data: object, package: str, name: str) -> bool:
    return isinstance(data, getattr(sys.modules.get(package), name, ()))


def entries_of(data: Any, weight: Hashable, bipartite: bool | None) -> Entries:
    """NetworkX's two modes are honoured unless `bipartite` is False, and igraph's if it is True."""
    if is_a(data, "networkx", "Graph"):
        entries = _from_networkx(data, weight)
        modes = [mode for _, mode in data.nodes(data="bipartite")]
        return entries if bipartite is False else _with_modes(entries, modes)
    if is_a(data, "igraph", "Graph"):
        entries = _from_igraph(data, weight)
        has_modes = bipartite and "type" in data.vs.attributes()
        return _with_modes(entries, data.vs["type"]) if has_modes else entries
    if scipy.sparse.issparse(data) or isinstance(data, np.ndarray):
        return matrix_entries(data, weight)
    raise TypeError(
        "expected a SciPy sparse array, a NumPy array, a NetworkX or igraph graph, a pandas table "
        f"of edges or a path, not {type(data).__name__}"
    )


def matrix_entries(matrix: Any, weight: Hashable) -> Entries:
    if matrix.ndim != 2:
        raise ValueError(f"a matrix has two dimensions, and this has the shape {matrix.shape}")
    require_attribute(weight, False)
    if isinstance(matrix, np.ndarray):
        matrix = np.ma.filled(matrix, 0)
    if matrix.dtype.kind == "c" and not abs(matrix.imag).sum():
        matrix = matrix.real
    if isinstance(matrix, np.ndarray):
        matrix = real_array(matrix, "the matrix")
    csr = scipy.sparse.csr_array(matrix)
    if not csr.has_canonical_format:
        csr = csr.copy()
        csr.sum_duplicates()
    weights = np.ascontiguousarray(real_array(csr.data, "the matrix"))
    if weight is None:
        weights = (weights != 0).astype(np.float64)
    rows, columns = csr.shape
    sources = np.repeat(np.arange(rows), np.diff(csr.indptr))
    is_plain = bool(((weights == 1) | (weights == 0)).all())
    return Entries(range(rows), range(columns), sources, csr.indices, weights, is_plain=is_plain)


def require_attribute(weight: Hashable, present: bool) -> None:
    if not present and weight not in (None, DEFAULT_WEIGHT):
        raise ValueError(f"the edges have no attribute or column {weight!r} to weigh them by")


def _from_pairs(nodes: Sequence[Node], pairs: Any, values: list[Any], directed: bool) -> Entries:
    """An edge whose value is None weighs 1, and parallel edges add up, as in NetworkX."""
    sources, targets = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
    weights = real_array([1 if value is None else value for value in values], "the weights")
    entries = Entries(nodes, nodes, sources, targets, weights, is_list=True)
    if not directed:
        return entries.with_reverses()
    if all(value is None for value in values):
        entries.is_plain = len(np.unique(sources * len(nodes) + targets)) == len(values)
    return entries


def _with_modes(entries: Entries, modes: list[Any]) -> Entries:
    """The first mode's nodes are the sources, unless all edges lead to them."""
    kinds = sorted(set(modes) - {None}, key=str)
    if not kinds:
        return entries
    is_second = np.array([mode == kinds[-1] for mode in modes])
    starts, ends = is_second[entries.sources], is_second[entries.targets]
    if len(kinds) != 2 or None in modes or (starts == ends).any():
        entries.warnings.append(
            "the nodes' attribute does not divide them into two modes with all edges in between, "
            "and is ignored; bipartite=False silences this"
        )
        return entries
    if len(starts) > 0 and starts.all():
        is_second = ~is_second
    return replace(
        entries, second_mode=frozenset(entries.rows[k] for k in np.flatnonzero(is_second).tolist())
    )


def _from_networkx(graph: Any, weight: Hashable) -> Entries:
    place = {node: k for k, node in enumerate(graph)}
    ends, values = [], []
    for source, target, attributes in graph.edges(data=True):
        ends += [place[source], place[target]]
        values.append(attributes.get(weight))
    require_attribute(weight, not values or any(value is not None for value in values))
    return _from_pairs(list(place), ends, values, graph.is_directed())


def _from_igraph(graph: Any, weight: Hashable) -> Entries:
    nodes = graph.vs["name"] if "name" in graph.vs.attributes() else range(graph.vcount())
    if len(set(nodes)) < len(nodes):
        raise ValueError("two vertices have the same name; rename them, or delete the attribute")
    weighted = weight in graph.es.attributes()
    require_attribute(weight, weighted or graph.ecount() == 0)
    values = graph.es[weight] if weighted else [None] * graph.ecount()
    return _from_pairs(nodes, graph.get_edgelist(), values, graph.is_directed())
