"""The options of a search for edits, and how they reach the library."""

import hashlib
import operator
import os
import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, Literal, TypeAlias, TypedDict

from diaulos import _core
from diaulos._graph import Graph
from diaulos._keys import Node
from diaulos._reports import DiaulosWarning, ProgressTarget, warn
from diaulos._runtime import Comm, agreed, require_same
from diaulos._scores import with_beta

Objective: TypeAlias = Literal[
    "sum", "product", "hub", "authority", "sigma", "radius", "total", "katz", "estrada"
]
Count: TypeAlias = int | str
"""A number, or a share of the edges or nodes such as "5%"."""

_WITHIN_BUDGET = 2**63 - 1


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
    candidates: Iterable[Any]
    """The only edges that may be edited, as pairs; or the only nodes that may be removed."""
    top_share: float
    """Keep to pairs within this share of the nodes, ranked by their better HITS score."""
    protect: Iterable[Any]
    """Edges, or nodes, never to edit."""
    keep_connected: bool
    cost: Any
    """The costs of edges or nodes, which are then the candidates: a dict, a table or the path of a
    file. Or a function of the two ends, or of the node, for which `inf` means never."""
    budget: float
    """The most that the edits may cost together. The count may then be left out."""
    max_per_node: int
    """The most edits that may touch a node. A two-way pair counts once."""
    focus: Any
    """Count only the walks that start at these nodes. A dict gives each a weight."""
    tol: float
    beta: float
    relative_beta: float
    """β in units of 1 / σ₁, in place of `beta`."""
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


def _by_ids(cost: Callable[..., Any], key: Callable[[int], Node]) -> Callable[..., float]:
    def checked(*ids: int) -> float:
        keys = [key(node) for node in ids]
        value = cost(*keys)
        if value is None or not float(value) >= 0:
            ends = " and ".join(map(repr, keys))
            raise ValueError(
                f"the cost function gave {value} for {ends}; a cost is a number from 0"
            )
        return float(value)

    return checked


def _edge_limits(graph: Graph, keywords: dict[str, Any]) -> None:
    for name in ("candidates", "protect"):
        if name in keywords:
            pairs = graph._edge_ids(keywords[name])
            keywords[name] = pairs + [(j, i) for i, j in pairs if graph._undirected]
    if callable(keywords.get("cost")):
        keywords["cost_function"] = _by_ids(keywords.pop("cost"), graph._end_key)
    elif "cost" in keywords:
        costs = keywords["cost"] = graph._edge_values(keywords["cost"])
        if graph._undirected and not keywords.get("symmetric"):
            given = {(i, j) for i, j, _ in costs}
            costs += [(j, i, cost) for i, j, cost in costs if (j, i) not in given]


def _node_limits(graph: Graph, keywords: dict[str, Any]) -> None:
    for name in ("candidates", "protect"):
        if name in keywords:
            keywords[f"node_{name}"] = [node for node, _ in graph._node_values(keywords.pop(name))]
    if callable(keywords.get("cost")):
        keywords["node_cost_function"] = _by_ids(keywords.pop("cost"), graph._rows.key)
    elif "cost" in keywords:
        keywords["node_cost"] = graph._node_values(keywords.pop("cost"))


def search_keywords(
    graph: Graph, options: Any, *, editing: bool, of_nodes: bool = False
) -> dict[str, Any]:
    """The options as the library takes them, with ids in place of keys."""
    keywords = {
        name: value
        for name, value in options.items()
        if name not in ("comm", "progress") and value is not None
    }
    with agreed(graph._comm):
        for name in ("candidates", "protect", "cost", "focus"):
            if isinstance(keywords.get(name), str) and not Path(keywords[name]).exists():
                items = "nodes" if of_nodes or name == "focus" else "(source, target) pairs"
                raise TypeError(f"{name} must hold {items} or name a file, not text")
        (_node_limits if of_nodes else _edge_limits)(graph, keywords)
        if "focus" in keywords:
            keywords["focus"] = graph._node_values(keywords["focus"], "source")
    comparable = {name: callable(value) or value for name, value in keywords.items()}
    require_same(graph._comm, comparable, "every rank must give the same options")
    if editing and not of_nodes and graph._undirected and "symmetric" not in keywords:
        advice = "symmetric=True changes both, and symmetric=False silences this"
        warn(
            DiaulosWarning(f"the graph is undirected, but an edit changes one direction; {advice}")
        )
    return with_beta(graph, keywords)


def checked_count(
    count: Count | None, graph: Graph, options: Any, *, of_nodes: bool = False
) -> int:
    if count is None:
        if options.get("budget") is None:
            raise TypeError("give a count, or a budget and costs")
        return _WITHIN_BUDGET
    if isinstance(count, str):
        share = re.fullmatch(r"\s*((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*%\s*", count)
        if not share:
            raise TypeError(f'a count must be an integer or a share such as "5%", not {count!r}')
        if of_nodes:
            return int(min(float(share[1]) / 100, 2) * len(graph.nodes) + 0.5)
        two_way = bool(options.get("symmetric"))
        return _core.steps_for_share(graph._stored, float(share[1]) / 100, two_way)
    count = operator.index(count)
    if not 0 <= count < 2**63:
        raise ValueError(f"the number of {'nodes' if of_nodes else 'edges'} cannot be {count}")
    return count


def only_task(tasks: dict[str, Count | None], options: Any) -> tuple[str, Count | None] | None:
    """The one that has a count. A budget alone adds edges, or with `minimize` removes them."""
    given = [(task, count) for task, count in tasks.items() if count is not None]
    if len(given) > 1:
        *others, last = tasks
        raise TypeError(f"give exactly one of {', '.join(others)} and {last}")
    if not given and options.get("budget") is not None:
        return "remove" if options.get("minimize") else "add", None
    return given[0] if given else None


def describe_task(task: str, count: Count | None, options: Any) -> str:
    """For a page. A list, a table or a function stands as an ellipsis."""
    given = {task: "…" if count is None else count, **options}
    return ", ".join(
        f"{name}={value if isinstance(value, str | int | float) else '…'}"
        for name, value in given.items()
        if name not in ("comm", "progress", "checkpoint") and value is not None
    )


def checkpoint_key(task: str, count: int, keywords: dict[str, Any]) -> list[tuple[str, str]]:
    """The options that bear on the edits, as text. A list stands as its digest."""

    def text(name: str, value: Any) -> str:
        if not isinstance(value, list):
            return "a function" if callable(value) else str(value)
        is_pairs = name in ("candidates", "protect")
        items = {(int(i), int(j)) for i, j in value} if is_pairs else set(value)
        return hashlib.sha256(repr(sorted(items)).encode()).hexdigest()

    unrelated = ("checkpoint", "curve", "guarantee", "time_limit")
    return [(task, str(count))] + [
        (name, text(name, value)) for name, value in keywords.items() if name not in unrelated
    ]
