"""How far an answer is from right. Each function returns a relative error."""

import math

import numpy as np

from peers.job import Answer, Array, Matrix


def triplet_error(matrix: Matrix, answer: Answer, values: Array) -> float:
    """The worst of the residuals, the loss of orthogonality, and the distance from `values`."""
    sigma, right = answer["values"], answer["right"] / np.linalg.norm(answer["right"], axis=0)
    image = matrix @ right
    left = answer["left"] if "left" in answer else image / sigma
    residuals = np.hypot(
        np.linalg.norm(image - left * sigma, axis=0),
        np.linalg.norm(matrix.T @ left - right * sigma, axis=0),
    )
    errors = [residuals / values[0], abs(np.sort(sigma)[::-1] - values) / values[0]]
    return float(np.max([*map(np.max, errors), abs(right.T @ right - np.eye(len(sigma))).max()]))


def score_error(answer: Answer, other: Answer) -> float:
    """The distance between two answers in the 2-norm, which is all that the peers promise."""
    errors = [np.linalg.norm(answer[k] - other[k]) / np.linalg.norm(other[k]) for k in other]
    return float(np.max(errors))


def log_total_authority(matrix: Matrix) -> float:
    """log T_aC by its power series, which is rescaled as it goes."""
    term, log_scale, log_total, k = np.ones(matrix.shape[1]), 0.0, math.log(matrix.shape[1]), 0
    while True:
        term = matrix.T @ (matrix @ term) / ((k + 1) * (k + 2))
        k, size = k + 2, term.sum()
        term, log_scale = term / size, log_scale + math.log(size)
        log_total = np.logaddexp(log_total, log_scale)
        if log_scale < log_total - 40:
            return float(log_total)


def addition_error(matrix: Matrix, edges: Array, log_total: float) -> float:
    """The error in a claimed T_aC after the additions; infinite unless all are new edges."""
    changed = matrix + Matrix((np.ones(len(edges)), (edges[:, 0], edges[:, 1])), shape=matrix.shape)
    if changed.nnz != matrix.nnz + len(edges):
        return math.inf
    return abs(log_total_authority(changed) - log_total)
