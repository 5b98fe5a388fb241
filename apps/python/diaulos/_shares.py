"""Which entries each rank hands to the library."""

import hashlib
from dataclasses import replace

import numpy as np

from diaulos._entries import Entries
from diaulos._keys import Array, sorted_places
from diaulos._runtime import Comm, require_same


def digest(*arrays: Array | None) -> bytes:
    state = hashlib.blake2b()
    for array in arrays:
        state.update(b"" if array is None else np.ascontiguousarray(array).tobytes())
    return state.digest()


def slice_of_whole(whole: Entries, comm: Comm) -> Entries:
    """This rank's part of the entries that every rank has."""
    require_same(
        comm,
        (whole.rows, whole.columns, digest(whole.sources, whole.targets, whole.weights)),
        "the ranks gave different graphs; if each gives a share of the edges, say shares=True",
    )
    return whole.chosen(slice(comm.rank, None, comm.size))


def among_all_nodes(share: Entries, comm: Comm) -> Entries:
    """This rank's share, numbered by the nodes of all the shares."""
    require_same(comm, share.weights is None, "some ranks' shares are weighted, and others are not")
    kinds = comm.allgather((share.undirected, share.is_plain, share.second_mode))
    modes = [mode for _, _, mode in kinds if mode is not None]
    share = replace(
        share,
        is_plain=all(is_plain for _, is_plain, _ in kinds),
        undirected=any(undirected for undirected, _, _ in kinds),
        second_mode=frozenset().union(*modes) if len(modes) == len(kinds) else None,
    )
    all_keys = comm.allgather((share.rows, share.columns))
    if all(keys == all_keys[0] for keys in all_keys):
        return share
    if any(rows != columns for rows, columns in all_keys) or all(
        isinstance(rows, range) for rows, _ in all_keys
    ):
        shapes = [(len(rows), len(columns)) for rows, columns in all_keys]
        raise ValueError(f"each share must have the whole matrix's shape, and they have {shapes}")
    nodes = list(dict.fromkeys(key for rows, _ in all_keys for key in rows))
    if (places := sorted_places(nodes)) is not None:
        nodes = [nodes[place] for place in places]
    place = {key: k for k, key in enumerate(nodes)}
    moved = np.array([place[key] for key in share.rows], dtype=np.int64)
    return replace(
        share, rows=nodes, columns=nodes, sources=moved[share.sources], targets=moved[share.targets]
    )
