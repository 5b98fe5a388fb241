"""The user's keys for the nodes, and the ids by which the library knows them."""

import contextlib
import operator
import re
from collections.abc import Hashable, Sequence
from functools import cached_property
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Node: TypeAlias = Any
"""A node's key: any hashable value."""
Array: TypeAlias = NDArray[Any]

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")


def integer_in(text: str) -> int | None:
    """The integer that prints as exactly this text."""
    return int(text) if _INTEGER.fullmatch(text) else None


def sorted_places(keys: Sequence[Hashable]) -> Array | None:
    """Where the keys are, in the order in which the command sorts labels, if they have that order.

    Ties between edges go by id, so with these ids a graph gets the same edits as its file.
    """
    sortable: list[Any]
    if all(isinstance(key, Integral) for key in keys):
        sortable = list(keys)
    elif all(isinstance(key, str) for key in keys):
        text = [str(key) for key in keys]
        sortable = list(map(int, text)) if all(map(_INTEGER.fullmatch, text)) else text
    else:
        return None
    return np.array(sorted(range(len(keys)), key=sortable.__getitem__), dtype=np.int64)


class Keys:
    """Keys in the user's order, which every array of the package's interface follows."""

    def __init__(self, keys: Sequence[Node], places: Array | None = None) -> None:
        """The key of id i is keys[places[i]], or keys[i] if there are no `places`."""
        self.keys = keys
        self._places = places
        self._ids = None if places is None else np.argsort(places)

    @cached_property
    def _place_of(self) -> dict[Node, int]:
        return {key: place for place, key in enumerate(self.keys)}

    def place(self, key: Node) -> int:
        """Where a key is in the user's order. Raises KeyError if it is not."""
        if not isinstance(self.keys, range):
            return self._place_of[key]
        with contextlib.suppress(TypeError, ValueError):
            return self.keys.index(operator.index(key))
        raise KeyError(key)

    def __contains__(self, key: Node) -> bool:
        try:
            self.place(key)
        except KeyError:
            return False
        return True

    def id(self, key: Node) -> int:
        try:
            return int(self.ids_at(self.place(key)))
        except KeyError:
            raise ValueError(f"no node has the key {key!r}") from None

    def key(self, node_id: int) -> Node:
        return self.keys[self.places_of(node_id)]

    def ids_at(self, places: Any) -> Any:
        return places if self._ids is None else self._ids[places]

    def places_of(self, ids: Any) -> Any:
        return ids if self._places is None else self._places[ids]

    def by_id(self, values: Array) -> Array:
        """Reorder the last axis, from the user's order to the library's."""
        return values if self._places is None else values[..., self._places]

    def by_place(self, values: Array) -> Array:
        """Reorder the last axis, from the library's order to the user's."""
        return values if self._ids is None else values[..., self._ids]
