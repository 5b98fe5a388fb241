"""Every objective by dense LAPACK, and tiny graphs to try them on."""

import numpy as np
import scipy.linalg

OBJECTIVES = ("sum", "product", "hub", "authority", "sigma", "radius", "total", "katz", "estrada")
WALK_SUMS = ("sum", "product", "hub", "authority", "total", "katz", "estrada")
ALPHA = 0.1


def options_for(name):
    return {"objective": name} | {"katz": {"alpha": ALPHA}, "estrada": {"symmetric": True}}.get(
        name, {}
    )


def value(a, name, starts=None):
    """`starts` weighs the nodes at which the walks start."""
    n = len(a)
    ones = np.ones(n)
    w = ones if starts is None else starts
    if name == "sigma":
        return np.linalg.norm(a, 2)
    if name == "radius":
        return np.linalg.eigvals(a).real.max()
    if name == "total":
        return w @ scipy.linalg.expm(a) @ ones
    if name == "katz":
        return w @ np.linalg.solve(np.eye(n) - ALPHA * a, ones)
    if name == "estrada":
        return w @ scipy.linalg.expm(a).diagonal()
    u, s, vt = np.linalg.svd(a)
    hub, authority = ((w @ x) * (ones @ x) @ np.cosh(s) for x in (u, vt.T))
    return {"sum": hub + authority, "product": hub * authority, "hub": hub}.get(name, authority)


def small_graph(name, n, density, seed, weighted=False):
    """Strongly connected, and symmetric if the objective needs that."""
    rng = np.random.default_rng(seed)
    a = (rng.random((n, n)) < density) | np.roll(np.eye(n, dtype=bool), 1, axis=1)
    a = a * (rng.uniform(0.3, 1.2, (n, n)) if weighted else 1.0)
    np.fill_diagonal(a, 0)
    return np.maximum(a, a.T) if name == "estrada" else a


def flipped(a, edges, two_way=False):
    """With the edges that exist removed, and the others added."""
    b = a.copy()
    for i, j in edges:
        b[i, j] = a[i, j] == 0
        if two_way:
            b[j, i] = b[i, j]
    return b


def pairs_of(a, existing, two_way=False):
    places = np.argwhere((a != 0) == existing).tolist()
    return [(i, j) for i, j in places if (i < j if two_way else i != j)]
