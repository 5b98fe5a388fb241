"""Single numbers from a matrix function F. The arguments are as for apply_function()."""

from dataclasses import dataclass
from typing import Unpack

from diaulos import _core
from diaulos._functions import SolverOptions, solver_keywords
from diaulos._operands import Function, Kind, MatrixLike, Operand, VectorLike, function_of, solving
from diaulos._reports import Report, reported


class FormOptions(SolverOptions, total=False):
    time: float
    max_iterations: int


class TraceOptions(SolverOptions, total=False):
    time: float
    atol: float
    """A half-width that is small enough, however near to zero the trace."""
    seed: int
    max_products: int


@dataclass(frozen=True)
class FormResult:
    value: float
    log_abs: float
    """The natural logarithm of the magnitude, which stays finite where the value overflows."""
    lower: float | None
    """A bound from Gauss quadrature, where F is symmetric and f's derivatives give one."""
    upper: float | None
    report: Report

    def __float__(self) -> float:
        return self.value


@dataclass(frozen=True)
class TraceResult:
    value: float
    log_abs: float
    """The natural logarithm of the magnitude, which stays finite where the value overflows."""
    half_width: float
    """value ± half_width is a 95% interval. Relative to the value, it is report.error_estimate."""
    probes: int
    """The random vectors that the estimate rests on: 0 if the diagonal was summed."""
    report: Report

    def __float__(self) -> float:
        return self.value


def _form(
    a: MatrixLike, f: Function, u: VectorLike, v: VectorLike, kind: Kind, options: FormOptions
) -> FormResult:
    f = function_of(f, options.get("analytic"))
    with solving(f, options.get("progress")) as hook:
        operand = Operand(a, options.get("comm"), kind, serves_once=True)
        left = None if u is None else operand.real_vector(u, operand.rows, "u")
        right = operand.real_vector(v, operand.columns, "b" if u is None else "v")
        (value, log_abs), lower, upper, report = _core.form(
            operand.handle, kind, f, left, right, hook, solver_keywords(options)
        )
    return FormResult(value, log_abs, lower, upper, reported(report))


def quadratic_form(
    a: MatrixLike,
    f: Function,
    b: VectorLike,
    *,
    kind: Kind = "standard",
    **options: Unpack[FormOptions],
) -> FormResult:
    """bᵀ F b. Where F is symmetric this takes about half the steps of F b."""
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
    """uᵀ F v. With u = {i: 1} and v = {j: 1} it is the entry of F for two nodes."""
    if u is None:
        raise TypeError("u must be a vector, not None")
    return _form(a, f, u, v, kind, options)


def trace(
    a: MatrixLike, f: Function, *, kind: Kind = "standard", **options: Unpack[TraceOptions]
) -> TraceResult:
    """tr F, by sampling. `tol` is on the relative half-width of a 95% confidence interval."""
    f = function_of(f, options.get("analytic"))
    with solving(f, options.get("progress")) as hook:
        operand = Operand(a, options.get("comm"), kind, serves_once=True)
        (value, log_abs), half_width, probes, report = _core.trace(
            operand.handle, kind, f, hook, solver_keywords(options)
        )
    return TraceResult(value, log_abs, half_width, probes, reported(report))
