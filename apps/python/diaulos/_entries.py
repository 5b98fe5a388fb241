"""A matrix or a graph as a list of entries, and what the options for reading do to it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from diaulos._keys import Array, Node


@dataclass
class Entries:
    """`sources` and `targets` are places in `rows` and `columns`."""

    rows: Sequence[Node]
    columns: Sequence[Node]
    sources: Array
    targets: Array
    weights: Array | None
    """Repeated entries' weights are summed. Without weights, repeats count once."""
    undirected: bool = False
    """Whether some edges stand for both directions. Both are listed."""
    is_plain: bool = False
    """Whether the weights only say which entries there are, as in a matrix of 0 and 1."""
    is_list: bool = False
    """Whether the nodes are only known as ends, and not as the rows and columns of a matrix."""
    second_mode: frozenset[Node] | None = None
    """Of a two-mode network whose rows and columns are both all the nodes, the targets."""
    warnings: list[str] = field(default_factory=list)

    def chosen(self, which: Any) -> "Entries":
        weights = None if self.weights is None else self.weights[which]
        return replace(
            self, sources=self.sources[which], targets=self.targets[which], weights=weights
        )

    def with_reverses(self, which: Any = True) -> "Entries":
        back = (self.sources != self.targets) & which
        weights = self.weights
        return replace(
            self,
            sources=np.concatenate([self.sources, self.targets[back]]),
            targets=np.concatenate([self.targets, self.sources[back]]),
            weights=None if weights is None else np.concatenate([weights, weights[back]]),
            undirected=True,
        )

    def in_both_directions(self) -> "Entries":
        """As from a file, an unweighted edge that is given both ways still weighs 1."""
        if self.undirected:
            return self
        if len(self.rows) != len(self.columns):
            raise ValueError("undirected=True needs a square matrix, or a Graph's bipartite=True")
        if self.is_plain and self.weights is not None:
            return replace(self.chosen(self.weights != 0), weights=None).with_reverses()
        return self.with_reverses()

    def as_rectangle(self, is_row: Array, is_column: Array) -> "Entries":
        """The entries between the flagged nodes, which become the only rows and columns."""
        inside = self.chosen(is_row[self.sources] & is_column[self.targets])
        return replace(
            inside,
            rows=[self.rows[k] for k in np.flatnonzero(is_row).tolist()],
            columns=[self.rows[k] for k in np.flatnonzero(is_column).tolist()],
            sources=(np.cumsum(is_row) - 1)[inside.sources],
            targets=(np.cumsum(is_column) - 1)[inside.targets],
            undirected=False,
            second_mode=None,
        )

    def as_two_modes(self) -> "Entries":
        """The rows and then the columns, as the nodes of one graph."""
        nodes = two_mode_keys(self.rows, self.columns)
        return replace(
            self,
            rows=nodes,
            columns=nodes,
            targets=self.targets.astype(np.int64) + len(self.rows),
            second_mode=frozenset(nodes[len(self.rows) :]),
        )


class ModeKey(tuple[str, Node]):
    """("source", key) or ("target", key), where the two modes have keys in common."""


def two_mode_keys(sources: Sequence[Node], targets: Sequence[Node]) -> list[Node]:
    if set(sources).isdisjoint(targets):
        return [*sources, *targets]
    modes = (("source", sources), ("target", targets))
    return [ModeKey((mode, key)) for mode, keys in modes for key in keys]


def bare_key(key: Node) -> Node:
    return key[1] if isinstance(key, ModeKey) else key


def real_array(values: Any, what: str) -> Array:
    array = np.asarray(values)
    if array.dtype.kind not in "biufO":
        raise TypeError(f"{what} must hold real numbers, not {array.dtype}")
    try:
        array = array.astype(np.float64, copy=False)
    except (TypeError, ValueError) as error:
        raise TypeError(f"{what} must hold real numbers: {error}") from None
    if not np.isfinite(array).all():
        raise ValueError(f"{what} must not hold NaN, infinity or missing values")
    return array
