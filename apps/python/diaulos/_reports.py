"""What a solver says besides its result: reports, warnings and progress."""

import contextlib
import importlib
import inspect
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from diaulos._wording import in_keywords


@dataclass(frozen=True)
class Report:
    """Comes with every result."""

    converged: bool
    stop: str
    """Why it stopped: "tolerance_met", "exact", "iteration_limit" or "precision_limit"."""
    error_estimate: float
    """Relative, in the sense of the solver's tolerance."""
    error_is_bound: bool
    """Whether theory bounds the error by `error_estimate`."""
    iterations: int
    products: int
    """Products of A or Aᵀ with one vector."""
    warnings: tuple[str, ...]
    method: str = ""
    """For a matrix function, the method that gave the result, or several joined by "+"."""
    solves: int = 0
    """Of a shifted system for one vector, by the rational method."""


class DiaulosWarning(UserWarning):
    """Something to know about an input or a result. `report` is the solver's, if there is one."""

    def __init__(self, message: str, report: Report | None = None) -> None:
        super().__init__(in_keywords(message))
        self.report = report


class ConvergenceWarning(DiaulosWarning, RuntimeWarning):
    """The tolerance was missed, and the result is the best estimate."""

    report: Report


def warn(warning: Warning) -> None:
    """Warn at the user's line, however deep in the package this is."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "diaulos":
        level, frame = level + 1, frame.f_back
    warnings.warn(warning, stacklevel=level)


def reported(fields: dict[str, Any]) -> Report:
    """The report, after giving its warnings."""
    report = Report(**{**fields, "warnings": tuple(map(in_keywords, fields["warnings"]))})
    if not report.converged:
        missed = (
            f"the tolerance was missed ({report.stop.replace('_', ' ')}), "
            f"with an estimated error of {report.error_estimate:.1e}"
        )
        warn(ConvergenceWarning("; ".join([missed, *report.warnings]), report))
    elif report.warnings:
        warn(DiaulosWarning("; ".join(report.warnings), report))
    return report


class Progress(NamedTuple):
    """What a progress callback is given. `total` and `error_estimate` are 0 where not known."""

    stage: str
    done: int
    total: int
    error_estimate: float


ProgressTarget: TypeAlias = Callable[[Progress], object] | bool | Any
"""A callback, a tqdm bar or class, True for a new bar, or None."""


@contextlib.contextmanager
def progress_hook(target: ProgressTarget) -> Iterator[Callable[..., object] | None]:
    """The callback that the library takes."""
    if target is None or target is False:
        yield None
    elif target is True:
        with progress_hook(importlib.import_module("tqdm.auto").tqdm) as hook:
            yield hook
    elif not hasattr(target, "set_description"):
        if not callable(target):
            raise TypeError(f"progress must be a callable, a tqdm bar or True, not {target!r}")
        yield lambda *fields: target(Progress(*fields))
    elif isinstance(target, type):
        with target(leave=False) as bar, progress_hook(bar) as hook:
            yield hook
    else:
        yield lambda *fields: _advance(target, Progress(*fields))


def _advance(bar: Any, progress: Progress) -> None:
    bar.set_description(progress.stage, refresh=False)
    bar.total = progress.total or None
    bar.update(progress.done - bar.n)
