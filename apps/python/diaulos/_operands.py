"""The arguments of the Krylov solvers, in the forms that the library takes."""

import contextlib
import operator
from collections.abc import Callable, Iterator, Mapping
from typing import Any, Literal, TypeAlias, cast

import numpy as np
import scipy.sparse

from diaulos._columns import Table
from diaulos._graph import Matrix, require_own_comm
from diaulos._inputs import is_a, real_array
from diaulos._keys import Array, Keys
from diaulos._lists import is_path, label_column, read_further, table_id
from diaulos._operators import compressed_rows, products_of
from diaulos._reports import ProgressTarget, progress_hook
from diaulos._runtime import Comm, agreed, engine, require_same
from diaulos._shares import digest
from diaulos._tables import keys_in

MatrixLike: TypeAlias = Any
"""A Matrix or Graph, anything that Matrix() takes, or a SciPy LinearOperator."""
VectorLike: TypeAlias = Any
"""An array, dense, sparse or masked, in the order of the matrix's keys; a dict, Series or DataFrame
by key, whose other entries are zero; or the path of a file."""
Function: TypeAlias = str | Callable[[Any], Any]
"""A name such as "exp", "sqrt", "log", "phi1" or "power:0.3", or a function of one number."""
Kind: TypeAlias = Literal[
    "standard", "generalized", "generalized_transpose", "left_gram", "right_gram"
]
"""For A = UΣVᵀ: f(tA), U f(tΣ) Vᵀ, V f(tΣ) Uᵀ, f(tAAᵀ) or f(tAᵀA)."""


class Operand:
    """A matrix or an operator A, and the keys of F's rows and columns for a kind of F."""

    def __init__(
        self, a: MatrixLike, comm: Comm, kind: Kind = "standard", *, serves_once: bool = False
    ) -> None:
        """A SciPy matrix that `serves_once` for f(A) is used as it is, without a layout."""
        self.handle: object
        self._first_target = a._first_target if isinstance(a, Matrix) else 0
        if hasattr(a, "matvec"):
            if comm is not None:
                raise ValueError("a LinearOperator works on one process; leave out comm")
            m, n = map(operator.index, a.shape)
            self.handle = (m, n, *products_of(a))
            self.comm, rows, columns = None, Keys(range(m)), Keys(range(n))
        elif serves_once and comm is None and kind == "standard" and (own := compressed_rows(a)):
            self.handle, self.comm = own, None
            rows = columns = Keys(range(a.shape[0]))
        else:
            self._matrix = a if isinstance(a, Matrix) else Matrix(a, comm=comm)
            require_own_comm(self._matrix, comm)
            self.handle, self.comm = self._matrix._stored, self._matrix._comm
            rows, columns = self._matrix._rows, self._matrix._columns
        self.rows = columns if kind in ("generalized_transpose", "right_gram") else rows
        self.columns = rows if kind in ("generalized_transpose", "left_gram") else columns

    def vectors(self, given: VectorLike, keys: Keys, name: str) -> Array:
        """One vector or a matrix of columns, with the last axis by id. It may be complex."""
        with agreed(self.comm):
            values = np.asarray(_in_key_order(given, keys, self._first_target))
            if values.ndim not in (1, 2) or len(values) != len(keys.keys) or 0 in values.shape[1:]:
                raise ValueError(
                    f"{name} has the shape {values.shape}, and needs {len(keys.keys)} rows"
                )
            if values.dtype.kind == "c":
                values = real_array(values.real, name) + 1j * real_array(values.imag, name)
            else:
                values = real_array(values, name)
        if self.comm is not None:
            require_same(self.comm, digest(values), f"every rank must give the whole of {name}")
        return np.ascontiguousarray(keys.by_id(values.T))

    def real_vector(self, given: VectorLike, keys: Keys, name: str) -> Array:
        """One real vector, as a matrix of one row."""
        rows = np.atleast_2d(real_array(self.vectors(given, keys, name), name))
        if len(rows) != 1:
            raise ValueError(f"{name} must be one vector, and has {len(rows)} columns")
        return rows


def _in_key_order(given: VectorLike, keys: Keys, first_target: int) -> Any:
    """A dict, a Series, a table and a file say where each value belongs. The others are zero."""
    if is_path(given):
        parts, ids = read_further("vectors", given, keys, first_target)
        flat = parts[:, 0] + 1j * parts[:, 1] if parts[:, 1].any() else parts[:, 0]
        rows = flat.reshape(len(ids), -1)
        return _placed(keys, ids, rows[:, 0] if rows.shape[1] == 1 else rows)
    if scipy.sparse.issparse(given):
        dense = cast("Any", given).toarray()
        return dense.T if dense.shape == (1, len(keys.keys)) else dense
    if isinstance(given, Mapping):
        return _placed(keys, [keys.id(key) for key in given], np.asarray(list(given.values())))
    if is_a(given, "pandas", "DataFrame"):
        column = label_column(Table(given))
        given = given if column is None else given.set_index(given.columns[column])
    elif not is_a(given, "pandas", "Series"):
        return np.ma.filled(given, 0) if np.ma.isMaskedArray(given) else given
    labels = keys_in(list(given.index))
    is_numbered = is_a(given.index, "pandas", "RangeIndex") and given.index.name is None
    if is_numbered and labels == list(range(len(keys.keys))) and any(k not in keys for k in labels):
        return given.to_numpy()
    return _placed(keys, [table_id(keys, label) for label in labels], given.to_numpy())


def _placed(keys: Keys, ids: Any, rows: Array) -> Array:
    places = keys.places_of(np.asarray(ids, dtype=np.int64))
    repeats = np.flatnonzero(np.bincount(places) > 1)
    if repeats.size > 0:
        raise ValueError(f"the node {keys.keys[repeats[0]]!r} has two rows; remove one of them")
    values = np.zeros((len(keys.keys), *rows.shape[1:]), dtype=rows.dtype)
    values[places] = rows
    return values


@contextlib.contextmanager
def solving(f: Function, progress: ProgressTarget) -> Iterator[Callable[..., object] | None]:
    """The engine and its progress hook. The solvers probe f, and take NaN to mean undefined."""
    quiet = contextlib.nullcontext() if isinstance(f, str) else np.errstate(all="ignore")
    with engine(), progress_hook(progress) as hook, quiet:
        yield hook


def function_of(f: Function, analytic: bool | None) -> Function:
    """A name, or a callable that has a name and returns exactly a float or a complex."""
    if isinstance(f, str):
        return f
    if not callable(f):
        raise TypeError(f"f must be a name such as 'exp' or a callable, not {type(f).__name__}")

    def value(x: Any) -> Any:
        return complex(f(x)) if analytic else float(f(x))

    value.__name__ = getattr(f, "__name__", "f")
    return value
