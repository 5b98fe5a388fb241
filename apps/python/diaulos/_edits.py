"""Choosing, ranking and evaluating edges. No call changes its graph: see Graph.edited()."""

import hashlib
import operator
import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Literal, TypeAlias, TypedDict, Unpack

from diaulos import _core
from diaulos._graph import EditLike, Graph, GraphLike, as_graph
from diaulos._keys import Node
from diaulos._plans import (
    EdgeRanking,
    Edit,
    EditPlan,
    EditRows,
    Evaluation,
    ObjectiveValues,
    RankedEdge,
)
from diaulos._reports import DiaulosWarning, ProgressTarget, Report, progress_hook, reported, warn
from diaulos._runtime import Comm, agreed, engine, require_same
from diaulos._scores import ScoreOptions, Totals

Objective: TypeAlias = Literal[
    "sum", "product", "hub", "authority", "sigma", "radius", "total", "katz", "estrada"
]
Count: TypeAlias = int | str
"""A number, or a share of the edges such as "5%"."""


class SearchOptions(TypedDict, total=False):
    """The options of `diaulos modify`."""

    objective: Objective
    """What "best" and "gradient" optimise."""
    alpha: float
    """Of the objective "katz". The default is 0.85 / spectral radius."""
    time_limit: float
    """Return the best complete set that is found within about this many seconds."""
    effort: float
    """How long "best" searches; its time grows about in proportion."""
    symmetric: bool
    """Edit i → j and j → i together, as one step."""
    minimize: bool
    """Lower the objective: remove what matters most, and add what matters least."""
    edge_weight: float
    candidates: Iterable[tuple[Node, Node]]
    """The only edges that may be edited."""
    top_share: float
    """Keep to pairs within this share of the nodes, ranked by their better HITS score."""
    protect: Iterable[tuple[Node, Node]]
    """Edges never to edit."""
    keep_connected: bool
    tol: float
    beta: float
    seed: int
    exact_scores: bool
    """False is faster and gives the same edits, but each Edit.score is then only rough."""
    comm: Comm
    progress: ProgressTarget


class EditOptions(SearchOptions, total=False):
    method: str
    """One of method_names(). The default is "best"."""
    curve: bool
    """Fill EditPlan.curve."""
    guarantee: bool
    """False saves the work of proving EditPlan.guarantee."""
    checkpoint: str | os.PathLike[str]
    """A file that the search is saved to as it goes, and from which the same call resumes."""


def search_keywords(graph: Graph, options: Any, editing: bool) -> dict[str, Any]:
    """The options as the library takes them, with ids in place of keys."""
    keywords = {name: value for name, value in options.items() if name not in ("comm", "progress")}
    with agreed(graph._comm):
        for name in ("candidates", "protect"):
            if isinstance(keywords.get(name), str) and not Path(keywords[name]).exists():
                raise TypeError(f"{name} must hold (source, target) pairs or name a file, not text")
            if keywords.get(name) is not None:
                pairs = graph._edge_ids(keywords[name])
                keywords[name] = pairs + [(j, i) for i, j in pairs if graph._undirected]
    require_same(graph._comm, keywords, "every rank must give the same options")
    if editing and graph._undirected and keywords.get("symmetric") is None:
        advice = "symmetric=True changes both, and symmetric=False silences this"
        warn(
            DiaulosWarning(f"the graph is undirected, but an edit changes one direction; {advice}")
        )
    return keywords


def checked_count(count: Count, graph: Graph, options: Any) -> int:
    if isinstance(count, str):
        share = re.fullmatch(r"\s*((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*%\s*", count)
        if not share:
            raise TypeError(f'a count must be an integer or a share such as "5%", not {count!r}')
        two_way = bool(options.get("symmetric"))
        return _core.steps_for_share(graph._stored, float(share[1]) / 100, two_way)
    count = operator.index(count)
    if not 0 <= count < 2**63:
        raise ValueError(f"the number of edges cannot be {count}")
    return count


def plan_from(graph: Graph, found: dict[str, Any]) -> EditPlan:
    """The plan; or after Ctrl-C the KeyboardInterrupt, with the best set so far as its `plan`."""
    interrupt = found["interrupt"]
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
    )
    if interrupt:
        interrupt.plan = plan
        raise interrupt
    return plan


def checkpoint_key(action: str, count: int, keywords: dict[str, Any]) -> list[tuple[str, str]]:
    """The options that bear on the edits, as text. A list of edges stands as its digest."""

    def text(value: Any) -> str:
        if not isinstance(value, list):
            return str(value)
        return hashlib.sha256(
            repr(sorted({(int(i), int(j)) for i, j in value})).encode()
        ).hexdigest()

    unrelated = ("checkpoint", "curve", "guarantee", "time_limit")
    given = {name: value for name, value in keywords.items() if value is not None}
    return [(action, str(count))] + [
        (name, text(value)) for name, value in given.items() if name not in unrelated
    ]


def _plan(data: GraphLike, action: str, count: Count, options: EditOptions) -> EditPlan:
    graph = as_graph(data, options.get("comm"))
    count = checked_count(count, graph, options)
    with engine(), progress_hook(options.get("progress")) as hook:
        keywords = search_keywords(graph, options, editing=True)
        if keywords.get("checkpoint") is not None:
            key = checkpoint_key(action, count, keywords)
            keywords["checkpoint"] = (os.fspath(keywords["checkpoint"]), key)
        found = _core.plan(graph._stored, action, count, hook, keywords)
    return plan_from(graph, found)


def add_edges(graph: GraphLike, count: Count, **options: Unpack[EditOptions]) -> EditPlan:
    """Choose the `count` new edges that raise the objective most.

    If there are fewer candidates it takes them all, and warns. See EditOptions for the options.
    Ctrl-C raises KeyboardInterrupt, whose attribute `plan` has the best set so far.
    """
    return _plan(graph, "add", count, options)


def remove_edges(graph: GraphLike, count: Count, **options: Unpack[EditOptions]) -> EditPlan:
    """Choose the `count` edges whose removal costs least, or most with `minimize`."""
    return _plan(graph, "remove", count, options)


def rewire_edges(graph: GraphLike, count: Count, **options: Unpack[EditOptions]) -> EditPlan:
    """Choose `count` rewirings, each of which is a removal and then an addition."""
    return _plan(graph, "rewire", count, options)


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
        listed = laid_out._edit_fields(edits)
        first, changes, last, report = _core.evaluate(laid_out._stored, listed, hook, dict(options))
        before, after, each = Totals(*first), Totals(*last), [Totals(*one) for one in changes]
        values = ObjectiveValues("sum", before.sum, after.sum, before.log_sum, after.log_sum)
        effects = [change.sum for change in each]
        if objective != "sum" or alpha is not None:
            keywords = {name: options.get(name) for name in ("tol", "beta")}
            found, numbers, own = _core.evaluate_objective(
                laid_out._stored, listed, hook, {**keywords, "objective": objective, "alpha": alpha}
            )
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
