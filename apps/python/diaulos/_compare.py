"""Several methods side by side."""

import html
import os
import time
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Unpack

from diaulos import _core
from diaulos._edits import Count, SearchOptions, checked_count, plan_from, search_keywords, worse_of
from diaulos._graph import Graph, GraphLike, as_graph
from diaulos._plans import EditPlan
from diaulos._reports import DiaulosWarning, progress_hook, warn
from diaulos._runtime import engine

DEFAULT_METHODS = (
    *("best", "gTC", "gTC.no", "HITS", "HITS.no", "TC", "TC.no"),
    *("eig", "eig.no", "b:TC", "b:eig", "b:deg", "random"),
)


@dataclass(frozen=True)
class Comparison:
    """In a notebook it shows itself as plots and tables."""

    plans: dict[str, EditPlan] = field(repr=False)
    """By method, each with its curve."""
    seconds: dict[str, float]
    """The time that each method took to choose."""
    refused: dict[str, str]
    """The methods that cannot be used on this graph, and why."""
    html: str = field(repr=False)
    """A self-contained page, as from `diaulos compare --report`."""

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the page to a file."""
        Path(path).write_text(self.html, encoding="utf-8")

    def _repr_html_(self) -> str:
        # The frame keeps the page's style sheet from restyling the notebook.
        style = "width: 100%; height: 900px; border: 0"
        return f'<iframe sandbox style="{style}" srcdoc="{html.escape(self.html)}"></iframe>'


def _run(
    graph: Graph, action: str, count: int, hook: Any, keywords: dict[str, Any]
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
    return plan_from(graph, found), seconds, [graph.edge_count, *edges]


def _page_fields(plan: EditPlan, seconds: float, edge_counts: list[int]) -> tuple[Any, ...]:
    edits = [(edit.action, edit.step, str(edit.source), str(edit.target)) for edit in plan.edits]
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
    tasks = {"add": add, "remove": remove, "rewire": rewire}
    given = [(action, count) for action, count in tasks.items() if count is not None]
    if len(given) != 1:
        raise TypeError("give exactly one of add, remove and rewire")
    [(action, asked)] = given
    names = methods.split(",") if isinstance(methods, str) else methods
    distinct = dict.fromkeys(map(_core.canonical_method, names))
    laid_out = as_graph(graph, options.get("comm"))
    count = checked_count(asked, laid_out, options)

    plans, seconds, refused = {}, {}, {}
    runs: list[tuple[Any, ...]] = []
    with engine(), progress_hook(options.get("progress")) as hook:
        keywords = {"exact_scores": False, **search_keywords(laid_out, options, editing=True)}
        for method in distinct:
            try:
                run = _run(laid_out, action, count, hook, {**keywords, "method": method})
            except _core.InvalidArgument as error:
                refused[method] = str(error)
                runs.append((method, str(error), 0.0, [], [], True, []))
            else:
                plans[method], seconds[method], _ = run
                runs.append(_page_fields(*run))
    if not plans:
        raise ValueError(next(iter(refused.values()), "methods names no method"))
    for method, reason in refused.items():
        warn(DiaulosWarning(f"{method}: {reason}"))

    shown = {action: asked} | {
        name: f"[{len(value)} edges]" if isinstance(value, list) else value
        for name, value in keywords.items()
        if name in options
    }
    task = ", ".join(f"{name}={value}" for name, value in shown.items())
    sizes = len(laid_out.nodes), laid_out.edge_count
    page = _core.comparison_page(title, *sizes, task, options.get("objective") or "sum", runs)
    return Comparison(plans, seconds, refused, page)
