"""Starting and ending, signals, threads, progress and MPI."""

import io
import os
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse
import tqdm
from numpy.testing import assert_array_equal

import diaulos
from samples import SOURCE, attempt, digraph, run

MPIRUN = SOURCE / "scripts/mpirun"


def test_a_plain_interpreter_is_silent_and_leaves_nothing(tmp_path):
    script = """
import subprocess, sys, numpy, diaulos
before = subprocess.check_output("env")
kept = diaulos.Graph(numpy.eye(3))
kept.cycle = kept
diaulos.score(kept)
assert subprocess.check_output("env") == before
assert not {"networkx", "igraph", "pandas", "mpi4py", "tqdm"} & set(sys.modules)
"""
    done = run(sys.executable, "-c", script, env={**os.environ, "TMPDIR": str(tmp_path)})
    assert done.stdout + done.stderr == ""
    assert not list(tmp_path.iterdir())


def test_mpi4py_may_come_later():
    script = """
import numpy, diaulos
diaulos.score(numpy.eye(3))
from mpi4py import MPI
print(diaulos.score(numpy.eye(3), "degree", comm=MPI.COMM_WORLD).hub.sum())
"""
    done = run(sys.executable, "-c", script)
    assert done.stdout + done.stderr == "3.0\n"


@pytest.mark.parametrize(
    "solve",
    [
        lambda a: diaulos.apply_function(a, "sqrt", np.arange(a.shape[0]), laplacian=True),
        lambda a: diaulos.svds(a, 20),
        lambda a: diaulos.imaginary_exp(a, np.arange(a.shape[0]), time=1e5),
        lambda a: diaulos.score(a, "HITS", max_products=10**9),
        lambda a: diaulos.add_edges(a, 10**5, effort=100),
    ],
)
def test_another_thread_runs_during_a_solve_and_ctrl_c_stops_it(solve):
    path = diaulos.Graph(scipy.sparse.diags([1.0, 1.0], [-1, 1], shape=(200_000, 200_000)))
    timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        solve(path)  # It would take minutes.
    signal.signal(signal.SIGINT, previous)
    assert diaulos.score(path, "degree").hub[1] == pytest.approx(2)


def test_threads_take_turns():
    matrices = [digraph(300, 0.02, seed) for seed in range(12)]
    with ThreadPoolExecutor(4) as pool:
        for a, scores in zip(matrices, pool.map(diaulos.score, matrices), strict=True):
            assert_array_equal(scores.log_hub, diaulos.score(a).log_hub)


def test_progress_goes_to_a_callback_or_a_bar():
    seen = []
    diaulos.add_edges(digraph(), 3, method="gTC", progress=seen.append)
    assert (3, 3) in [(progress.done, progress.total) for progress in seen]
    with tqdm.tqdm(file=(shown := io.StringIO()), mininterval=0, miniters=0) as bar:
        diaulos.add_edges(digraph(), 3, method="gTC", progress=bar)
    assert "3/3" in shown.getvalue()


def test_three_ranks():
    script = Path(__file__).with_name("on_ranks.py")
    assert run(MPIRUN, 3, sys.executable, "-B", "-m", "mpi4py", script).stdout.count("passed") == 3


def test_an_uncaught_exception_on_one_rank_ends_the_job():
    script = """
import numpy, diaulos
diaulos.score(numpy.eye(3))
from mpi4py import MPI
assert MPI.COMM_WORLD.rank == 0, "only on rank 1"
diaulos.score(numpy.eye(3), comm=MPI.COMM_WORLD)
"""
    done = attempt(MPIRUN, 2, sys.executable, "-c", script)
    assert done.returncode != 0
    assert "only on rank 1" in done.stderr


def test_petsc4py_may_come_later():
    folders = sorted(Path("/usr/lib/petscdir").glob("*/*/lib/python3/dist-packages"))
    script = f"""
import sys, numpy, diaulos
diaulos.score(numpy.eye(3))
sys.path += {list(map(str, folders))}
try:
    from petsc4py import PETSc
except ImportError:
    sys.exit(77)
kept = PETSc.Vec().createSeq(3)
"""
    done = attempt(sys.executable, "-c", script)
    if done.returncode == 77:
        pytest.skip("petsc4py is not installed")
    assert (done.returncode, done.stderr) == (0, "")


def test_a_child_forked_during_another_threads_solve_works():
    script = """
import os, signal, threading, numpy, diaulos
solving, forked = threading.Event(), threading.Event()
def pause(progress):
    solving.set()
    forked.wait()
graph = diaulos.Graph(numpy.eye(9, k=1))
thread = threading.Thread(target=lambda: diaulos.add_edges(graph, 2, progress=pause))
thread.start()
solving.wait()
if os.fork() == 0:
    signal.alarm(60)
    os._exit(int(diaulos.score(graph, "degree").hub.sum().round()))
status = os.wait()[1]
forked.set()
print(os.waitstatus_to_exitcode(status))
"""
    assert run(sys.executable, "-W", "ignore", "-c", script).stdout == "8\n"


def test_sruns_variables_without_a_way_to_join_mean_working_alone():
    names = ["JOB_ID", "JOBID", "STEP_ID", "STEPID", "PROCID", "LOCALID", "NODEID"]
    slurm = {f"SLURM_{name}": "1" for name in names} | {"SLURM_NODELIST": "localhost"}
    script = """
import subprocess, numpy, diaulos
before = sorted(subprocess.check_output("env").split())
print(diaulos.score(numpy.eye(3), "degree").hub.sum())
assert sorted(subprocess.check_output("env").split()) == before
"""
    assert run(sys.executable, "-c", script, env=os.environ | slurm).stdout == "3.0\n"


@pytest.mark.parametrize("first", ["pass", "work(2)"])
def test_pools_and_subprocesses_under_mpirun_work_alone(first, tmp_path):
    (tmp_path / "job.py").write_text(f"""
import multiprocessing, subprocess, sys, numpy, diaulos
def work(n):
    return round(diaulos.score(numpy.eye(n), "degree").hub.sum())
if __name__ == "__main__":
    {first}
    for method in ("fork", "spawn"):
        with multiprocessing.get_context(method).Pool(2) as pool:
            assert pool.map_async(work, [3, 4]).get(60) == [3, 4]
    subprocess.run([sys.executable, "-B", "-c", "import job; job.work(3)"], check=True)
    print("passed")
""")
    assert run(MPIRUN, 2, sys.executable, "job.py", cwd=tmp_path).stdout.count("passed") == 2


def test_a_pool_forked_after_threads_have_run_gives_the_same_scores():
    script = """
import multiprocessing, numpy, scipy.sparse, diaulos
ends = numpy.random.default_rng(1).integers(0, 100_000, (2, 400_000))
graph = diaulos.Graph(scipy.sparse.coo_array((numpy.ones(400_000), tuple(ends))))
def work(_):
    return diaulos.threads(), diaulos.score(graph).log_hub.tobytes()
threads, scores = work(0)
with multiprocessing.get_context("fork").Pool(2) as pool:
    print(threads, pool.map_async(work, range(2)).get(60) == [(1, scores)] * 2)
diaulos.set_threads(2)
print(work(0) == (2, scores))
"""
    environment = os.environ | {"DIAULOS_THREADS": "3"}
    assert run(sys.executable, "-c", script, env=environment).stdout == "3 True\nTrue\n"


def test_reading_shows_progress_and_can_be_stopped(tmp_path):
    path = tmp_path / "ring.mtx"
    path.write_text("%%MatrixMarket matrix coordinate pattern general\n3 3 3\n1 2\n2 3\n3 1\n")
    seen = []
    diaulos.Graph(path, progress=seen.append)
    assert [(p.stage, p.done, p.total) for p in seen] == [("reading", 3, 3), ("laying out", 0, 0)]

    def stop(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        diaulos.Graph(path, progress=stop)
