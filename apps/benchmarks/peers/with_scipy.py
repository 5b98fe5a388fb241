"""SciPy, and PRIMME on SciPy's products."""

import math
from typing import Any

import numpy as np
from scipy.sparse.linalg import LinearOperator, expm_multiply, svds

from peers.job import Answer, Array, Job, Matrix, Solve, bipartite, read_matrix


def as_operator(forward: Any, backward: Any) -> Any:
    """Given a matrix, SciPy would copy it to form the adjoint, in the time of solving."""
    operator: Any = LinearOperator
    a, at = forward.dot, backward.dot
    return operator(forward.shape, matvec=a, rmatvec=at, matmat=a, rmatmat=at, dtype=float)


def read_operator(job: Job) -> Any:
    matrix = read_matrix(job.path)
    return as_operator(matrix, matrix.T if job.from_file else matrix.T.tocsr())


def triplets(left: Array, values: Array, right_rows: Array) -> Answer:
    return {"values": values, "left": left, "right": right_rows.T}


def svd(job: Job, **settings: Any) -> Solve:
    operator = read_operator(job)
    start = np.ones(operator.shape[0]) if job.count == 1 else None
    # svds squares the tolerance before it hands it on.
    tolerance = math.sqrt(job.tolerance)
    return lambda: triplets(*svds(operator, job.count, tol=tolerance, v0=start, rng=0, **settings))


def primme_svd(job: Job, method: str) -> Solve:
    import primme

    operator = read_operator(job)
    # Given a right start alone, PRIMME 3.2 fails to make the left one, so both are given.
    start = np.ones((operator.shape[0], 1)) if job.count == 1 else None
    image = None if start is None else operator @ start
    # The normal equations are PRIMME's fastest way to the largest triplets.
    settings = {"method": "primme_svds_normalequations", "methodStage1": method}
    return lambda: triplets(
        *primme.svds(operator, job.count, tol=job.tolerance, u0=image, v0=start, **settings)
    )


def score(job: Job) -> Solve:
    """exp([0 A; Aᵀ 0]) times [0; 1] holds C_h on top, and times [1; 0] it holds C_a below."""
    shift = job.sigma if job.sigma > 600 else 0  # It costs a diagonal, so only against overflow.
    matrix = bipartite(read_matrix(job.path), shift)
    n = matrix.shape[0] // 2
    starts = np.repeat([[0.0, 1.0], [1.0, 0.0]], n, axis=0)

    def solve() -> Answer:
        result = expm_multiply(matrix, starts, traceA=-2 * n * shift) * math.exp(shift - job.sigma)
        return {"hub": result[:n, 0], "authority": result[n:, 1]}

    return solve


def best_absent_edge(matrix: Matrix, hub: Array, authority: Array) -> tuple[int, int]:
    """The exact search: each hub's best free authority, until no later hub can do better."""
    targets = np.argsort(-authority)
    place = np.empty_like(targets)
    place[targets] = np.arange(len(targets))
    best, edge = -1.0, (0, 0)
    for source in np.argsort(-hub):
        if hub[source] * authority[targets[0]] <= best:
            break
        taken = place[matrix.indices[matrix.indptr[source] : matrix.indptr[source + 1]]]
        free = np.ones(len(targets) + 1, dtype=bool)
        free[taken] = free[place[source]] = False
        first = free.argmax()
        if first < len(targets) and hub[source] * authority[targets[first]] > best:
            best, edge = hub[source] * authority[targets[first]], (source, targets[first])
    return edge


def with_edge(matrix: Matrix, source: int, target: int) -> Matrix:
    starts = matrix.indptr.copy()
    starts[source + 1 :] += 1
    indices = np.insert(matrix.indices, starts[source], target)
    return Matrix((np.ones(len(indices)), indices, starts), shape=matrix.shape)


def add_by_hits(job: Job, ncv: int) -> Solve:
    original = read_matrix(job.path)

    def solve() -> Answer:
        matrix, authority, edges = original, np.ones(original.shape[0]), []
        for _ in range(job.count):
            operator = as_operator(matrix, matrix.T)
            left, _, right = svds(operator, 1, ncv, math.sqrt(job.tolerance), v0=authority)
            authority = abs(right[0])
            edges.append(best_absent_edge(matrix, abs(left[:, 0]), authority))
            matrix = with_edge(matrix, *edges[-1])
        return {"edges": np.array(edges)}

    return solve
