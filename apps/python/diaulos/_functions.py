"""The action of a matrix function on vectors."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, TypeAlias, TypedDict, Unpack

import numpy as np

from diaulos import _core
from diaulos._inputs import real_array
from diaulos._keys import Array, Node
from diaulos._operands import (
    Function,
    Kind,
    MatrixLike,
    Operand,
    VectorLike,
    function_of,
    in_pairs,
    solving,
)
from diaulos._reports import ProgressTarget, Report, reported
from diaulos._runtime import Comm, engine, free_with
from diaulos._scores import warn_of_overflow

Times: TypeAlias = complex | Sequence[complex] | Array


class SolverOptions(TypedDict, total=False):
    tol: float
    """Relative. The default is 1e-8, and 1e-2 for a trace."""
    laplacian: bool
    """Use D − A in place of A, where D holds A's row sums."""
    normalized: bool
    """Scale that by D^−½ on both sides."""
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


class PencilOptions(SolverOptions, total=False):
    mass: MatrixLike
    """A symmetric positive definite M, which makes the matrix f(tM⁻¹A)."""
    solver: str | Callable[[float, float], Any]
    """For the rational method: "direct", "iterative", or a function of α and β that returns a
    solver of αM + βA: a function, a LinearOperator, or an object with `solve`."""
    preconditioner: Callable[[float, float], Any]
    """The same for an approximate solver."""
    shift: float
    """|β| / α for exp, in place of a tenth of the time."""


class FunctionOptions(PencilOptions, total=False):
    atol: float
    """An error in the 2-norm that is small enough, however small the result."""
    max_iterations: int
    max_basis: int
    max_memory: int
    """The bytes that a basis may take on a rank, unless `max_basis` is set."""
    method: str
    """"dense", "lanczos", "arnoldi", "faber", "chebyshev", "positive_series" or "rational"."""
    assurance: Literal["strict", "residual"]
    """With "residual", the spectrum that b reaches is taken on trust, which saves products."""
    noise: float
    """The error of a product over ‖A‖ ‖x‖, if it exceeds rounding."""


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


class Acting:
    """An operand with the library's state for it. It is made and used within the engine."""

    def __init__(
        self, a: MatrixLike, kind: Kind, hook: Any, options: Any, *, kept: bool = False
    ) -> None:
        self.operand = Operand(a, options.get("comm"), kind, options)
        self.kind = kind
        self.analytic = bool(self.operand.keywords.pop("analytic", False))
        self.core = _core.Actions(self.operand.handle, kind, hook, self.operand.keywords, kept)

    def results(
        self, problem: str, f: Function, rows: Array, times: Array, is_complex: bool
    ) -> tuple[Array, Array, Report]:
        """By time, vector and place; the exponents by time; and the report."""
        at_times, report = self.core.act(
            problem,
            function_of(f, self.analytic),
            self.analytic,
            rows,
            list(map(complex, times.ravel())),
            is_complex,
        )
        keys = self.operand.rows
        values = [
            keys.by_place(
                (flat * (2 * mantissa)).reshape(-1 if keys.keys else len(rows), len(keys.keys))
            )
            for flat, mantissa, _ in at_times
        ]
        # So that a scale of 1 has the exponent 0.
        return np.stack(values), np.array([one[2] - 1 for one in at_times]), reported(report)

    def act(self, problem: str, f: Function, b: VectorLike, time: Times) -> FunctionResult:
        times = checked_times(time)
        given = self.operand.vectors(b, self.operand.columns, "b")
        rows = np.atleast_2d(given)
        has_pairs = self.operand.is_complex or np.iscomplexobj(times) or np.iscomplexobj(rows)
        # A real F takes the two parts of b as real vectors.
        is_complex = (
            self.operand.is_complex
            or np.iscomplexobj(times)
            or (has_pairs and problem == "phi_sum")
        )
        if is_complex and self.kind != "standard":
            raise TypeError(f"the kind {self.kind!r} needs a real time")
        values, exponents, report = self.results(
            problem, f, in_pairs(rows) if has_pairs else rows, times, is_complex
        )
        if has_pairs:
            values = values[:, 0::2] + 1j * values[:, 1::2]
        scaled = in_shape(values, times, is_matrix=given.ndim == 2 and problem != "phi_sum")
        powers = exponents.reshape((-1, *[1] * (scaled.ndim - 1)) if times.ndim else ())
        return FunctionResult(scaled, powers, self.operand.rows.keys, report)


def checked_times(time: Times) -> Array:
    times = np.asarray(time) if np.iscomplexobj(time) else real_array(time, "time")
    if times.ndim > 1 or times.size == 0:
        raise ValueError(f"time must be a number or a list of them, not {time!r}")
    return times


def in_shape(values: Array, times: Array, *, is_matrix: bool) -> Array:
    """From axes for time, vector and place, to b's shape after any axis for the times."""
    shaped = values.transpose(0, 2, 1) if is_matrix else values[:, 0]
    return shaped if times.ndim else np.asarray(shaped[0])


@contextlib.contextmanager
def acting(a: MatrixLike, kind: Kind, f: Function, options: Any) -> Iterator[Acting]:
    with solving(f, options.get("progress")) as hook:
        state = Acting(a, kind, hook, options)
        try:
            yield state
        finally:
            state.core.close()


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
        a: A real or complex matrix, or a graph, in any form that Matrix() takes; or a SciPy
            LinearOperator.
        f: "exp", "sinh", "cosh", "phi1", "phi2", …, "sqrt", "invsqrt", "log", "resolvent", "sign",
            "cos", "sin", "cossqrt", "sincsqrt", "coshsqrt", "power:P", or a function of one number.
        b: A vector, a matrix of columns, or a dict by node.
        time: A real or complex t, or several, which share the work.
        kind: In place of f(tA), "generalized" is U f(tΣ) Vᵀ, "generalized_transpose" is its
            transpose, "left_gram" is f(tAAᵀ) and "right_gram" is f(tAᵀA).
        **options: See FunctionOptions.
    """
    with acting(a, kind, f, options) as state:
        return state.act("function", f, b, time)


def phi_sum(
    a: MatrixLike, b: VectorLike, *, time: Times = 1.0, **options: Unpack[FunctionOptions]
) -> FunctionResult:
    """Σ_k t^k φ_k(tA) b_k in one solve, where b_0, b_1, … are the columns of b."""
    with acting(a, "standard", "exp", options) as state:
        return state.act("phi_sum", "exp", b, time)


def imaginary_exp(
    a: MatrixLike, b: VectorLike, *, time: Times = 1.0, **options: Unpack[FunctionOptions]
) -> FunctionResult:
    """exp(itA) b: apply_function() with an imaginary time."""
    return apply_function(a, "exp", b, time=1j * checked_times(time), **options)


class FunctionSolver:
    """The same calls for many steps with one matrix, which may change in place between them.

    It keeps what it has learnt of the spectrum, its copy of the entries and its factorisations.
    """

    def __init__(
        self, a: MatrixLike, *, kind: Kind = "standard", **options: Unpack[FunctionOptions]
    ) -> None:
        self._progress = options.get("progress")
        hooks: list[Any] = [None]
        self._hooks = hooks
        with engine():
            self._state = Acting(
                a, kind, lambda *fields: hooks[0] and hooks[0](*fields), options, kept=True
            )
            free_with(self, self._state.core)

    def _act(self, problem: str, f: Function, b: VectorLike, time: Times) -> FunctionResult:
        with solving(f, self._progress) as self._hooks[0]:
            return self._state.act(problem, f, b, time)

    def apply(self, f: Function, b: VectorLike, *, time: Times = 1.0) -> FunctionResult:
        """f(tA) b"""
        return self._act("function", f, b, time)

    def phi_sum(self, b: VectorLike, *, time: Times = 1.0) -> FunctionResult:
        """Σ_k t^k φ_k(tA) b_k"""
        return self._act("phi_sum", "exp", b, time)

    def operator_changed(self) -> None:
        """Forget what has been learnt, after a change that a product cannot show."""
        with engine():
            self._state.core.operator_changed()
