"""The growth of T_hC + T_aC, and the time, of `best` beside the paper's criteria."""

import argparse
import math
from decimal import Decimal
from pathlib import Path

from harness import Result, diaulos, duration, graph_name, machine, print_table, rmat

TASKS = {
    "add": ["--add"],
    "remove": ["--remove"],
    "minimize": ["--minimize", "--remove"],
    "rewire": ["--rewire"],
}


def growth(logarithm: float) -> str:
    """A factor, or where that is close to 1 its distance from it."""
    if abs(logarithm) < 1e-12:
        return "1×"
    if abs(logarithm) < 0.01:
        return f"{100 * math.expm1(logarithm):+.3g}%"
    return f"{Decimal(logarithm).exp():,.4g}×"


def cell(run: Result) -> str:
    if "refused" in run:
        return "refused"
    return f"{growth(run['log_growth'])} ({duration(run['seconds'])})"


def row(graph: Path, task: str, options: argparse.Namespace) -> list[object]:
    # As in the paper, a small graph gets a small budget.
    small = diaulos("info", graph, "--tol", 0.1)["graph"]["edges"] < 5 * options.budget
    budget = options.budget // 8 if small else options.budget
    methods = ",".join(options.methods)
    result = diaulos("compare", graph, *TASKS[task], budget, "--methods", methods)
    return [graph_name(graph), f"{task} {budget}", *map(cell, result["methods"])]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    add = parser.add_argument
    add("files", nargs="*", type=Path, help="graphs; without any, R-MAT 12")
    add("--budget", type=int, default=200, help="edits; an eighth of it on a very small graph")
    add("--tasks", nargs="+", choices=TASKS, default=["add", "remove", "minimize"], help="rows")
    add("--methods", nargs="+", default=["best", "gTC", "gTC.no", "HITS", "TC"], help="columns")
    options = parser.parse_args()
    graphs = options.files or [rmat(12)]
    print(f"{machine()}. Each cell has the growth of T_hC + T_aC, and the time on one core.")
    print_table(
        ["Graph", "Task", *options.methods],
        (row(graph, task, options) for task in options.tasks for graph in graphs),
    )


if __name__ == "__main__":
    main()
