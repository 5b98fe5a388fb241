"""MPI and Kokkos: started on first use, entered by one thread at a time, and ended at exit."""

import atexit
import contextlib
import operator
import os
import sys
import tempfile
import threading
import weakref
from collections.abc import Iterator
from typing import Any, TypeAlias

from diaulos import _core, _launcher
from diaulos._wording import in_keywords

Comm: TypeAlias = Any
"""An mpi4py intracommunicator, or None for this process alone."""

_lock = threading.RLock()
_started = False
_left_job = False
_stored: set[_core.StoredMatrix | _core.Actions] = set()
_unused: list[_core.StoredMatrix | _core.Actions] = []


def _start() -> None:
    global _left_job
    _core.set_threads(0)
    alone = not _launcher.is_rank()
    settings = _launcher.lone_settings() if alone else {}
    settings["KOKKOS_DISABLE_WARNINGS"] = os.environ.get("KOKKOS_DISABLE_WARNINGS", "1")
    settings["KOKKOS_NUM_THREADS"] = os.environ.get("KOKKOS_NUM_THREADS", str(_core.threads()))
    with contextlib.ExitStack() as stack:
        if alone:
            # Lone processes would share a session folder, which the first to end removes.
            settings["TMPDIR"] = stack.enter_context(tempfile.TemporaryDirectory(prefix="diaulos-"))
        _left_job = _core.start(list(settings.items()), alone) and alone and _launcher.is_in_job()
    atexit.register(_finish, os.getpid())


def _forget_other_threads() -> None:
    """A forked child has only the thread that forked, and must not wait for the others."""
    global _lock
    if _lock.acquire(blocking=False):
        _lock.release()
    else:
        _lock = threading.RLock()


os.register_at_fork(after_in_child=_forget_other_threads)


def _finish(starter: int) -> None:
    # Neither a forked child nor a daemon thread in mid-solve may have the libraries ended under it.
    if os.getpid() != starter or not _lock.acquire(blocking=False):
        return
    for matrix in list(_stored):
        matrix.close()
    _core.finish(hasattr(sys, "last_value"))
    _lock.release()


def _free_unused() -> None:
    while _unused:
        matrix = _unused.pop()
        _stored.discard(matrix)
        matrix.close()


@contextlib.contextmanager
def engine() -> Iterator[None]:
    """Every use of the library is inside this, as neither MPI nor Kokkos is thread-safe."""
    global _started
    with _lock:
        if not _started:
            _start()
            _started = True
        if _core.mpi_has_ended():
            raise RuntimeError("MPI has been finalized, and cannot start again")
        _free_unused()
        try:
            yield
        except (_core.InvalidArgument, _core.InputError, _core.NumericalError) as error:
            error.args = (in_keywords(str(error)),)
            raise


def threads() -> int:
    """How many threads the calls use. Results are the same on any number."""
    with engine():
        return _core.threads()


def set_threads(count: int) -> None:
    """Use this many threads from now on. The default, 0, stands for the variable DIAULOS_THREADS
    or else the cores that are free for this process."""
    with engine():
        _core.set_threads(operator.index(count))


def _release(matrix: _core.StoredMatrix | _core.Actions) -> None:
    _unused.append(matrix)
    if _lock.acquire(blocking=False):
        _free_unused()
        _lock.release()


def free_with(owner: object, matrix: _core.StoredMatrix | _core.Actions) -> None:
    """Free the matrix once its owner is gone and no other thread is in the library."""
    _stored.add(matrix)
    weakref.finalize(owner, _release, matrix)


def comm_handle(comm: Comm) -> int | None:
    """The Fortran handle of a communicator, once it is known to be one that we can use."""
    if comm is None:
        return None
    mpi = sys.modules.get("mpi4py.MPI")
    if mpi is None or not isinstance(comm, mpi.Intracomm):
        raise TypeError(f"comm must be an mpi4py intracommunicator, not {type(comm).__name__}")
    if comm == mpi.COMM_NULL:
        raise ValueError("comm is COMM_NULL")
    if _left_job:
        raise RuntimeError(
            "an earlier call started MPI for this process alone, as it is no rank of its job; "
            "import mpi4py.MPI before the first call, or leave out comm"
        )
    theirs, ours = mpi.Get_library_version().rstrip("\0"), _core.mpi_library()
    if theirs.split()[:3] != ours.split()[:3]:
        raise RuntimeError(f"mpi4py uses {theirs!r}, but Diaulos was built with {ours!r}")
    return int(comm.py2f())


@contextlib.contextmanager
def agreed(comm: Comm) -> Iterator[None]:
    """Local work. If it raises on any rank it raises on all, so that none is left waiting."""
    try:
        yield
    except Exception as error:
        if comm is not None:
            comm.allgather((isinstance(error, TypeError), str(error)))
        raise
    for rank, failure in enumerate([] if comm is None else comm.allgather(None)):
        if failure is not None:
            is_type_error, message = failure
            raise (TypeError if is_type_error else ValueError)(f"on rank {rank}: {message}")


def require_same(comm: Comm, value: object, complaint: str) -> None:
    if comm is not None and any(other != value for other in comm.allgather(value)):
        raise ValueError(complaint)
