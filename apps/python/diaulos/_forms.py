"""Single numbers from a matrix function F. The arguments are as for apply_function()."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Unpack

import numpy as np

from diaulos import _core
from diaulos._functions import PencilOptions, SolverOptions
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
from diaulos._reports import Report, reported
from diaulos._scores import warn_of_overflow


class DiagonalOptions(SolverOptions, total=False):
    time: float
    max_iterations: int


class FormOptions(PencilOptions, total=False):
    time: complex
    max_iterations: int


class TraceOptions(SolverOptions, total=False):
    time: complex
    atol: float
    """A half-width that is small enough, however near to zero the trace."""
    seed: int
    max_products: int


@dataclass(frozen=True)
class FormResult:
    value: Any
    """A float, or a complex number if the matrix, a vector or the time is complex."""
    log_abs: float
    """The natural logarithm of the magnitude, which stays finite where the value overflows."""
    lower: float | None
    """A bound from Gauss quadrature, where F is symmetric and f's derivatives give one."""
    upper: float | None
    report: Report

    def __float__(self) -> float:
        return float(self.value)

    def __complex__(self) -> complex:
        return complex(self.value)


@dataclass(frozen=True)
class TraceResult:
    value: Any
    """A float, or a complex number if the matrix, a vector or the time is complex."""
    log_abs: float
    """The natural logarithm of the magnitude, which stays finite where the value overflows."""
    half_width: float
    """value ± half_width is a 95% interval. Relative to the value, it is report.error_estimate."""
    probes: int
    """The random vectors that the estimate rests on: 0 if the diagonal was summed."""
    report: Report

    def __float__(self) -> float:
        return float(self.value)

    def __complex__(self) -> complex:
        return complex(self.value)


@dataclass(frozen=True, eq=False)
class DiagonalResult:
    value: Array
    log_abs: Array
    """The natural logarithms of the magnitudes, which stay finite where the values overflow."""
    nodes: Sequence[Node] = field(repr=False)
    report: Report


def _makes_complex(operand: Operand, kind: Kind, *vectors: Array) -> bool:
    """If anything is complex, this moves the time to the keyword that tells the library so."""
    time = operand.keywords.get("time", 1.0)
    if not (operand.is_complex or any(map(np.iscomplexobj, (time, *vectors)))):
        return False
    if kind != "standard":
        raise TypeError(f"the kind {kind!r} needs real vectors and a real time")
    operand.keywords.update(time=None, complex_time=complex(time))
    return True


def _joined(real: tuple[float, float], imaginary: tuple[float, float]) -> tuple[complex, float]:
    return complex(real[0], imaginary[0]), float(np.logaddexp(2 * real[1], 2 * imaginary[1]) / 2)


def _form(
    a: MatrixLike, f: Function, u: VectorLike, v: VectorLike, kind: Kind, options: FormOptions
) -> FormResult:
    f = function_of(f, options.get("analytic"))
    with solving(f, options.get("progress")) as hook:
        operand = Operand(a, options.get("comm"), kind, options)
        vectors = [] if u is None else [operand.one_vector(u, operand.rows, "u")]
        vectors.append(operand.one_vector(v, operand.columns, "b" if u is None else "v"))
        is_complex = _makes_complex(operand, kind, *vectors)
        if is_complex:
            vectors = list(map(in_pairs, vectors))
        found = _core.form(
            operand.handle,
            kind,
            f,
            None if u is None else vectors[0],
            vectors[-1],
            hook,
            operand.keywords,
        )
    if is_complex:
        return FormResult(*_joined(*found[:2]), None, None, reported(found[-1]))
    (value, log_abs), lower, upper, report = found
    return FormResult(value, log_abs, lower, upper, reported(report))


def quadratic_form(
    a: MatrixLike,
    f: Function,
    b: VectorLike,
    *,
    kind: Kind = "standard",
    **options: Unpack[FormOptions],
) -> FormResult:
    """bᴴ F b. Where F is symmetric this takes about half the steps of F b."""
    return _form(a, f, None, b, kind, options)


def bilinear_form(
    a: MatrixLike,
    f: Function,
    u: VectorLike,
    v: VectorLike,
    *,
    kind: Kind = "standard",
    **options: Unpack[FormOptions],
) -> FormResult:
    """uᴴ F v. With u = {i: 1} and v = {j: 1} it is the entry of F for two nodes."""
    if u is None:
        raise TypeError("u must be a vector, not None")
    return _form(a, f, u, v, kind, options)


def trace(
    a: MatrixLike, f: Function, *, kind: Kind = "standard", **options: Unpack[TraceOptions]
) -> TraceResult:
    """tr F, by sampling. `tol` is on the relative half-width of a 95% confidence interval."""
    f = function_of(f, options.get("analytic"))
    with solving(f, options.get("progress")) as hook:
        operand = Operand(a, options.get("comm"), kind, _without_mass(options))
        is_complex = _makes_complex(operand, kind)
        *parts, half_width, probes, report = _core.trace(
            operand.handle, kind, f, hook, operand.keywords
        )
    value, log_abs = _joined(*parts) if is_complex else parts[0]
    return TraceResult(value, log_abs, half_width, probes, reported(report))


def diagonal(
    a: MatrixLike,
    f: Function,
    *,
    nodes: Iterable[Node] | None = None,
    kind: Kind = "standard",
    **options: Unpack[DiagonalOptions],
) -> DiagonalResult:
    """The diagonal of F, or its entries for some nodes, each to a relative tolerance.

    Where F is symmetric and walks stay local, as on road maps and meshes, an entry costs only
    its own neighbourhood. Elsewhere it takes a Krylov run.
    """
    f = function_of(f, options.get("analytic"))
    with solving(f, options.get("progress")) as hook:
        operand = Operand(a, options.get("comm"), kind, _without_mass(options))
        if _makes_complex(operand, kind):
            raise TypeError(
                "a diagonal needs a real matrix and time; use bilinear_form for an entry"
            )
        keys = operand.rows.keys if nodes is None else list(nodes)
        ids = None if nodes is None else [operand.rows.id(node) for node in keys]
        flat, report = _core.diagonal(operand.handle, kind, f, ids, hook, operand.keywords)
    parts = flat.reshape(2, len(keys))
    mantissas, exponents = operand.rows.by_place(parts) if nodes is None else parts
    with np.errstate(over="ignore", under="ignore", divide="ignore"):
        value = np.ldexp(mantissas, exponents.clip(-(2**30), 2**30).astype(np.intc))
        log_abs = np.log(np.abs(mantissas)) + exponents * np.log(2)
    return DiagonalResult(warn_of_overflow(value, "log_abs"), log_abs, keys, reported(report))


def _without_mass(options: Any) -> Any:
    if options.get("mass") is not None:
        raise TypeError("only actions and forms take a mass matrix")
    return options
