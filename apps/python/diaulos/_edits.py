"""Choosing, ranking and evaluating edits. No call changes its graph: see Graph.edited()."""

import os
from collections.abc import Iterable
from typing import Any, Unpack

from diaulos import _core
from diaulos._graph import EditLike, Graph, GraphLike, as_graph
from diaulos._plans import (
    EdgeRanking,
    Edit,
    EditPlan,
    EditRows,
    Evaluation,
    NodeRanking,
    ObjectiveValues,
    Origin,
    RankedEdge,
    RankedNode,
)
from diaulos._reports import ProgressTarget, Report, progress_hook, reported
from diaulos._runtime import Comm, engine
from diaulos._scores import ScoreOptions, Totals, with_beta
from diaulos._search import (
    Count,
    EditOptions,
    Objective,
    checked_count,
    checkpoint_key,
    describe_task,
    search_keywords,
)


def plan_from(graph: Graph, found: dict[str, Any], origin: Origin) -> EditPlan:
    """The plan; or after Ctrl-C the KeyboardInterrupt, with the best set so far as its `plan`."""
    interrupt = found.get("interrupt")
    plan = EditPlan(
        found["method"],
        EditRows(found["edits"], graph._rows),
        Totals(*found["before"]),
        Totals(*found["after"]),
        [Totals(*totals) for totals in found["curve"]],
        found["guarantee"],
        Report(**found["report"]) if interrupt else reported(found["report"]),
        ObjectiveValues(*found["objective"]),
        [log for _, log in found["objective_curve"]],
        found["least_possible"] and found["least_possible"][1],
        found["costs"],
        [graph._rows.key(node) for node in found["nodes"]],
        origin,
    )
    if interrupt:
        interrupt.plan = plan
        raise interrupt
    return plan


def origin_of(task: str, count: Count | None, options: Any, keywords: dict[str, Any]) -> Origin:
    goal = {name: keywords.get(name) for name in ("objective", "alpha", "focus", "beta", "tol")}
    return Origin(describe_task(task, count, options), goal, task == "remove_nodes")


def _plan(data: GraphLike, task: str, count: Count | None, options: EditOptions) -> EditPlan:
    graph, of_nodes = as_graph(data, options.get("comm")), task == "remove_nodes"
    steps = checked_count(count, graph, options, of_nodes=of_nodes)
    with engine(), progress_hook(options.get("progress")) as hook:
        keywords = search_keywords(graph, options, editing=True, of_nodes=of_nodes)
        if "checkpoint" in keywords:
            key = checkpoint_key(task, steps, keywords)
            keywords["checkpoint"] = (os.fspath(keywords["checkpoint"]), key)
        found = _core.plan(graph._stored, task, steps, hook, keywords)
    return plan_from(graph, found, origin_of(task, count, options, keywords))


def add_edges(
    graph: GraphLike, count: Count | None = None, **options: Unpack[EditOptions]
) -> EditPlan:
    """Choose the `count` new edges that raise the objective most.

    If there are fewer candidates it takes them all, and warns. See EditOptions for the options.
    Ctrl-C raises KeyboardInterrupt, whose attribute `plan` has the best set so far.
    """
    return _plan(graph, "add", count, options)


def remove_edges(
    graph: GraphLike, count: Count | None = None, **options: Unpack[EditOptions]
) -> EditPlan:
    """Choose the `count` edges whose removal costs least, or most with `minimize`."""
    return _plan(graph, "remove", count, options)


def rewire_edges(
    graph: GraphLike, count: Count | None = None, **options: Unpack[EditOptions]
) -> EditPlan:
    """Choose `count` rewirings, each of which is a removal and then an addition."""
    return _plan(graph, "rewire", count, options)


def remove_nodes(
    graph: GraphLike, count: Count | None = None, **options: Unpack[EditOptions]
) -> EditPlan:
    """Choose the `count` nodes whose loss lowers the objective most, as the plan's `nodes`.

    Its `edits` are their edges: a removed node stays in the graph, without any. `candidates`,
    `protect` and `cost` are of nodes.
    """
    return _plan(graph, "remove_nodes", count, options)


def rank_nodes(graph: GraphLike, count: Count = 10, **options: Unpack[EditOptions]) -> NodeRanking:
    """The `count` nodes with the highest sums of their edges' weights times `method`'s scores."""
    laid_out = as_graph(graph, options.get("comm"))
    wanted = checked_count(count, laid_out, options, of_nodes=True)
    with engine(), progress_hook(options.get("progress")) as hook:
        keywords = search_keywords(laid_out, options, editing=False, of_nodes=True)
        nodes, report = _core.rank_nodes(laid_out._stored, wanted, hook, keywords)
    return NodeRanking(
        [RankedNode(laid_out._rows.key(node), *score) for node, score in nodes], reported(report)
    )


def method_names() -> list[str]:
    """The methods that choose edges, such as "best", "gTC" and "gTC.no"."""
    return _core.method_names()


def rank_edges(
    graph: GraphLike,
    count: Count = 10,
    *,
    absent: bool = False,
    lowest: bool = False,
    **options: Unpack[EditOptions],
) -> EdgeRanking:
    """The `count` existing edges, or `absent` ones, that `method` scores highest, or `lowest`.

    The default method ranks by the derivative of the objective by the edge's weight.
    """
    laid_out = as_graph(graph, options.get("comm"))
    count = checked_count(count, laid_out, options)
    with engine(), progress_hook(options.get("progress")) as hook:
        keywords = search_keywords(laid_out, options, editing=False)
        absent, lowest = bool(absent), bool(lowest)
        edges, report = _core.rank(laid_out._stored, absent, lowest, count, hook, keywords)
    key = laid_out._end_key
    ranked = [RankedEdge(key(source), key(target), *score) for source, target, score in edges]
    return EdgeRanking(ranked, reported(report))


def evaluate_edits(
    graph: GraphLike,
    edits: Iterable[EditLike],
    *,
    objective: Objective = "sum",
    alpha: float | None = None,
    focus: Any = None,
    comm: Comm = None,
    progress: ProgressTarget = None,
    **options: Unpack[ScoreOptions],
) -> Evaluation:
    """The true effect of each edit alone, within the tolerance however small it is, and of all.

    An edit is an Edit, or a pair (source, target), which removes the edge if the graph has it and
    else adds it, or (source, target, weight), which adds it.
    """
    laid_out = as_graph(graph, comm)
    with engine(), progress_hook(progress) as hook:
        listed, accuracy = laid_out._edit_fields(edits), with_beta(laid_out, options)
        first, changes, last, report = _core.evaluate(laid_out._stored, listed, hook, accuracy)
        before, after, each = Totals(*first), Totals(*last), [Totals(*one) for one in changes]
        values = ObjectiveValues("sum", before.sum, after.sum, before.log_sum, after.log_sum)
        effects = [change.sum for change in each]
        if objective != "sum" or alpha is not None or focus is not None:
            goal = {
                "objective": objective,
                "alpha": alpha,
                "focus": focus,
                **accuracy,
                "max_products": None,
            }
            keywords = search_keywords(laid_out, goal, editing=False)
            found, numbers, own = _core.evaluate_objective(laid_out._stored, listed, hook, keywords)
            values, effects = ObjectiveValues(*found), [value for value, _ in numbers]
            report = worse_of(report, own)
    key = laid_out._end_key
    named = [
        Edit(key(source), key(target), "add" if action == "add" else "remove", weight, step)
        for action, source, target, weight, step in listed
    ]
    return Evaluation(before, each, after, reported(report), values, effects, named)


def worse_of(report: dict[str, Any], other: dict[str, Any]) -> dict[str, Any]:
    return other if report["converged"] and not other["converged"] else report
