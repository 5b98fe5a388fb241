"""Finite elements on unstructured meshes, and a Markov chain."""

import math

import numpy as np
import scipy.sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.spatial import Delaunay

from peers.job import Array, Matrix


def diffusion(side: int, dimension: int, norm: float) -> tuple[Matrix, Array]:
    """Linear elements with a lumped mass, scaled to this norm; and their jittered points."""
    cells = np.stack(np.meshgrid(*[np.arange(side)] * dimension), -1).reshape(-1, dimension)
    x = cells + np.random.default_rng(0).uniform(-0.3, 0.3, cells.shape)
    simplices = Delaunay(x).simplices
    sides = x[simplices[:, 1:]] - x[simplices[:, :1]]
    volume = abs(np.linalg.det(sides))
    sound = volume > 0.04 * np.linalg.norm(sides, axis=2).max(1) ** dimension  # No slivers.
    simplices, volume = simplices[sound], volume[sound] / math.factorial(dimension)
    slopes = np.linalg.inv(sides[sound])
    slopes = np.concatenate([-slopes.sum(2, keepdims=True), slopes], 2)
    local = np.einsum("eki,ekj,e->eij", slopes, slopes, volume)
    corners = dimension + 1
    places = np.repeat(simplices, corners, 1).ravel(), np.tile(simplices, corners).ravel()
    stiffness = Matrix((local.ravel(), places), shape=(len(x), len(x)))
    mass = np.bincount(simplices.ravel(), np.repeat(volume / corners, corners), len(x))

    order = reverse_cuthill_mckee(stiffness, symmetric_mode=True)
    inside = (x.min(1) > 0.5) & (x.max(1) < side - 1.5) & (mass > 0)
    order = order[inside[order]]
    scale = scipy.sparse.diags_array(mass[order] ** -0.5)
    a = scale @ stiffness[order][:, order] @ scale
    a = Matrix(a + a.T)
    return Matrix(a * (-norm / abs(a).sum(0).max())).sorted_indices(), x[order]


def transport(side: int, norm: float, outflow: float) -> Matrix:
    """The same in two dimensions, with upwind transport along the edges at this mean outflow."""
    a, x = diffusion(side, 2, norm)
    edges = a.tocoo()
    flow = np.maximum((x[edges.row] - x[edges.col]) @ [1, 0.6], 0)
    moves = Matrix((flow * outflow * len(x) / flow.sum(), (edges.row, edges.col)), shape=a.shape)
    return Matrix(a + moves - scipy.sparse.diags_array(moves.sum(0))).sorted_indices()


def toggle_switch(side: int, time: float) -> Matrix:
    """The master equation of two genes that repress each other, for `side` counts of each."""
    u, v = np.divmod(np.arange(side * side), side)
    births = [side / 2 / (1 + (other / (side / 8)) ** 2) for other in (v, u)]
    states = np.arange(side * side)
    moves = Matrix((side * side, side * side))
    for count, birth, stride in ((u, births[0], side), (v, births[1], 1)):
        for rate, step in ((birth * (count + 1 < side), stride), (1.0 * count, -stride)):
            at = states[rate > 0]
            moves = moves + Matrix((rate[at], (at + step, at)), shape=moves.shape)
    return Matrix(time * (moves - scipy.sparse.diags_array(moves.sum(0))))
