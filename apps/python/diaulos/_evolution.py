"""Waves, and the exponential with SciPy's signature."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Unpack

import numpy as np
import scipy.sparse

from diaulos._functions import (
    FunctionOptions,
    Times,
    acting,
    apply_function,
    checked_times,
    in_shape,
)
from diaulos._inputs import real_array
from diaulos._keys import Array, Node
from diaulos._operands import MatrixLike, VectorLike, in_pairs
from diaulos._reports import ConvergenceWarning, Report, warn

_NEAR_ROUNDING = 1e-12
_WORTH_A_WARNING = 1e-8


@dataclass(frozen=True, eq=False)
class WaveResult:
    """Both have the shape of the start, after an axis for several times."""

    value: Array
    velocity: Array
    nodes: Sequence[Node] = field(repr=False)
    report: Report


def wave(
    k: MatrixLike,
    u0: VectorLike,
    v0: VectorLike = None,
    *,
    time: Times = 1.0,
    **options: Unpack[FunctionOptions],
) -> WaveResult:
    """u(t) and its derivative for M u″ = −K u, from u0 and the velocity v0, or from rest."""
    times = real_array(checked_times(time), "time")
    with acting(k, "standard", "cossqrt", options) as state:
        operand = state.operand
        if operand.is_complex:
            raise TypeError("a wave needs a real matrix")
        u = operand.vectors(u0, operand.columns, "u0")
        v = np.zeros_like(u) if v0 is None else operand.vectors(v0, operand.columns, "v0")
        if u.shape != v.shape:
            raise ValueError(f"u0 has the shape {u.T.shape}, and v0 has {v.T.shape}")
        rows = np.vstack([u, v])
        has_pairs = np.iscomplexobj(rows)
        values, _, report = state.results(
            "wave", "cossqrt", in_pairs(rows) if has_pairs else rows, times, False
        )
    if has_pairs:
        values = values[:, 0::2] + 1j * values[:, 1::2]
    value, velocity = (in_shape(half, times, is_matrix=u.ndim == 2) for half in np.split(values, 2))
    return WaveResult(value, velocity, operand.rows.keys, report)


def expm_multiply(
    A: Any,  # noqa: N803
    B: Any,  # noqa: N803
    start: Any = None,
    stop: Any = None,
    num: int | None = None,
    endpoint: bool | None = None,
    traceA: Any = None,  # noqa: N803, ARG001
) -> Any:
    """exp(A) B, or exp(tA) B for the times of numpy.linspace(), as scipy.sparse.linalg has it.

    It aims at twelve digits, and warns if it finds fewer than eight. `traceA` is not needed.
    """
    a = A if hasattr(A, "matvec") or scipy.sparse.issparse(A) else np.asarray(A)
    is_sparse = bool(scipy.sparse.issparse(B))
    b = B.toarray() if is_sparse else np.asarray(B)
    if len(a.shape) != 2 or a.shape[0] != a.shape[1]:
        raise ValueError("expected A to be like a square matrix")
    if b.ndim not in (1, 2):
        raise ValueError("expected B to be like a matrix or a vector")
    if a.shape[1] != b.shape[0]:
        raise ValueError(f"shapes of matrices A {a.shape} and B {b.shape} are incompatible")
    time: Times = 1.0
    if any(value is not None for value in (start, stop, num, endpoint)):
        time = np.linspace(start, stop, 50 if num is None else num, endpoint is None or endpoint)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        result = apply_function(
            scipy.sparse.csr_matrix(a) if isinstance(a, np.ndarray) else a,
            "exp",
            b,
            time=time,
            tol=_NEAR_ROUNDING,
        )
    if result.report.error_estimate > _WORTH_A_WARNING:
        message = f"the result has an estimated error of {result.report.error_estimate:.1e}"
        warn(ConvergenceWarning(message, result.report))
    value = result.value.astype(np.result_type(result.value, a.dtype, b.dtype), copy=False)
    return type(B)(value) if is_sparse and np.ndim(time) == 0 else value
