"""Batch jobs: signals, checkpoints and progress."""

import os
import pty
import shutil
import signal
import subprocess
import time
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse

from command import (
    HANG_SECONDS,
    PROGRAM,
    edits_of,
    launch_line,
    log_totals_of,
    refusal,
    result,
    rows,
    run,
    strict_json,
)
from dense import random_graph, save, write
from published import DATA, load, needs_data, reference

SAVING = ["--checkpoint", "state", "--checkpoint-interval", 0]
# Each lasts long enough to be caught between its first saves and its end.
JOBS = {
    "gTC": ("--add", 150, "--method", "gTC"),
    "best": ("--add", 12),
    "rewire": ("--rewire", 15, "--method", "HITS"),
}


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    path = tmp_path_factory.mktemp("graph") / "rmat.mtx"
    run("generate", "rmat", "--scale", 15, "--edge-factor", 4, "-o", path)
    return path


@cache
def unbroken(graph, job):
    return edits_of(result("modify", graph, *JOBS[job]))


@contextmanager
def running(ranks, *arguments, **streams):
    with subprocess.Popen(launch_line(ranks, PROGRAM, *arguments), **streams) as process:
        try:
            yield process
        finally:
            process.terminate()


def wait_for_saves(process, count):
    seen = set()
    while len(seen) < count:
        assert process.poll() is None, "the job ended before it could be stopped"
        with suppress(FileNotFoundError):
            seen.add(Path("state").read_bytes())
        time.sleep(0.002)


def interrupt(graph, job, number, ranks):
    """Signal the job, or its launcher, once it has made some progress."""
    line = ["modify", graph, *JOBS[job], *SAVING, "--json", "-o", "new.mtx"]
    with running(ranks, *line, stdout=subprocess.PIPE) as process:
        wait_for_saves(process, 3)
        process.send_signal(number)
        out, _ = process.communicate(timeout=HANG_SECONDS)
    assert not Path("new.mtx").exists()
    return process.returncode, out


def assert_resumes(graph, job, ranks):
    outcome = run("modify", graph, *JOBS[job], "--checkpoint", "state", "--json", ranks=ranks)
    assert "Resuming" in outcome.err
    assert "0 stages and 0 edits" not in outcome.err
    assert edits_of(strict_json(outcome.out)) == unbroken(graph, job)


@pytest.mark.parametrize("job", JOBS)
def test_a_killed_job_resumes_on_other_ranks(graph, job):
    assert interrupt(graph, job, signal.SIGKILL, ranks=1)[0] == -signal.SIGKILL
    assert_resumes(graph, job, ranks=3)


@pytest.mark.parametrize(
    ("job", "number", "ranks"),
    [
        ("gTC", signal.SIGTERM, 1),
        ("best", signal.SIGUSR1, 1),
        ("gTC", signal.SIGINT, 1),
        ("best", signal.SIGUSR1, 3),
    ],
)
def test_a_signal_saves_and_exits_4(graph, job, number, ranks):
    status, out = interrupt(graph, job, number, ranks)
    assert (status, strict_json(out)["stop"]) == (4, "interrupted")
    assert_resumes(graph, job, ranks=2)


@pytest.mark.parametrize("job", JOBS)
def test_an_interrupted_job_gives_its_edits_so_far(graph, job):
    plan = strict_json(interrupt(graph, job, signal.SIGINT, ranks=1)[1])
    edits = edits_of(plan)
    assert edits
    assert plan["guarantee"] is None
    if job != "best":
        assert edits == unbroken(graph, job)[: len(edits)]
    listing = "".join(",".join(edit) + "\n" for edit in edits)
    effect = result(
        "evaluate", graph, "--edits", write("action,source,target\n" + listing, "e.csv")
    )
    assert log_totals_of(plan["after"]) == pytest.approx(log_totals_of(effect["after"]), abs=1e-8)


@needs_data
@pytest.mark.parametrize(("release", "method"), [("1", "gTC"), ("1", "best"), ("1.1", "best")])
def test_a_checkpoint_of_an_earlier_release_resumes(release, method):
    shutil.copyfile(DATA / f"checkpoints-{release}/{method}.checkpoint", "state")
    saved = [line.split() for line in Path("state").read_text().splitlines()]
    graph = DATA / "real/p2p-Gnutella31.txt"
    line = ["modify", graph, "--add", 100, "--method", method]
    outcome = run(*line, "--checkpoint", "state", "--json")
    assert "Resuming" in outcome.err
    plan = strict_json(outcome.out)
    if method == "gTC":
        assert edits_of(plan) == edits_of(result(*line))
        return
    matrix, _ = load("real/p2p-Gnutella31.txt")
    ends = np.array([words[3:5] for words in saved if words[0] == "incumbent"], dtype=int).T
    changed = matrix + scipy.sparse.csr_matrix((np.ones(100), ends), shape=matrix.shape)
    in_the_file = np.logaddexp(*reference().scores(changed)[2:])
    assert np.logaddexp(*log_totals_of(plan["after"])) >= in_the_file - 1e-8


def test_a_job_whose_launcher_is_terminated_resumes(graph):
    # Open MPI lets a second pass before it tells the ranks, so this job must be far from its end.
    line = ["modify", graph, "--add", 10**6, "--method", "gTC", *SAVING, "--json"]
    with running(2, *line) as process:
        wait_for_saves(process, 3)
        process.terminate()
        process.wait(timeout=HANG_SECONDS)
    with running(1, *line, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        wait_for_saves(process, 3)
        process.terminate()
        notes = process.communicate(timeout=HANG_SECONDS)[1].decode()
    assert process.returncode == 4
    assert "Resuming" in notes
    assert "0 stages and 0 edits" not in notes


def test_a_finished_job_gives_its_results_again():
    line = ["modify", save(random_graph()), "--add", 5, "--checkpoint", "state", "--totals"]
    first = result(*line, "--edits", "first.csv")
    again = result(*line, "--edits", "again.csv", ranks=3)
    assert edits_of(again) == edits_of(first)
    for column in "score", "total_hub":
        values = [[float(row[column]) for row in rows(f)] for f in ("first.csv", "again.csv")]
        assert values[1] == pytest.approx(values[0], rel=1e-8)


@pytest.mark.parametrize(
    "change",
    [
        "--method HITS",
        "--objective hub",
        "--effort 2",
        "--symmetric",
        "--minimize",
        "--edge-weight 2",
        "--candidates top:50%",
        "--candidates edges.txt",
        "--protect edges.txt",
        "--keep-connected",
        "--tol 1e-6",
        "--beta 2",
        "--seed 2",
    ],
)
def test_a_checkpoint_from_other_options_is_refused(change):
    write("1 2\n", "edges.txt")
    line = ["modify", save(random_graph()), "--remove", 2, "--checkpoint", "state"]
    run(*line)
    saved = Path("state").read_bytes()
    assert change.split()[0] in refusal(*line, *change.split())
    assert Path("state").read_bytes() == saved


def test_a_checkpoint_from_another_job_is_refused(ranks):
    line = ["modify", save(random_graph()), "--checkpoint", "state"]
    run(*line, "--add", 2)
    assert "--add" in refusal(*line, "--add", 3, ranks=ranks)
    assert "--remove" in refusal(*line, "--remove", 2, ranks=ranks)
    save(random_graph(seed=2))
    assert "graph" in refusal(*line, "--add", 2, ranks=ranks)


def test_another_file_is_not_taken_for_a_checkpoint():
    notes = write("my notes\n", "notes.txt")
    assert notes in refusal("modify", save(random_graph()), "--add", 1, "--checkpoint", notes)
    assert Path(notes).read_text() == "my notes\n"


def test_a_terminal_gets_a_bar(graph, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    screen, terminal = pty.openpty()
    with running(1, "modify", graph, "--add", 100_000, "--method", "gTC", stderr=terminal):
        os.close(terminal)
        shown = b""
        while b" of 100,000" not in shown:
            shown += os.read(screen, 1024)
    os.close(screen)
    assert b"\r\x1b[K[" in shown


def test_a_log_gets_plain_lines(graph):
    line = ["modify", graph, "--add", 1_000_000, "--method", "gTC"]
    with running(1, *line, stderr=subprocess.PIPE) as process:
        progress = next(line for line in process.stderr if b" of 1,000,000" in line)
    assert progress.removesuffix(b"\n").decode().isprintable()
