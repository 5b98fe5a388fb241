"""Problems f(A)b from differential equations, each with a reference that no Krylov method made."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy.linalg
import scipy.sparse
import scipy.sparse.linalg

from peers import elements
from peers.job import Array, Matrix


@dataclass(frozen=True)
class Problem:
    a: Matrix
    function: str  # "exp" or "sqrt"
    b: Array
    reference: Callable[[], Array]


def tridiagonal(n: int, below: float, on: float, above: float) -> Matrix:
    return Matrix(below * np.eye(n, k=-1) + on * np.eye(n) + above * np.eye(n, k=1))


def normal(n: int) -> Array:
    return np.random.default_rng(0).standard_normal(n)


def separable(line: Matrix, dimensions: int) -> Problem:
    """The same operator along each axis of a grid, so that its exponential is a product."""
    n = line.shape[0]
    a = line
    for _ in range(dimensions - 1):
        a = Matrix(scipy.sparse.kronsum(a, line))
    b = normal(n**dimensions)

    def reference() -> Array:
        step = scipy.linalg.expm(line.toarray())
        y = b.reshape([n] * dimensions)
        for _ in range(dimensions):
            y = np.tensordot(y, step, axes=(0, 1))
        return y.ravel()

    return Problem(a, "exp", b, reference)


def rough_diffusion(n: int) -> Problem:
    """A random conductance on each link of a grid, so that no two rows are alike."""
    line = tridiagonal(n, 0, 0, 1)
    links = Matrix(scipy.sparse.kronsum(line, line))
    links.data = np.random.default_rng(1).uniform(25, 75, links.nnz)
    both = links + links.T
    a = Matrix(both - scipy.sparse.diags_array(both.sum(axis=1)))
    b = normal(n * n)
    return Problem(a, "exp", b, lambda: np.asarray(scipy.sparse.linalg.expm_multiply(a, b)))


def by_taylor(a: Matrix, *, from_a_point: bool = False) -> Problem:
    b = np.eye(1, a.shape[0])[0] if from_a_point else np.random.default_rng(0).random(a.shape[0])
    return Problem(a, "exp", b, lambda: np.asarray(scipy.sparse.linalg.expm_multiply(a, b)))


def dense(a: Matrix, function: str, b: Array) -> Problem:
    def reference() -> Array:
        of_a = scipy.linalg.expm if function == "exp" else scipy.linalg.sqrtm
        return np.asarray(np.real(of_a(a.toarray())) @ b)

    return Problem(a, function, b, reference)


def convection(n: int, speed: float, time: float) -> Matrix:
    diffusion, drift = time * (n + 1) ** 2, time * speed * (n + 1) / 2
    return tridiagonal(n, diffusion + drift, -2 * diffusion, diffusion - drift)


PROBLEMS: dict[str, Callable[[], Problem]] = {
    "heat-2d": lambda: separable(tridiagonal(700, 50, -100, 50), 2),
    "convection-2d": lambda: separable(tridiagonal(700, 37.5, -50, 12.5), 2),
    "heat-3d": lambda: separable(tridiagonal(80, 50, -100, 50), 3),
    "rough-heat-2d": lambda: rough_diffusion(700),
    "triangles": lambda: by_taylor(elements.diffusion(500, 2, 500)[0]),
    "tetrahedra": lambda: by_taylor(elements.diffusion(50, 3, 800)[0]),
    "transport": lambda: by_taylor(elements.transport(500, 100, 15)),
    "markov-chain": lambda: by_taylor(elements.toggle_switch(400, 0.1), from_a_point=True),
    "skew-1d": lambda: dense(tridiagonal(1000, -900, 0, 900), "exp", normal(1000)),
    "convection-1d": lambda: dense(convection(500, 10, 0.1), "exp", np.ones(500)),
    "sqrt-1d": lambda: dense(tridiagonal(300, -1.01, 2, -0.99), "sqrt", np.ones(300)),
}
