"""The action of a matrix function on vectors."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, TypeAlias, TypedDict, Unpack

import numpy as np

from diaulos import _core
from diaulos._inputs import real_array
from diaulos._keys import Array, Node
from diaulos._operands import Function, Kind, MatrixLike, Operand, VectorLike, function_of, solving
from diaulos._reports import ProgressTarget, Report, reported
from diaulos._runtime import Comm
from diaulos._scores import warn_of_overflow

Times: TypeAlias = float | Sequence[float] | Array


class SolverOptions(TypedDict, total=False):
    tol: float
    """Relative. The default is 1e-8, and 1e-2 for a trace."""
    laplacian: bool
    """Use D − A in place of A, where D holds A's row sums."""
    transpose: bool
    """Use the transpose of that matrix, as a Markov chain's distribution needs."""
    analytic: bool
    """A callable f takes complex numbers too. A nonsymmetric A needs that."""
    symmetric: bool
    """Whether A is symmetric, taken on trust. By default it is found out."""
    spectrum_min: float
    """A limit on the spectrum, taken on trust. It can turn the error's estimate into a bound."""
    spectrum_max: float
    comm: Comm
    progress: ProgressTarget


class FunctionOptions(SolverOptions, total=False):
    atol: float
    """An error in the 2-norm that is small enough, however small the result."""
    max_iterations: int
    max_basis: int
    max_memory: int
    """The bytes that a basis may take on a rank, unless `max_basis` is set."""
    method: str
    """One of "dense", "lanczos", "arnoldi", "faber" and "positive_series", in place of "auto"."""
    assurance: Literal["strict", "residual"]
    """With "residual", the spectrum that b reaches is taken on trust, which saves products."""
    noise: float
    """The error of a product over ‖A‖ ‖x‖, if it exceeds rounding."""


def solver_keywords(options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if name not in ("comm", "progress")}


@dataclass(frozen=True, eq=False)
class FunctionResult:
    """The result is scaled · 2^exponent. It has b's shape, after an axis for several times."""

    scaled: Array
    exponent: Array
    """Zero, unless the result leaves the range of a float. It broadcasts against `scaled`."""
    nodes: Sequence[Node] = field(repr=False)
    """The keys of the result's rows."""
    report: Report

    @cached_property
    def value(self) -> Array:
        if not self.exponent.any():
            return self.scaled
        value = self.scaled.copy()
        exponent = self.exponent.clip(-(2**30), 2**30).astype(np.intc)
        with np.errstate(over="ignore", under="ignore"):
            for part in (value.real, value.imag) if np.iscomplexobj(value) else (value,):
                np.ldexp(part, exponent, out=part)
        return warn_of_overflow(value, "log_abs, or scaled and exponent")

    @cached_property
    def log_abs(self) -> Array:
        """The natural logarithms of the magnitudes, which never overflow."""
        with np.errstate(divide="ignore"):
            return np.asarray(np.log(np.abs(self.scaled)) + self.exponent * np.log(2))


def _act(
    problem: str, a: MatrixLike, kind: Kind, f: Function, b: VectorLike, time: Times, options: Any
) -> FunctionResult:
    times = real_array(time, "time")
    if times.ndim > 1 or times.size == 0:
        raise ValueError(f"time must be a number or a list of them, not {time!r}")
    f = function_of(f, options.get("analytic"))
    with solving(f, options.get("progress")) as hook:
        operand = Operand(a, options.get("comm"), kind, serves_once=True)
        given = operand.vectors(b, operand.columns, "b")
        rows = np.atleast_2d(given)
        if problem == "imaginary_exp" and len(rows) != 1:
            raise ValueError(f"b must be one vector, and has {len(rows)} columns")
        if np.iscomplexobj(rows):
            rows = (
                real_array(rows, "b") if problem == "phi_sum" else np.vstack([rows.real, rows.imag])
            )
        at_times, report = _core.act(
            problem,
            operand.handle,
            kind,
            f,
            rows,
            times.ravel().tolist(),
            hook,
            solver_keywords(options),
        )

    is_complex = problem == "imaginary_exp" or np.iscomplexobj(given)
    values, exponents = [], []
    for flat, mantissa, exponent in at_times:
        flat *= 2 * mantissa  # So that a scale of 1 has the exponent 0.
        exponents.append(exponent - 1)
        if is_complex:
            flat = flat[: flat.size // 2] + 1j * flat[flat.size // 2 :]
        columns = () if problem == "phi_sum" else given.shape[:-1]
        values.append(operand.rows.by_place(flat.reshape(*columns, len(operand.rows.keys))).T)
    scaled = np.stack(values) if times.ndim else values[0]
    powers = np.reshape(exponents, (-1, *[1] * values[0].ndim) if times.ndim else ())
    return FunctionResult(scaled, powers, operand.rows.keys, reported(report))


def apply_function(
    a: MatrixLike,
    f: Function,
    b: VectorLike,
    *,
    time: Times = 1.0,
    kind: Kind = "standard",
    **options: Unpack[FunctionOptions],
) -> FunctionResult:
    """f(tA) b, to a relative tolerance in the 2-norm.

    Args:
        a: A real matrix or graph in any form that Matrix() takes, or a SciPy LinearOperator.
        f: "exp", "sinh", "cosh", "phi1", "phi2", …, "sqrt", "invsqrt", "log", "resolvent", "sign",
            "power:P", or a function of one number.
        b: A vector, a matrix of columns, or a dict by node.
        time: The value of t, or several, which share the work.
        kind: In place of f(tA), "generalized" is U f(tΣ) Vᵀ, "generalized_transpose" is its
            transpose, "left_gram" is f(tAAᵀ) and "right_gram" is f(tAᵀA).
        **options: See FunctionOptions.
    """
    return _act("function", a, kind, f, b, time, options)


def phi_sum(
    a: MatrixLike, b: VectorLike, *, time: Times = 1.0, **options: Unpack[FunctionOptions]
) -> FunctionResult:
    """Σ_k t^k φ_k(tA) b_k in one solve, where b_0, b_1, … are the columns of b."""
    return _act("phi_sum", a, "standard", "exp", b, time, options)


def imaginary_exp(
    a: MatrixLike, b: VectorLike, *, time: Times = 1.0, **options: Unpack[FunctionOptions]
) -> FunctionResult:
    """exp(itA) b, for a real A and one real or complex vector b."""
    return _act("imaginary_exp", a, "standard", "exp", b, time, options)
