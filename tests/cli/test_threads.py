"""Threads change no bit of any result. The graphs are just large enough to be shared among five."""

import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.sparse

from command import PROGRAM, refusal, result, run, strict_json

CORES = len(os.sched_getaffinity(0))


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    path = tmp_path_factory.mktemp("threads") / "graph.mtx"
    run("generate", "rmat", "--scale", 18, "--edge-factor", 3, "-o", path, "--threads", 1)
    return path


def outputs(*line, name="out.csv", ranks=1):
    found = set()
    for threads in (1, 2, 5):
        assert result(*line, name, "--threads", threads, ranks=ranks)["threads"] == threads
        found.add(Path(name).read_bytes())
    return found


@pytest.mark.parametrize(
    "line",
    [
        "score -o",
        "score --measure HITS --undirected -o",
        "apply --function exp --beta 0.05 -o",
        "modify --remove 3 --minimize --method gTC -o",
    ],
)
def test_results_have_the_same_bytes(line, graph):
    command, *options = line.split()
    assert len(outputs(command, graph, *options)) == 1


def test_ranks_may_have_threads(graph):
    assert len(outputs("score", graph, "-o", ranks=2)) == 1


def test_a_generated_graph_is_the_same(graph):
    line = ["generate", "rmat", "--scale", 18, "--edge-factor", 3, "-o"]
    assert outputs(*line, name="out.mtx") == {graph.read_bytes()}


@pytest.mark.parametrize("name", ["in.txt", "in.csv"])
def test_repeated_weights_are_summed_as_scipy_does(name):
    rng = np.random.default_rng(1)
    ends, weights = rng.integers(0, 700, (2, 700_000)), rng.integers(-2, 3, 700_000) / 2
    rows = map("{},{},{}\n".format, *ends.tolist(), weights.tolist())
    Path(name).write_text(("source,target,weight\n" if name == "in.csv" else "") + "".join(rows))
    vector = rng.integers(0, 9, 700)
    np.save("b.npy", vector)
    line = ["apply", name, "--weighted", "--function", "power:1", "--vector", "b.npy", "-o"]
    assert len(outputs(*line, name="y.mtx")) == 1
    expected = scipy.sparse.coo_matrix((weights, tuple(ends))) @ vector
    np.testing.assert_allclose(scipy.io.mmread("y.mtx").ravel(), expected, atol=1e-6)


def test_the_first_fault_is_named_whichever_thread_meets_it(graph, ranks):
    lines = graph.read_text().splitlines(keepends=True)
    lines[300_000] = lines[700_000] = "1 x\n"
    Path("bad.mtx").write_text("".join(lines))
    assert "line 300001:" in refusal("info", "bad.mtx", "--threads", 5, ranks=ranks)


def threads_with(variables, *prefix):
    Path("g.txt").write_text("1 2\n")
    hidden = ("DIAULOS_THREADS", "OMP_NUM_THREADS")
    environment = {name: value for name, value in os.environ.items() if name not in hidden}
    line = [*prefix, PROGRAM, "info", "g.txt", "--json"]
    done = subprocess.run(line, env=environment | variables, capture_output=True, text=True)
    return strict_json(done.stdout)["threads"] if done.returncode == 0 else done.stderr


def test_the_default_never_crowds_the_cores():
    assert 1 <= (alone := threads_with({})) <= CORES
    assert threads_with({}, "taskset", "--cpu-list", str(min(os.sched_getaffinity(0)))) == 1
    assert threads_with({"OMP_NUM_THREADS": "1"}) == 1
    assert threads_with({"MPI_LOCALNRANKS": "2"}) == max(alone // 2, 1)
    assert threads_with({"DIAULOS_THREADS": "7", "OMP_NUM_THREADS": "1"}) == 7
    assert "DIAULOS_THREADS is 'many'" in threads_with({"DIAULOS_THREADS": "many"})
