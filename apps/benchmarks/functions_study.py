"""f(A)b by Diaulos beside SLEPc and SciPy: same problems and tolerance, on one core.

Each peer is tried under several settings. The fastest whose error is within ten times the
tolerance then takes turns with Diaulos. The clocks run from a matrix and a vector in memory to the
result, so Diaulos' includes reading the entries and making its own copy.
"""

import argparse
import json
import multiprocessing
import os
import signal
import subprocess
import time
from collections.abc import Callable, Iterator
from functools import partial
from importlib.metadata import version
from multiprocessing.connection import Connection
from typing import Any

import numpy as np
import scipy.io
import scipy.linalg
import scipy.sparse.linalg

from harness import PROGRAMS, Result, cached, duration, log, machine, print_table
from peers.job import Array
from peers.meshes import PROBLEMS, Problem
from peers.with_slepc import to_petsc
from peers.worker import start_library

Setting = Callable[[Problem, float], Callable[[], Array]]

SLACK = 10
TURNS = 3
BASES = (10, 15, 20, 5, 30)
FORMS = {"own": "Own matrix", "crs": "CrsMatrix", "free": "Matrix-free"}


def slepc(problem: Problem, tolerance: float, method: str, ncv: int) -> Callable[[], Array]:
    start_library("SLEPc")
    from slepc4py import SLEPc

    matrix = to_petsc(problem.a)
    b, y = matrix.createVecs()
    b.array = problem.b
    solver = SLEPc.MFN().create()
    solver.setOperator(matrix)
    solver.setType(method)
    solver.getFN().setType(problem.function)
    solver.setDimensions(ncv)
    solver.setTolerances(tolerance, 1_000_000)
    solver.setUp()

    def solve() -> Array:
        solver.solve(b, y)
        return np.array(y.array)

    return solve


def expm_multiply(problem: Problem, _tolerance: float) -> Callable[[], Array]:
    return lambda: np.asarray(scipy.sparse.linalg.expm_multiply(problem.a, problem.b))


def funm_krylov(problem: Problem, tolerance: float, restart: int) -> Callable[[], Array]:
    solver: Any = scipy.sparse.linalg.funm_multiply_krylov
    f = scipy.linalg.expm if problem.function == "exp" else scipy.linalg.sqrtm
    kind = "hermitian" if (problem.a - problem.a.T).count_nonzero() == 0 else "general"
    options = {"assume_a": kind, "rtol": tolerance, "restart_every_m": restart, "max_restarts": 300}
    return lambda: np.asarray(solver(f, problem.a, problem.b, **options))


def settings(problem: Problem) -> dict[str, Setting]:
    """The likeliest first, so that the others can be given up early."""
    methods = ("expokit", "krylov") if problem.function == "exp" else ("krylov",)
    found: dict[str, Setting] = {"SciPy expm_multiply": expm_multiply} if len(methods) == 2 else {}
    for size in BASES:
        for method in methods:
            found[f"SLEPc {method}, {size}"] = partial(slepc, method=method, ncv=size)
        found[f"SciPy funm_multiply_krylov, {size}"] = partial(funm_krylov, restart=size)
    return found


class Contest:
    def __init__(self, name: str, tolerance: float) -> None:
        self.problem, self.tolerance = PROBLEMS[name](), tolerance
        self.files = [cached(f"{name}.{part}") for part in ("A.mtx", "b.mtx", "reference.npy")]
        if not self.files[2].exists():
            scipy.io.mmwrite(self.files[0], self.problem.a, symmetry="general")
            scipy.io.mmwrite(self.files[1], self.problem.b[:, None])
            np.save(self.files[2], self.problem.reference())
        self.reference = np.load(self.files[2])

    def error(self, y: Array) -> float:
        return float(np.linalg.norm(y - self.reference) / np.linalg.norm(self.reference))

    def ours(self, form: str) -> Result:
        output = cached("answer.bin")
        words = [*self.files[:2], self.problem.function, self.tolerance, form, output]
        found = json.loads(
            subprocess.check_output([PROGRAMS / "benchmark_functions", *map(str, words)])
        )
        error = self.error(np.fromfile(output))
        if not found["converged"] or error > self.tolerance:
            raise SystemExit(f"Diaulos missed the tolerance, with an error of {error:.1e}")
        return {**found, "error": error}

    def peer(self, setting: Setting, limit: float) -> float | None:
        """The time of a right answer within the limit, from a process of its own."""

        def work(pipe: Connection) -> None:
            solve = setting(self.problem, self.tolerance)
            signal.setitimer(signal.ITIMER_REAL, limit)  # SIGALRM ends the process.
            start = time.perf_counter()
            y = solve()
            seconds = time.perf_counter() - start
            signal.setitimer(signal.ITIMER_REAL, 0)
            pipe.send(seconds if self.error(y) <= SLACK * self.tolerance else None)

        receiver, sender = multiprocessing.Pipe(duplex=False)
        process = multiprocessing.get_context("fork").Process(target=work, args=(sender,))
        process.start()
        process.join()
        seconds: float | None = receiver.recv() if process.exitcode == 0 else None
        return seconds

    def fastest_peer(self, limit: float) -> str | None:
        best = None
        for name, setting in settings(self.problem).items():
            seconds = self.peer(setting, limit)
            log(f"  {name}: {duration(seconds) if seconds else 'slower, or wrong'}")
            if seconds:
                best, limit = name, seconds
        return best


def rows(options: argparse.Namespace) -> Iterator[list[str]]:
    for name in options.problems:
        log(name)
        contest = Contest(name, options.tol)
        rival = contest.fastest_peer(options.limit)
        theirs: list[float] = []
        ours: dict[str, list[Result]] = {form: [] for form in FORMS}
        for _ in range(TURNS):
            seconds = contest.peer(settings(contest.problem)[rival], 0) if rival else None
            theirs += [seconds] if seconds else []
            for form, runs in ours.items():
                runs.append(contest.ours(form))
        row = [
            name,
            f"{rival}: {duration(min(theirs))}" if theirs else f"None within {options.limit:g} s",
        ]
        for runs in ours.values():
            best = min(runs, key=lambda run: run["solve"])
            ratio = f"{min(theirs) / best['solve']:.1f}×, " if theirs else ""
            vectors = best["memory"] / contest.problem.b.nbytes
            size = f", {vectors:.0f} vectors" if contest.problem.b.nbytes > 2**20 else ""
            row.append(f"{ratio}{duration(best['solve'])}, {best['products']:,} products{size}")
        yield row


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    add = parser.add_argument
    add("--problems", nargs="+", choices=PROBLEMS, default=list(PROBLEMS), help="what to solve")
    add("--tol", type=float, default=1e-8, help="everyone's tolerance")
    add("--limit", type=float, default=10, help="the seconds that a peer may take")
    options = parser.parse_args()

    peers = ", ".join(f"{peer} {version(peer)}" for peer in ("slepc4py", "scipy"))
    print(f"{machine()}. {peers}. Tolerance {options.tol:g}.")
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    print_table(["Problem", "Fastest peer, basis", *FORMS.values()], rows(options))


if __name__ == "__main__":
    main()
