"""SciPy's operators and matrices, in the forms that the solvers take without a layout."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
import scipy.sparse
from scipy.sparse.linalg import LinearOperator

from diaulos._keys import Array

Product: TypeAlias = Callable[[Array, int], Array]
"""From so many vectors, one after another, to their images."""


def _takes_blocks(a: Any) -> bool:
    """SciPy's own matmat gives matvec a column, which a function for vectors may misread."""
    if not isinstance(a, LinearOperator):
        return hasattr(a, "matmat")
    if hasattr(a, "_CustomLinearOperator__matmat_impl"):
        return a._CustomLinearOperator__matmat_impl is not None
    parts = [part for part in getattr(a, "args", ()) if isinstance(part, LinearOperator)]
    if parts and any(word in type(a).__name__ for word in ("Adjoint", "Transposed")):
        return False
    own = [base for base in type(a).__mro__ if "_matmat" in vars(base)]
    return own[0] is not LinearOperator and all(map(_takes_blocks, parts))


def _product(of_vector: Callable[[Array], Any], of_block: Any, length: int) -> Product:
    def product(flat: Array, count: int) -> Array:
        rows = flat.reshape(count, -1)
        if count == 1:
            y = np.asarray(of_vector(flat))
        elif of_block:
            y = np.asarray(of_block(rows.T)).T
        else:
            y = np.array([np.ravel(of_vector(row)) for row in rows])
        if y.dtype.kind == "c":
            raise TypeError("the operator must be real, and gave a complex product")
        return np.ascontiguousarray(y, dtype=np.float64).reshape(length * count)

    return product


def products_on_pairs(a: Any) -> tuple[Product, None]:
    """For a complex A, whose vectors come as real and imaginary parts in turn."""
    takes_blocks = _takes_blocks(a)

    def product(flat: Array, count: int) -> Array:
        parts = flat.reshape(count // 2, 2, -1)
        x = parts[:, 0] + 1j * parts[:, 1]
        y = (
            np.asarray(a.matmat(x.T)).T
            if takes_blocks
            else np.array([np.ravel(a.matvec(v)) for v in x])
        )
        return np.stack([y.real, y.imag], axis=1).astype(np.float64, copy=False).ravel()

    return product, None


def shifted_solver(make: Any, order: int) -> Callable[[float, float], object]:
    """From the caller's make(α, β), which gives a function, an operator or a factorisation."""

    def handle(of_mass: float, of_matrix: float) -> object:
        made = make(of_mass, of_matrix)
        solve = getattr(made, "solve", None) or getattr(made, "matvec", made)
        return order, order, _product(solve, None, order), None

    return handle


def products_of(a: Any) -> tuple[Product, Product | None]:
    """With A, and with Aᵀ if the operator has that."""
    forward = _product(a.matvec, a.matmat if _takes_blocks(a) else None, a.shape[0])
    try:
        a.rmatvec(np.zeros(a.shape[0]))
    except (AttributeError, NotImplementedError):
        return forward, None
    return forward, _product(a.rmatvec, None, a.shape[1])


def compressed_rows(a: Any) -> tuple[Any, ...] | None:
    """The arrays of a square, real and finite SciPy matrix. Matrix() judges anything else."""
    if not bool(scipy.sparse.issparse(a)) or a.dtype.kind not in "biuf" or len(a.shape) != 2:
        return None
    if not 0 < a.shape[0] == a.shape[1] < 2**31:
        return None
    rows = a.astype(np.float64, copy=False).tocsr()
    if not rows.has_canonical_format:
        rows = rows.copy()
        rows.sum_duplicates()
    if not np.isfinite(rows.data.sum()):
        return None
    types = (np.int64, np.intc, np.float64)
    return tuple(map(np.ascontiguousarray, (rows.indptr, rows.indices, rows.data), types))
