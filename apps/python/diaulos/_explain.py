"""What a plan does, and how much it depends on β."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Unpack

import numpy as np

from diaulos import _core
from diaulos._edits import origin_of, plan_from
from diaulos._graph import Graph, GraphLike, as_graph
from diaulos._keys import Node
from diaulos._pages import Page
from diaulos._plans import EditPlan, data_frame
from diaulos._reports import ProgressTarget, Report, progress_hook, reported
from diaulos._runtime import Comm, agreed, engine
from diaulos._search import Count, EditOptions, checked_count, only_task, search_keywords


@dataclass(frozen=True, repr=False)
class Explanation(Page):
    """In a notebook it shows itself as a drawing and tables."""

    shares: list[float]
    """For each step, its part in the change of the objective's logarithm. They sum to 1."""
    gatherings: dict[Node, int]
    """The nodes that the most steps touch, and how many do."""
    hubs: dict[Node, tuple[float, float]]
    """The hubs whose part in the sum of all scores changes most, with it before and after."""
    authorities: dict[Node, tuple[float, float]]
    relative_beta: float
    """βσ₁ before the edits."""
    report: Report
    html: str
    """A self-contained page, as from `diaulos modify --report`."""

    def __repr__(self) -> str:
        return f"<diaulos.Explanation of {len(self.shares):,} steps>"


def _points_by_key(graph: Graph, coordinates: Any) -> Mapping[Node, Any]:
    if isinstance(coordinates, Mapping):
        return coordinates
    points = np.asarray(coordinates)
    keys = list(coordinates.index) if hasattr(coordinates, "columns") else graph.nodes
    if points.shape != (len(keys), 2) or points.dtype.kind not in "iuf":
        raise ValueError(
            "coordinates must be a dict of (x, y), a table of x and y with the nodes as its index, "
            "or an array with a row for each node"
        )
    return dict(zip(keys, points, strict=True))


def explain(
    graph: GraphLike,
    plan: EditPlan,
    *,
    coordinates: Any = None,
    title: str = "Graph",
    comm: Comm = None,
    progress: ProgressTarget = None,
) -> Explanation:
    """Draw a plan on the graph that it was made for, and say what its steps do.

    `coordinates` has (x, y) for the nodes, as a dict, a DataFrame by node or an array in the order
    of the nodes. Without it the drawing gets a layout.
    """
    laid_out = as_graph(graph, comm)
    key = laid_out._rows.key
    with agreed(laid_out._comm):
        points = {} if coordinates is None else _points_by_key(laid_out, coordinates)
        if coordinates is not None and not any(node in laid_out._rows for node in points):
            raise ValueError("coordinates has none of the graph's nodes")
        nodes = [laid_out._rows.id(node) for node in plan.nodes]

    def places(ids: list[int]) -> list[tuple[float, float] | None]:
        found = [points.get(key(node)) for node in ids] if points else []
        return [None if point is None else (float(point[0]), float(point[1])) for point in found]

    goal = plan.objective
    values = (
        (goal.name, goal.log_before, goal.log_after)
        if goal
        else ("sum", plan.before.log_sum, plan.after.log_sum)
    )
    fields = (plan.method, *values, plan.guarantee, plan.costs, nodes, list(plan.report.warnings))
    with engine(), progress_hook(progress) as hook:
        found = _core.explain(
            laid_out._stored,
            laid_out._edit_fields(plan.edits),
            fields,
            title,
            plan._origin.task,
            lambda ids: [str(key(node)) for node in ids],
            places,
            hook,
            plan._origin.goal,
        )
    hubs, authorities = (
        {key(node): (old, new) for node, old, new in found[role]}
        for role in ("hubs", "authorities")
    )
    gatherings = {key(node): steps for node, steps, _ in found["gatherings"]}
    return Explanation(
        found["shares"],
        gatherings,
        hubs,
        authorities,
        found["relative_beta"],
        reported(found["report"]),
        found["html"],
    )


@dataclass(frozen=True)
class SweepPoint:
    """One β beside the reference."""

    relative_beta: float
    beta: float
    same_hubs: float
    """The share of the reference's first hubs, by gTC, that are among the first here too."""
    same_authorities: float
    same_edits: int
    """How many of the reference's edits, or removed nodes, this plan has too."""
    relative_change: float
    """The change in the objective's logarithm that the reference makes here, over this plan's."""
    plan: EditPlan | None = field(repr=False)


@dataclass(frozen=True, repr=False)
class BetaSweep:
    relative_beta: float
    """Of the reference."""
    plan: EditPlan | None
    """The reference, if a task was given."""
    points: list[SweepPoint]
    support: list[int]
    """For each of the reference's edits, or removed nodes, how many points' plans have it."""
    report: Report

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each β."""
        names = ["relative_beta", "beta", "same_hubs", "same_authorities"]
        names += ["same_edits", "relative_change"] if self.plan else []
        return data_frame({name: [getattr(point, name) for point in self.points] for name in names})

    def __repr__(self) -> str:
        hubs = min((point.same_hubs for point in self.points), default=math.nan)
        text = f"{len(self.points)} values beside {self.relative_beta:.4g} / σ₁"
        text += f"; at least {hubs:.0%} of the hubs"
        if self.plan:
            edits = min((point.same_edits for point in self.points), default=0)
            text += f" and {edits:,} of {len(self.support):,} edits"
        return f"<diaulos.BetaSweep, {text} stay>"


def sweep_beta(
    graph: GraphLike,
    relative_betas: Iterable[float] = (0.5, 2, 8, 32, 128),
    *,
    add: Count | None = None,
    remove: Count | None = None,
    rewire: Count | None = None,
    remove_nodes: Count | None = None,
    top: int = 10,
    **options: Unpack[EditOptions],
) -> BetaSweep:
    """Compare the `top` hubs and authorities, and the plan for a task, at other values of βσ₁.

    The reference is at the `beta` or `relative_beta` of the options.
    """
    tasks = {"add": add, "remove": remove, "rewire": rewire, "remove_nodes": remove_nodes}
    task, count = only_task(tasks, options) or ("", 0)
    laid_out, of_nodes = as_graph(graph, options.get("comm")), task == "remove_nodes"
    steps = checked_count(count, laid_out, options, of_nodes=of_nodes)
    with engine(), progress_hook(options.get("progress")) as hook:
        keywords = {
            "exact_scores": False,
            **search_keywords(laid_out, options, editing=bool(task), of_nodes=of_nodes),
        }
        relative_beta, reference, points, support, report = _core.sweep(
            laid_out._stored, task, steps, list(map(float, relative_betas)), top, hook, keywords
        )

    def plan_of(found: dict[str, Any], beta: float | None) -> EditPlan | None:
        origin = origin_of(task, count, options, {**keywords, "beta": beta})
        return plan_from(laid_out, found, origin) if task else None

    return BetaSweep(
        relative_beta,
        plan_of(reference, keywords.get("beta")),
        [
            SweepPoint(relative, beta, hubs, authorities, same, change, plan_of(found, beta))
            for relative, beta, hubs, authorities, same, change, found in points
        ],
        support,
        reported(report),
    )
