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
from diaulos._operators import compressed_rows, products_of, products_on_pairs, shifted_solver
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


def _is_complex(a: MatrixLike) -> bool:
    if isinstance(a, list):
        return np.iscomplexobj(a)
    return getattr(getattr(a, "dtype", None), "kind", None) == "c"


def in_pairs(rows: Array) -> Array:
    """Each row's real part, and then its imaginary part."""
    return np.stack([rows.real, rows.imag], axis=1).reshape(2 * len(rows), -1)


class Operand:
    """A matrix or an operator A, and the keys of F's rows and columns for a kind of F."""

    def __init__(
        self, a: MatrixLike, comm: Comm, kind: Kind = "standard", options: Any = None
    ) -> None:
        """With a matrix function's `options`, A may be complex, and a SciPy one is not laid out."""
        self.handle: object
        self.keywords: dict[str, Any] = {}
        self._first_target = a._first_target if isinstance(a, Matrix) else 0
        self._kept: list[object] = []
        self._as_it_is = options is not None and comm is None and kind == "standard"
        has_mass = options is not None and options.get("mass") is not None
        may_be_complex = options is not None and kind == "standard"
        self.is_complex = may_be_complex and _is_complex(a)
        if self.is_complex and hasattr(a, "matvec"):
            self.keywords["on_pairs"] = True
        # Parts must share their nodes among the ranks alike.
        layout = {"partition": "hashed"} if has_mass or self.is_complex else {}
        part = {"part": "real"} if self.is_complex or (may_be_complex and is_path(a)) else {}
        self.handle, self.comm, rows, columns = self._take(a, comm, layout | part)
        self.is_complex |= is_path(a) and getattr(self._kept[0], "_is_complex", False)
        if self.is_complex and not hasattr(a, "matvec"):
            self.keywords["imaginary_part"] = self._take(a, comm, layout | {"part": "imaginary"})[0]
        if has_mass:
            self.keywords["mass"], _, of_mass, _ = self._take(options["mass"], self.comm, layout)
            if len(of_mass.keys) == len(rows.keys) and any(
                map(operator.ne, of_mass.keys, rows.keys)
            ):
                raise ValueError("mass must have the nodes of the matrix, in the same order")
        for name, value in (options or {}).items():
            if name in ("solver", "preconditioner") and callable(value):
                if self.comm is not None:
                    raise ValueError(f"a {name} in Python works on one process; leave out comm")
                self.keywords[name] = shifted_solver(value, len(rows.keys))
            elif name not in ("comm", "progress", "mass"):
                self.keywords[name] = value
        self.rows = columns if kind in ("generalized_transpose", "right_gram") else rows
        self.columns = rows if kind in ("generalized_transpose", "left_gram") else columns

    def _take(
        self, a: MatrixLike, comm: Comm, read: dict[str, Any]
    ) -> tuple[object, Comm, Keys, Keys]:
        part = read.get("part")
        if hasattr(a, "matvec"):
            if comm is not None:
                raise ValueError("a LinearOperator works on one process; leave out comm")
            m, n = map(operator.index, a.shape)
            products = products_on_pairs(a) if part else products_of(a)
            return (m, n, *products), None, Keys(range(m)), Keys(range(n))
        if self._as_it_is and comm is None and bool(scipy.sparse.issparse(a)):
            own = compressed_rows(getattr(a.tocsr(), part[:4]) if part else a)
            if own:
                keys = Keys(range(a.shape[0]))
                return own, None, keys, keys
        matrix = a if isinstance(a, Matrix) else Matrix(a, comm=comm, **read)
        require_own_comm(matrix, comm)
        self._kept.append(matrix)
        return matrix._stored, matrix._comm, matrix._rows, matrix._columns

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

    def one_vector(self, given: VectorLike, keys: Keys, name: str) -> Array:
        """As a matrix of one row."""
        rows = np.atleast_2d(self.vectors(given, keys, name))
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
