"""What a peer is asked, and what it answers."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import scipy.io
import scipy.sparse
from numpy.typing import NDArray

Array = NDArray[Any]
Matrix = scipy.sparse.csr_array

# For "svd": values, left and right. For "score": hub and authority, divided by exp(σ₁).
# For "add": edges, as rows of source and target.
Answer = dict[str, Array]
Solve = Callable[[], Answer]


@dataclass(frozen=True)
class Job:
    work: str  # "svd", "score" or "add"
    path: str  # A Matrix Market pattern file.
    count: int = 1  # Of triplets or additions.
    tolerance: float = 1e-8
    sigma: float = 0  # σ₁, which the peers need against overflow and are given for free.
    # Whether reading counts too, so that storing the transpose would not pay.
    from_file: bool = False


# Reads and lays out the graph, and returns the part that counts as solving.
Setting = Callable[[Job], Solve]


def read_matrix(path: str | Path) -> Matrix:
    """SciPy's reader, which uses every core that it is given."""
    entries: Any = scipy.io.mmread(path)
    return Matrix(entries)


def bipartite(matrix: Matrix, shift: float) -> Matrix:
    """[0 A; Aᵀ 0] − shift · I"""
    diagonal = -shift * scipy.sparse.eye_array(matrix.shape[0], format="csr") if shift else None
    return Matrix(scipy.sparse.block_array([[diagonal, matrix], [matrix.T.tocsr(), diagonal]]))
