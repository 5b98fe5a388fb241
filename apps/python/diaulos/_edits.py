"""Choosing, ranking and evaluating edges. No call changes its graph: see Graph.edited()."""

import hashlib
import operator
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, TypedDict, Unpack

from diaulos import _core
from diaulos._graph import EditLike, Graph, GraphLike, as_graph
from diaulos._keys import Node
from diaulos._reports import DiaulosWarning, ProgressTarget, Report, progress_hook, reported, warn
from diaulos._runtime import Comm, agreed, engine, require_same
from diaulos._scores import ScoreOptions, Totals


class SearchOptions(TypedDict, total=False):
    """The options of `diaulos modify`."""

    objective: Literal["sum", "product", "hub", "authority"]
    """What "best" and "gradient" optimise."""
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


@dataclass(frozen=True)
class Edit:
    """A change to the edge source → target."""

    source: Node
    target: Node
    action: Literal["add", "remove"] = "add"
    weight: float = 1.0
    step: int = 1
    """From 1. The edits of a rewiring or of a two-way pair share a step."""
    score: float = 0.0
    """What the criterion gave the edge when it was chosen."""
    log_score: float = float("-inf")


@dataclass(frozen=True)
class EditPlan:
    method: str
    edits: list[Edit]
    """In the order made, one for each directed edge."""
    before: Totals
    after: Totals
    curve: list[Totals]
    """The totals after step 1, 2, …, if `curve` was set."""
    guarantee: float | None
    """A proven lower bound on this change of the objective over the best possible change."""
    report: Report

    @property
    def edges(self) -> list[tuple[Node, Node]]:
        """The edits as pairs, as NetworkX's add_edges_from takes them."""
        return [(edit.source, edit.target) for edit in self.edits]


@dataclass(frozen=True)
class RankedEdge:
    source: Node
    target: Node
    score: float
    log_score: float


@dataclass(frozen=True)
class EdgeRanking:
    edges: list[RankedEdge]
    report: Report

    def __iter__(self) -> Iterator[RankedEdge]:
        return iter(self.edges)


@dataclass(frozen=True)
class Evaluation:
    before: Totals
    changes: list[Totals]
    """For each edit, the change in the totals if it alone is made: negative for a removal."""
    after: Totals
    """The totals when all the edits are made."""
    report: Report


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


def checked_count(count: int) -> int:
    count = operator.index(count)
    if not 0 <= count < 2**63:
        raise ValueError(f"the number of edges cannot be {count}")
    return count


def named_edits(graph: Graph, rows: list[Any]) -> list[Edit]:
    key = graph._end_key
    return [
        Edit(key(source), key(target), action, weight, step, *score)
        for action, source, target, weight, step, score in rows
    ]


def checkpoint_key(action: str, count: int, keywords: dict[str, Any]) -> list[tuple[str, str]]:
    """The options that bear on the edits, as text. A list of edges stands as its digest."""

    def text(value: Any) -> str:
        if not isinstance(value, list):
            return str(value)
        return hashlib.sha256(
            repr(sorted({(int(i), int(j)) for i, j in value})).encode()
        ).hexdigest()

    unrelated = ("checkpoint", "curve", "guarantee")
    given = {name: value for name, value in keywords.items() if value is not None}
    return [(action, str(count))] + [
        (name, text(value)) for name, value in given.items() if name not in unrelated
    ]


def _plan(data: GraphLike, action: str, count: int, options: EditOptions) -> EditPlan:
    count = checked_count(count)
    graph = as_graph(data, options.get("comm"))
    with engine(), progress_hook(options.get("progress")) as hook:
        keywords = search_keywords(graph, options, editing=True)
        if keywords.get("checkpoint") is not None:
            key = checkpoint_key(action, count, keywords)
            keywords["checkpoint"] = (os.fspath(keywords["checkpoint"]), key)
        method, edits, before, after, curve, guarantee, report = _core.plan(
            graph._stored, action, count, hook, keywords
        )
    return EditPlan(
        method,
        named_edits(graph, edits),
        Totals(*before),
        Totals(*after),
        [Totals(*totals) for totals in curve],
        guarantee,
        reported(report),
    )


def add_edges(graph: GraphLike, count: int, **options: Unpack[EditOptions]) -> EditPlan:
    """Choose the `count` new edges that raise the total communicability most.

    If there are fewer candidates it takes them all, and warns. See EditOptions for the options.
    """
    return _plan(graph, "add", count, options)


def remove_edges(graph: GraphLike, count: int, **options: Unpack[EditOptions]) -> EditPlan:
    """Choose the `count` edges whose removal costs least, or most with `minimize`."""
    return _plan(graph, "remove", count, options)


def rewire_edges(graph: GraphLike, count: int, **options: Unpack[EditOptions]) -> EditPlan:
    """Choose `count` rewirings, each of which is a removal and then an addition."""
    return _plan(graph, "rewire", count, options)


def method_names() -> list[str]:
    """The methods that choose edges, such as "best", "gTC" and "gTC.no"."""
    return _core.method_names()


def rank_edges(
    graph: GraphLike,
    count: int = 10,
    *,
    absent: bool = False,
    lowest: bool = False,
    **options: Unpack[EditOptions],
) -> EdgeRanking:
    """The `count` existing edges, or `absent` ones, that `method` scores highest, or `lowest`.

    The default method ranks by the derivative of the objective by the edge's weight.
    """
    count = checked_count(count)
    laid_out = as_graph(graph, options.get("comm"))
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
        before, changes, after, report = _core.evaluate(
            laid_out._stored, laid_out._edit_fields(edits), hook, dict(options)
        )
    each = [Totals(*change) for change in changes]
    return Evaluation(Totals(*before), each, Totals(*after), reported(report))
