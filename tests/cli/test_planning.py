"""Costs, limits, nodes, sweeps and reports, through the command."""

import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from command import PROGRAM, ROOT, edits_of, refusal, result, rows, run
from dense import random_graph, save, write

A = random_graph(110, 0.02)
EDGE_COSTS = "source,target,cost\n" + "".join(
    f"{i + 1},{j + 1},{1 + (7 * i + j) % 5}\n"
    for i in range(110)
    for j in range(110)
    if (i + j) % 7 == 0 and i != j
)
NODE_COSTS = "node,cost\n" + "".join(f"{i + 1},{1 + i % 3}\n" for i in range(110))
JOBS = {
    "edges": "--add --cost edges.csv --budget 12 --max-per-node 2 --focus focus.txt",
    "greedy": "--add 6 --max-per-node 1 --method gTC --relative-beta 2",
    "nodes": "--remove-nodes --cost nodes.csv --budget 9 --protect focus.txt --objective=katz",
}


def job(name):
    for path, text in (
        ("edges.csv", EDGE_COSTS),
        ("nodes.csv", NODE_COSTS),
        ("focus.txt", "3\n50\n"),
    ):
        write(text, path)
    return ["modify", save(A), "--effort", 0.1, *JOBS[name].split()]


@pytest.mark.parametrize("name", JOBS)
def test_a_plan_and_its_page_are_the_same_on_any_ranks_and_from_a_checkpoint(name):
    alone = result(*job(name), "--checkpoint", "state", "--report", "alone.html")
    assert alone.get("cost", 0) <= 12
    assert not {"3", "50"} & set(alone.get("nodes", ()))
    assert edits_of(result(*job(name), "--report", "shared.html", ranks=3)) == edits_of(alone) != []
    assert Path("alone.html").read_text() == Path("shared.html").read_text()
    assert edits_of(result(*job(name), "--checkpoint", "state", ranks=2)) == edits_of(alone)
    write("4\n", "other.txt")
    other = ["--focus", "other.txt"] if name == "greedy" else []
    changed = [str(word).replace("focus.txt", "other.txt") for word in job(name)]
    assert "checkpoint" in refusal(*changed, *other, "--checkpoint", "state")


def test_removed_nodes_lose_their_edges():
    plan = result("modify", save(A), "--remove-nodes", "5%", "--objective", "sigma")
    keep = np.isin(np.arange(110), [int(label) - 1 for label in plan["nodes"]], invert=True)
    assert keep.sum() == 104
    assert plan["objective"]["log_after"] == approx(np.log(np.linalg.norm(A[keep][:, keep], 2)))
    result("edges", "graph.mtx", "--nodes", "--method", "b:deg", "--top", 1, "-o", "top.csv")
    assert float(rows("top.csv")[0]["score"]) == (A.sum(0) + A.sum(1)).max()


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ("--add", "--budget"),
        ("--add --budget 3", "needs costs"),
        ("--remove-nodes 2 --keep-connected", "is for edges"),
        ("--add 1 --beta 2 --relative-beta 2", "excludes"),
    ],
)
def test_a_task_that_makes_no_sense_is_refused(options, reason):
    assert reason in refusal("modify", save(A), *options.split())


def test_a_sweep_gives_each_betas_plan(ranks):
    task = ["--add", 4, "--method", "gradient"]
    sweep = result("sweep", save(A), *task, "--relative-betas", "0.5,40", ranks=ranks)
    assert sweep["relative_beta"] == approx(np.linalg.norm(A, 2))
    for point in sweep["points"]:
        alone = result("modify", "graph.mtx", *task, "--relative-beta", point["relative_beta"])
        assert edits_of(point) == edits_of(alone)
        assert point["same_edits"] == len(set(edits_of(alone)) & set(edits_of(sweep)))


def test_a_large_beta_is_pointed_out():
    assert "diaulos sweep" in run("modify", save(30 * A), "--add", 1, "--method", "gTC").err


def test_compare_counts_the_shared_edits():
    found = result("compare", save(A), "--add", 9, "--methods", "gTC,HITS.no", "--report", "r.html")
    first, second = (set(edits_of(entry)) for entry in found["methods"])
    assert found["overlap"] == [[9, len(first & second)], [len(first & second), 9]]
    assert "<h2>Overlap</h2>" in Path("r.html").read_text()


def test_the_how_to_runs_as_it_is_written():
    page = (ROOT / "docs/planning.md").read_text(encoding="utf-8")
    script = "".join(re.findall(r"```sh\n(.*?)```", page, re.DOTALL))
    done = subprocess.run(
        ["bash", "-ec", f'diaulos() {{ "{PROGRAM}" "$@"; }}\n{script}'],
        capture_output=True,
        text=True,
        check=True,
    )
    for shown in re.findall(r"```text\n(.*?)```", page, re.DOTALL):
        assert shown in done.stdout
    assert (ROOT / "docs/planning.svg").read_text(encoding="utf-8") in Path("plan.html").read_text(
        encoding="utf-8"
    )
