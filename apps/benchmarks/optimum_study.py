"""How often `best` and the greedy methods reach the optimum over all sets, on tiny graphs."""

import argparse
import itertools
import math
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np
import scipy.io
import scipy.sparse
from numpy.typing import NDArray

from harness import diaulos, print_table

TASKS = {"add": ["--add"], "remove": ["--remove"], "minimize": ["--minimize", "--remove"]}
METHODS = ["best", "gradient", "gTC", "HITS"]


def objective(matrices: NDArray[np.float64]) -> NDArray[np.float64]:
    """T_hC + T_aC of each matrix, by its dense SVD."""
    left, values, right = np.linalg.svd(matrices)
    return np.asarray((np.cosh(values) * (left.sum(-2) ** 2 + right.sum(-1) ** 2)).sum(-1))


def optimum(matrix: NDArray[np.float64], task: str, count: int) -> float | None:
    """The logarithm of the best growth, if there are enough candidates."""
    free = matrix + np.eye(len(matrix)) == 0 if task == "add" else matrix == 1
    sets = np.array(list(itertools.combinations(np.flatnonzero(free), count)))
    if len(sets) == 0:
        return None
    trials = np.tile(matrix.ravel(), (len(sets), 1))
    np.put_along_axis(trials, sets, float(task == "add"), axis=1)
    values = objective(trials.reshape(-1, *matrix.shape))
    return math.log((values.min() if task == "minimize" else values.max()) / objective(matrix))


def row(task: str, graphs: int, path: Path) -> list[object]:
    random = np.random.default_rng(1)
    reached: Counter[str] = Counter()
    done = 0
    while done < graphs:
        nodes, count = int(random.integers(4, 8)), int(random.integers(1, 4))
        matrix = (random.random((nodes, nodes)) < random.uniform(0.15, 0.6)) * (1 - np.eye(nodes))
        target = optimum(matrix, task, count)
        if target is None:
            continue
        scipy.io.mmwrite(path, scipy.sparse.coo_matrix(matrix), field="pattern", symmetry="general")
        runs = diaulos("compare", path, *TASKS[task], count, "--methods", ",".join(METHODS))
        reached.update(r["method"] for r in runs["methods"] if abs(r["log_growth"] - target) < 1e-8)
        done += 1
    return [task, graphs, *(reached[method] for method in METHODS)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--graphs", type=int, default=100, help="for each task; 100 by default")
    graphs = parser.parse_args().graphs
    print("Graphs of 4 to 7 nodes with 1 to 3 edits, on which a method reaches the optimum.")
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "graph.mtx"
        print_table(["Task", "Graphs", *METHODS], (row(task, graphs, path) for task in TASKS))


if __name__ == "__main__":
    main()
