"""Small graphs, and their quantities by dense LAPACK."""

from pathlib import Path

import numpy as np
import scipy.io
import scipy.sparse


def random_graph(nodes=24, density=0.15, seed=1):
    """A strongly connected 0/1 matrix without loops."""
    matrix = np.random.default_rng(seed).random((nodes, nodes)) < density
    matrix |= np.roll(np.eye(nodes, dtype=bool), 1, axis=1)
    np.fill_diagonal(matrix, False)
    return matrix.astype(float)


def save(matrix, path="graph.mtx"):
    field = "pattern" if np.isin(matrix, (0, 1)).all() else "real"
    scipy.io.mmwrite(path, scipy.sparse.coo_matrix(matrix), field=field, symmetry="general")
    return path


def write(text, path="graph.txt"):
    Path(path).write_bytes(text if isinstance(text, bytes) else text.encode())
    return path


def generalized(function, matrix):
    left, values, right = np.linalg.svd(matrix, full_matrices=False)
    return left * np.where(values > 1e-12 * values[0], function(values), 0) @ right


def totals(matrix):
    left, values, right = np.linalg.svd(matrix)
    return np.array([left.sum(0) ** 2 @ np.cosh(values), right.sum(1) ** 2 @ np.cosh(values)])


def edited(matrix, edits, weight=1):
    """The matrix after (action, source, target) edits, each of which must be possible."""
    matrix = matrix.copy()
    for action, source, target in edits:
        place = int(source) - 1, int(target) - 1
        assert (matrix[place] == 0) == (action == "add")
        matrix[place] = weight if action == "add" else 0
    return matrix
