"""Several methods side by side."""

import time
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Unpack

from diaulos import _core
from diaulos._edits import origin_of, plan_from, worse_of
from diaulos._graph import Graph, GraphLike, as_graph
from diaulos._pages import Page
from diaulos._plans import EditPlan, Origin, data_frame
from diaulos._reports import DiaulosWarning, progress_hook, warn
from diaulos._runtime import engine
from diaulos._search import Count, SearchOptions, checked_count, only_task, search_keywords

DEFAULT_METHODS = (
    *("best", "gTC", "gTC.no", "HITS", "HITS.no", "TC", "TC.no"),
    *("eig", "eig.no", "b:TC", "b:eig", "b:deg", "random"),
)


@dataclass(frozen=True)
class Comparison(Page):
    """In a notebook it shows itself as plots and tables."""

    plans: dict[str, EditPlan] = field(repr=False)
    """By method, each with its curve."""
    seconds: dict[str, float]
    """The time that each method took to choose."""
    refused: dict[str, str]
    """The methods that cannot be used on this graph, and why."""
    html: str = field(repr=False)
    """A self-contained page, as from `diaulos compare --report`."""

    def overlap(self) -> Any:
        """A DataFrame of how many edits each two methods have in common."""
        edges = {method: set(plan.edges) for method, plan in self.plans.items()}
        return data_frame({a: {b: len(edges[a] & edges[b]) for b in edges} for a in edges})


def _run(
    graph: Graph, action: str, count: int, hook: Any, keywords: dict[str, Any], origin: Origin
) -> tuple[EditPlan, float, list[int]]:
    """A method's plan, its time without that of the curve, and the edge counts along the curve."""
    start = time.perf_counter()
    found = _core.plan(graph._stored, action, count, hook, {**keywords, "guarantee": False})
    seconds = time.perf_counter() - start
    edges: list[int] = []
    if not found["interrupt"]:
        rows = [
            ("add" if adds else "remove", int(source), int(target), weight, int(step))
            for adds, source, target, weight, step in found["edits"][:, :5].tolist()
        ]
        accuracy = {name: keywords.get(name) for name in ("tol", "beta")}
        found["curve"], edges, replayed = _core.replay(graph._stored, rows, hook, accuracy)
        found["objective_curve"], own = _core.replay_objective(graph._stored, rows, hook, keywords)
        found["report"] = worse_of(worse_of(found["report"], replayed), own)
    return plan_from(graph, found, origin), seconds, [graph.edge_count, *edges]


def _page_fields(
    graph: Graph, plan: EditPlan, seconds: float, edge_counts: list[int]
) -> tuple[Any, ...]:
    edits = [
        (
            edit.action,
            edit.step,
            *graph._lists.edit(edit, 1)[1:3],
            str(edit.source),
            str(edit.target),
        )
        for edit in plan.edits
    ]
    logs = [plan.objective.log_before if plan.objective else 0.0, *plan.log_objective_curve]
    curve = [
        (edges, totals.log_hub, totals.log_authority, log)
        for edges, totals, log in zip(edge_counts, [plan.before, *plan.curve], logs, strict=True)
    ]
    return plan.method, "", seconds, edits, curve, plan.report.converged, plan.report.warnings


def compare(
    graph: GraphLike,
    *,
    add: Count | None = None,
    remove: Count | None = None,
    rewire: Count | None = None,
    methods: Iterable[str] = DEFAULT_METHODS,
    title: str = "Graph",
    **options: Unpack[SearchOptions],
) -> Comparison:
    """Let each method `add`, `remove` or `rewire` that many edges, and follow the totals."""
    task = only_task({"add": add, "remove": remove, "rewire": rewire}, options)
    if task is None:
        raise TypeError("give exactly one of add, remove and rewire")
    action, asked = task
    names = methods.split(",") if isinstance(methods, str) else methods
    distinct = dict.fromkeys(map(_core.canonical_method, names))
    laid_out = as_graph(graph, options.get("comm"))
    count = checked_count(asked, laid_out, options)

    plans, seconds, refused = {}, {}, {}
    runs: list[tuple[Any, ...]] = []
    with engine(), progress_hook(options.get("progress")) as hook:
        keywords = {"exact_scores": False, **search_keywords(laid_out, options, editing=True)}
        origin = origin_of(action, asked, options, keywords)
        for method in distinct:
            try:
                run = _run(laid_out, action, count, hook, {**keywords, "method": method}, origin)
            except _core.InvalidArgument as error:
                refused[method] = str(error)
                runs.append((method, str(error), 0.0, [], [], True, []))
            else:
                plans[method], seconds[method], _ = run
                runs.append(_page_fields(laid_out, *run))
    if not plans:
        raise ValueError(next(iter(refused.values()), "methods names no method"))
    for method, reason in refused.items():
        warn(DiaulosWarning(f"{method}: {reason}"))

    sizes = len(laid_out.nodes), laid_out.edge_count
    goal = options.get("objective") or "sum", "focus" in keywords
    page = _core.comparison_page(title, *sizes, origin.task, *goal, runs)
    return Comparison(plans, seconds, refused, page)
